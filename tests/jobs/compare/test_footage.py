import numpy as np
import pytest
from PIL import Image, ImageOps

from internals import options_of
from regamut.jobs.compare.footage import Footage, shrunk, spread
from regamut.jobs.input import Input
from regamut.media.still.writer import write_picture
from swatches import swatches, write_swatches


@pytest.mark.parametrize("orientation", range(1, 9))
def test_frames_are_turned_upright(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray((swatches() * 255).astype(np.uint8)).save(tmp_path / "in.jpg", exif=exif, subsampling=0)
    (sample,) = Footage(Input.open(tmp_path / "in.jpg", "srgb", None, options_of()), "toy", max_side=64).read(
        1
    )
    upright = np.array(ImageOps.exif_transpose(Image.open(tmp_path / "in.jpg")))
    np.testing.assert_allclose(sample.signal * 255, upright, atol=2)


def test_a_shot_is_sampled_from_end_to_end_and_made_small(tmp_path):
    for number in range(11, 20):
        write_swatches(tmp_path / f"in.{number}.png", green=(0, number / 20, 0))
    footage = Footage(
        Input.open(tmp_path / "in.##.png", None, "13-19", options_of()), "rec709", frames="13-19", max_side=20
    )
    samples = footage.read(3)
    assert [sample.number for sample in samples] == [13, 16, 19]
    assert [sample.signal[-1, -1, 1] for sample in samples] == pytest.approx([0.65, 0.8, 0.95], abs=1e-4)
    assert samples[0].signal.shape == (10, 16, 3)
    assert str(tmp_path) not in "".join(footage.notes)
    assert (spread(5, 1), spread(2, 8)) == ([2], [0, 1])
    assert shrunk(np.arange(24.0).reshape(1, 8, 3), 4).tolist() == [[[4.5, 5.5, 6.5], [16.5, 17.5, 18.5]]]


@pytest.mark.parametrize(("target", "hdr", "top"), [("rec2020:gamma2.4", False, 1), ("rec2020:pq", True, 8)])
def test_highlights_that_the_target_lacks_are_dimmed_in_the_reference(tmp_path, target, hdr, top):
    write_picture(tmp_path / "in.exr", np.array([[[8, 4, 2]]], np.float32), "rec2020:linear")
    footage = Footage(Input.open(tmp_path / "in.exr", None, None, options_of()), target, max_side=16)
    assert footage.hdr == hdr
    assert footage.reference_light(footage.read(1)[0])[0, 0] == pytest.approx([top, top / 2, top / 4])
