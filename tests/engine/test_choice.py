import json
import multiprocessing
import warnings
from types import SimpleNamespace

import numpy as np
import pyopencl as cl
import pytest

from regamut import InputError, JobError, Mapper, RegamutWarning
from regamut.engine import choice, diagnosis, programs
from scenes import REDUCE, clouds


def test_a_device_is_chosen_by_kind_name_or_environment(devices, monkeypatch):
    name = devices[0].name.strip()
    assert Mapper(*REDUCE).device == name
    assert Mapper(*REDUCE, device=choice.kind_of(devices[0]).upper()).device == name
    assert Mapper(*REDUCE, device=name[2:].upper()).device == name
    monkeypatch.setenv("REGAMUT_DEVICE", "reference")
    assert Mapper(*REDUCE).device == "reference"
    assert Mapper(*REDUCE, device=name).device == name


def test_an_unknown_device_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"'abacus'.*'reference'"):
        Mapper(*REDUCE, device="abacus")


def test_a_gpu_with_its_own_memory_comes_first(monkeypatch):
    def device(name, kind, unified, available=True, driver="Intel(R) OpenCL"):
        return SimpleNamespace(
            name=name,
            platform=SimpleNamespace(name=driver),
            type=kind,
            host_unified_memory=unified,
            available=available,
            compiler_available=True,
        )

    gpu, cpu = cl.device_type.GPU, cl.device_type.CPU
    listed = [
        device("cpu", cpu, 1),
        device("tuned", cpu, 1, driver="Portable Computing Language"),
        device("built in", gpu, 1),
        device("off", gpu, 0, False),
        device("card", gpu, 0),
    ]
    monkeypatch.setattr(cl, "get_platforms", lambda: [SimpleNamespace(get_devices=lambda: listed)])
    assert [found.name for found in choice.find_devices()] == ["card", "built in", "tuned", "cpu"]


def test_without_opencl_numpy_maps_and_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(cl, "get_platforms", list)
    with pytest.warns(RegamutWarning, match="far slower; install"):
        mapper = Mapper(*REDUCE)
    assert mapper.device == "reference"
    assert mapper.apply(clouds(8, 8)).shape == (8, 8, 3)


def test_a_device_that_cannot_build_is_passed_over_unless_it_was_named(monkeypatch):
    def refuse(device):
        raise JobError("no compiler")

    monkeypatch.setattr(choice, "open_device", refuse)
    with pytest.warns(RegamutWarning) as told:
        assert Mapper(*REDUCE).device == "reference"
    assert "no compiler" in str(told[0].message)
    with pytest.raises(JobError):
        Mapper(*REDUCE, device=choice.kind_of(choice.find_devices()[0]))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="Windows has no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_process_maps_with_numpy_and_does_not_hang():
    context, mapper, frame = multiprocessing.get_context("fork"), Mapper(*REDUCE), clouds(40, 20)
    expected, results = mapper.apply(frame), context.Queue()

    def child():
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            results.put((mapper.apply(frame), str(told[0].message)))

    process = context.Process(target=child, daemon=True)
    process.start()
    mapped, warning = results.get(timeout=60)
    process.join()
    np.testing.assert_allclose(mapped, expected, atol=1e-3)
    assert "spawn" in warning


def test_doctor_tests_each_device(cli, devices, monkeypatch, tmp_path):
    monkeypatch.setattr(cl, "get_platforms", lambda: [SimpleNamespace(get_devices=lambda: devices[:1])])
    status, printed, _ = cli("doctor", "--json", "--dir", tmp_path)
    findings = json.loads(printed)
    assert [device["ok"] for device in findings["devices"]] == [True]
    assert findings["devices"][0]["milliseconds"] > 0
    assert status == 1 and not findings["node"]["installed"]
    monkeypatch.setattr(diagnosis, "_largest_error", lambda *_: float("nan"))
    status, printed, _ = cli("doctor")
    assert status == 1 and "FAULT: wrong by nan" in printed


def test_doctor_shows_the_compilers_log(cli, devices, monkeypatch):
    monkeypatch.setattr(cl, "get_platforms", lambda: [SimpleNamespace(get_devices=lambda: devices[:1])])
    monkeypatch.setattr(choice, "_opened", {})
    monkeypatch.setattr(programs, "source_of", lambda _: "kernel void apply() { unheard_of = 1; }")
    _, printed, _ = cli("doctor")
    assert "FAULT: OpenCL failed" in printed and "undeclared identifier 'unheard_of'" in printed


def test_a_device_is_chosen_by_its_driver(devices):
    assert Mapper(*REDUCE, device=choice.driver_of(devices[-1])).device == devices[-1].name.strip()


@pytest.mark.parametrize(
    ("wanted", "expected_status", "words"),
    [("abacus", 1, "unset REGAMUT_DEVICE"), ("reference", 0, "NumPy is in use")],
)
def test_doctor_says_what_the_environment_chose(cli, devices, monkeypatch, wanted, expected_status, words):
    monkeypatch.setattr(cl, "get_platforms", lambda: [SimpleNamespace(get_devices=lambda: devices[:1])])
    monkeypatch.setenv("REGAMUT_DEVICE", wanted)
    status, printed, _ = cli("doctor")
    assert status == expected_status and words in printed and "ok: within" in printed


def test_doctor_says_once_that_opencl_is_missing(cli, monkeypatch):
    monkeypatch.setattr(cl, "get_platforms", list)
    _, printed, said = cli("doctor")
    assert (printed + said).count("No OpenCL device works") == 1
