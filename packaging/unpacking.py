"""What the checks of the downloads share."""

from pathlib import Path

from systems import System
from workshop import DIST, StepError, require, run

TRIAL = Path(__file__).with_name("trial.py")


def unpack(system: System, scratch: Path) -> Path:
    """The newest download in dist/, by the system's usual tool, in a folder with a space and an accent."""
    archives = sorted(
        DIST.glob(f"Regamut-*-{system.name}{system.archive}*"), key=lambda path: path.stat().st_mtime
    )
    if not archives:
        raise StepError(f"dist/ has no download for {system.name}; run './run package {system.family}'")
    folder = scratch / "mes téléchargements"
    folder.mkdir(exist_ok=True)
    download = folder / archives[-1].name.rpartition(system.archive)[0]
    if system.archive == ".zip":
        require("unzip")
        run("unzip", "-q", archives[-1], "-d", download)
    else:
        run("tar", "-xf", archives[-1], "-C", folder)
    return download


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise StepError(otherwise)
