"""What no signature shows: the keywords that pass through `**options`, and the members of results."""

import json
from pathlib import Path

import numpy as np
import pytest

import regamut
from release.golden_frames import read_picture
from release.stored_formats import SAMPLES

STILL = SAMPLES / "shot.0001.png"
SPACES = "rec2020:pq", "p3-d65:pq"
CONVERSION = {
    "source_gamut": "p3-dci",
    "target_gamut": "rec709",
    "adapt": False,
    "reference_white": 100,
    "source_peak": 4000,
    "target_peak": 600,
}
CONTROLS = {"strength": 1.5, "protection": 0.5, "brightness": 0.5, "detail": 1.5, "surround": 2}
every_keyword = pytest.mark.parametrize(
    "options",
    [{"method": "vision", **CONVERSION, **CONTROLS}, {"method": "bbc", **CONVERSION, "roll_off": 0.5}],
    ids=["vision", "bbc"],
)


def mapped(options):
    mapper = regamut.Mapper(*SPACES, device="reference", **options)
    assert mapper.options.items() >= options.items()
    return mapper.apply(read_picture(STILL))


def test_each_function_heeds_the_device(tmp_path):
    for call in (
        lambda **options: regamut.map_image(read_picture(STILL), *SPACES, **options),
        lambda **options: regamut.map_file(STILL, tmp_path / "a.png", *SPACES, **options),
        lambda **options: regamut.bake(STILL, tmp_path / "a.cube", *SPACES, **options),
        lambda **options: regamut.compare(STILL, tmp_path / "a.html", *SPACES, **options),
    ):
        with pytest.raises(regamut.InputError, match="no-such-device"):
            call(device="no-such-device")


@every_keyword
def test_map_image(options):
    found = regamut.map_image(read_picture(STILL), *SPACES, device="reference", **options)
    np.testing.assert_array_equal(found, mapped(options))


@every_keyword
def test_map_file(options, tmp_path):
    lines, steps = [], []
    report = regamut.map_file(
        STILL,
        tmp_path / "a.tif",
        *SPACES,
        log=lines.append,
        progress=lambda done, total: steps.append((done, total)),
        device="reference",
        **options,
    )
    np.testing.assert_allclose(read_picture(tmp_path / "a.tif"), mapped(options), rtol=0, atol=1e-4)
    assert isinstance(report, regamut.RenderReport)
    assert (report.rendered, report.kept, report.faults) == (1, 0, regamut.PixelFaults())
    assert not report.faults
    assert lines and set(lines) <= set(report.notes)
    assert steps[-1] == (1, 1)


@every_keyword
def test_bake(options, tmp_path):
    [lut] = regamut.bake(STILL, tmp_path / "a.cube", *SPACES, size=5, device="reference", **options)
    assert isinstance(lut, regamut.BakedLut)
    assert (lut.path, lut.shot, lut.size) == (tmp_path / "a.cube", None, 5)
    for name in ("ciede2000", "delta_e_itp"):
        error, stored = getattr(lut, name), lut.to_dict()[name]
        assert (
            0 < error.mean == stored["mean"] < error.p99 == stored["p99"] < error.largest == stored["largest"]
        )
    header = lut.path.read_text().replace("\n# ... ", " ")
    stated = ["Source: p3-dci in rec2020:pq", "Target: rec709 in p3-d65:pq", f"Method: {options['method']}"]
    stated += [f"{name}={value}" for name, value in options.items() if not isinstance(value, str)]
    assert [each for each in stated if each not in header] == []


@every_keyword
def test_compare(options, tmp_path):
    rest = {name: value for name, value in options.items() if name != "method"}
    figures = regamut.compare(
        STILL,
        tmp_path / "a.html",
        *SPACES,
        methods=options["method"],
        baked=False,
        device="reference",
        **rest,
    )
    assert figures == json.loads(Path(tmp_path, "a.json").read_text())
    assert figures["candidates"][0]["settings"].items() >= options.items()
