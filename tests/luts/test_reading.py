"""The formats as users bring them: right values, or a refusal that names the line."""

import tracemalloc
import warnings

import numpy as np
import PyOpenColorIO as ocio
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from regamut import InputError, RegamutWarning
from regamut.luts.formats.reading import read_lut

P = np.array([0.5, 0.25, 0.75])
RED_FASTEST = "0 0 0\n1 0 0\n0 1 0\n1 1 0\n0 0 1\n1 0 1\n0 1 1\n1 1 1\n"
BLUE_FASTEST = "0 0 0\n0 0 1\n0 1 0\n0 1 1\n1 0 0\n1 0 1\n1 1 0\n1 1 1\n"
IDENTITY = "LUT_3D_SIZE 2\n" + RED_FASTEST
CLF = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<ProcessList id="a" compCLFversion="3">\n'
    '<Description>Étalonnage</Description>\n<LUT3D inBitDepth="32f" outBitDepth="32f">\n'
    '<Array dim="2 2 2 3">\n{}</Array>\n</LUT3D>\n</ProcessList>\n'
)
# Each of these multiplies by 0.4.
SAMPLES = {
    ".cube": 'TITLE "Étalonnage"\nLUT_3D_SIZE 2\n' + RED_FASTEST.replace("1", "0.4"),
    ".3dl": "# Étalonnage\n3DMESH\nMesh 0 12\n0 1023\n"
    + BLUE_FASTEST.replace("1", "1638")
    + "LUT8\ngamma 1.0\n",
    ".csp": "CSPLUTV100\n3D\nBEGIN METADATA\nÉtalonnage\nEND METADATA\n"
    + "2\n0.0 1.0\n0.0 1.0\n" * 3
    + "2 2 2\n"
    + RED_FASTEST.replace("1", "0.4"),
    ".spi3d": "SPILUT 1.0\n3 3\n2 2 2\n"
    + "".join(f"{row} {row.replace('1', '0.4')}\n" for row in RED_FASTEST.splitlines()),
    ".clf": CLF.format(BLUE_FASTEST.replace("1", "0.4")),
}


@pytest.fixture
def read(tmp_path):
    def read_content(content, suffix=".cube"):
        path = tmp_path / f"look é{suffix}"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_lut(path)

    return read_content


SAVED_AS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "Windows code page": lambda text: text.encode("cp1252"),
    "Mac code page": lambda text: text.encode("mac_roman"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "blank lines and indents": lambda text: "\n" + text.replace("\n", " \n\n  "),
    "no last line end": str.rstrip,
    "decimal commas": lambda text: text.replace("0.4", "0,4"),
    "exponents": lambda text: text.replace("0.4", "+4.0E-1"),
}


@pytest.mark.parametrize("suffix", SAMPLES)
@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_values(read, suffix, form):
    lut = read(SAVED_AS[form](SAMPLES[suffix]), suffix.upper())
    np.testing.assert_allclose(lut.map_colours(P), 0.4 * P, atol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "TITLE A B\n" + IDENTITY,
        'TITLE "#1"\n' + IDENTITY.lower(),
        "# first\n\n" + IDENTITY.replace("1 1 0\n", "1 1 0 # yellow\n\n# half way\n"),
    ],
)
def test_titles_and_comments(read, text):
    np.testing.assert_allclose(read(text).map_colours(P), P, atol=1e-6)


@pytest.mark.parametrize("line", [1, 2, 5, 10])
def test_stray_text_is_passed_over_with_a_warning(read, line):
    lines = IDENTITY.splitlines()
    lines.insert(line - 1, "3D LUT made on set")
    with pytest.warns(RegamutWarning, match=f"line {line}: ignored"):
        np.testing.assert_allclose(read("\n".join(lines)).map_colours(P), P, atol=1e-6)


@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("DOMAIN_MIN 0 0 0\nDOMAIN_MAX 2 2 2", P / 2),
        ("DOMAIN_MAX 2 1 3", [0.25, 0.25, 0.25]),
        ("DOMAIN_MIN -1 -1 -1", (P + 1) / 2),
        ("LUT_3D_INPUT_RANGE 0 2", P / 2),
        ("LUT_1D_INPUT_RANGE 0 2", P / 2),
        ("LUT_IN_VIDEO_RANGE", (64 + 876 * P) / 1023),
        ("LUT_OUT_VIDEO_RANGE", (1023 * P - 64) / 876),
        ("LUT_IN_VIDEO_RANGE\nLUT_OUT_VIDEO_RANGE", P),
    ],
)
def test_domain_and_range_keywords(read, keywords, expected):
    for text in (f"{keywords}\n{IDENTITY}", f"LUT_3D_SIZE 2\n{keywords}\n{RED_FASTEST}"):
        np.testing.assert_allclose(read(text).map_colours(P), expected, atol=1e-6)


def test_resolve_shaper_with_a_title(read):
    head = 'TITLE "T"\nLUT_1D_SIZE 3\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_SIZE 2\nLUT_3D_INPUT_RANGE 0 4\n'
    lut = read(head + "0 0 0\n3 3 3\n4 4 4\n" + RED_FASTEST)
    np.testing.assert_allclose(lut.map_colours(P), P * 3 / 4, atol=1e-6)


def test_a_3dl_without_mesh_shows_its_depth_in_its_values(read):
    for top in (1023, 4095, 65535):
        lut = read(BLUE_FASTEST.replace("1", str(top)), ".3dl")
        np.testing.assert_allclose(lut.map_colours(P), P, atol=1e-6)


def test_a_3dl_shaper_that_is_not_even_is_applied(read):
    lut = read("0 100 200 300 1023\n" + BLUE_FASTEST.replace("1", "4095"), ".3dl")
    np.testing.assert_allclose(lut.map_colours(P), np.array([200, 100, 300]) / 1023, atol=1e-6)


def test_a_cube_with_unequal_sides(tmp_path):
    rows = [f"{r} {g / 2} {b / 3}\n" for b in range(4) for g in range(3) for r in range(2)]
    (tmp_path / "a.csp").write_text("CSPLUTV100\n3D\n" + "0\n" * 3 + "2 3 4\n" + "".join(rows))
    np.testing.assert_allclose(read_lut(tmp_path / "a.csp").map_colours(P), P, atol=1e-6)


def test_a_clf_node_that_is_passed_over_is_named(read):
    with pytest.warns(RegamutWarning, match="look é.clf.*Vignette"):
        read(SAMPLES[".clf"].replace("<LUT3D ", "<Vignette/>\n<LUT3D "), ".clf")


HEADER_1 = "# Made by regamut 0.1.0, header 1\n# Range: legal in, legal out\n"


@pytest.mark.parametrize(
    "header", [HEADER_1, HEADER_1.replace(" ", "\xa0"), HEADER_1.replace("Made by regamut", "Our")]
)
def test_version_1_of_our_header_marks_legal_range(read, header):
    expected = (0.4 * (64 + 876 * P) - 64) / 876
    np.testing.assert_allclose(read(header + SAMPLES[".3dl"], ".3dl").map_colours(P), expected, atol=1e-6)


@pytest.mark.parametrize(
    ("suffix", "text", "message"),
    [
        (".3dl", "\n", "is empty"),
        (".cube", "TITLE A", "line 1: there is no LUT_3D_SIZE"),
        (".cube", RED_FASTEST, "line 1: numbers come before"),
        (".cube", IDENTITY[:-6], "line 8: the LUT ends after 7 of 8 rows"),
        (".cube", IDENTITY + "\n1 1 1\n", "line 11: .* 8 rows, but there are 9"),
        (".cube", IDENTITY.replace("0 1 0", "0 1"), "line 4: expected 3 numbers, found 2"),
        (".cube", IDENTITY.replace("0 1 0", "0 1.2.3 0"), "line 4: '1.2.3' is not a number"),
        (".cube", IDENTITY.replace("0 1 0", "0 nan 0"), "line 4: not a row of numbers"),
        (".cube", IDENTITY.replace("0 1 0", "0 1e999 0"), "line 4: .* too large"),
        (".cube", IDENTITY.replace("0 1 0", "0,1,0"), "line 4: expected 3 numbers"),
        (".cube", "LUT_3D_SIZE 1\n0 0 0", "line 1: .* 2 to 256"),
        (".cube", "LUT_3D_SIZE 2.5\n", "line 1: .* 2 to 256"),
        (".cube", "LUT_3D_SIZE 3\n" + IDENTITY, "line 2: LUT_3D_SIZE is given twice"),
        (".cube", "DOMAIN_MIN 0 1 0\nDOMAIN_MAX 1 1 1\n" + IDENTITY, "line 2: .* must rise"),
        (".cube", "DOMAIN_MAXX 2 2 2\n" + IDENTITY, "line 1: unknown keyword"),
        (".3dl", "# a\nb\n", "line 2: there are no rows"),
        (".3dl", BLUE_FASTEST, "line 1: the values are too small"),
        (".3dl", SAMPLES[".3dl"].replace("1638", "1,638"), "line 6: '1,638' is not a whole number"),
        (".3dl", SAMPLES[".3dl"].replace("Mesh 0", "Mesh 1"), "line 12: .* 8 of 27 rows"),
        (".csp", IDENTITY, "line 1: .* must begin with CSPLUTV100"),
        (".csp", SAMPLES[".csp"].replace("END", "AND"), "line 23: the file ends where END METADATA"),
        (".csp", SAMPLES[".csp"].replace("0.0 1.0", "1.0 0.0"), "line 7: .* must rise"),
        (".spi3d", SAMPLES[".spi3d"].replace("1 1 1 ", "1 1 2 "), "line 11: .* no node"),
        (".spi3d", SAMPLES[".spi3d"].replace("1 1 0 0.4", "1 0 0 0.4"), "line 7: .* given before"),
        (".clf", CLF.format("0 0 0\n"), "line 4: .* Array values"),
        (".clf", SAMPLES[".clf"][:-20], "line 15: not valid XML"),
        (".clf", SAMPLES[".clf"].replace("0.4 0.4 0.4", "0.4 nan 0.4"), "line 13: .* not a finite number"),
        (".clf", "<ProcessList>" + "<a>" * 100, "line 1: .* nested"),
        (".clf", '<ProcessList id="a" version="2">\n<Reference path="b.clf"/>', "line 2: .* another file"),
        (".clf", '<!DOCTYPE a [<!ENTITY b "c">]><ProcessList/>', "line 1: .* entities"),
        (".lut", IDENTITY, "extension must be one of"),
    ],
)
def test_a_broken_lut_is_refused_with_file_and_line(read, suffix, text, message):
    with pytest.raises(InputError, match=f"look é{suffix}.*{message}"):
        read(text, suffix)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        (".cube", "LUT_3D_SIZE 257\n"),
        (".cube", "LUT_1D_SIZE 999999999999\n"),
        (".3dl", "3DMESH\nMesh 8 12\n"),
        (".csp", "CSPLUTV100\n3D\n0\n0\n0\n2 2 257\n"),
        (".spi3d", "SPILUT 1.0\n3 3\n9999 9999 9999\n"),
        (".clf", CLF.replace("2 2 2", "257 257 257").partition("{")[0]),
    ],
)
@pytest.mark.parametrize("rows", [0, 3_000_000])
def test_too_many_points_are_refused_before_any_allocation(tmp_path, suffix, text, rows):
    path = tmp_path / f"large{suffix}"
    path.write_text(text + "0 0 0\n" * rows, encoding="utf-8")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"line \d+: .* points"):
            read_lut(path)
        # A small file is read into a buffer of the usual limit for text, which is never touched.
        assert tracemalloc.get_traced_memory()[1] < (1 if rows else 17) << 20
    finally:
        tracemalloc.stop()
        path.unlink()


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*none\.cube"):
        read_lut(tmp_path / "none.cube")


PIECES = st.sampled_from(
    [
        *'\n \t#,.-+e0129<>"\0\xa0\x0c\u2028',
        *("", "nan", "inf", "1e30", "1e-40", "257", "9" * 400, "0 0 0\n", "Mesh 1 12\n", "END METADATA\n"),
        *("LUT_1D_SIZE 2\n", "LUT_3D_INPUT_RANGE 0 ", "DOMAIN_MAX 1 1 ", "LUT_IN_VIDEO_RANGE\n"),
    ]
)
EDITS = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 12), PIECES | st.text(max_size=3)), max_size=4)


@pytest.mark.parametrize("suffix", SAMPLES)
@settings(max_examples=80, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(edits=EDITS)
def test_damaged_text_is_read_or_refused(read, suffix, edits):
    text = SAMPLES[suffix]
    for place, length, piece in edits:
        start = place % (len(text) + 1)
        text = text[:start] + piece + text[start + length :]
    try:
        with warnings.catch_warnings(action="ignore", category=RegamutWarning):
            lut = read(text, suffix)
    except InputError as error:
        assert f"look é{suffix}" in str(error) and "\n" not in str(error)
    else:
        assert np.isfinite(lut.map_colours(P)).all()


COLOURS = np.random.default_rng(5).random((200, 3)).astype(np.float32)


@pytest.fixture
def trilinear(monkeypatch):
    """As the other readers interpolate."""
    monkeypatch.setattr("regamut.luts.steps._INTERPOLATION", ocio.INTERP_LINEAR)


def _by_ocio(path):
    colours = COLOURS.copy()
    transform = ocio.FileTransform(str(path), interpolation=ocio.INTERP_LINEAR)
    processor = ocio.Config.CreateRaw().getProcessor(transform)
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS).applyRGB(colours)
    return colours


def _by_colour_science(path):
    from colour.io import read_LUT_ResolveCube

    return read_LUT_ResolveCube(str(path)).apply(COLOURS)


@pytest.mark.filterwarnings("ignore:.*Unrecognized")
def test_real_luts_agree_with_another_reader(data, trilinear):
    folder = data / "formats/lut"
    # Where OpenColorIO refuses or misreads a file, the same LUT in another form stands in.
    others = {
        "resolve_cube/Demo.cube": _by_colour_science,
        "resolve_cube/LogC_Video.cube": _by_colour_science,
        "resolve_cube/Three_Dimensional_Table_With_Shaper.cube": _by_colour_science,
        "resolve_cube/eotf_sRGB_3D.cube": _with_range_keyword_mended,
        "cinespace/Explicit_Domain.csp": lambda _: COLOURS * [1, 1, 0] + _uneven_blue(COLOURS),
        "nbcu/3-NBCU_HLG2SDR_DL_VRT_v1.2.cube": lambda path: _by_ocio(str(path).replace("VRT", "Adobe")),
    }
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    assert len(paths) > 50
    for path in paths:
        expected = others.get(f"{path.parent.name}/{path.name}", _by_ocio)(path)
        found = read_lut(path).map_colours(COLOURS)
        np.testing.assert_allclose(found, expected, atol=5e-5, rtol=5e-5, err_msg=str(path))


def _with_range_keyword_mended(path):
    from colour import LUT3D

    table = np.loadtxt(path, skiprows=5).reshape(8, 8, 8, 3).transpose(2, 1, 0, 3)
    return LUT3D(table, domain=np.array([[-1.0] * 3, [3.0] * 3])).apply(COLOURS)


def _uneven_blue(colours):
    return np.interp(colours, np.linspace(0, 1, 4), [0, 0.33, 0.66, 1]) * [0, 0, 1]


def test_real_video_range_cubes(data, trilinear):
    for path in (data / "formats/lut/nbcu").iterdir():
        found = read_lut(path).map_colours(P)
        np.testing.assert_allclose(found, [0.5855, 0.2258, 0.8920], atol=1e-4)


def test_real_broken_luts_are_refused(data):
    paths = list((data / "formats/invalid").iterdir())
    assert paths
    for path in paths:
        with pytest.raises(InputError, match=rf"{path.name}, line \d+"):
            read_lut(path)
