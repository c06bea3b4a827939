"""A render as a job for a farm."""
