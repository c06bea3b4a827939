"""LUTs: reading and applying them, fitting one to a shot, and writing it."""
