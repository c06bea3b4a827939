"""All that the release offered is still there. Later releases may add and append, and nothing else."""

import json
from pathlib import Path

import pytest

import regamut
from release.surface import arguments_of, members_of, node_parameter, parameters_of, parser_of

SURFACE = json.loads(Path(__file__).with_name("surface.json").read_text())
SPACES = {"extend": ("rec709", "rec2020"), "reduce": ("rec2020", "rec709")}


def assert_takes_the_same(found, released):
    def positional(parameters):
        return [name for name, each in parameters.items() if each["kind"] != "keyword_only"]

    assert {name: found.get(name) for name in released} == released
    assert positional(found)[: len(positional(released))] == positional(released)
    assert [name for name in found.keys() - released if found[name]["default"] == "required"] == []


@pytest.mark.parametrize("name", SURFACE["python"])
def test_a_python_name(name):
    assert name in regamut.__all__
    thing, released = getattr(regamut, name), SURFACE["python"][name]
    if "bases" in released:
        assert set(released["bases"]) <= {base.__name__ for base in thing.__mro__}
        return
    assert_takes_the_same(parameters_of(thing), released["parameters"])
    for member, parameters in released.get("members", {}).items():
        found = members_of(thing)[member]
        assert (found is None) == (parameters is None), f"{member} is a method in only one release"
        assert_takes_the_same(found or {}, parameters or {})


@pytest.mark.parametrize("command", SURFACE["commands"])
def test_a_commands_flags(command):
    found, released = arguments_of(parser_of(command)), SURFACE["commands"][command]
    assert released.keys() <= found.keys()
    for name, was in released.items():
        now = found[name]
        assert (now["values"], now["repeats"]) == (was["values"], was["repeats"]), name
        assert now["number"] in (was["number"], None, was["number"] and "any"), name
        assert not now["choices"] or set(was["choices"]) <= set(now["choices"]), name
    for name, now in found.items():
        assert not now["required"] or (name in released and released[name]["required"]), name


@pytest.mark.parametrize("method", SURFACE["methods"])
def test_a_methods_directions_and_controls(method):
    released = SURFACE["methods"][method]
    for direction in released["directions"]:
        mapper = regamut.Mapper(*SPACES[direction], method=method, device="reference")
        assert mapper.direction == direction
        for name, control in released["controls"].items():
            assert mapper.options[name] == control["default"], name
            for value in control["accepts"]:
                # The mix must start before it ends.
                value = {("mix_start", 1): 0.99, ("mix_end", 0): 0.81}.get((name, value), value)
                options = mapper.options | {name: value}
                assert regamut.Mapper(**options, device="reference").options == options


def test_the_names_of_spaces():
    names = SURFACE["spaces"]
    assert {name: regamut.Mapper(name, name, device="reference").options["source"] for name in names} == names


@pytest.fixture(scope="module")
def description(tmp_path_factory):
    from node.rig import Rig  # Skips the test where nothing is compiled.

    with Rig(tmp_path_factory.mktemp("node"), "reference") as rig:
        return rig.start().description


def test_projects_find_the_node_and_bundles_find_its_worker(description):
    from regamut.node.worker import main

    assert description["identifier"] == "org.regamut.Regamut"
    assert_takes_the_same(
        parameters_of(main), {"device": {"kind": "positional_or_keyword", "default": "None"}}
    )


@pytest.mark.parametrize("name", SURFACE["node"])
def test_a_node_parameter(description, name):
    now, was = node_parameter(description, name), SURFACE["node"][name]
    assert now["type"] == was["type"]
    assert now["default"] == was["default"] or name == "status"  # which the release had as a label
    # Natron stores a choice's label too, unless it is the initial one. tests/node holds that one's meaning.
    stored = [position for position in range(len(was["choices"])) if position != was["default"]]
    assert [now["choices"][each] for each in stored] == [was["choices"][each] for each in stored]
    assert now["animates"] >= was["animates"]
    if was["range"]:
        assert now["range"][0] <= was["range"][0] and was["range"][1] <= now["range"][1]
