"""A gamut mapper for cinema. The names in `__all__` are the Python API; the rest is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from regamut.errors import InputError, JobError, RegamutError, RegamutWarning

if TYPE_CHECKING:
    from regamut.analysis import FrameAnalysis, ShotAnalysis
    from regamut.frames import PixelFaults
    from regamut.jobs.bake_clip import bake
    from regamut.jobs.bake_report import BakedLut
    from regamut.jobs.compare.job import compare
    from regamut.jobs.render import map_file
    from regamut.jobs.render_report import RenderReport
    from regamut.mapper import Mapper, map_image

__version__ = "0.1.0"

__all__ = [
    "BakedLut",
    "FrameAnalysis",
    "InputError",
    "JobError",
    "Mapper",
    "PixelFaults",
    "RegamutError",
    "RegamutWarning",
    "RenderReport",
    "ShotAnalysis",
    "bake",
    "compare",
    "map_file",
    "map_image",
]

# Loaded at first use, so that `regamut --help` does not wait for NumPy.
_HOMES = {
    "BakedLut": "jobs.bake_report",
    "FrameAnalysis": "analysis",
    "Mapper": "mapper",
    "PixelFaults": "frames",
    "RenderReport": "jobs.render_report",
    "ShotAnalysis": "analysis",
    "bake": "jobs.bake_clip",
    "map_file": "jobs.render",
    "compare": "jobs.compare.job",
    "map_image": "mapper",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'regamut' has no attribute {name!r}")
    return getattr(import_module(f"regamut.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
