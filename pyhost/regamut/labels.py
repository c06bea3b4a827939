"""Gamuts as the trade writes them, for the pages and the node's menus."""

GAMUT_LABELS = {
    "rec709": "Rec.709",
    "p3-d65": "P3-D65",
    "p3-dci": "P3-DCI",
    "p3-d60": "P3-D60",
    "rec2020": "Rec.2020",
    "dcdm": "DCDM X'Y'Z'",
    "srgb": "sRGB",
    "display-p3": "Display P3",
    "acescg": "ACEScg",
    "aces2065-1": "ACES2065-1",
}
