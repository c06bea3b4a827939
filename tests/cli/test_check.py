import json

import numpy as np
import pytest

from cut_reels import pixels_of, two_shots, write_reel
from internals import conversion_of
from regamut.metrics.excess import EXCESS_BANDS, TOLERANCE, gamut_excess
from regamut.metrics.meter import GamutMeter
from regamut.pixels import to_codes, to_signal

SPACES = ("--from", "p3-d65", "--to", "rec709")
P3_YELLOW_EXCESS = 9.83  # it is linear BT.709 (1, 1, -0.0983)


def yellow_rows(rows):
    frame = np.full((10, 20, 3), 0.5)
    frame[:rows] = (1, 1, 0)
    return frame


@pytest.fixture
def reel(tmp_path):
    return write_reel(tmp_path, [yellow_rows(rows) for rows in (0, 0, 1, 3)], timecode="01:00:00:22")


@pytest.fixture
def cut_list(tmp_path):
    path = tmp_path / "reel.edl"
    path.write_text(
        "001 A V C 00:00:00:00 00:00:00:02 01:00:00:22 01:00:01:00\n"
        "002 B V C 00:00:00:00 00:00:00:02 01:00:01:00 01:00:01:02\n* FROM CLIP NAME: sun\x1b[2J"
    )
    return path


def test_the_figures_of_version_1(cli, reel, cut_list):
    status, out, _ = cli("check", reel, *SPACES, "--shots", cut_list, "--json")
    report = json.loads(out)
    assert (status, report["format"], report["version"], report["passed"]) == (1, "regamut-check", 1, False)
    assert [frame["outside_percent"] for frame in report["frames"]] == [0, 0, 10, 30]
    assert report["frames"][2] == {
        "frame": 1003,
        "timecode": "01:00:01:00",
        "outside_percent": 10,
        "worst_excess_percent": pytest.approx(P3_YELLOW_EXCESS, abs=0.01),
        "over_peak_percent": 0,
        "non_finite_pixels": 0,
        "passed": False,
    }
    assert report["shots"][1] == {
        "name": "sun\x1b[2J",
        "first": 1003,
        "last": 1004,
        "first_timecode": "01:00:01:00",
        "last_timecode": "01:00:01:01",
        "outside_percent": 20,
        "worst_excess_percent": pytest.approx(P3_YELLOW_EXCESS, abs=0.01),
        "over_peak_percent": 0,
        "worst_frame": 1004,
        "worst_frame_timecode": "01:00:01:01",
        "worst_frame_outside_percent": 30,
        "failed_frames": 2,
    }


def test_the_text_says_where_it_fails(cli, reel, cut_list):
    out = cli("check", reel, *SPACES, "--shots", cut_list, "--each-frame")[1]
    assert out.splitlines()[3].split() == ["1003", "01:00:01:00", "10.00%", "9.8%", "0.00%", "FAIL"]
    assert "Failed: frame 1003 (01:00:01:00) to frame 1004 (01:00:01:01)\nFAIL: 2 of 4 frames" in out
    assert "\x1b" not in out


@pytest.mark.parametrize(("threshold", "status"), [(29.9, 1), (30, 0), (-1, 2), ("nan", 2), (101, 2)])
def test_the_threshold_sets_the_exit_status(cli, reel, threshold, status):
    assert cli("check", reel, *SPACES, "--threshold", threshold)[0] == status


@pytest.mark.parametrize(("peak", "status"), [(1000, 1), (2000, 0)])
def test_light_above_the_peak_has_its_own_threshold(cli, tmp_path, peak, status):
    reel = write_reel(tmp_path, [np.full((2, 2, 3), 0.8)])  # about 1,555 nits
    words = ("check", reel, "--from", "rec2020:pq", "--to", "p3-d65:pq", "--to-peak", peak)
    assert (cli(*words)[0], cli(*words, "--peak-threshold", 0)[0]) == (0, status)


def test_a_mapped_reel_passes_strictly_inside_its_container(cli, reel, tmp_path):
    spaces = ("--to", "rec2020", "--to-gamut", "rec709")
    assert cli("map", reel, tmp_path / "a.####.dpx", "--from", "p3-d65", *spaces, "--depth", 10)[0] == 0
    assert cli("check", tmp_path / "a.####.dpx", "--from", "rec2020", *spaces, "--threshold", 0)[0] == 0


def test_auto_finds_the_shots_in_the_same_pass(cli, tmp_path):
    report = json.loads(
        cli("check", write_reel(tmp_path, two_shots()), *SPACES, "--shots", "auto", "--json")[1]
    )
    assert [(shot["first"], shot["last"]) for shot in report["shots"]] == [(1001, 1006), (1007, 1012)]


def test_a_damaged_frame_fails_the_check_and_the_rest_are_measured(cli, reel, tmp_path):
    (tmp_path / "reel.1002.dpx").write_bytes(b"spoilt")
    status, out, err = cli("check", reel, *SPACES, "--threshold", 100, "--json")
    assert (status, "reel.1002.dpx" in err) == (1, True)
    assert [frame["frame"] for frame in json.loads(out)["frames"]] == [1001, 1003, 1004]
    assert [frame["frame"] for frame in json.loads(out)["damaged_frames"]] == [1002]


def test_the_picture_marks_the_worst_frame_above_a_full_legend(cli, reel, cut_list, tmp_path):
    def has(pixels, band):
        return (pixels == list(bytes.fromhex(EXCESS_BANDS[band][1][1:]))).all(axis=-1)

    words = ("check", reel, *SPACES, "--shots", cut_list, "--picture")
    assert cli(*words, tmp_path / "worst.png")[0] == 1
    picture = pixels_of(tmp_path / "worst.png")[0]
    assert list(has(picture[:10], 1).sum(axis=1)) == [20] * 3 + [0] * 7
    assert all(has(picture[10:], band).any() for band in range(len(EXCESS_BANDS)))
    assert cli(*words, tmp_path / "worst.png")[0] == 2
    assert "is an input" in cli(*words, reel, "--overwrite")[2]
    cli(*words, tmp_path / "shots/a.####.png")
    assert sorted(path.name for path in (tmp_path / "shots").iterdir()) == ["a.1001.png", "a.1004.png"]


@pytest.mark.parametrize("dtype", ["uint8", "uint16", "float16", "float32", "float64"])
@pytest.mark.parametrize("source", ["rec2020", "rec2020:pq", "rec2020:hlg", "acescg", "dcdm"])
def test_the_quick_meter_agrees_with_plain_sums(source, dtype):
    conversion = conversion_of(source, "rec709")
    pixels = to_codes(np.random.default_rng(0).uniform(-0.1, 1.1, (200, 200, 4)), np.dtype(dtype))
    light = conversion.source.decode(to_signal(pixels[..., :3])) @ conversion.matrix.T
    reading = GamutMeter(conversion).measure(pixels)
    assert reading.outside_percent == pytest.approx(100 * (gamut_excess(light) > TOLERANCE).mean(), abs=0.02)
    assert reading.worst_excess_percent == pytest.approx(100 * gamut_excess(light).max(), rel=1e-3)
    assert reading.over_peak_percent == pytest.approx(100 * (light.max(axis=-1) > 1.01).mean(), abs=0.02)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dtype", ["float16", "float32"])
def test_nan_is_counted_and_alpha_hides_nothing(dtype):
    pixels = np.array(
        [[(0.004, 0.004, 0, 0.004), (np.nan, 0, 0, 1), (np.inf, -np.inf, 0, 1), (1, 1, 1, 1)]], dtype
    )
    reading = GamutMeter(conversion_of("p3-d65:linear", "rec709")).measure(pixels, premultiplied=True)
    assert (reading.outside_percent, reading.non_finite_pixels, reading.over_peak_percent) == (25, 2, 0)


def test_a_real_picture_has_the_share_measured_elsewhere(cli, data):
    out = cli("check", data / "wide/blue_bar.png", "--from", "rec2020", "--to", "rec709", "--json")[1]
    assert json.loads(out)["frames"][0]["outside_percent"] == pytest.approx(12.0, abs=0.1)
