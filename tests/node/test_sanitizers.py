"""The shell, built again with each sanitizer, on a tour of its paths."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from node.rig import BABBLE, Picture, assert_same, mapper, refusal, rendered, scene, workers_of
from regamut.node.bundle import binary_in

SOURCES = Path(__file__).parents[2] / "plugin"


def build(sanitizers, binary, folder):
    """As one file and unoptimised, which is quickest."""
    subprocess.run([sys.executable, SOURCES / "generate_controls.py", folder / "controls.cpp"], check=True)
    files = [
        path for part in ("os/posix", "transport", "shell") for path in sorted(SOURCES.glob(f"{part}/*.cpp"))
    ]
    (folder / "all.cpp").write_text("".join(f'#include "{path}"\n' for path in [*files, "controls.cpp"]))
    options = ["-std=c++17", "-g1", "-shared", "-fPIC", "-fvisibility=hidden", "-fno-sanitize-recover=all"]
    subprocess.run(
        ["g++", *options, f"-fsanitize={sanitizers}", f"-I{SOURCES}", folder / "all.cpp", "-o", binary],
        check=True,
    )


def runtime(name):
    if sys.platform != "linux" or not shutil.which("g++"):
        pytest.skip("needs g++ on Linux")
    path = subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
    if not Path(path).is_absolute():
        pytest.skip(f"needs {name}")
    return path


def tour(host, folder):
    clip = mapper(method="clip", device="reference")
    host.set(method="clip")
    for time in range(4):
        host.put(Picture(scene(time, width=30 + 40 * time)), time)
    everything = {"window": (0, 0, 999, 999), "threads": 4, "fresh_instances": True}
    assert not host.render(**everything, abort_after=0.05).ok
    assert host.render(**everything, repeat=10).ok  # Through the first worker's fault.
    assert_same(host.take(3), clip.apply(scene(3, width=150)))

    for dtype, channels, top_first in [("uint8", 3, True), ("float16", 4, False), ("float32", 3, True)]:
        frame = scene(dtype=dtype, channels=channels)
        assert_same(rendered(host, Picture(frame, (-5, 9), 3, top_first)), clip.apply(frame))
    canvas = Picture(np.ones((60, 90, 4), np.uint16), corner=(-9, -9), top_first=True)
    assert_same(
        rendered(host, scene(), output=canvas)[14:51, 9:70], clip.apply(scene(), out=canvas.pixels[:37, :61])
    )
    assert "each side" in refusal(
        host, Picture(scene(), properties={"OfxImagePropBounds": (-(2**31), 0, 9, 9)})
    )

    host.put(Picture(scene(width=1025, height=513), top_first=True))
    assert host.act("OfxImageEffectActionGetRegionsOfInterest").ok
    # The frames are thinned and sent, and then refused, which spares the time of a fit.
    host.set(lut_file=str(folder / "shot.cube"), whole_clip=False, first_frame=0, last_frame=31, analysis="{")
    assert "not valid JSON" in host.touch("export_lut").message
    host.set(first_frame=1)
    assert host.touch("analyse").ok
    assert host.touch("clear").ok
    assert host.touch("swap", echo="OfxChangePluginEdited").ok

    workers_of(host)[0].kill()
    host.load()


@pytest.mark.parametrize(
    ("sanitizers", "library"), [("address,undefined", "libasan.so"), ("thread", "libtsan.so")]
)
def test_the_shell_is_clean(rig, tmp_path, sanitizers, library):
    # The C++ runtime must be there from the start, for the sanitizer to follow exceptions.
    environment = {"LD_PRELOAD": f"{runtime(library)} {runtime('libstdc++.so')}"}
    build(sanitizers, binary_in(rig.bundle), tmp_path)
    rig.sabotage(BABBLE)
    host = rig.start(environment)
    tour(host, tmp_path)
    rig.script.unlink()
    assert "could not start" in host.render(1, threads=3).message
    assert (host.close(), host.process.returncode) == ("", 0)
