"""The Color Interop Forum's IDs, by which an EXR file states its space."""

from regamut.colour.spaces import Space, parse_space

_ADOBE = "Adobe RGB (1998)"
# Where two mean the same, the first is written. Those that start with "ocio:" are OpenColorIO's additions.
_SPACES = {
    "lin_ap1_scene": "acescg:linear",
    "lin_ap0_scene": "aces2065-1:linear",
    "lin_rec709_scene": "rec709:linear",
    "lin_p3d65_scene": "p3-d65:linear",
    "lin_rec2020_scene": "rec2020:linear",
    "lin_ciexyzd65_scene": "xyz:linear",
    "lin_rec709_display": "rec709:linear",
    "lin_p3d65_display": "p3-d65:linear",
    "lin_rec2020_display": "rec2020:linear",
    "lin_ciexyzd65_display": "xyz:linear",
    "srgb_rec709_display": "srgb:srgb",
    "g22_rec709_display": "rec709:gamma2.2",
    "g24_rec709_display": "rec709:gamma2.4",
    "srgb_p3d65_display": "display-p3:srgb",
    "srgbe_p3d65_display": "display-p3:srgb",
    "g26_p3d65_display": "p3-d65:gamma2.6",
    "pq_p3d65_display": "p3-d65:pq",
    "pq_rec2020_display": "rec2020:pq",
    "hlg_rec2020_display": "rec2020:hlg",
    "g26_xyzd65_display": "dcdm:gamma2.6",
    "pq_xyzd65_display": "dcdm:pq",
    "srgb_rec709_scene": "srgb:srgb",
    "g18_rec709_scene": "rec709:gamma1.8",
    "g22_rec709_scene": "rec709:gamma2.2",
    "g24_rec709_scene": "rec709:gamma2.4",
    "srgb_p3d65_scene": "display-p3:srgb",
    "srgb_ap1_scene": "acescg:srgb",
    "g22_ap1_scene": "acescg:gamma2.2",
    "ocio:acescc_ap1_scene": "acescg:acescc",
    "ocio:acescct_ap1_scene": "acescg:acescct",
    "ocio:davinci_dwg_scene": "dwg:davinci-intermediate",
    "ocio:lin_dwg_scene": "dwg:linear",
    "ocio:arrilogc3_awg3_scene": "awg3:logc3",
    "ocio:lin_awg3_scene": "awg3:linear",
    "ocio:arrilogc4_awg4_scene": "awg4:logc4",
    "ocio:lin_awg4_scene": "awg4:linear",
    "ocio:slog3_sgamut3_scene": "sgamut3:slog3",
    "ocio:lin_sgamut3_scene": "sgamut3:linear",
    "ocio:slog3_sgamut3cine_scene": "sgamut3-cine:slog3",
    "ocio:lin_sgamut3cine_scene": "sgamut3-cine:linear",
    "ocio:redlog3g10_rwg_scene": "rwg:log3g10",
    "ocio:lin_rwg_scene": "rwg:linear",
    "ocio:vlog_vgamut_scene": "vgamut:vlog",
    "ocio:lin_vgamut_scene": "vgamut:linear",
    "ocio:canonlog2_cgamutd55_scene": "cinema-gamut:clog2",
    "ocio:canonlog3_cgamutd55_scene": "cinema-gamut:clog3",
    "ocio:lin_cgamutd55_scene": "cinema-gamut:linear",
    "ocio:bmdfilm5_wg5_scene": "bmd-wg5:bmd-film5",
    "ocio:lin_bmdwg5_scene": "bmd-wg5:linear",
}
# Apart, because their gamut is slow to load.
_ADOBE_SPACES = {
    "lin_adobergb_scene": f"{_ADOBE}:linear",
    "g22_adobergb_scene": _ADOBE,
    "g22_adobergb_display": _ADOBE,
}


def space_of_interop_id(text: str) -> Space | None:
    name = (_SPACES | _ADOBE_SPACES).get(text.strip().lower())
    return parse_space(name) if name else None


def interop_id(space: Space) -> str | None:
    known = _ADOBE_SPACES if "Adobe" in space.gamut.name else _SPACES
    return next((text for text, name in known.items() if parse_space(name) == space), None)
