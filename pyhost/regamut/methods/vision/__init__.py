"""The default method. docs/method.md explains it; opencl/vision*.cl repeat its per-pixel maths."""
