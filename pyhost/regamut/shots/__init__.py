"""Dividing a clip into shots: as a whole, at detected cuts, or by a cut list."""
