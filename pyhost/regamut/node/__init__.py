"""The Python side of the OpenFX node: its worker, its installer and its self-test."""
