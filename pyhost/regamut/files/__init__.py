"""Files of any kind: writing them whole, and reading text."""
