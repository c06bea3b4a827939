"""Rendering stills, sequences and video."""
