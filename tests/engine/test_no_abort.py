"""PoCL aborts when it cannot link a kernel or keep it, so most of these run in a process of their own."""

import os
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from regamut import JobError, Mapper
from regamut.engine import cache, linker
from regamut.engine.programs import build

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="PoCL is Linux's device")

MAP = """
import numpy, regamut
mapper = regamut.Mapper("rec2020", "rec709", method="clip")
assert numpy.allclose(mapper.apply(numpy.full((2, 2, 3), 0.5, "f")), 0.5, atol=1e-4)
print(mapper.device)
"""


@pytest.fixture(autouse=True)
def pocl(devices):
    if not all("Portable" in device.platform.name for device in devices):
        pytest.skip("needs a machine whose only OpenCL is PoCL")
    return devices[0]


def mapped(*wrapper, **variables):
    """The device that mapped a frame, and the warnings."""
    words = [*wrapper, sys.executable, "-c", MAP]
    done = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def test_without_a_linker_numpy_maps_and_the_warning_names_the_remedy(tmp_path):
    device, said = mapped(PATH=str(tmp_path), XDG_CACHE_HOME=str(tmp_path))
    assert device == "reference" and "PoCL cannot link the kernels; install a linker" in said


def test_a_linker_without_its_libraries_is_not_trusted(monkeypatch, tmp_path):
    monkeypatch.setattr(linker, "_SYSTEM", tmp_path)
    assert not linker.can_link.__wrapped__("no such driver")


def test_a_driver_that_links_by_other_means_is_kept(monkeypatch, pocl):
    monkeypatch.setattr(linker, "_has_libraries", lambda: False)
    assert linker.can_link.__wrapped__(pocl.platform.version)


def test_a_nearly_full_disk_gets_a_temporary_cache(tmp_path, pocl):
    small_disk = ["bwrap", "--dev-bind", "/", "/", "--size", "65536", "--tmpfs", str(tmp_path)]
    if not shutil.which("bwrap") or subprocess.run([*small_disk, "true"]).returncode:
        pytest.skip("needs bubblewrap, to make a small disk")
    device, said = mapped(*small_disk, XDG_CACHE_HOME=str(tmp_path), TMPDIR=str(tmp_path))
    assert device == pocl.name.strip() and f"the disk of {tmp_path} is full" in said


def test_a_disk_that_fills_later_stops_the_build_and_not_the_process(monkeypatch, pocl):
    Mapper("rec2020", "rec709", method="clip")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1 << 20))
    with pytest.raises(JobError, match=r"is full.*POCL_CACHE_DIR"):
        build(SimpleNamespace(devices=[pocl]), ["clip.cl"], [])


def test_pocls_own_folder_is_checked_too(monkeypatch, tmp_path):
    (tmp_path / "pocl").write_text("in the way")
    monkeypatch.setattr(os, "environ", {"XDG_CACHE_HOME": str(tmp_path)})
    with pytest.warns(match="kcache cannot be written"):
        cache.ensure_cache_folder()
    assert cache.pocl_cache_fault() is None
