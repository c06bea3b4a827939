"""Made golden/. It is only ever run on the release, commit 1c02cfc: never to make a failing test pass.

From tests/, with the Python of a checkout of that commit: python -m release.make_golden_frames
"""

import json
import tempfile
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from node.rig import Picture, Rig, rendered
from release.golden_frames import CASES, GOLDEN, paler, scene

WIDTH, HEIGHT = 136, 48
# Each is the scene, the changes to a new node, and whether Analyse shot is pressed.
PROJECTS = {
    "untouched": ("sdr", {}, False),
    "analysed": ("sdr", {"target_space": "rec2020", "strength": 1.3, "surround": 2, "mix": 0.8}, True),
    "tone-mapped": (
        "pq",
        {"source_space": "rec2020", "source_curve": "pq", "source_peak": 4000, "target_space": "rec709"},
        False,
    ),
}


def draw_signal():
    """A hue sweep fading to grey, saturated cloth, patches with hard edges, lit faces, and a grey ramp."""
    y, x = np.indices((HEIGHT, WIDTH))[..., None]
    hues = np.clip(np.abs((x / WIDTH * 6 + [0, 4, 2]) % 6 - 3) - 1, 0, 1)
    picture = 0.9 * (1 + (hues - 1) * np.clip(1.2 - y / 12, 0, 1))
    weave = np.sin(1.3 * x + 0.4 * y) * np.cos(0.9 * y)
    grain = np.random.default_rng(0).normal(0, 0.01, picture.shape)
    cloth = (0.08 + 0.8 * np.roll(hues, 40, axis=1)) * (0.8 + 0.2 * weave) + 0.06 * weave + grain
    picture[14:26] = cloth[14:26]
    corners = [(1, 0, 0), (0.5, 0.5, 0.5), (0, 1, 0), (0, 0, 1), (1, 1, 0), (0, 0, 0), (0, 1, 1), (1, 0, 1)]
    picture[26:35] = np.repeat(corners, WIDTH // 8, axis=0)
    picture[30, 25], picture[28:33, 93] = (1, 0.1, 0.1), (0.1, 0.9, 0.2)  # a speck, and a thin line
    skin_and_sky = [(0.78, 0.6, 0.52), (0.48, 0.35, 0.29), (0.42, 0.52, 0.7), (0.36, 0.45, 0.27)]
    shaded = np.repeat(skin_and_sky, WIDTH // 4, axis=0) * (0.6 + 0.55 * np.sin(np.pi * (x % 34) / 34))
    picture[35:44] = shaded[35:44]
    picture[44:] = (x / (WIDTH - 1))[44:]
    return np.clip(picture, 0, 1)


def draw_pq():
    """The same at 203 cd/m², with coloured and white lamps of up to 4,000."""
    y, x = np.indices((HEIGHT, WIDTH))[..., None]
    nits = 203 * draw_signal() ** 2.4
    lamps = [(1, 0.02, 0.01), (1, 0.45, 0.03), (0.03, 1, 0.1), (1, 1, 1), (0.02, 0.05, 1), (1, 0.03, 0.8)]
    for index, colour in enumerate(lamps):
        distance = np.hypot(x - 12 - 22 * index, y - 12 - 14 * (index % 2))
        nits += 3800 * np.exp(-((distance / 4) ** 2)) * colour * (0.85 + 0.15 * np.cos(2 * x))
    power = (nits / 10000) ** (2610 / 16384)
    return ((3424 + 2413 * 32 * power) / (4096 + 2392 * 32 * power)) ** (2523 / 32)


def write(name, signal, bits=16):
    assert 0 <= signal.min() <= signal.max() <= 1
    codes = np.round(np.round(signal * (2**bits - 1)) * (65535 / (2**bits - 1))).astype(np.uint16)
    picture = oiio.ImageBuf(np.ascontiguousarray(codes))
    picture.specmod().attribute("png:compressionLevel", 9)
    picture.specmod().attribute("png:filter", 248)  # the best filter for each row
    assert picture.write(str(GOLDEN / f"{name}.png"))


def save_project(host, name, picture, changes, analysed):
    host.new_project()
    host.set(**changes)
    if analysed:
        host.put(Picture(scene(picture)), 0)
        host.put(Picture(paler(scene(picture))), 1)
        assert host.touch("analyse").ok
    write(f"node-{name}", rendered(host, scene(picture)))
    defaults = {
        key.partition("/")[0]: value
        for key, value in host.description.items()
        if key.endswith("/OfxParamPropDefault:0")
    }
    every = {control: host.get(control) for control in defaults}
    changed = {control: value for control, value in every.items() if value != defaults[control]}
    return {"scene": picture, "every value": every, "changed values": changed}


if __name__ == "__main__":
    write("input-sdr", draw_signal(), bits=10)
    write("input-pq", draw_pq(), bits=10)
    for name, case in CASES.items():
        write(name, case.render("reference"))
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder), device="reference") as rig:
        host = rig.start()
        projects = {name: save_project(host, name, *project) for name, project in PROJECTS.items()}
    (GOLDEN / "node-projects.json").write_text(json.dumps(projects, indent=1) + "\n")
