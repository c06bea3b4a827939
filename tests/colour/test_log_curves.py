"""The log curves and camera gamuts, against colour-science and OpenColorIO."""

import subprocess
import sys

import numpy as np
import PyOpenColorIO as ocio
import pytest

from regamut import Mapper, map_image
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.colour.log_curves import LOG_CURVES

# The ending of colour-science's function, and a space of OpenColorIO's studio config with its linear twin.
PEERS = {
    "davinci-intermediate": (
        "DaVinciIntermediate",
        "davinci_intermediate_widegamut",
        "lin_davinci_widegamut",
    ),
    "acescct": ("ACEScct", "ACEScct", "ACEScg"),
    "acescc": ("ACEScc", "ACEScc", "ACEScg"),
    "logc3": ("ARRILogC3", "arri_logc3_ei800", "lin_arri_wide_gamut_3"),
    "logc4": ("ARRILogC4", "arri_logc4", "lin_awg4"),
    "slog3": ("SLog3", "slog3_sgamut3", "lin_sgamut3"),
    "log3g10": ("Log3G10", "log3g10_redwidegamutrgb", "lin_rwg"),
    "vlog": ("VLog", "vlog_vgamut", "lin_vgamut"),
    "clog2": ("CanonLog2", "canonlog2_cinemagamut_d55", "lin_cinemagamut_d55"),
    "clog3": ("CanonLog3", "canonlog3_cinemagamut_d55", "lin_cinemagamut_d55"),
    "bmd-film5": ("BlackmagicFilmGeneration5", "bmdfilm_widegamut_gen5", "lin_bmd_widegamut_gen5"),
    "t-log": ("FilmLightTLog", None, None),
    "cineon": ("Cineon", None, None),
}
GAMUT_PEERS = {
    "dwg": ("DaVinci Wide Gamut", "lin_davinci_widegamut"),
    "awg3": ("ARRI Wide Gamut 3", "lin_arri_wide_gamut_3"),
    "awg4": ("ARRI Wide Gamut 4", "lin_awg4"),
    "sgamut3": ("S-Gamut3", "lin_sgamut3"),
    "sgamut3-cine": ("S-Gamut3.Cine", "lin_sgamut3cine"),
    "rwg": ("REDWideGamutRGB", "lin_rwg"),
    "vgamut": ("V-Gamut", "lin_vgamut"),
    "cinema-gamut": ("Cinema Gamut", "lin_cinemagamut_d55"),
    "bmd-wg5": ("Blackmagic Wide Gamut", "lin_bmd_widegamut_gen5"),
    "e-gamut": ("FilmLight E-Gamut", None),
}
CODES = np.linspace(0, 1, 4096)
GREYS = CODES[:, None].repeat(3, axis=1)


def by_ocio(colours, *processor):
    config = ocio.Config.CreateFromBuiltinConfig("studio-config-latest")
    result = colours.astype(np.float32)
    config.getProcessor(*processor).getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS).applyRGB(result)
    return result.astype(float)


def test_every_curve_has_a_peer():
    assert PEERS.keys() == LOG_CURVES.keys()


@pytest.mark.parametrize("name", PEERS)
def test_a_curve_is_that_of_colour_science(name):
    models, curve = colour_science().models, LOG_CURVES[name]
    decode = getattr(models, f"log_decoding_{PEERS[name][0]}", None)
    light = (decode or getattr(models, f"oetf_inverse_{PEERS[name][0]}"))(CODES)
    np.testing.assert_allclose(curve.encode(light), CODES, rtol=0, atol=1e-5)
    np.testing.assert_allclose(curve.encode(curve.decode(CODES)), CODES, rtol=0, atol=2e-6)


@pytest.mark.parametrize("name", [name for name in PEERS if name != "t-log"])  # OpenColorIO lacks T-Log
def test_a_curve_is_that_of_opencolorio(name):
    processor = PEERS[name][1:]
    if name == "cineon":  # which RED's film log is; the matrix after it keeps greys
        processor = [ocio.BuiltinTransform("RED_REDLOGFILM-RWG_to_ACES2065-1")]
    light = by_ocio(GREYS, *processor)[:, 1]
    np.testing.assert_allclose(LOG_CURVES[name].encode(light), CODES, rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", PEERS)
def test_the_kernels_decode_and_encode_it(name):
    curve = LOG_CURVES[name]
    codes = np.linspace(-0.3, 1.4, 4096, dtype=np.float32).reshape(16, -1, 1).repeat(3, axis=2)
    decoder = Mapper(f"rec709:{name}", "rec709:linear", method="clip")
    if decoder.device == "reference":
        pytest.skip("needs an OpenCL device")
    assert not decoder._transform.engine._on_host
    light = decoder._transform.apply(codes)
    np.testing.assert_allclose(curve.encode(light.astype(float)), codes, rtol=0, atol=1e-5)
    encoder = Mapper("rec709:linear", f"rec709:{name}", method="clip")._transform
    np.testing.assert_allclose(encoder.apply(curve.decode(codes)), codes, rtol=0, atol=1e-5)


@pytest.mark.parametrize("name", PEERS)
def test_every_16_bit_code_survives_a_round_trip(name):
    codes = np.arange(65536, dtype=np.uint16).reshape(16, -1, 1).repeat(3, axis=2)
    np.testing.assert_array_equal(map_image(codes, f"dwg:{name}", f"dwg:{name}", method="clip"), codes)


@pytest.mark.parametrize("name", GAMUT_PEERS)
def test_a_gamut_is_that_of_both_libraries(name):
    science, (theirs, in_ocio) = colour_science(), GAMUT_PEERS[name]
    space = science.RGB_COLOURSPACES[theirs]
    assert GAMUTS[name].numbers == pytest.approx([*np.ravel(space.primaries), *space.whitepoint], abs=1e-9)
    np.testing.assert_allclose(GAMUTS[name].to_xyz, space.matrix_RGB_to_XYZ, atol=2e-6)
    if in_ocio:
        # The makers' matrices to ACES adapt the white in either of two ways.
        found = by_ocio(np.eye(3), in_ocio, "ACES2065-1").T
        cat02 = science.matrix_RGB_to_RGB(theirs, "ACES2065-1", "CAT02")
        bradford = rgb_matrix(GAMUTS[name], GAMUTS["aces2065-1"])
        assert min(np.abs(found - matrix).max() for matrix in (cat02, bradford)) < 1e-5


def test_neither_library_is_loaded_for_them():
    program = (
        "import sys, regamut\n"
        "for name in 'ACEScct', 'DaVinci WG/Intermediate', 'S-Log3 S-Gamut3.Cine', 'e-gamut:cineon':\n"
        "    regamut.Mapper(name, name, target_gamut='p3-d65', device='reference')\n"
        "print({'colour', 'PyOpenColorIO'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
