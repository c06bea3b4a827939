"""Fitting a table to what a method does to a shot."""
