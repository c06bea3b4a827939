"""Mix, and the views for judging the result."""

import numpy as np
import pytest

from node.editing import edit
from node.rig import Picture, assert_same, mapper, rendered, scene
from regamut.colour.conversion import Conversion
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.colour.spec import ConversionSpec
from regamut.metrics.difference import delta_e_itp
from regamut.metrics.excess import EXCESS_BANDS, OVER_PEAK_COLOUR, false_colour
from regamut.node.views import FULL_MARKS, WHITE_CHANGE


def test_mix_goes_from_the_plain_conversion_to_the_result(host):
    host.set(mix=0.25)
    plain, result = mapper(method="clip").apply(scene()), mapper().apply(scene())
    assert_same(rendered(host, scene()), plain * 0.75 + result * 0.25)


def test_a_mix_keeps_to_the_gamut_within_the_container(host):
    host.set(
        source_space="rec2020", target_space="rec2020", target_curve="pq", target_gamut="rec709", mix=0.5
    )
    target = mapper(source="rec2020", target="rec2020:pq", target_gamut="rec709")._transform.conversion.target
    assert target.decode(rendered(host, scene())[..., :3].astype(float)).min() > -1e-4


@pytest.mark.parametrize("preset", ["leds-in-acescct", "leds-in-dwg"])
def test_mix_0_leaves_a_working_space_as_it_was(host, preset):
    edit(host, preset=preset, mix=0)
    frame = scene() * 0.7 - 0.02
    np.testing.assert_allclose(rendered(host, frame), frame, atol=2e-3)


def sdr_in_linear(host, **controls):
    """Reds that Rec.709 needs more than its white for."""
    host.set(source_space="rec2020", target_space="rec709", source_curve="linear", target_curve="linear")
    host.set(**controls)
    return np.full((8, 8, 3), [0.95, 0.4, 0.4], np.float32)


@pytest.mark.parametrize("method", ["vision", "zamir2020"])
def test_a_mix_of_a_linear_sdr_picture_stays_under_white(host, method):
    frame = sdr_in_linear(host, mix=0.5, method=method)
    spaces = {"source": "rec2020:linear", "target": "rec709:linear"}
    plain = mapper(**spaces, method="clip").apply(frame)
    assert plain.max() > 1.3
    assert_same(
        rendered(host, frame), (np.minimum(plain, 1) + mapper(**spaces, method=method).apply(frame)) / 2
    )


def test_a_mix_of_a_linear_hdr_picture_keeps_its_highlights(host):
    frame = sdr_in_linear(host, mix=0) * 4
    plain = mapper(source="rec2020:linear", target="rec709:linear", method="clip").apply(frame)
    assert_same(rendered(host, frame), plain)


def test_what_is_too_bright_for_a_linear_sdr_picture_is_marked(host):
    frame = sdr_in_linear(host, view="outside")
    assert_same(rendered(host, frame)[0, 0], false_colour(np.full((1, 3), 2, np.float32), 1)[0])
    assert np.ptp(rendered(host, frame * 4)) < 1e-6


def test_marks_fade_in_the_shadows(host):
    sdr_in_linear(host, view="outside")
    greens = np.array([[[0, level, 0] for level in (0.005, 0.015, 0.05, 0.1, 0.5)]], np.float32)
    black, noise, dim, *loud = np.ptp(rendered(host, greens)[0], axis=-1)
    assert black < 1e-6 < noise < 0.01 < dim < loud[0] == pytest.approx(loud[1])


@pytest.mark.parametrize(("split", "edge"), [(0, 0), (0.3, 18), (1, 61)])
def test_the_split_screen_has_the_plain_conversion_left_of_a_line(host, split, edge):
    host.set(view="split", split=split)
    wanted = np.hstack([mapper(method="clip").apply(scene())[:, :edge], mapper().apply(scene())[:, edge:]])
    found = rendered(host, scene())
    if 0 < split < 1:
        line = np.s_[:, edge - 2 : edge + 2, :3]
        assert ((found[line] > 0.5) == [[False], [True], [True], [False]]).all()
        wanted[line] = found[line]
    assert_same(found, wanted)


def test_the_overlay_is_the_reports_false_colour(host):
    host.set(source_space="rec2020", target_space="rec709", view="outside")
    conversion, frame = Conversion(ConversionSpec.of("rec2020", "rec709")), scene()
    light = conversion.source.decode(frame[..., :3].astype(float)) @ conversion.matrix.T
    wanted, lit = false_colour(light, 1), light.max(axis=-1) > FULL_MARKS
    found = conversion.target.decode(rendered(host, frame)[..., :3])
    np.testing.assert_allclose(found[lit], wanted[lit], atol=1e-4)
    assert 0.1 < (np.ptp(wanted[lit], axis=-1) > 0.1).mean() < 1


@pytest.mark.parametrize("curve", ["gamma2.6", "linear", "pq"])
def test_the_amount_of_change_is_delta_e_itp(host, curve):
    host.set(view="change", target_curve=curve)
    spaces = {"target": f"p3-d65:{curve}"}
    target = mapper(**spaces)._transform.conversion.target
    plain, result = (
        target.decode(each.apply(scene())[..., :3].astype(float)) @ xyz_d65_matrix(target.gamut).T
        for each in (mapper(**spaces, method="clip"), mapper(**spaces))
    )
    wanted = np.minimum(delta_e_itp(plain, result), WHITE_CHANGE)
    found = target.decode(rendered(host, scene())[..., :3].astype(float)) ** (1 / 2.4) * WHITE_CHANGE
    assert wanted.max() > 5
    np.testing.assert_allclose(found, np.dstack([wanted] * 3), atol=0.1)


@pytest.mark.parametrize("view", ["result", "outside", "change", "split"])
@pytest.mark.parametrize("dtype", ["float32", "uint16"])
def test_a_view_keeps_alpha_and_is_the_same_in_a_window(host, view, dtype):
    host.set(view=view, mix=0.8)
    picture = Picture(scene(dtype=dtype, width=400, height=130), premultiplied=True)
    whole = rendered(host, picture)
    assert (whole[..., 3] == picture.pixels[..., 3]).all()
    # Its edges cut through the legend, and through a label and the line.
    assert_same(rendered(host, picture, window=(170, 10, 201, 118))[12:120, 170:201], whole[12:120, 170:201])


def drawn(host, width, height, pixel_aspect=1):
    """What a view draws on black."""
    return rendered(host, Picture(np.zeros((height, width, 3), np.float32), pixel_aspect=pixel_aspect))


def test_the_legend_has_every_colour_of_the_overlay(host):
    host.set(view="outside", target_space="srgb")
    codes = np.unique(np.round(drawn(host, 480, 270)[240:] * 255).astype(np.uint8).reshape(-1, 3), axis=0)
    assert {OVER_PEAK_COLOUR, *dict(EXCESS_BANDS).values()} <= {f"#{bytes(code).hex()}" for code in codes}


@pytest.mark.parametrize("view", ["outside", "change", "split"])
def test_words_have_their_place_in_a_proxy_and_none_in_a_thumbnail(host, view):
    def extent(picture):
        rows, columns = np.nonzero(picture.max(axis=-1) > 0.5)
        return np.array([rows.min(), rows.max(), columns.min(), columns.max()]) / np.repeat(
            picture.shape[:2], 2
        )

    host.set(view=view)
    whole = extent(drawn(host, 1344, 756))
    assert whole[3] - whole[2] > 0.1
    np.testing.assert_allclose(extent(drawn(host, 672, 378)), whole, atol=0.02)
    np.testing.assert_allclose(extent(drawn(host, 336, 378, pixel_aspect=2)), whole, atol=0.02)
    assert (drawn(host, 184, 92) > 0.01).any(axis=(0, 2)).sum() == (4 if view == "split" else 0)
