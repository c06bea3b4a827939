import pytest

from regamut.errors import InputError
from regamut.media.sequences import Pattern, parse_frames, select_frames


@pytest.mark.parametrize(
    ("name", "number", "expected"),
    [
        ("a.####.exr", 7, "a.0007.exr"),
        ("a.%04d.exr", 12345, "a.12345.exr"),
        ("a_%d.dpx", 7, "a_7.dpx"),
        ("take #2 'é'.###.dpx", -7, "take #2 'é'.-07.dpx"),
        ("100% [x].######.tif", 1, "100% [x].000001.tif"),
    ],
)
def test_names_are_made_and_found(tmp_path, name, number, expected):
    pattern = Pattern.parse(tmp_path / name)
    assert pattern.path(number) == tmp_path / expected
    pattern.path(number).touch()
    assert pattern.numbers_on_disk() == [number]


def test_other_padding_is_another_sequence(tmp_path):
    for name in ("a.0001.exr", "a.002.exr", "a.00003.exr", "ab0004.exr"):
        (tmp_path / name).touch()
    assert Pattern.parse(tmp_path / "a.####.exr").numbers_on_disk() == [1]


def test_names_that_are_no_pattern(tmp_path):
    (tmp_path / "take#.png").touch()
    for name in ("take#.png", "take #2.png", "100%done.png", "reel#/a.png"):
        assert Pattern.parse(tmp_path / name) is None


def test_lists_of_frames():
    assert parse_frames("9, 1-5x2,-2--1,3") == [-2, -1, 1, 3, 5, 9]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1-9999999999", "limit"),
        ("1-" + "9" * 5000, "cannot read"),
        ("5-1", "backwards"),
        ("1-5x0", "cannot read"),
        ("", "cannot read"),
    ],
    ids=range(5),
)
def test_bad_lists_of_frames(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_frames(text)


def test_a_vast_gap_is_named_without_counting_through_it():
    with pytest.raises(InputError, match=r"lacks frame 3-999999999999.*--frames 1-2,1000000000000"):
        select_frames("a", [1, 2, 10**12], None)
