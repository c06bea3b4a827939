"""Baking a shot's result into LUTs."""
