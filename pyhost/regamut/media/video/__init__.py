"""Movie files. PyAV is slow to import, so a still's job never loads this package."""
