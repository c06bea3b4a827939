"""How a file states its colour space."""
