"""A project that the release saved renders as it did, with no help from `RELEASED_SETTINGS`."""

import json

import pytest

from node.rig import Rig, rendered
from release.golden_frames import GOLDEN, assert_as_released, scene

PROJECTS = json.loads((GOLDEN / "node-projects.json").read_text())


@pytest.fixture(scope="module")
def host(tmp_path_factory, device):
    with Rig(tmp_path_factory.mktemp("node"), device) as rig:
        yield rig.start()


@pytest.mark.parametrize("saved", ["every value", "changed values"])
@pytest.mark.parametrize("name", PROJECTS)
def test_a_saved_project_renders_as_it_did(host, device, name, saved):
    host.new_project()
    host.set(**PROJECTS[name][saved])
    # An application that opens a project restores the values first, and then creates the instance.
    found = rendered(host, scene(PROJECTS[name]["scene"]), fresh_instances=1)
    assert_as_released(found, f"node-{name}", device)
