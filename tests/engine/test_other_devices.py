"""The kernels as other machines would build and run them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyopencl as cl
import pytest

import kernel_trials
from kernel_trials import MODELS, mapper_on, run_trials
from regamut.engine.device import Device
from scenes import REDUCE, clouds

SIZES = [(301, 77), (1, 1), (17, 190), (1399, 31)]


@pytest.fixture(scope="module")
def like_a_gpu(devices):
    return Device(devices[0], width=1, shares_memory=False)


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


def test_a_frame_crosses_once_each_way_into_memory_that_is_kept(like_a_gpu, monkeypatch):
    mapper, frame = mapper_on(like_a_gpu, *REDUCE), clouds(1024, 256, 4)
    mapper.apply(frame)
    crossings, copy, allocate = [], cl.enqueue_copy, cl.Buffer

    def counting_copy(queue, to, source):
        array = to if isinstance(to, np.ndarray) else source
        crossings.extend(["back" if array is to else "there"] * (array.nbytes >= frame.nbytes / 4))
        return copy(queue, to, source)

    def small_buffer(*arguments, **keywords):
        buffer = allocate(*arguments, **keywords)
        assert buffer.size < frame.nbytes / 4
        return buffer

    monkeypatch.setattr(cl, "enqueue_copy", counting_copy)
    monkeypatch.setattr(cl, "Buffer", small_buffer)
    mapper.apply(frame)
    assert crossings == ["there", "back"]


@pytest.mark.skipif(not shutil.which("oclgrind"), reason="needs oclgrind")
@pytest.mark.parametrize(("width", "models"), [(1, list(MODELS)), (8, ["reduction"])])
def test_oclgrind_finds_no_invalid_access_or_race(tmp_path, width, models):
    library = next(Path("/usr/lib").glob("**/oclgrind/liboclgrind-rt-icd.so"), None)
    if library is None:
        pytest.skip("needs oclgrind's driver for the OpenCL loader")
    (tmp_path / "oclgrind.icd").write_text(str(library))
    environment = {"OCL_ICD_VENDORS": str(tmp_path), "OCLGRIND_DATA_RACES": "1", "PYOPENCL_NO_CACHE": "1"}
    command = [sys.executable, kernel_trials.__file__, str(width), *models]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=600)
    assert (done.stdout.strip(), done.stderr) == ("passed on Oclgrind Simulator", "")
