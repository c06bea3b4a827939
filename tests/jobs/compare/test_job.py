import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

import regamut
from regamut.colour.gamuts import GAMUTS
from regamut.media.still.writer import write_picture
from regamut.metrics.difference import delta_e_2000
from regamut.metrics.reduction import reduction_figures
from scenes import xyz
from swatches import AWKWARD_NAME, fields, swatches, write_gain_lut, write_swatches

SAMPLE = Path(__file__).with_name("comparison-v1.json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_swatches(tmp_path / "in.png").parent


def test_the_figures_are_those_of_the_mapped_picture_in_every_output(cli, monkeypatch):
    monkeypatch.setattr("regamut.jobs.compare.candidates.BAKED_SIZE", 17)
    lut = write_gain_lut(Path(f"{AWKWARD_NAME}.cube"))
    status, out, _ = cli("compare", "in.png", "--to", "rec709", "--methods", "clip", "--lut", lut, "--json")
    figures = json.loads(out)
    assert status == 0
    assert figures == json.loads(Path("report.json").read_text("utf-8"))
    assert fields(figures) >= fields(json.loads(SAMPLE.read_text()))
    assert figures["reference"]["mean"]["outside_percent"] == 25

    clip, baked, own = figures["candidates"]
    source = swatches().astype(float) ** 2.4 @ GAMUTS["rec2020"].to_xyz.T
    mapped = regamut.map_image(swatches().astype(float), "rec2020", "rec709", method="clip")
    for candidate, signal in ((clip, mapped), (own, swatches())):
        expected = delta_e_2000(source, signal**2.4 @ GAMUTS["rec709"].to_xyz.T).mean()
        assert candidate["mean"]["delta_e_2000"] == pytest.approx(expected, abs=0.01)
    assert (clip["mean"]["outside_percent"], clip["mean"]["on_edge_percent"]) == (0, 25)
    assert baked["kind"] == "baked"
    assert baked["mean"]["delta_e_2000"] == pytest.approx(clip["mean"]["delta_e_2000"], abs=0.1)

    rows = list(csv.DictReader(Path("report.csv").read_text("utf-8-sig").splitlines()))
    assert [row["candidate"] for row in rows[::2]] == ["clip", "clip, baked", f"'{lut}"]
    assert float(rows[0]["icid"]) == clip["mean"]["icid"]


def test_an_extension_is_judged_by_the_wide_reference():
    write_swatches(Path("narrow.png"), "rec709")
    figures = regamut.compare(
        "narrow.png", "r.html", target="rec2020", methods=["sds", "clip"], baked=False, reference="in.png"
    )
    same_drive, true_colour = (candidate["mean"] for candidate in figures["candidates"])
    assert same_drive["delta_e_2000"] < 0.01 < 1 < true_colour["delta_e_2000"]
    assert (same_drive["outside_percent"], true_colour["outside_percent"]) == (25, 0)


@pytest.mark.parametrize(
    ("methods", "gain", "rival"),
    [("sds,clip", 0.5, 3), ("sds,clip", 1, 2), ("sds", 1, 0)],  # with a gain of 1, the LUT is sds
)
def test_the_page_opens_on_two_pictures_that_differ(methods, gain, rival):
    narrow, lut = write_swatches(Path("narrow.png"), "rec709"), write_gain_lut(Path("own.cube"), gain)
    regamut.compare(narrow, "r.html", target="rec2020", methods=methods, luts=lut, baked=False)
    opening = re.search(r'"opening": ?({.*?})', Path("r.html").read_text("utf-8"))[1]
    assert json.loads(opening) == {"a": rival, "b": 1}


@pytest.mark.filterwarnings("error")
def test_one_faulty_pixel_still_gives_a_page(cli):
    write_picture(Path("one.exr"), np.array([[[np.nan, np.inf, -1]]], np.float32), "rec2020:linear")
    status, out, err = cli("compare", "one.exr", "--to", "rec709", "--methods", "clip", "--no-baked")
    assert status == 0
    assert "1 NaN or infinite" in err
    assert out.split()[-2:] == ["-", "clip"]  # too small for iCID's window


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--methods nothing", "unknown method"),
        ("--methods none", "nothing to compare"),
        ("--methods sds", "cannot reduce"),
        ("--methods bbc:roll_off", "write it as in"),
        ("--methods bbc:roll_off=7", "must be 0 to 1"),
        ("--methods clip:source=srgb", "has no control"),
        ("--methods clip --strength 1", "none of the chosen methods"),
        ("--lut missing.cube", "missing.cube"),
        ("--lut-to rec709", "name one with --lut"),
        ("--reference-space rec709", "name one with --reference"),
        ("--reference small.png", "1 of 4x4 against 1 of 48x32"),
        ("--samples 0", "from 1 to 500"),
        ("--max-side 0", "from 16 to"),
        ("-o r.pdf", "end its name in .html"),
        ("-o taken.html", "taken.csv exists"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(cli, folder, words, message):
    Path("taken.csv").write_text("mine")
    write_picture(Path("small.png"), swatches()[:4, :4], "rec2020")
    before = set(folder.iterdir())
    status, _, err = cli("compare", "in.png", "--to", "rec709", "--methods", "clip", *words.split())
    assert (status, err.count("\n")) == (2, 1)
    assert message in err
    assert set(folder.iterdir()) == before


def test_a_page_too_large_for_a_browser_is_refused(monkeypatch):
    monkeypatch.setattr("regamut.jobs.compare.footage.MAX_PAGE_PIXELS", 2 * 48 * 32)
    with pytest.raises(regamut.InputError, match="lower max_side="):
        regamut.compare("in.png", "r.html", target="rec709", methods="clip")


def test_texture_and_shading_tell_tone_mapping_from_a_clip():
    light = np.tile(np.geomspace(1.5, 12, 96)[:, None] * [1, 0.02, 0], (32, 1, 1))
    light *= np.random.default_rng(0).uniform(0.9, 1, (32, 96, 1))
    write_picture(Path("hdr.exr"), light.astype(np.float32), "rec2020:linear")
    found = regamut.compare("hdr.exr", "hdr.html", "rec2020:linear", "rec709:gamma2.4", baked=False)
    vision, clip = (candidate["mean"] for candidate in found["candidates"])
    assert clip["shading"] < 0.01 < vision["shading"] < 1 and vision["flat"] < clip["flat"] == 1
    assert "Shading" in Path("hdr.html").read_text("utf-8")

    found = regamut.compare("in.png", "sdr.html", target="rec709", methods=["clip"], baked=False)
    source, clip = xyz(swatches(), "rec2020"), found["candidates"][0]["mean"]
    mapped = xyz(regamut.map_image(swatches().astype(float), "rec2020", "rec709", method="clip"), "rec709")
    expected = reduction_figures(source, mapped, GAMUTS["rec709"]).texture_error
    assert clip["texture_error"] == pytest.approx(expected, rel=0.01)
    assert clip["shading"] is None and clip["flat"] is None
