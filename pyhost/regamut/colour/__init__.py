"""Colour spaces, and the conversion between two of them."""
