"""Mix, and the views for judging the result."""

import numpy as np
import pytest

from node.rig import Picture, assert_same, mapper, rendered, scene
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.metrics.difference import delta_e_itp
from regamut.metrics.excess import false_colour
from regamut.node.views import WHITE_CHANGE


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


@pytest.mark.parametrize(("split", "edge"), [(0, 0), (0.3, 18), (1, 61)])
def test_the_split_screen_has_the_plain_conversion_on_the_left(host, split, edge):
    host.set(view="split", split=split)
    wanted = np.hstack([mapper(method="clip").apply(scene())[:, :edge], mapper().apply(scene())[:, edge:]])
    assert_same(rendered(host, scene()), wanted)


def test_the_overlay_is_the_reports_false_colour(host):
    host.set(source_space="rec2020", target_space="rec709", view="outside")
    conversion, frame = mapper(source="rec2020", target="rec709")._transform.conversion, scene()
    wanted = false_colour(conversion.source.decode(frame[..., :3].astype(float)) @ conversion.matrix.T, 1)
    found = conversion.target.decode(rendered(host, frame)[..., :3])
    np.testing.assert_allclose(found, wanted, atol=1e-4)
    assert 0.1 < (np.ptp(wanted, axis=-1) > 0.1).mean() < 1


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
    picture = Picture(scene(dtype=dtype), premultiplied=True)
    whole = rendered(host, picture)
    assert (whole[..., 3] == picture.pixels[..., 3]).all()
    assert_same(rendered(host, picture, window=(20, 7, 50, 30))[7:30, 20:50], whole[7:30, 20:50])
