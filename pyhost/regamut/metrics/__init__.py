"""Measures of how two pictures differ. They take CIE XYZ with white at Y = 1."""
