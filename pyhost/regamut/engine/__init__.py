"""What runs a method on a frame: OpenCL, or the NumPy reference."""
