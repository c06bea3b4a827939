"""The values at which controls of `vision` that came after the release give the released picture."""

RELEASED_SETTINGS = {"shading": 0}
