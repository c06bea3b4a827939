from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from regamut.errors import InputError
from regamut.media.timecode import Timecode, counts_pairs, exact_rate

NTSC = Fraction(30000, 1001)


@pytest.mark.parametrize(
    ("text", "rate", "count"),
    [
        ("01:00:00:00", 24, 86400),
        ("00:00:59;29", NTSC, 1799),
        ("00:01:00;02", NTSC, 1800),
        ("00:10:00;00", NTSC, 17982),
        ("01:00:00;00", NTSC, 107892),
        ("00:01:00;04", 2 * NTSC, 3600),
        ("01:00:00:00", NTSC, 108000),
    ],
)
def test_known_counts(text, rate, count):
    assert Timecode.parse(text).to_count(Fraction(rate)) == count
    assert str(Timecode.from_count(count, Fraction(rate), ";" in text)) == text


@given(
    st.integers(0, 2_000_000),
    st.sampled_from([(24, 0), (25, 0), (50, 0), (120, 0), (NTSC, 1), (2 * NTSC, 1)]),
)
def test_count_text_and_bits_agree(count, kind):
    rate, drop = Fraction(kind[0]), bool(kind[1])
    timecode = Timecode.from_count(count, rate, drop)
    assert timecode.to_count(rate) == count
    assert Timecode.parse(str(timecode)) == Timecode.from_bits(timecode.to_bits(rate), rate) == timecode


def test_bits_are_decimal_digits_with_a_drop_flag():
    assert str(Timecode.from_bits(0x01234567)) == "01:23:45;27"


def test_it_wraps_at_midnight():
    assert str(Timecode.parse("23:59:59:23").shifted(1, Fraction(24))) == "00:00:00:00"


def test_impossible_timecodes():
    assert Timecode.parse("23:14:62:41") is Timecode.parse("noon") is Timecode.from_bits(0xFFFFFFFF) is None
    with pytest.raises(InputError, match="cannot occur at 24"):
        Timecode.parse("00:00:00:27").to_count(Fraction(24))


def test_rounded_rates():
    rates = [exact_rate(rate) for rate in (23.976, 23.98, 29.97, 24.0, 12.5, 0.0, float("nan"))]
    assert rates == [Fraction(24000, 1001)] * 2 + [NTSC, 24, 12.5, None, None]


@pytest.mark.parametrize(
    ("bits", "pairs", "first"),
    [
        ((0x20, 0x21, 0x22), False, "00:00:00:20"),
        ((0x20, 0x8020, 0x21), True, "00:00:00:40"),
        ((0x8020, 0x21, 0x8021), True, "00:00:00:41"),
        ((0x46, 0x47, 0x100), False, "00:00:00:46"),
        ((0x30,), False, "00:00:00:30"),
        ((0x20,), True, "00:00:00:40"),
    ],
)
def test_neighbours_show_whether_bits_count_pairs(bits, pairs, first):
    assert counts_pairs(bits, Fraction(48)) == pairs
    assert str(Timecode.from_bits(bits[0], Fraction(48), pairs)) == first
