import io

import numpy as np
import pytest
from PIL import Image, ImageCms

from footage import noise, read_still, write_still
from regamut.colour.spaces import parse_gamut, parse_space
from regamut.errors import InputError
from regamut.media.opening import open_clip
from regamut.media.still.writer import write_picture
from regamut.media.tags import cicp, icc
from regamut.media.tags.stamp import Stamp

MEASURED = "0.66,0.31,0.25,0.65,0.14,0.07,0.31,0.32:gamma2.35"


@pytest.mark.parametrize("suffix", ["exr", "dpx", "tif", "png", "jpg"])
@pytest.mark.parametrize(
    "name",
    [
        "rec709:gamma2.4",
        "srgb:srgb",
        "p3-dci:gamma2.6",
        "rec2020:pq",
        "rec2020:hlg",
        "dcdm:gamma2.6",
        "acescg:linear",
        MEASURED,
    ],
)
def test_every_format_states_every_space(tmp_path, suffix, name):
    write_picture(path := tmp_path / f"a.{suffix}", noise(), parse_space(name))
    space, sentence = open_clip(path).source_space(None)
    assert space == parse_space(name)
    assert "states" in sentence


def test_little_cms_reads_our_profile_as_we_mean_it():
    profile = ImageCms.ImageCmsProfile(io.BytesIO(icc.make_profile(parse_space("display-p3"))))
    picture = Image.new("RGB", (1, 1), (234, 51, 35))  # sRGB red in Display P3
    red = ImageCms.profileToProfile(picture, profile, ImageCms.createProfile("sRGB")).getpixel((0, 0))
    assert red == pytest.approx((255, 0, 0), abs=2)


def test_we_read_a_profile_from_little_cms():
    assert icc.read_profile(
        ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    ) == parse_space("srgb")


def test_a_profile_cut_anywhere_is_refused():
    whole = icc.make_profile(parse_space("p3-d65"))
    for size in range(0, len(whole), 7):
        with pytest.raises(InputError):
            icc.read_profile(whole[:size])


def test_common_gamuts_are_those_of_colour_science():
    for gamut in cicp.OTHER_COMMON_GAMUTS:
        assert parse_gamut(gamut.name) == gamut


def test_an_untagged_file_is_not_guessed(tmp_path):
    for suffix in ("exr", "dpx", "tif", "jpg"):
        path = write_still(tmp_path / f"a.{suffix}", noise(), {"oiio:ColorSpace": "unknown"})
        with pytest.raises(InputError, match=r"does not state.*source="):
            open_clip(path).source_space(None)


def test_a_given_space_wins_and_the_clash_is_told(tmp_path):
    write_picture(path := tmp_path / "a.exr", noise(), "acescg")
    space, sentence = open_clip(path).source_space("rec2020")
    assert space == parse_space("rec2020:linear")
    assert "although the file states acescg" in sentence


def test_new_tags_from_another_program_outrank_our_note(tmp_path):
    attributes = {
        "Software": str(Stamp("rec709:gamma2.4")),
        "chromaticities": ("float[8]", parse_gamut("acescg").numbers),
    }
    path = write_still(tmp_path / "a.exr", noise(dtype="float16"), attributes)
    assert open_clip(path).source_space(None)[0] == parse_space("acescg")


def test_a_png_states_pq_in_cicp(tmp_path):
    write_picture(tmp_path / "a.png", noise(), "rec2020:pq")
    assert read_still(tmp_path / "a.png")[1]["CICP"] == (9, 16, 0, 1)
    assert b"sRGB" not in (tmp_path / "a.png").read_bytes()


def test_version_1_of_the_stamp_is_read():
    stamp = Stamp.parse(
        "regamut 0.1.0 [1:0123456789:abcdef0123] space p3-d65:gamma2.6; from rec709:gamma2.4 by clip"
    )
    assert stamp == Stamp("p3-d65:gamma2.6", "from rec709:gamma2.4 by clip", "0123456789", "abcdef0123")
    assert (
        Stamp.parse("regamut 0.1.0 [1:0:1] space 0.66,0.31,0.25,0.65,0.14,0.07,0.31,0.32:gamma2").space
        is None
    )


@pytest.mark.parametrize(
    ("name", "space"),
    [
        ("wide/originals/rose.prophoto.jpg", "ProPhoto RGB:gamma1.8"),
        ("wide/originals/room.bt2020-hlg.png", "rec2020:hlg"),
        ("wide/originals/carrots.ap0-linear.exr", "aces2065-1"),
        ("formats/png/P3-sRGB-color-bars.png", "p3-d65:gamma2.2"),
        ("formats/png/Nikon-D300-12bit_2020_g1_dt.png", "rec2020:linear"),
        ("formats/png/Google-Pixel2XL-16bit_acescg_g1_v4_krita.png", "acescg"),
        ("formats/png/kodim03_grayscale_gamma1.6.png", "rec709:gamma1.6"),
        ("formats/png/kodim03_grayscale_cicp.png", "rec709:gamma2.2"),
        ("formats/jpeg/R2020-sRGB-red.jpg", "rec2020:gamma2.2"),
        ("formats/tiff/hopper.iccprofile.tif", "srgb"),
        ("formats/video/hlg10-color-test.mp4", "rec2020:hlg"),
        ("clips/flower.mp4", "SMPTE C:gamma2.4"),
        ("kodak/kodim01.png", "srgb"),
    ],
)
def test_real_files(data, name, space):
    assert open_clip(data / name).source_space(None)[0] == parse_space(space)


def test_real_profiles(data):
    spaces = {
        "DCI-P3": "p3-dci",
        "DisplayP3": "display-p3",
        "Rec2020-g24": "rec2020",
        "Rec709": "ITU-R BT.709",
        "sRGB": "srgb",
    }
    for name, space in spaces.items():
        assert icc.read_profile((data / f"formats/icc/{name}-v4.icc").read_bytes()) == parse_space(space)


def test_rotated_primaries_convert_as_little_cms_converts_them(data, tmp_path, cli):
    source = data / "formats/jpeg/rgb-to-gbr-test.jpg"
    assert cli("map", source, tmp_path / "a.png", "--to", "srgb", "--method", "clip")[0] == 0
    with Image.open(source) as picture:
        expected = ImageCms.profileToProfile(
            picture, io.BytesIO(picture.info["icc_profile"]), ImageCms.createProfile("sRGB")
        )
    assert np.abs(read_still(tmp_path / "a.png")[0].astype(int) - np.asarray(expected)).max() <= 1
