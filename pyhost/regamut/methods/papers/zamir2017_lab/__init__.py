"""Gamut Extension for Cinema (TIP 2017): contrast in CIELAB, within limits."""
