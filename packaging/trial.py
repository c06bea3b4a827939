"""Run by a download's Python: uses the installed node as a colourist would, and compares it with the API.

python -I trial.py PLUGIN_FOLDER [--any-device]
"""

import importlib
import pkgutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

import regamut
from regamut.node.bundle import BUNDLE
from regamut.node.host import Host, HostImage

_SPACES = {"source_space": "rec2020", "target_space": "rec709"}


def check(holds: object, otherwise: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {otherwise}")


def import_everything() -> None:
    """So that nothing which the download leaves out is missed later. Dask is an extra."""
    for module in pkgutil.walk_packages(regamut.__path__, "regamut."):
        try:
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
        except ModuleNotFoundError as error:
            check(error.name in ("dask", "distributed"), f"{module.name} needs {error.name}")


def main(bundle: Path, scratch: Path, any_device: bool) -> None:
    frame = np.random.default_rng(0).random((108, 192, 4), np.float32)
    mapper = regamut.Mapper(*_SPACES.values())
    check(any_device or mapper.device != "reference", "no OpenCL device works")
    expected, lut, log = mapper.apply(frame), scratch / "new plan é.cube", scratch / "node.log"

    started = time.perf_counter()
    with Host(bundle, environment={"REGAMUT_NODE_LOG": str(log)}) as host:
        host.set(0, **_SPACES)
        host.put(HostImage(frame))
        outcome = host.render()
        waited = time.perf_counter() - started
        check(outcome.ok, outcome.message)
        check(np.array_equal(host.take(), expected), "the node's pixels are not the Python API's")
        print(f"The node's first frame took {waited:.2f} s, and equals the API's on {mapper.device}")
        host.set(lut_file=str(lut), lut_size="17")
        for button in ("analyse", "export_lut"):
            outcome = host.touch(button)
            check(outcome.ok, outcome.message)
    check(str(bundle) in log.read_text(encoding="utf-8"), "the worker did not run on the bundle's Python")
    transform = ocio.FileTransform(str(lut), interpolation=ocio.INTERP_TETRAHEDRAL)
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGBA(frame)
    error = float(np.abs(frame - expected)[..., :3].mean())
    check(error < 0.02, f"the exported LUT is {error:.3f} from the node's result")
    print(f"The exported LUT is {error:.4f} from the node's result, on average")
    import_everything()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1]).resolve() / BUNDLE, Path(folder), "--any-device" in sys.argv)
