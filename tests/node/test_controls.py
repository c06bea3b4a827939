"""The controls: how they are described, what they mean, and that stored projects keep their meaning."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from node.rig import assert_same, mapper, refusal, rendered, scene
from regamut import InputError
from regamut.colour.curves import REFERENCE_WHITE
from regamut.methods.controls import Choice
from regamut.methods.registry import METHODS
from regamut.node.bundle import IDENTIFIER
from regamut.node.controls import CONTROLS, method_parameter
from regamut.node.settings import Settings

VERSION_1 = json.loads(Path(__file__).with_name("settings-v1.json").read_text())
BY_NAME = {control.name: control for control in CONTROLS}
MEASURED = "0.67,0.32,0.25,0.68,0.15,0.05,0.3127,0.329"


def described(host, name, *properties):
    return [host.description[f"{name}/{each}:0"] for each in properties]


@pytest.mark.parametrize("name", VERSION_1["controls"])
def test_a_control_of_version_1_keeps_its_type_initial_value_and_choices(host, name):
    kind, initial, *choices = VERSION_1["controls"][name]
    assert host.description[f"{name}/type"] == f"OfxParamType{kind}"
    assert described(host, name, "OfxParamPropDefault") == [initial]
    assert list(BY_NAME[name].options)[: len(choices)] == choices


def test_a_project_of_version_1_keeps_its_meaning(host):
    """tests/release holds the pictures that saved projects give."""
    host.set(**VERSION_1["project"])
    settings = Settings.read(VERSION_1["project"])
    wanted = mapper(**VERSION_1["means"], shading=0)
    assert settings.transform.options == wanted.options
    assert_same(rendered(host, scene()), wanted.apply(scene(), settings.shot))


def test_the_sliders_and_methods_are_the_registrys(host):
    for slider in METHODS["vision"].controls:
        limits = [
            f"OfxParamProp{each}"
            for each in ("Min", "DisplayMin", "Max", "DisplayMax", "Default", "Animates")
        ]
        initial = slider.default if slider.released is None else slider.released
        wanted = [slider.lowest, slider.lowest, slider.highest, slider.highest, initial, 1]
        assert described(host, slider.name, *limits) == wanted
        assert slider.help in described(host, slider.name, "OfxParamPropHint")[0]
    offered = [
        value for key, value in host.description.items() if key.startswith("method/OfxParamPropChoice")
    ]
    assert offered == list(METHODS)[: len(offered)]
    assert BY_NAME["reference_white"].initial == REFERENCE_WHITE
    assert host.description["identifier"] == IDENTIFIER


def test_a_methods_choice_becomes_a_menu():
    menu = method_parameter("vision", Choice("knee", "Knee", "soft", ("hard", "soft"), "Its shape."))
    assert (menu.kind, list(menu.options), menu.initial) == ("menu", ["hard", "soft"], 1)
    for method in BY_NAME["method"].options:
        assert {control.name for control in METHODS[method].controls} <= BY_NAME.keys()


def test_the_description_suits_every_host(host):
    for control in CONTROLS:
        if control.kind == "number":
            assert described(host, control.name, "OfxParamPropDigits")[0] > 0
    assert described(host, "effect", "OfxImageEffectPluginRenderThreadSafety") == [
        "OfxImageEffectRenderInstanceSafe"
    ]
    texts = [f"{key} {value}" for key, value in host.description.items()]
    # Nuke cannot update a label and may crash on colour management; Vegas may read % as a format.
    assert not [text for text in texts if re.search("StringIsLabel|ColourManagement|%", text)]
    assert [control.name for control in CONTROLS[:3]] == ["preset", "doing", "strength"]


def test_every_control_has_a_short_label_a_hint_and_a_place_in_the_manual(host):
    manual = (Path(__file__).parents[2] / "docs" / "node.md").read_text()
    assert len(BY_NAME) == len(CONTROLS)
    for control in CONTROLS:
        label, hint = described(host, control.name, "OfxPropLabel", "OfxParamPropHint")
        assert 0 < len(label) <= 12
        assert hint or control.kind == "group"
        assert control.kind in ("group", "hidden_text") or f"**{label}**" in manual


def test_the_table_can_be_generated_without_any_package(tmp_path):
    script = Path(__file__).parents[2] / "plugin" / "generate_controls.py"
    subprocess.run([sys.executable, "-I", "-S", script, tmp_path / "controls.cpp"], check=True)
    assert "DCDM X'Y'Z'" in (tmp_path / "controls.cpp").read_text()


@pytest.mark.parametrize(
    ("controls", "options"),
    [
        ({"source_space": "p3-dci", "adapt": False}, {"source": "p3-dci", "adapt": False}),
        (
            {"source_curve": "linear", "target_curve": "linear"},
            {"source": "rec709:linear", "target": "p3-d65:linear"},
        ),
        (
            {"target_space": "rec2020", "target_curve": "pq", "target_gamut": "p3-d65", "target_peak": 1000},
            {"target": "rec2020:pq", "target_gamut": "p3-d65", "target_peak": 1000},
        ),
        (
            {"target_space": "custom", "target_custom": f" {MEASURED} ", "target_curve": "gamma2.2"},
            {"target": f"{MEASURED}:gamma2.2"},
        ),
        (
            {"target_space": "custom", "target_custom": f"{MEASURED}:gamma2.35"},
            {"target": f"{MEASURED}:gamma2.35"},
        ),
        (
            {"source_space": "aces2065-1", "source_gamut": "custom", "source_custom": MEASURED},
            {"source": "aces2065-1", "source_gamut": MEASURED, "shading": 0},
        ),
        (
            {"strength": 0.4, "protection": 0.1, "detail": 9},
            {"strength": 0.4, "protection": 0.1, "detail": 2},
        ),
        (
            {
                "source_space": "rec2020",
                "source_curve": "pq",
                "target_space": "same",
                "target_gamut": "rec709",
            },
            {"source": "rec2020:pq", "target": "rec2020:pq", "target_gamut": "rec709"},
        ),
        ({"target_space": "same", "target_curve": "linear"}, {"target": "rec709:linear"}),
        ({"target_peak": 100}, {}),
        (
            {"target_curve": "pq", "target_peak": 100},
            {"target": "p3-d65:pq", "target_peak": 100, "reference_white": 100},
        ),
        (
            {"source_curve": "linear", "source_peak": 3},
            {"source": "rec709:linear", "source_peak": 10, "reference_white": 10},
        ),
        *(
            ({"method": name, "strength": 0.3}, {"method": name})
            for name in list(BY_NAME["method"].options)[1:]
        ),
    ],
)
def test_controls_mean_what_the_python_keywords_do(host, controls, options):
    host.set(**controls)
    frame = scene(width=24, height=16)
    assert_same(rendered(host, frame), mapper(**options).apply(frame))


@pytest.mark.parametrize("menu", ["source_space", "target_space", "source_curve", "target_gamut"])
def test_every_choice_makes_a_mapper(menu):
    wide = {"target_space": list(BY_NAME["target_space"].options).index("aces2065-1")}
    custom = dict.fromkeys(("source_custom", "target_custom"), f"{MEASURED}:linear")
    for position, meaning in enumerate(BY_NAME[menu].options):
        options = Settings.read(wide | custom | {menu: position}, "reference").transform.options
        assert meaning in ("usual", "whole", "custom", "same") or meaning in str(options)


def test_controls_are_read_at_the_frames_time(host):
    host.set(0, mix=1)
    host.set(5, mix=0)
    assert_same(rendered(host, scene(), 4), mapper().apply(scene()))
    assert_same(rendered(host, scene(), 5), mapper(method="clip").apply(scene()))
    assert np.abs(host.take(4) - host.take(5)).max() > 0.01


@pytest.mark.parametrize(
    ("controls", "words"),
    [
        ({"source_space": "custom"}, "the source space is Custom; enter its primaries"),
        ({"target_space": "custom", "target_custom": "0.1,0.2"}, "must be eight chromaticities"),
        ({"target_space": "custom", "target_custom": "%s%n,\udcff"}, "%s%n"),
        ({"source_gamut": "rec2020"}, "does not fit inside its container"),
        ({"view": 99}, "View has a choice that this release lacks"),
        ({"version": "2"}, "settings have version 2; upgrade regamut"),
        ({"analysis": "{"}, "the node's shot analysis, line 1: not valid JSON"),
        ({"analysis": '{"version": 1}'}, "analyse the shot again"),
        ({"analysis": "[" * 9999}, "nested more than"),
    ],
)
def test_bad_settings_fail_the_render_until_they_are_mended(host, controls, words):
    host.set(**controls)
    assert words in refusal(host)
    host.set(**{name: BY_NAME[name].initial for name in controls})
    rendered(host, scene())


def test_a_control_from_a_later_release_is_not_ignored():
    with pytest.raises(InputError, match="a control, glow, that its worker lacks; upgrade"):
        Settings.read({"glow": 1.0})


@pytest.mark.parametrize("message_suite", ["1", "broken"])
def test_a_host_that_cannot_pin_a_message_is_told_once(rig, message_suite):
    host = rig.start(message_suite=message_suite)
    host.set(source_space="custom")
    assert "is Custom" in refusal(host)
    assert refusal(host) == ""


def test_a_drag_through_bad_values_is_one_message(rig):
    host = rig.start(message_suite="1")
    host.set(target_space="custom", target_curve="linear")
    messages = []
    for step in range(20):
        host.set(target_custom=f"0.1,0.{step}")
        host.touch("target_peak")
        messages.append(refusal(host))
    assert len(list(filter(None, messages))) == 1
    host.touch("target_custom")
    assert refusal(host)
