import runpy
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[2] / "luts"


def header_and_rows(path):
    header, _, rows = path.read_text(encoding="ascii").partition("LUT_3D_SIZE 33\n")
    return header, np.loadtxt(rows.splitlines())


def test_the_ready_luts_are_current(tmp_path):
    runpy.run_path(FOLDER / "remake.py")["remake"](tmp_path)
    names = sorted(path.name for path in tmp_path.iterdir())
    assert names == sorted(path.name for path in FOLDER.glob("*.cube"))
    for name in names:
        (header, rows), (kept_header, kept_rows) = (header_and_rows(f / name) for f in (tmp_path, FOLDER))
        advice = f"{name} is out of date: run python luts/remake.py"
        assert kept_header == header, advice
        # In light, because near black the curve magnifies another processor's rounding.
        np.testing.assert_allclose(kept_rows**2.4, rows**2.4, rtol=1e-4, atol=1e-7, err_msg=advice)
