"""What we write, as other programs read it."""

import av
import numpy as np
import PyOpenColorIO as ocio
import pytest

from internals import transform_of
from regamut import InputError, RegamutWarning
from regamut.jobs.bake.baker import bake_frames
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.reading import read_lut
from regamut.luts.formats.writing import write_lut
from regamut.luts.interpolation import node_positions
from regamut.luts.lattice import Lattice
from regamut.luts.table import Table

SUFFIXES = [".cube", ".3dl", ".csp", ".spi3d", ".clf"]
P = np.array([0.5, 0.25, 0.75])
COLOURS = np.random.default_rng(2).random((4096, 3))
TWELVE_BITS = 0.51 / 4095


def scaling(size=5):
    return Table(Lattice(size), (node_positions(size) * [1, 0.5, 0.25]).reshape(size, size, size, 3))


def clipping(source, target, **options):
    return transform_of(source, target, method="clip", device="reference", **options)


def by_ocio(path, colours):
    result = np.array(colours, np.float32)
    transform = ocio.FileTransform(str(path), interpolation=ocio.INTERP_TETRAHEDRAL)
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(result)
    return result


def by_ffmpeg(path, colours):
    frame = av.VideoFrame.from_ndarray(colours.astype(np.float32).reshape(64, -1, 3), "gbrpf32le")
    graph = av.filter.Graph()
    source = graph.add_buffer(width=frame.width, height=frame.height, format=frame.format, time_base=1)
    graph.link_nodes(source, graph.add("lut3d", file=str(path)), graph.add("buffersink")).configure()
    graph.push(frame)
    return graph.pull().to_ndarray().reshape(-1, 3)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_axis_order(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    write_lut(path, scaling(), LutHeader("a"))
    for result in (by_ocio(path, P), read_lut(path).map_colours(P)):
        np.testing.assert_allclose(result, [0.5, 0.125, 0.1875], atol=TWELVE_BITS)


@pytest.mark.parametrize("legal", [False, True])
@pytest.mark.parametrize(("suffix", "size"), [(".cube", None), (".cube", 6), (".3dl", None), (".csp", 9)])
def test_ffmpeg_and_opencolorio_agree(tmp_path, suffix, size, legal):
    path = tmp_path / f"a{suffix}"
    bake_frames(clipping("rec2020", "rec709"), [], path, size=size, legal=legal, name="é" * 999)
    # FFmpeg divides a .3dl's codes by 4096, not 4095.
    tolerance = 1 / 4095 if suffix == ".3dl" else 1e-5
    np.testing.assert_allclose(by_ffmpeg(path, COLOURS), by_ocio(path, COLOURS), atol=tolerance)


def test_a_3dl_that_ffmpeg_would_misread_comes_with_a_warning(tmp_path):
    with pytest.warns(RegamutWarning, match="FFmpeg misreads"):
        bake_frames(clipping("rec709", "rec709"), [], tmp_path / "a.3dl", size=9)
    np.testing.assert_allclose(by_ocio(tmp_path / "a.3dl", COLOURS), COLOURS, atol=TWELVE_BITS)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_legal_range_keeps_black_white_and_what_lies_beyond(tmp_path, suffix):
    path, transform = tmp_path / f"a{suffix}", clipping("rec709", "rec2020")
    bake_frames(transform, [], path, size=17, legal=True)
    greys = np.repeat([[4], [64], [500], [940], [1019]], 3, 1) / 1023
    np.testing.assert_allclose(by_ocio(path, greys), greys, atol=TWELVE_BITS)
    wanted = transform.map_colours(P[None])[0]
    np.testing.assert_allclose((by_ocio(path, (64 + 876 * P) / 1023) * 1023 - 64) / 876, wanted, atol=2e-3)
    np.testing.assert_allclose(read_lut(path).map_colours(P), wanted, atol=2e-3)


@pytest.mark.parametrize("suffix", [".cube", ".csp", ".clf"])
def test_a_shaper_keeps_the_shadows_of_linear_light(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    bake_frames(clipping("rec709:linear", "rec709"), [], path, size=9)
    greys = np.repeat([[0], [0.0002], [0.005], [0.18], [1]], 3, 1)
    for result in (by_ocio(path, greys), read_lut(path).map_colours(greys)):
        np.testing.assert_allclose(result, greys ** (1 / 2.4), atol=1e-4)
        assert result[2, 0] == pytest.approx(0.110, abs=5e-4)


def test_a_shaper_reaches_the_stated_peak_with_white_on_a_node(tmp_path):
    transform = clipping("rec709:linear", "rec2020:pq", source_peak=1000)
    bake_frames(transform, [], tmp_path / "a.clf", size=17)
    greys = np.repeat([[1], [1000 / 203]], 3, 1)
    np.testing.assert_allclose(by_ocio(tmp_path / "a.clf", greys)[:, 0], [0.5807, 0.7518], atol=1e-4)


def test_linear_output_keeps_small_values(tmp_path):
    bake_frames(clipping("rec709:gamma4", "rec709:linear"), [], tmp_path / "a.cube")
    assert by_ocio(tmp_path / "a.cube", np.full(3, 1 / 32)) == pytest.approx(32.0**-4, rel=1e-3)


def test_ffmpeg_refuses_a_cube_with_a_shaper_and_reads_the_csp(tmp_path):
    for name in ("a.cube", "a.csp"):
        bake_frames(clipping("rec709:linear", "rec709"), [], tmp_path / name, size=5)
    with pytest.raises(av.FFmpegError):
        by_ffmpeg(tmp_path / "a.cube", COLOURS)
    np.testing.assert_allclose(by_ffmpeg(tmp_path / "a.csp", COLOURS), COLOURS ** (1 / 2.4), atol=1e-3)


@pytest.mark.parametrize(
    ("name", "source", "target", "options", "message"),
    [
        ("a.3dl", "rec709:linear", "rec709", {}, "needs a shaper"),
        ("a.spi3d", "acescg", "rec709", {}, "needs a shaper"),
        ("a.3dl", "rec709", "rec709:linear", {}, "would band"),
        ("a.3dl", "rec709", "rec709", {"size": 3}, "at least 4"),
        ("a.cube", "rec709:linear", "rec709", {"legal": True}, "no legal range"),
        ("a.cube", "rec709", "rec709", {"size": 130}, "2 to 129"),
        ("a.cube", "rec709", "rec709", {"size": 1}, "2 to 129"),
        ("a.txt", "rec709", "rec709", {}, "extension"),
    ],
)
def test_what_a_format_cannot_carry_is_refused(tmp_path, name, source, target, options, message):
    with pytest.raises(InputError, match=message):
        bake_frames(clipping(source, target), [], tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_3dl_too_dark_to_show_its_depth_is_refused(tmp_path):
    with pytest.raises(InputError, match="10 bits"):
        bake_frames(clipping("rec709", "rec2020:pq", reference_white=48), [], tmp_path / "a.3dl")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_names_stay_text_in_the_header(tmp_path, suffix):
    name = (
        'é"\nLUT_3D_SIZE 2\r0 0 0 0 0 0\nEND METADATA\u2028</Description><&\udcff\0'
        "\n# Range: legal in, legal out " + "END METADATA " * 50
    )
    path = tmp_path / f"a{suffix}"
    write_lut(path, scaling(), LutHeader(name, {"Clip": name}))
    for result in (by_ocio(path, P), read_lut(path).map_colours(P)):
        np.testing.assert_allclose(result, [0.5, 0.125, 0.1875], atol=TWELVE_BITS)
    lines = path.read_text(encoding="ascii").splitlines()
    assert any(r"Clip: \xe9" in line for line in lines)
    assert suffix == ".clf" or max(map(len, lines)) <= 250
