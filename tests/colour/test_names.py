"""The trade's names for spaces."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

from regamut import InputError, Mapper, RegamutWarning
from regamut.colour import interop, studio
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import D65, GAMUTS, adaptation
from regamut.colour.spaces import parse_space
from regamut.media.opening import open_clip
from regamut.media.still.writer import write_picture

ACES = GAMUTS["aces2065-1"]
pytestmark = pytest.mark.filterwarnings("ignore:.*camera's curve")


@pytest.fixture(autouse=True)
def no_config(monkeypatch):
    monkeypatch.delenv("OCIO", raising=False)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Rec.709 Gamma 2.4", "rec709:gamma2.4"),
        ("Rec.709 Gamma 2.2", "rec709:gamma2.2"),
        ("Rec.709 (Scene)", "ITU-R BT.709"),
        ("Rec.709-A", "rec709:gamma1.961"),
        ("P3-D65 ST2084", "p3-d65:pq"),
        ("DCI-P3 D65", "p3-d65:gamma2.6"),
        ("Rec.2100 HLG", "rec2020:hlg"),
        ("Rec.2100 PQ", "rec2020:pq"),
        ("Rec.2100 ST2084", "rec2020:pq"),
        ("DCI X'Y'Z'", "dcdm:gamma2.6"),
        ("DaVinci WG/Intermediate", "dwg:davinci-intermediate"),
        ("DaVinci Wide Gamut", "dwg:davinci-intermediate"),
        ("S-Gamut3.Cine/S-Log3", "sgamut3-cine:slog3"),
        ("Canon Cinema Gamut/Canon Log 3", "cinema-gamut:clog3"),
        ("Blackmagic Design Film Gen 5", "bmd-wg5:bmd-film5"),
        ("LogC4", "awg4:logc4"),
        ("ACES - ACEScg", "acescg:linear"),
        ("ACEScct:linear", "acescg:linear"),
        ("p3-d65:S-Log3", "p3-d65:slog3"),
        ("rec2100_pq_display", "rec2020:pq"),
        ("rec1886_rec2020_display", "rec2020:gamma2.4"),
        ("p3_dci_display", "p3-dci:gamma2.6"),
        ("p3d60_display", "p3-d60:gamma2.6"),
        ("lin_ciexyzd65_scene", "xyz:linear"),
        ("Venice S-Gamut3", "Venice S-Gamut3:slog3"),
    ],
)
def test_a_name_means_what_the_trade_means(written, meant):
    assert str(parse_space(written)) == meant
    assert parse_space(meant) == parse_space(written)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("ACEScct", "acescg:acescct"),
        ("ARRI LogC4", "awg4:logc4"),
        ("srgb_display", "srgb:srgb"),
        ("S-Gamut3.Cine", "sgamut3-cine:linear"),
        ("srgb", "srgb:linear"),
        ("rec2100", "rec2020:linear"),
    ],
)
def test_in_an_exr_only_a_name_without_a_curve_is_linear(written, meant):
    assert str(parse_space(written, "linear")) == meant


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("S-Log3", "sgamut3:slog3 or sgamut3-cine:slog3"),
        ("Rec.2020 ST2084 1000 nits", "rec2020:pq and give 1000 as source_peak="),
        ("Rec.2010 PQ", "did you mean 'rec2020:pq'"),
        ("P3-D56 ST2084", "did you mean 'p3-d65:pq'"),
        ("Rec.2100 HLG (Scene)", r"\(Scene\)'; 'regamut spaces'"),
        ("DCI-P3 D61", r"D61'( \(did you mean 'p3-d6)"),
        ("P3-D65 Foo Log", "Log'; 'regamut spaces'"),
        ("Apple Log", "not a gamut and a curve that regamut knows"),
        ("Raw", "holds data"),
    ],
)
def test_a_name_that_is_not_enough_is_explained(written, message):
    with pytest.raises(InputError, match=message):
        parse_space(written)


@pytest.mark.parametrize(
    ("written", "message"), [("ITU-R BT.709", "name rec709"), ("rec2100", "SDR.*rec2100:pq or rec2100:hlg")]
)
def test_a_surprising_meaning_is_warned_of(written, message):
    with pytest.warns(RegamutWarning, match=message):
        parse_space(written)


def test_the_names_of_colour_science_keep_their_meaning():
    signal = np.linspace(0.05, 1, 20)
    for name, theirs in colour_science().RGB_COLOURSPACES.items():
        space = parse_space(name)
        numbers = [*np.ravel(theirs.primaries), *theirs.whitepoint]
        assert space.gamut.numbers == pytest.approx(numbers, abs=1e-9), name
        light = theirs.cctf_decoding(signal) / (48 if name == "DCDM XYZ" else 1)
        np.testing.assert_allclose(space.curve.decode(signal), light, rtol=1e-4, atol=1e-7, err_msg=name)


@pytest.mark.parametrize("config_name", [studio.builtin_configs()[end] for end in (0, -1)])
def test_every_name_of_a_builtin_config_does_what_opencolorio_does(config_name):
    config, signal = ocio.Config.CreateFromFile(config_name), np.array([[0.3, 0.45, 0.4], [0.7, 0.6, 0.5]])
    for theirs in config.getColorSpaces(ocio.SEARCH_REFERENCE_SPACE_ALL, ocio.COLORSPACE_ALL):
        if theirs.isData() or any(word in theirs.getName() for word in ("ADX", "Apple")):
            continue
        display = theirs.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY
        processor = config.getProcessor(theirs.getName(), "cie_xyz_d65_interchange" if display else "lin_ap0")
        processor.getDefaultCPUProcessor().applyRGB(expected := signal.astype(np.float32))
        expected = expected if display else expected @ ACES.to_xyz.T
        for name in (theirs.getName(), *theirs.getAliases()):
            space = parse_space(name)
            xyz = space.curve.for_display(100, None).decode(signal) @ space.gamut.to_xyz.T
            whites = D65 if space.gamut.is_xyz else space.gamut.white, D65 if display else ACES.white
            # Its camera spaces adapt the white with CAT02, and the others with Bradford.
            ways = adaptation(*whites), adaptation(*whites, studio._CAT02)
            # Where the name leads to colour-science, that library rounds some constants differently.
            close = 5e-4 if space.gamut.name in GAMUTS else 5e-3
            assert any(np.allclose(xyz @ way.T, expected, rtol=close, atol=0) for way in ways), name


def test_interop_ids_agree_with_the_names():
    for text in (*interop._SPACES, *interop._ADOBE_SPACES):
        space = interop.space_of_interop_id(text)
        assert "g22_adobe" in text or parse_space(text, "linear") == space, text
        assert interop.space_of_interop_id(interop.interop_id(space)) == space
    assert interop.interop_id(parse_space("toy")) is None


@pytest.fixture(scope="module")
def house_config(tmp_path_factory):
    config = ocio.Config.CreateFromBuiltinConfig("studio-config-latest")
    for name, like in (
        ("plate log", "ARRI LogC4"),
        ("rec709", "ACEScg"),
        ("suite", "ST2084-P3-D65 - Display"),
    ):
        theirs = config.getColorSpace(like)
        space = ocio.ColorSpace(theirs.getReferenceSpaceType(), name)
        for direction in (ocio.COLORSPACE_DIR_TO_REFERENCE, ocio.COLORSPACE_DIR_FROM_REFERENCE):
            space.setTransform(theirs.getTransform(direction), direction)
        config.addColorSpace(space)
    config.addColorSpace(ocio.ColorSpace(name="show look", toReference=ocio.CDLTransform(offset=[0.1, 0, 0])))
    path = tmp_path_factory.mktemp("house") / "config é.ocio"
    path.write_text(config.serialize(), encoding="utf-8")
    return path


def test_a_studios_own_names(house_config, monkeypatch):
    def spaces(source, target, **options):
        found = Mapper(source, target, device="reference", **options).options
        return found["source"], found["target"]

    assert spaces("plate log", "suite", ocio=house_config) == ("awg4:logc4", "p3-d65:pq")
    assert spaces("scene_linear", "rec709", ocio=house_config) == ("acescg:linear", "rec709:gamma2.4")
    with pytest.raises(InputError, match=r"'show look' of .* is not a gamut and a curve"):
        spaces("show look", "rec709", ocio=house_config)
    with pytest.raises(InputError, match="unknown colour space"):
        spaces("plate log", "rec709")
    monkeypatch.setenv("OCIO", str(house_config))
    assert spaces("plate log", "rec709") == ("awg4:logc4", "rec709:gamma2.4")


def test_a_broken_config_in_the_environment_does_not_stop_a_known_name(tmp_path, monkeypatch):
    monkeypatch.setenv("OCIO", str(tmp_path / "gone.ocio"))
    with pytest.warns(RegamutWarning, match="usual meaning"):
        assert str(parse_space("ACEScct")) == "acescg:acescct"
    with pytest.raises(InputError, match="cannot read the OpenColorIO config"):
        parse_space("plate log")


def test_a_log_exr_by_a_studios_name(house_config, tmp_path, cli):
    write_picture(tmp_path / "in.exr", np.full((4, 4, 3), 0.278396, np.float32), "awg4:logc4")
    words = "--from", "plate log", "--to", "scene_linear", "--ocio", house_config
    assert cli("map", tmp_path / "in.exr", tmp_path / "out.exr", *words)[0] == 0
    np.testing.assert_allclose(next(open_clip(tmp_path / "out.exr").read()).pixels, 0.18, atol=3e-4)


@pytest.mark.parametrize(("name", "warns"), [("Cinema Gamut", True), ("cinema-gamut:linear", False)])
def test_a_camera_gamut_taken_as_linear_in_integers_is_warned_of(tmp_path, cli, name, warns):
    write_picture(tmp_path / "in.tif", np.full((4, 4, 3), 30000, np.uint16), "rec709")
    said = cli("map", tmp_path / "in.tif", tmp_path / "out.exr", "--from", name, "--to", "acescg")[2]
    assert ("is taken as linear light" in said) == warns
