"""The gamut mapping methods. They know nothing of files or devices."""
