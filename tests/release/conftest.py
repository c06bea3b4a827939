import pytest

from regamut import InputError, Mapper


@pytest.fixture(scope="session", params=["reference", "opencl"])
def device(request):
    """NumPy, and then the best OpenCL device. Asked for by kind, one that fails is an error."""
    if request.param == "reference":
        return "reference"
    for kind in ("gpu", "cpu"):
        try:
            Mapper("rec709", "p3-d65", device=kind)
        except InputError:
            continue
        return kind
    pytest.skip("needs an OpenCL device")
