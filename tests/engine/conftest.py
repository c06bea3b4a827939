import pytest

from regamut.engine.choice import find_devices
from regamut.engine.device import Device


@pytest.fixture(scope="session", autouse=True)
def devices():
    if not find_devices():
        pytest.skip("needs an OpenCL device")
    return find_devices()


@pytest.fixture(scope="session")
def like_a_gpu(devices):
    return Device(devices[0], width=1, shares_memory=False)
