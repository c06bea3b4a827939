import pytest

from footage import SAME, noise, write_sequence, write_still
from regamut.errors import InputError
from regamut.media.opening import open_clip
from regamut.media.sequence_hints import hint_for_names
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


@pytest.mark.parametrize(
    ("spelling", "first", "last"),
    [
        *((f"shot.{mark}.dpx", 998, 1001) for mark in ("#", "%d", "@", "@@@@", "$F", "$F4", "${F4}", "*")),
        *((f"shot.{mark}.dpx", 999, 1000) for mark in ("[0999-1000]", "999-1000#", "999-1000@@@@")),
        ("shot.####.dpx 999-1000", 999, 1000),
    ],
)
def test_other_programs_spellings(tmp_path, spelling, first, last):
    write_sequence(tmp_path, range(998, 1002))
    assert [path.name for path in open_clip(tmp_path / spelling).paths] == [
        f"shot.{number:04}.dpx" for number in range(first, last + 1)
    ]


@pytest.mark.parametrize(
    ("spelling", "name"),
    [("a.$F3.dpx", "a.007.dpx"), ("a.7-8#.dpx", "a.0007.dpx"), ("a_[07-08].dpx", "a_07.dpx")],
)
def test_outputs_take_those_spellings_too(cli, tmp_path, spelling, name):
    assert cli("map", write_sequence(tmp_path / "in", [7, 8]), tmp_path / spelling, *SAME)[0] == 0
    assert (tmp_path / name).exists()


def test_an_outputs_range_does_not_renumber(cli, tmp_path):
    status, _, said = cli("map", write_sequence(tmp_path / "in", [7, 8]), tmp_path / "a.[1-2].dpx", *SAME)
    assert status == 2 and "keep their numbers" in said


def test_a_name_may_end_like_a_range(tmp_path):
    write_still(tmp_path / "a_10-200007.tif", noise())
    assert list(open_clip(tmp_path / "a_10-20####.tif").numbers) == [7]


@pytest.mark.parametrize(
    "names", [("998", "999", "1000"), ("-0002", "-0001", "0000"), ("-001", "0000", "1"), ("09999", "10000")]
)
def test_no_frame_is_left_out_for_its_padding_or_sign(cli, tmp_path, names):
    for name in names:
        write_still(tmp_path / f"a.{name}.tif", noise())
    assert cli("map", tmp_path / "a.####.tif", tmp_path / "out/b.%d.tif", *SAME)[0] == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {f"b.{int(name)}.tif" for name in names}


def test_two_sequences_that_differ_in_padding_are_not_mixed(cli, tmp_path):
    for name in ("0001", "0002", "01", "02", "03"):
        write_still(tmp_path / f"a.{name}.tif", noise())
    status, _, said = cli("map", tmp_path / "a.####.tif", tmp_path / "b.#.tif", *SAME)
    assert status == 0 and "Wrote 2 frames" in said and "padding: a.01.tif, a.02.tif, a.03.tif" in said
    status, _, said = cli("map", tmp_path / "a.#.tif", tmp_path / "c.#.tif", *SAME)
    assert status == 2 and "are the same frame" in said


@pytest.mark.parametrize(
    ("name", "expected"), [("shot.0007.dpx", 0), ("", 2), ("shot..dpx", 2), ("shot_#.dpx", 2)]
)
def test_the_pattern_is_offered(cli, tmp_path, name, expected):
    pattern = write_sequence(tmp_path, [7, 8])
    status, _, said = cli("check", tmp_path / name, "--from", "rec709", "--to", "rec2020")
    assert status == expected and str(pattern) in said


def test_a_shells_expansion_is_recognised(tmp_path):
    pattern = write_sequence(tmp_path, [-1, 0, 1])
    names = [str(path) for path in tmp_path.iterdir()]
    assert f"'{pattern}'" in hint_for_names(["map", *names, "out.mov"])
    assert hint_for_names(["map", names[0], "out.1.dpx", "out.2.dpx"]) is None


def test_names_that_are_no_pattern(tmp_path):
    (tmp_path / "take#.png").touch()
    for name in (
        "take#.png",
        "take #2.png",
        "100%done.png",
        "reel#/a.png",
        "logo@2x.png",
        "me@.png",
        "$Fund.png",
    ):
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
    with pytest.raises(InputError, match=r"lacks frame 3-999999999999.*frames='1-2,1000000000000'"):
        select_frames("a", [1, 2, 10**12], None)
