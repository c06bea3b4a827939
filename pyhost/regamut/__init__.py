"""A gamut mapper for cinema. The names in `__all__` are the Python API; the rest is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from regamut.errors import InputError, JobError, RegamutError, RegamutWarning
from regamut.version import __version__ as __version__

if TYPE_CHECKING:
    from regamut.analysis import FrameAnalysis, ShotAnalysis
    from regamut.jobs.analyse import analyse
    from regamut.jobs.bake.job import bake
    from regamut.jobs.bake.report import BakedLut
    from regamut.jobs.check.job import check
    from regamut.jobs.compare.job import compare
    from regamut.jobs.render.job import map_file
    from regamut.jobs.render.report import RenderReport
    from regamut.mapper import Mapper, map_image
    from regamut.pixels import PixelFaults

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
    "analyse",
    "bake",
    "check",
    "compare",
    "map_file",
    "map_image",
]

# Loaded at first use, so that `regamut --help` does not wait for NumPy.
_HOMES = {
    "BakedLut": "jobs.bake.report",
    "FrameAnalysis": "analysis",
    "Mapper": "mapper",
    "PixelFaults": "pixels",
    "RenderReport": "jobs.render.report",
    "ShotAnalysis": "analysis",
    "analyse": "jobs.analyse",
    "bake": "jobs.bake.job",
    "check": "jobs.check.job",
    "compare": "jobs.compare.job",
    "map_file": "jobs.render.job",
    "map_image": "mapper",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'regamut' has no attribute {name!r}")
    return getattr(import_module(f"regamut.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
