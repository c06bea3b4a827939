"""Whether the installed node works, found by rendering a frame through it."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from regamut.errors import JobError
from regamut.mapper import Mapper
from regamut.node.bundle import built_file, find_bundle, search_folders

# The node may have been given another device, and devices round differently.
_TOLERANCE = 2e-3
_REINSTALL = "run 'regamut plugin install'"


@dataclass(frozen=True)
class NodeDiagnosis:
    installed: bool
    ok: bool
    reason: str  # a line or two: what was found, and the remedy
    bundle: Path | None = None


def diagnose_node(folder: str | Path | None = None) -> NodeDiagnosis:
    """Test the bundle in `folder`, or else the first one that an application would find."""
    bundle = find_bundle(folder)
    if bundle is None:
        looked = folder or ", ".join(map(str, search_folders()))
        return NodeDiagnosis(False, False, f"not installed in {looked}; {_REINSTALL}")
    try:
        fault = _find_fault(bundle)
    except (JobError, OSError) as error:
        fault = f"cannot be tested: {error}; {_REINSTALL}"
    reason = fault or "rendered a frame, and it matches the Python API's"
    return NodeDiagnosis(True, not fault, f"{bundle} {reason}", bundle)


def _find_fault(bundle: Path) -> str | None:
    built_file("regamut-host")  # Explains a copy without compiled parts, which the import would not.
    from regamut.node.host import Host, Picture

    frame = np.random.default_rng(0).random((36, 64, 4), np.float32)
    with tempfile.TemporaryDirectory(prefix="regamut-doctor-") as folder:
        log = Path(folder, "node.log")
        with Host(bundle, environment={"REGAMUT_NODE_LOG": str(log)}) as host:
            host.set(source_space="rec2020", target_space="rec709")
            host.put(Picture(frame))
            outcome = host.render()
            rendered = host.take()
        if not outcome.ok:
            cause = outcome.message.removeprefix("Regamut: ").removesuffix(f". The log is {log}")
            return f"cannot render: {cause.removesuffix('; run ' + repr('regamut doctor'))}{_last_words(log)}"
    error = float(np.abs(rendered - Mapper("rec2020", "rec709").apply(frame)).max())
    if not error <= _TOLERANCE:
        return (
            f"renders up to {error:.2g} away from this regamut, so it may use another release; {_REINSTALL}"
        )
    return None


def _last_words(log: Path) -> str:
    """The worker's last line that is not routine, such as the end of a traceback. Ours have a time."""
    lines = log.read_text(errors="replace").splitlines() if log.exists() else []
    unplanned = [line for line in lines if " UTC " not in line and line[:1].strip()]
    return f"\nIts last words were: {unplanned[-1]}; {_REINSTALL}" if unplanned else ""
