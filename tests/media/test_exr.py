"""Which layer of an EXR is its picture, and which of its tags states its space."""

import numpy as np
import OpenImageIO as oiio
import pytest

from footage import read_still, spec_for, write_still
from regamut.colour.gamuts import GAMUTS
from regamut.media.opening import open_clip

GREEN, GREY = (0.05, 0.8, 0.05), (0.5, 0.5, 0.5)
CHECK = ("--from", "acescg", "--to", "rec709")
QUICK = ("--method", "clip", "--device", "reference")
ACES = {
    "acesImageContainerFlag": 1,
    "compression": "none",
    "adoptedNeutral": ("float[2]", (0.32168, 0.33767)),
}


def flat(*colours):
    return np.tile(np.concatenate(colours).astype("f2"), (4, 4, 1))


def layered(path, names, green, as_parts=False):
    """Only the layer `green` is outside BT.709."""
    colours = [GREEN if name == green else GREY for name in names]
    if not as_parts:
        channels = tuple(f"{name}.{each}".lstrip(".") for name in names for each in "RGB")
        return write_still(path, flat(*colours), channelnames=channels, alpha_channel=-1)
    file = oiio.ImageOutput.create(str(path))
    specs = tuple(spec_for(flat(GREY), {"name": name}) for name in names)
    for number, colour in enumerate(colours):
        assert (
            file.open(str(path), specs[number], "AppendSubimage") if number else file.open(str(path), specs)
        )
        assert file.write_image(flat(colour))
    file.close()
    return path


def chromaticities(gamut):
    return {"chromaticities": ("float[8]", GAMUTS[gamut].numbers)}


@pytest.mark.parametrize("as_parts", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        ("Scene.AO", "Scene.Combined"),
        ("albedo", "beauty"),
        ("Back.Combined", "Composite.Combined"),
        ("ActorHitProxyMask", "FinalImage"),
        ("beauty", "rgba"),
        ("CryptoObject00", "N", "lighting"),
    ],
)
def test_the_beauty_is_checked(cli, tmp_path, names, as_parts):
    status, _, said = cli("check", layered(tmp_path / "a.exr", names, names[-1], as_parts), *CHECK)
    assert status == 1 and f"the layer {names[-1]} (--layer" in said


@pytest.mark.parametrize("as_parts", [False, True])
@pytest.mark.parametrize("names", [("diffuse", "specular"), ("a.Combined", "b.Combined"), ("AO", "N")])
def test_an_unclear_file_needs_the_flag(cli, tmp_path, names, as_parts):
    path = layered(tmp_path / "a.exr", names, names[1], as_parts)
    for wrong in ((), ("--layer", "lost"), ("--layer", "Combined")):
        status, _, said = cli("check", path, *CHECK, *wrong)
        assert status == 2 and f"--layer from {', '.join(names)}" in said
    assert [cli("check", path, *CHECK, "--layer", name)[0] for name in names] == [0, 1]


def test_a_frame_made_from_another_layer_is_not_resumed(tmp_path):
    assert open_clip(layered(tmp_path / "a.exr", ("AO", "beauty"), "AO")).header.choices == ["beauty"]
    assert open_clip(layered(tmp_path / "b.exr", ("beauty", "glow"), "glow")).header.choices == []


def test_only_the_chosen_layer_is_mapped(cli, tmp_path):
    path = layered(tmp_path / "a.exr", ("", "glow"), "glow")
    for flags, moved in (((), False), (("--layer", "GLOW"), True)):
        assert cli("map", path, tmp_path / "b.exr", *CHECK, *QUICK, "--overwrite", *flags)[0] == 0
        assert (read_still(tmp_path / "b.exr")[0][0, 0, 3] == 0) == moved


@pytest.mark.parametrize(
    ("tags", "space", "clash"),
    [
        ({"colorInteropID": "lin_ap1_scene", **chromaticities("rec709")}, "acescg:linear", True),
        ({"colorInteropID": "ocio:acescct_ap1_scene", **chromaticities("acescg")}, "acescg:acescct", False),
        ({"colorInteropID": "house:log", **chromaticities("rec709")}, "rec709:linear", True),
        ({"colorInteropID": "unknown", **chromaticities("rec709")}, "rec709:linear", False),
    ],
)
def test_the_id_comes_before_the_chromaticities(cli, tmp_path, tags, space, clash):
    path = write_still(tmp_path / "a.exr", flat(GREY), tags)
    said = cli("check", path, "--to", "rec709")[2]
    assert f"Source space {space}, which" in said and said.count("(--from overrules") == clash
    assert "warning" not in cli("check", path, *CHECK)[2]


def test_the_aces_flag_comes_first(cli, tmp_path):
    path = write_still(tmp_path / "a.exr", flat(GREY), ACES)
    path.write_bytes(path.read_bytes().replace(b"lin_ap0_scene", b"lin_ap1_scene"))
    assert "Source space aces2065-1:linear, which" in cli("check", path, "--to", "rec709")[2]


def test_data_is_not_taken_for_colour(cli, tmp_path):
    path = write_still(tmp_path / "a.exr", flat(GREY), {"colorInteropID": "data", **chromaticities("rec709")})
    status, _, said = cli("check", path, "--to", "rec709")
    assert status == 2 and "holds data" in said


@pytest.mark.parametrize(
    ("space", "text"),
    [
        ("p3-d65:linear", "lin_p3d65_scene"),
        ("rec2020:pq", "pq_rec2020_display"),
        ("xyz:linear", "lin_ciexyzd65_scene"),
        ("dcdm:linear", None),
        ("acescg:gamma2.6", None),
    ],
)
def test_the_id_is_written_where_there_is_one(cli, tmp_path, space, text):
    path = write_still(tmp_path / "a.exr", flat(GREY), {"colorInteropID": "lin_rec709_scene"})
    assert cli("map", path, tmp_path / "b.exr", "--to", space, *QUICK)[0] == 0
    assert read_still(tmp_path / "b.exr")[1].get("colorInteropID") == text
    stated = open_clip(tmp_path / "b.exr").stated
    assert (str(stated.space), stated.clash) == (space, "")


@pytest.mark.parametrize(
    ("flags", "kept"),
    [
        (("aces2065-1", "--to-gamut", "acescg"), True),
        (("aces2065-1", "--depth", "float"), False),
        (("acescg",), False),
    ],
)
def test_an_aces_container_stays_one_or_its_loss_is_named(cli, tmp_path, flags, kept):
    path = write_still(tmp_path / "a.exr", flat(GREY), ACES)
    status, _, said = cli("map", path, tmp_path / "b.exr", *QUICK, "--to", *flags)
    spec = read_still(tmp_path / "b.exr")[1]
    assert (status, "acesImageContainerFlag" in spec, "no ACES container" in said) == (0, kept, not kept)
    assert spec.get("adoptedNeutral") == (pytest.approx((0.32168, 0.33767)) if kept else None)
