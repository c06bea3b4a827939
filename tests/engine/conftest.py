import pytest

from regamut.engine.choice import find_devices


@pytest.fixture(scope="session", autouse=True)
def devices():
    if not find_devices():
        pytest.skip("needs an OpenCL device")
    return find_devices()
