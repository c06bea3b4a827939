"""The demo: a generated shot, and the main jobs run on it."""
