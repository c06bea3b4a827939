import base64

import numpy as np
import pytest

from regamut.colour.gamuts import GAMUTS
from regamut.media.opening import open_clip
from regamut.pages.pictures import browser_picture, dithered
from regamut.pixels import to_signal


@pytest.mark.parametrize(
    ("gamut", "level", "space", "clipped"),
    [
        ("rec709", 0.8, "srgb", []),
        ("p3-d65", 0.8, "display-p3", ["srgb"]),
        ("rec2020", 0.8, "rec2020:srgb", ["srgb", "p3"]),
        ("rec2020", 4.0, "rec2020:pq", ["srgb", "p3"]),
    ],
)
def test_a_picture_states_its_space_and_holds_its_colours(tmp_path, gamut, level, space, clipped):
    xyz = np.broadcast_to(level * GAMUTS[gamut].to_xyz[:, 1], (8, 8, 3))
    picture = browser_picture(xyz, hdr=level > 1)
    assert (picture.space, list(picture.clipped)) == (space, clipped)
    (tmp_path / "p.png").write_bytes(base64.b64decode(picture.uri.partition(",")[2]))
    clip = open_clip(tmp_path / "p.png")
    stated, _ = clip.source_space(None)
    light = stated.curve.decode(to_signal(next(clip.read()).pixels))
    assert (light @ stated.gamut.to_xyz.T).mean(axis=(0, 1)) == pytest.approx(xyz[0, 0], abs=1e-3)


def test_a_gradient_finer_than_one_code_does_not_band():
    ramp = np.repeat(np.linspace(100, 101, 17), 8)
    codes = dithered(np.broadcast_to(ramp[:, None] / 255, (8, len(ramp), 3)))
    assert codes.reshape(8, 17, 8, 3).mean(axis=(0, 2, 3)) == pytest.approx(ramp[::8], abs=0.01)
    assert dithered(np.ones((8, 8, 3), np.float32)).min() == 255
