import json

import pytest

from regamut.jobs.study.build import build_study
from swatches import AWKWARD_NAME, write_gain_lut, write_swatches


@pytest.fixture(scope="module")
def study(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("study")
    scenes = [write_swatches(folder / "one.png"), write_swatches(folder / "two.png", green=(0.2, 0.5, 0.2))]
    luts = [write_gain_lut(folder / "dimmer.cube", 0.7), write_gain_lut(folder / f"{AWKWARD_NAME}.cube", 0.3)]
    build_study(scenes, folder / "study.html", target="rec709", methods="clip", luts=luts)
    return folder / "study.html"


def start(page, study, observer):
    page.goto(study.as_uri())
    page.fill("#observer", observer)
    page.keyboard.press("Enter")


def choose_the_brighter(page):
    """Plays the observer, from the pixels alone."""
    page.wait_for_selector("#pictures:not(.waiting)")
    left, right = page.evaluate("""() => ["left", "right"].map((side) => {
        const context = new OffscreenCanvas(1, 1).getContext("2d");
        context.drawImage(document.getElementById(side), 0, 0);
        return context.getImageData(0, 0, 1, 1).data[1];
    })""")
    page.keyboard.press("ArrowLeft" if left > right else "ArrowRight")


def test_a_session_is_driven_by_keys_resumed_saved_and_scored(tab, study, cli):
    start(tab, study, AWKWARD_NAME)
    tab.wait_for_selector("#pictures:not(.waiting)")
    left, middle, right = (tab.locator(f"#{name}").bounding_box() for name in ("left", "reference", "right"))
    assert left["x"] < middle["x"] < right["x"]
    assert left["width"] == pytest.approx(right["width"], abs=0.1)
    for _ in range(3):
        choose_the_brighter(tab)
    tab.keyboard.press("Backspace")
    start(tab, study, AWKWARD_NAME)
    assert tab.text_content("#progress") == "3 of 6"
    for _ in range(4):
        choose_the_brighter(tab)
    with tab.expect_download() as download:
        tab.keyboard.press("Enter")
    result, scores = study.with_name("result.json"), study.with_name("scores.html")
    download.value.save_as(result)
    assert result.read_bytes().isascii()

    status, out, _ = cli("study", "score", study.with_suffix(".key.json"), result, "-o", scores, "--json")
    figures = json.loads(out)
    ranking = [(entry["name"], entry["chosen"]) for entry in figures["candidates"]]
    assert status == 0
    assert ranking == [("clip", 1), ("dimmer.cube", 0.5), (f"{AWKWARD_NAME}.cube", 0)]
    assert figures["hit_rates"]["delta_e_2000"] == figures["hit_rates"]["psnr"] == 1

    tab.goto(scores.as_uri())
    assert tab.locator("#scores tbody th").all_text_contents() == [name for name, _ in ranking]
    assert tab.text_content(".notice") == f"Used a display that cannot show all the colours: {AWKWARD_NAME}."
    assert tab.evaluate("() => document.images[0].naturalWidth") > 0


def test_order_and_sides_are_random_and_every_pair_comes_once(tab, study):
    tab.goto(study.as_uri())
    assert "cannot show these pictures truly" in tab.text_content("#display")
    sessions = tab.evaluate("() => Array.from({ length: 400 }, () => newSession('x').trials)")
    for trials in sessions:
        assert len({(each["scene"], frozenset((each["left"], each["right"]))) for each in trials}) == 6
        assert len(trials) == 6
    # Two scenes, three pairs, two sides. One is missed by chance less than once in 10^14 runs.
    assert len({tuple(trials[0].values()) for trials in sessions}) == 12


def test_the_page_does_not_name_the_candidates(study):
    assert "dimmer" not in study.read_text()
    assert "dimmer" in study.with_suffix(".key.json").read_text()
