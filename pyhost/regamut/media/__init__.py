"""Stills, sequences and video. File formats know nothing of methods."""
