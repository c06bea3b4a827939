import pytest


@pytest.fixture
def rig(tmp_path):
    """A bundle of this test's own, which it may damage. Its worker uses NumPy, which starts soonest."""
    from node.rig import Rig  # Skips the test where nothing is compiled.

    with Rig(tmp_path, device="reference") as made:
        yield made


@pytest.fixture(scope="session")
def lasting_host(tmp_path_factory):
    from node.rig import Rig

    with Rig(tmp_path_factory.mktemp("node")) as made:
        yield made.start()


@pytest.fixture
def host(lasting_host):
    """A new project in a host that keeps its worker, on the usual device, from test to test."""
    lasting_host.new_project()
    return lasting_host
