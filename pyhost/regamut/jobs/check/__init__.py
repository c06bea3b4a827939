"""Checking a clip against a gamut."""
