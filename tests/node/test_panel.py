"""The panel: presets, Swap, what it says, and what it greys out."""

import itertools

import numpy as np
import pytest

from node.editing import chosen, edit, greyed
from node.rig import assert_same, mapper, rendered, scene, workers_of
from regamut.node import menus, panel, report
from regamut.node.controls import CONTROLS
from regamut.node.settings import Settings

BY_NAME = {control.name: control for control in CONTROLS}
ACESCCT, DWG = "acescg:acescct", "dwg:davinci-intermediate"
PRESETS = {
    "p3-to-rec709": ("p3-d65", "rec709", None, "Reducing P3-D65 to Rec.709"),
    "rec709-to-p3": ("rec709", "p3-d65", None, "Extending Rec.709 to P3-D65"),
    "hdr-in-p3": ("rec2020:pq", "rec2020:pq", "p3-d65", "Reducing Rec.2020 to P3-D65"),
    "hdr-to-sdr": ("rec2020:pq", "rec709", None, "Reducing Rec.2020 to Rec.709, tone-mapping"),
    "leds-in-acescct": (ACESCCT, ACESCCT, "acescg", "Reducing ACEScct to AP1"),
    "leds-in-dwg": (DWG, DWG, "rec2020", "Reducing DaVinci Wide Gamut to Rec.2020"),
}
HDR = {"source_space": "rec2020", "source_curve": "pq"}


def settings(**values):
    return Settings.read({}, "reference").changed(values)


def followed(edited="", **values):
    return settings(**values).changed(panel.follow(settings(**values), edited))


@pytest.mark.parametrize("preset", menus.PRESETS)
def test_a_preset_sets_everything_for_its_job_in_one_step(host, preset):
    host.set(
        source_gamut="rec709", target_curve="hlg", target_peak=400, method="clip", adapt=False, strength=0.5
    )
    journal = edit(host, preset=preset).fields["journal"]
    source, target, limit, doing = PRESETS[preset]
    wanted = mapper(source=source, target=target, target_gamut=limit, strength=0.5)
    assert_same(rendered(host, scene()), wanted.apply(scene()))
    assert (host.get("doing"), chosen(host, "preset"), journal.count("begin")) == (doing, preset, 1)


def test_the_preset_menu_shows_a_preset_only_while_it_is_true(host):
    edit(host, preset="p3-to-rec709", target_space="srgb")
    assert chosen(host, "preset") == "none"
    edit(host, target_space="rec709")
    assert chosen(host, "preset") == "p3-to-rec709"
    edit(host, preset="none")
    assert (chosen(host, "preset"), chosen(host, "source_space")) == ("none", "p3-d65")


def test_the_nodes_own_edits_are_not_taken_for_the_users(host):
    host.set(preset="hdr-to-sdr")
    journal = host.touch("preset", echo="OfxChangeUserEdited").fields["journal"].splitlines()
    assert "set source_curve" in journal
    assert len(journal) == len(set(journal))


@pytest.mark.parametrize(
    "values",
    [
        {},
        {**HDR, "source_gamut": "p3-d65", "source_peak": 1000, "target_space": DWG},
        {"source_space": "custom", "source_custom": "toy:linear", "target_space": "acescg:acescct"},
        {**HDR, "target_space": "same", "target_gamut": "p3-d65", "target_peak": 600},
        {**HDR, "target_space": "same", "target_curve": "pq"},
        {"target_space": "same", "target_curve": "hlg"},
        {"source_space": "custom", "source_custom": "rec2020:pq", "target_space": "same", "target_peak": 600},
        {**HDR, "target_space": "same", "target_gamut": "custom", "target_custom": "toy"},
    ],
)
def test_swap_reverses_the_conversion(values):
    before, after = settings(**values).conversion, followed("swap", **values).conversion
    assert (after.source, after.target) == (before.target, before.source)


def test_swap_in_the_host(host):
    assert host.touch("swap").ok
    assert_same(rendered(host, scene()), mapper(source="p3-d65", target="rec709").apply(scene()))
    host.set(source_space="custom", target_space="same", target_gamut="custom")
    assert "set From and To by hand" in host.touch("swap").message
    assert chosen(host, "target_gamut") == "custom"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"target_space": "same"}, "Nothing: From and To are the same"),
        ({"target_space": "srgb"}, "Converting, with no mapping"),
        ({"method": "clip"}, "Converting, with no mapping"),
        ({**HDR, "target_space": "rec2020"}, "Tone-mapping"),
        ({**HDR, "method": "clip"}, "Clipping Rec.2020 to P3-D65, clipping peaks"),
        ({"target_space": DWG}, "Extending Rec.709 to Rec.2020"),
        ({"source_space": "dcdm", "target_space": "rec709"}, "Reducing to Rec.709; P3-D65 white"),
        ({"target_peak": 1000}, "Extending Rec.709 to P3-D65; peak ignored"),
        ({"target_curve": "pq", "target_peak": 100}, "Extending Rec.709 to P3-D65; SDR white 100"),
        ({"source_gamut": "rec2020"}, "Error: the gamut rec2020 does not fit inside its container rec709"),
    ],
)
def test_what_the_node_says_that_it_is_doing(values, words):
    assert followed(**values).values["doing"] == words


def test_every_line_fits_resolves_panel():
    spaces = ["rec709", "dcdm", "bmd-wg5:bmd-film5"]
    for source, target, method, peak in itertools.product(spaces, spaces, menus.GRADING_METHODS, (0, 100)):
        values = followed(source_space=source, target_space=target, method=method, target_peak=peak).values
        assert len(values["doing"]) <= report.LONGEST_LINE


def test_a_new_node_is_described_truly_without_its_worker(rig):
    assert panel.follow(settings(), "") == {}
    host = rig.start()
    assert {"source_peak", "target_custom", "split", "first_frame", "adapt", "clear"} <= greyed(host)
    assert not {"strength", "mix", "analyse"} & greyed(host)
    assert not workers_of(host)


def test_controls_wake_when_they_apply(host):
    for change, woken in [
        ({"source_curve": "pq"}, {"source_peak", "reference_white"}),
        ({"target_space": "p3-dci"}, {"adapt"}),
        ({"view": "split"}, {"split"}),
        ({"whole_clip": False}, {"first_frame", "last_frame"}),
        ({"target_gamut": "custom"}, {"target_custom"}),
    ]:
        assert woken <= greyed(host)
        edit(host, **change)
        assert not woken & greyed(host)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"source_space": "p3-dci", "target_space": "rec709"},
        {"source_space": "rec2020", "source_curve": "linear", "target_curve": "linear"},
        {"target_space": "srgb"},
        {"method": "clip"},
        HDR,
        {**HDR, "target_space": "rec2020"},
        {**HDR, "target_space": "same", "target_gamut": "p3-d65"},
        {"source_space": DWG, "target_space": "same", "target_gamut": "rec2020"},
    ],
)
def test_a_greyed_number_or_switch_changes_no_pixel(values):
    frame = scene(width=24, height=16)
    shown = followed(**values)
    idle = [BY_NAME[name] for name in shown.values["appearance"].split("|") if name in BY_NAME]
    others = {
        each.name: (each.lowest + each.highest) / 3 for each in idle if each.kind in ("number", "toggle")
    }
    assert others
    found, wanted = (each.transform.apply(frame) for each in (shown.changed(others), shown))
    np.testing.assert_allclose(found, wanted, atol=1e-6)


def test_the_curve_menu_names_the_spaces_own_curve(host):
    def first_choices():
        shown = host.command("describe")
        return [shown[f"{side}_curve/OfxParamPropChoiceOption:0"] for side in ("source", "target")]

    if host.role.fixed_words:
        assert first_choices() == ["The space's own"] * 2
        return
    assert first_choices() == ["Gamma 2.4 (the space's own)", "Gamma 2.6 (the space's own)"]
    edit(host, source_space="srgb", source_curve="pq", target_space="same")
    assert first_choices() == ["sRGB (the space's own)", "PQ (ST 2084) (as From)"]


def test_an_old_project_is_described_when_it_is_opened(host):
    host.set(**HDR, status="Cleared, because the spaces changed. Each frame is analysed alone.")
    host.command("reopen")
    assert host.get("doing") == "Reducing Rec.2020 to P3-D65, tone-mapping"
    assert host.get("status") == "Each frame is analysed alone."
    assert "source_peak" not in greyed(host)


def test_without_a_worker_the_panel_says_so_and_locks_nothing(rig):
    host, script = rig.start(), rig.script.read_bytes()
    rig.script.unlink()
    edit(host, view="split")
    assert host.get("doing").startswith("Error: the worker could not start")
    assert not greyed(host)
    rig.script.write_bytes(script)
    edit(host, view="result")
    assert host.get("doing") == "Extending Rec.709 to P3-D65"
