"""Whether the installed node works, found by rendering a frame through it."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from regamut.errors import JobError
from regamut.mapper import Mapper
from regamut.node.bundle import TEST_HOST, built_file, find_bundle, has_own_python, search_folders

# The node may have been given another device, and devices round differently.
_TOLERANCE = 2e-3
_INSTALL = "run 'regamut plugin install'"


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
        return NodeDiagnosis(False, False, f"not installed in {looked}; {_INSTALL}")
    remedy = "install the node again" if has_own_python(bundle) else _INSTALL
    try:
        fault = _find_fault(bundle, remedy)
    except (JobError, OSError) as error:
        fault = f"cannot be tested: {error}; {remedy}"
    reason = fault or "rendered a frame, and it matches the Python API's"
    return NodeDiagnosis(True, not fault, f"{bundle} {reason}", bundle)


def _find_fault(bundle: Path, remedy: str) -> str | None:
    built_file(TEST_HOST)  # Explains a copy without compiled parts, which the import would not.
    from regamut.node.host import Host, HostImage

    frame = np.random.default_rng(0).random((36, 64, 4), np.float32)
    # On Windows a worker that is ending may still hold its log.
    with tempfile.TemporaryDirectory(prefix="regamut-doctor-", ignore_cleanup_errors=True) as folder:
        log = Path(folder, "node.log")
        with Host(bundle, environment={"REGAMUT_NODE_LOG": str(log)}) as host:
            host.set(source_space="rec2020", target_space="rec709")
            host.put(HostImage(frame))
            outcome = host.render()
            rendered = host.take()
        if not outcome.ok:
            cause = outcome.message.removeprefix("Regamut: ").removesuffix(f". The log is {log}")
            cause = cause.removesuffix("; run 'regamut doctor'").removesuffix("; run its self-test")
            return f"cannot render: {cause}{_last_words(log, remedy)}"
    error = float(np.abs(rendered - Mapper("rec2020", "rec709").apply(frame)).max())
    if not error <= _TOLERANCE:
        return f"renders up to {error:.2g} away from this regamut, so it may use another release; {remedy}"
    return None


def _last_words(log: Path, remedy: str) -> str:
    """The worker's last line that is not routine, such as the end of a traceback. Ours have a time."""
    lines = log.read_text("utf-8", errors="replace").splitlines() if log.exists() else []
    unplanned = [line for line in lines if " UTC " not in line and line[:1].strip()]
    return f"\nIts last words were: {unplanned[-1]}; {remedy}" if unplanned else ""
