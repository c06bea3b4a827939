"""The kernels as other machines would build and run them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kernel_trials
from kernel_trials import MODELS, SIZES, run_trials
from regamut.engine.device import Device


@pytest.mark.parametrize("model", MODELS)
def test_one_pixel_at_a_time_in_the_devices_own_memory(like_a_gpu, model):
    run_trials(like_a_gpu, model, SIZES)


@pytest.mark.parametrize("model", ["extension", "reduction"])
def test_a_second_driver(devices, model):
    if len(devices) < 2:
        pytest.skip("needs a second OpenCL driver, such as Debian's pocl-opencl-icd")
    run_trials(Device(devices[1]), model, SIZES)


def test_the_other_vector_width(devices):
    if (width := Device(devices[0]).width) == 1:
        pytest.skip("only PoCL builds vectors")
    run_trials(Device(devices[0], width=24 - width), "reduction", SIZES)


def run_on_driver(library, folder, *words, **settings):
    """In a process that is given that driver, so that it does not become the other tests' device."""
    (folder / "only.icd").write_text(str(library))
    environment = os.environ | {"OCL_ICD_VENDORS": str(folder), **settings}
    return subprocess.run(
        [sys.executable, *words], env=environment, capture_output=True, text=True, timeout=600
    )


@pytest.mark.parametrize("shares_memory", ["shared", "apart"])
def test_intels_driver_which_takes_the_path_of_a_gpu(tmp_path, shares_memory):
    library = Path(os.environ.get("REGAMUT_INTEL_OPENCL", tmp_path), "lib", "libintelocl.so")
    if not library.is_file():
        pytest.skip("needs REGAMUT_INTEL_OPENCL: an environment with Intel's runtime (docs/contributing.md)")
    models = MODELS if shares_memory == "shared" else ["reduction"]
    done = run_on_driver(
        library, tmp_path, kernel_trials.__file__, "Intel(R) OpenCL", "1", shares_memory, "large", *models
    )
    assert done.stdout.strip() == "passed on Intel(R) OpenCL", done.stderr


@pytest.mark.skipif(not shutil.which("oclgrind"), reason="needs oclgrind")
@pytest.mark.parametrize(("width", "models"), [(1, list(MODELS)), (8, ["reduction"])])
def test_oclgrind_finds_no_invalid_access_or_race(tmp_path, width, models):
    library = next(Path("/usr/lib").glob("**/oclgrind/liboclgrind-rt-icd.so"), None)
    if library is None:
        pytest.skip("needs oclgrind's driver for the OpenCL loader")
    words = kernel_trials.__file__, "Oclgrind", str(width), "apart", "small", *models
    done = run_on_driver(library, tmp_path, *words, OCLGRIND_DATA_RACES="1", PYOPENCL_NO_CACHE="1")
    assert (done.stdout.strip(), done.stderr) == ("passed on Oclgrind", "")
