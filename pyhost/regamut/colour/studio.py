"""Spaces named in an OpenColorIO config. One is ours if it does the same to a set of colours."""

import os
import sys
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from regamut.colour.catalogue import colour_science, curve_of, gamut_of
from regamut.colour.curves import CURVES, DCDM, Curve, Gamma
from regamut.colour.gamuts import D65, GAMUTS, Chromaticity, Gamut, adaptation
from regamut.colour.log_curves import LOG_CURVES
from regamut.errors import InputError
from regamut.pixels import Floats

# From black to the top, and pale enough that no config clips them.
_SIGNALS = np.linspace(0.02, 0.9, 64)[:, None] + np.random.default_rng(0).uniform(0, 0.1, (64, 3))
_DISPLAY_WHITE = 100.0  # cd/m² at 1 in OpenColorIO's display reference
# Configs adapt a camera's white to that of ACES with CAT02 as often as with Bradford.
_CAT02 = np.array([[0.7328, 0.4296, -0.1624], [-0.7036, 1.6975, 0.0061], [0.0030, 0.0136, 0.9834]])
_ACES = GAMUTS["aces2065-1"]


class UnknownSpaceError(InputError):
    """The config has the name, but for a space that we do not have."""


def builtin_configs() -> list[str]:
    """OpenColorIO's own studio configs, the newest first."""
    import PyOpenColorIO as ocio

    names = [entry[0] for entry in ocio.BuiltinConfigRegistry().getBuiltinConfigs()]
    return [f"ocio://{name}" for name in reversed(names) if name.startswith("studio")]


def space_in_config(name: str, config_name: str) -> tuple[Gamut, Curve] | None:
    """None if the config has no space, alias or role of that name."""
    changed = os.stat(config_name).st_mtime_ns if os.path.isfile(config_name) else 0  # noqa: PTH113, PTH116
    return _space_in_config(name, config_name, changed)


@lru_cache(maxsize=64)
def _space_in_config(name: str, config_name: str, changed: int) -> tuple[Gamut, Curve] | None:
    import PyOpenColorIO as ocio

    config = _open(config_name, changed)
    if (space := config.getColorSpace(name)) is None:
        return None
    where = f"{name!r} of {config_name}"
    remedy = "convert the pictures to a space of 'regamut spaces' first"
    if space.isData():
        raise UnknownSpaceError(f"{where} holds data, not colours; name a colour space")
    try:
        xyz, white = _xyz_of_signals(config, space)
    except ocio.Exception as error:
        cause = str(error).strip().partition("\n")[0][:200]
        raise UnknownSpaceError(f"cannot tell what {where} is ({cause}); name it as GAMUT:CURVE") from error
    for found in _matches(xyz, white):
        return found
    raise UnknownSpaceError(f"{where} is not a gamut and a curve that regamut knows; {remedy}")


@lru_cache(maxsize=8)
def _open(config_name: str, changed: int) -> Any:
    import PyOpenColorIO as ocio

    path = Path(config_name)
    try:
        if sys.platform != "win32" or config_name.isascii() or path.suffix.lower() == ".ocioz":
            return ocio.Config.CreateFromFile(config_name)
        # There OpenColorIO looks for the file in the local code page, and does not find it.
        config = ocio.Config.CreateFromStream(path.read_text("utf-8-sig", "replace"))
        config.setWorkingDir(str(path.absolute().parent))
        return config
    except (ocio.Exception, ocio.ExceptionMissingFile, OSError) as error:
        cause = str(error).strip().partition("\n")[0][:200]
        raise InputError(f"cannot read the OpenColorIO config {config_name}: {cause}") from error


def _xyz_of_signals(config: Any, space: Any) -> tuple[Floats, Chromaticity]:
    """With the white that the config adapts to."""
    import PyOpenColorIO as ocio

    if space.getReferenceSpaceType() == ocio.REFERENCE_SPACE_DISPLAY:
        processor = config.getProcessor(space.getName(), ocio.ROLE_INTERCHANGE_DISPLAY)
        to_xyz, white = GAMUTS["xyz"].to_xyz, D65
    else:
        processor = ocio.Config.GetProcessorToBuiltinColorSpace(config, space.getName(), "ACES2065-1")
        to_xyz, white = _ACES.to_xyz, _ACES.white
    colours = _SIGNALS.astype(np.float32)
    processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_NONE).applyRGB(colours)
    return colours @ to_xyz.T, white


def _matches(xyz: Floats, white: Chromaticity) -> Iterator[tuple[Gamut, Curve]]:
    """Our own first: the others are slow to load."""
    if not np.isfinite(xyz).all():
        return
    own = [*CURVES.values(), DCDM, Gamma(1.8), *LOG_CURVES.values()]
    fits = {curve: matrix for curve in own if (matrix := _matrix_after(curve, xyz)) is not None}
    yield from _with_gamuts(fits, GAMUTS.values(), white)
    for space in colour_science().RGB_COLOURSPACES.values():
        gamut = gamut_of(space)
        yield from _with_gamuts(fits, [gamut], white)
        if (matrix := _matrix_after(curve := curve_of(space), xyz)) is not None:
            yield from _with_gamuts({curve: matrix}, [gamut], white)


def _matrix_after(curve: Curve, xyz: Floats) -> Floats | None:
    """The matrix that takes the curve's light to these colours, if there is one."""
    light = curve.for_display(_DISPLAY_WHITE, None).decode(_SIGNALS)
    size = np.abs(light).max(axis=1, keepdims=True) + 1e-3
    matrix = np.linalg.lstsq(light / size, xyz / size, rcond=None)[0]
    return matrix.T if np.abs((light @ matrix - xyz) / size).max() < _tolerance(curve) else None


def _with_gamuts(
    fits: dict[Curve, Floats], gamuts: Iterable[Gamut], white: Chromaticity
) -> Iterator[tuple[Gamut, Curve]]:
    for gamut in gamuts:
        own_white = gamut.neutral or (D65 if gamut.is_xyz else gamut.white)
        ways = np.eye(3), adaptation(own_white, white), adaptation(own_white, white, _CAT02)
        for curve, matrix in fits.items():
            if gamut.is_xyz and (gamut.neutral is None) == curve.is_linear:
                continue  # Linear XYZ is CIE's, and with a curve it is the cinema's.
            if any(np.allclose(matrix, way @ gamut.to_xyz, rtol=0, atol=_tolerance(curve)) for way in ways):
                yield gamut, curve


def _tolerance(curve: Curve) -> float:
    """The two libraries round the constants of some older camera curves differently."""
    return 2e-4 if curve.name else 5e-3
