"""Shading starts at 0 so that old projects keep their picture, and is 1 in a node that begins to tone-map."""

import pytest

from node.editing import edit


@pytest.mark.parametrize(
    ("start", "change"),
    [
        ({}, {"source_curve": "pq"}),
        ({}, {"preset": "hdr-to-sdr"}),
        ({"source_curve": "pq", "target_curve": "pq"}, {"target_peak": 600}),
        ({"source_curve": "pq", "target_space": "same"}, {"target_space": "rec709"}),
    ],
)
def test_an_edit_that_begins_tone_mapping_sets_it_in_the_same_step(host, start, change):
    host.set(**start)
    host.command("reopen")
    journal = edit(host, **change).fields["journal"].splitlines()
    assert host.get("shading") == 1
    assert ("set shading" in journal, journal.count("begin")) == (True, 1)


def test_swap_sets_it_too(host):
    edit(host, target_curve="pq")
    assert host.get("shading") == 0
    host.touch("swap")
    assert host.get("shading") == 1


@pytest.mark.parametrize("told", ["reopened", "of each value", "nothing"])
def test_an_old_project_that_tone_maps_keeps_its_picture_through_edits(host, told):
    host.set(source_curve="pq")
    if told == "reopened":
        host.command("reopen")
    elif told == "of each value":
        host.touch("source_curve", reason="OfxChangePluginEdited")
    edit(host, source_peak=1000)
    edit(host, source_curve="usual")
    edit(host, source_curve="pq")
    assert host.get("shading") == 0


@pytest.mark.parametrize("value", [0, 0.4])
def test_the_users_value_is_never_overridden(host, value):
    edit(host, shading=value, source_curve="pq")
    assert host.get("shading") == value


def test_it_is_set_only_once(host):
    edit(host, source_curve="pq")
    host.set(shading=0)
    edit(host, source_curve="usual")
    edit(host, source_curve="pq")
    assert host.get("shading") == 0
