import json
from pathlib import Path

import numpy as np
import pytest

from cut_reels import pixels_of, two_shots, write_reel
from internals import transform_of
from regamut import InputError
from regamut.media.opening import open_clip
from regamut.shots.analysis_file import read_analysis
from regamut.shots.finding import find_shots
from regamut.shots.shot import Shot

SPACES = ("--from", "rec709", "--to", "p3-d65")
LOOK = (*SPACES, "--method", "zamir2020", "--device", "reference")
VERSION_1 = Path(__file__).parents[1] / "shots/samples/analysis-v1.json"


@pytest.fixture
def reel(tmp_path):
    return write_reel(tmp_path, two_shots(), timecode="01:00:00:00")


@pytest.fixture
def transform():
    return transform_of("rec709", "p3-d65", method="zamir2020", device="reference")


def test_each_shot_gets_the_statistics_of_its_own_frames(cli, reel, transform, tmp_path):
    path = tmp_path / "new folder/a.json"
    status, out, _ = cli("analyse", reel, path, *LOOK)
    assert (status, out.splitlines()[2].split()) == (0, ["shot002", "1007-1012", "01:00:00:06"])
    assert read_analysis(path, transform) == [
        (Shot("shot001", 1001, 1006), transform.analyse_shot(pixels_of(reel)[:6])),
        (Shot("shot002", 1007, 1012), transform.analyse_shot(pixels_of(reel)[6:])),
    ]
    assert json.loads(cli("analyse", reel, path, *LOOK, "--json", "--overwrite")[1]) == json.loads(
        path.read_text()
    )


def test_a_method_without_statistics_reads_no_frame(cli, reel, tmp_path):
    status, _, err = cli(
        "analyse", reel, tmp_path / "a.json", *SPACES, "--method", "clip", "--shots", "whole"
    )
    assert (status, "Analysing" in err) == (0, False)
    transform = transform_of("rec709", "p3-d65", method="clip", device="reference")
    assert read_analysis(tmp_path / "a.json", transform)[0][1] == transform.analyse_shot(pixels_of(reel))


def test_chunks_in_any_order_match_one_run(cli, reel, tmp_path):
    assert cli("map", reel, tmp_path / "one.####.dpx", *LOOK, "--shots", "auto")[0] == 0
    assert cli("analyse", reel, tmp_path / "a.json", *LOOK)[0] == 0
    for frames in ("1010-1012", "1001-1004", "1005-1009"):
        words = ("--analysis", tmp_path / "a.json", "--frames", frames)
        assert cli("map", reel, tmp_path / "chunks.####.dpx", *LOOK, *words)[0] == 0
    assert np.array_equal(pixels_of(tmp_path / "chunks.####.dpx"), pixels_of(tmp_path / "one.####.dpx"))


def test_a_damaged_frame_is_named_and_left_out(cli, reel, transform, tmp_path):
    (tmp_path / "reel.1003.dpx").write_bytes(b"spoilt")
    status, _, err = cli("analyse", reel, tmp_path / "a.json", *LOOK)
    assert (status, "frame 1003 is left out" in err) == (0, True)
    assert [held.frames for _, held in read_analysis(tmp_path / "a.json", transform, range(1001, 1013))] == [
        5,
        6,
    ]


def test_nothing_is_replaced_by_accident(cli, reel, tmp_path):
    (tmp_path / "a.json").write_text("kept")
    assert "--overwrite" in cli("analyse", reel, tmp_path / "a.json", *LOOK)[2]
    words = (*LOOK, "--overwrite", "--shots", tmp_path / "a.json")
    assert "is an input" in cli("analyse", reel, tmp_path / "a.json", *words)[2]
    assert "JSON file" in cli("analyse", reel, tmp_path / "out.####.dpx", *LOOK)[2]
    assert (tmp_path / "a.json").read_text() == "kept"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_version_1_is_still_read(transform, tmp_path, encoding):
    path = tmp_path / "é a.json"
    path.write_text(VERSION_1.read_text("utf-8"), encoding, newline="\r\n")
    found = [(shot, held.frames, dict(held.statistics)) for shot, held in read_analysis(path, transform)]
    assert found == [
        (Shot("shot001", 1001, 1006), 6, {"low_saturation_share": 0.25}),
        (Shot("shot002", 1007, 1012), 6, {"low_saturation_share": 0.5}),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("p3-d65", "rec2020", "target rec2020:gamma2.6, not p3-d65"),
        ("zamir2020", "clip", "method clip, not zamir2020"),
        ('"last": 1012', '"last": 1011', "no shot holds frame 1012"),
        ('"first": 1007', '"first": 1008', "no shot holds frame 1007"),
        ('"first": 1007', '"first": 1006', "overlap"),
        ('"first": 1007', '"first": "1007"', "shot 2 needs"),
        ('"first": 1007', '"first": 2000', "shot 2 needs"),
        ('"version": 1', '"version": 2', "upgrade regamut"),
        ('"shots"', '"scenes"', "shots are missing"),
        ("regamut-analysis", "other", "not an analysis file"),
        ("0.25", "NaN", "damaged"),
        ("low_saturation_share", "other", "lacks a statistic"),
    ],
)
def test_a_file_that_does_not_suit_is_refused(transform, tmp_path, old, new, message):
    path = tmp_path / "a.json"
    path.write_text(VERSION_1.read_text().replace(old, new))
    with pytest.raises(InputError, match=rf"a\.json: .*{message}"):
        read_analysis(path, transform, range(1001, 1013))


def test_map_refuses_it_before_writing(cli, reel, tmp_path):
    words = ("--from", "rec709", "--to", "rec2020", "--method", "zamir2020", "--analysis", VERSION_1)
    status, _, err = cli("map", reel, tmp_path / "out/a.####.dpx", *words)
    assert (status, "analysed for other settings" in err, (tmp_path / "out").exists()) == (2, True, False)


def test_the_first_frame_of_a_shot_owes_nothing_to_the_shot_before(cli, data, tmp_path):
    """Mappers that smooth their statistics over time dip after a cut."""
    for name, frames in (("through", "4-7"), ("from", "6-7")):
        words = (*SPACES, "--shots", "auto", "--frames", frames)
        assert cli("map", data / "clips/bbb_cut.mp4", tmp_path / f"{name}.####.dpx", *words)[0] == 0
    assert np.array_equal(
        pixels_of(tmp_path / "through.####.dpx", "6-7"), pixels_of(tmp_path / "from.####.dpx")
    )


def test_auto_finds_the_cut_in_a_video(data):
    shots = find_shots(open_clip(data / "clips/bbb_cut.mp4", "0-15"), "auto")
    assert shots == [Shot("shot001", 0, 5), Shot("shot002", 6, 15)]
