"""Takes the kernels down each of their paths on one device, beside the reference.

As a program, for another driver: kernel_trials.py DRIVER WIDTH shared|apart large|small MODEL...
"""

import sys

import numpy as np

from internals import transform_of
from regamut import Mapper, PixelFaults
from regamut.engine.choice import find_devices
from regamut.engine.device import Device
from regamut.engine.opencl import OpenClEngine
from regamut.pixels import to_codes, to_signal
from regamut.transform import Transform
from scenes import EXTEND, REDUCE, clouds, light

MODELS = {
    "clip": ("clip", REDUCE),
    "plain": ("vision", ("rec2020", "rec2020")),
    "extension": ("vision", EXTEND),
    "reduction": ("vision", REDUCE),
    "zamir2020-extension": ("zamir2020", EXTEND),
    "zamir2020-reduction": ("zamir2020", REDUCE),
}
SIZES = [(301, 77), (1, 1), (17, 190), (1399, 31)]
# Source curve, target curve, type in, type out, channels.
FORMATS = [
    ("gamma2.4", "gamma2.6", "float32", "float32", 4),
    ("pq", "srgb", "uint16", "float32", 4),
    ("srgb", "pq", "uint8", "uint16", 3),
    ("hlg", "hlg", "float16", "uint16", 4),
    ("linear", "linear", "float32", "float16", 3),
    ("gamma2.2", "linear", "uint16", "uint8", 4),
]


def mapper_on(device, source, target, **options):
    reference = transform_of(source, target, device="reference", **options)
    engine = OpenClEngine(reference.conversion, reference.model.kernel_plan(), device)
    return Transform(reference.spec, engine)


def assert_close(found, expected, target, *, stepped=False):
    """In linear light: 1e-3 of white or of a brighter pixel. A stepped method may take another step."""
    unit = 1 / np.iinfo(found.dtype).max if found.dtype.kind == "u" else np.finfo(found.dtype).eps
    found, expected = to_signal(found)[..., :3], to_signal(expected)[..., :3]
    apart = np.abs(found - expected) > 1.01 * unit  # more than rounding to the output's type
    found, expected = light(found, target), light(expected, target)
    error = (apart * np.abs(found - expected)).max(axis=-1) / np.maximum(expected.max(axis=-1), 1)
    if stepped:
        assert (error <= 1e-3).mean() >= 0.97 and error.mean() <= 3e-4, (error.mean(), error.max())
    else:
        assert error.max() <= 1e-3, error.max()


def run_trials(device, model, sizes):
    method, (source, target) = MODELS[model]
    for index, (curve_in, curve_out, type_in, type_out, channels) in enumerate(FORMATS):
        spaces = f"{source}:{curve_in}", f"{target}:{curve_out}"
        frame = to_codes(clouds(*sizes[index % len(sizes)], channels, seed=index), np.dtype(type_in))
        if frame.dtype.kind == "f" and frame.shape[1] > 4:
            frame[0, :3, 1] = np.nan, np.inf, -0.25
        results = []
        for mapper in (
            mapper_on(device, *spaces, method=method),
            Mapper(*spaces, method=method, device="reference"),
        ):
            out, faults = np.empty(frame.shape, type_out), PixelFaults()
            results.append((mapper.apply(frame, out=out, faults=faults, premultiplied=index == 0), faults))
        (found, found_faults), (expected, expected_faults) = results
        assert_close(found, expected, spaces[1], stepped=model == "zamir2020-reduction")
        assert found_faults == expected_faults
        np.testing.assert_allclose(to_signal(found[..., 3:]), to_signal(expected[..., 3:]), atol=2e-5)


def run_tile_trials(device):
    """Tiles of one array, also bottom up and in place, give the whole frame and touch nothing beside them."""
    mapper, frame = mapper_on(device, *REDUCE), clouds(301, 77, 4).astype(np.float32)
    whole, analysis = mapper.apply(frame), mapper.analyse(frame)
    for place in (np.s_[5:40, 13:150], np.s_[9:31, :], np.s_[76:, 7:8]):
        for out in (frame.copy(), frame[::-1].copy()[::-1]):
            expected = frame.copy()
            expected[place] = whole[place]
            mapper.apply(out[place], analysis, out=out[place], origin=(place[1].start or 0, place[0].start))
            np.testing.assert_array_equal(out, expected)


if __name__ == "__main__":
    driver, width, memory, size, *names = sys.argv[1:]
    found = next(found for found in find_devices() if found.platform.name == driver)
    checked = Device(found, int(width), shares_memory=memory == "shared")
    for name in names:
        run_trials(checked, name, SIZES if size == "large" else [(37, 3), (1, 1), (19, 2)])
    if size == "large":
        run_tile_trials(checked)
    print("passed on", driver)
