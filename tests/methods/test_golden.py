import numpy as np
import pytest

import regamut


@pytest.mark.parametrize(
    ("source", "target"),
    [("rec709", "p3-d65"), ("rec709", "rec2020"), ("rec709", "toy"), ("rec2020", "rec709")],
)
def test_reference_gives_the_expected_results(data, source, target):
    golden = np.load(data / "golden" / f"zamir2020_{source}_to_{target}.npz")
    spaces = f"{source}:linear", f"{target}:linear"
    mapped = regamut.map_image(golden["input"], *spaces, method="zamir2020", device="reference")
    np.testing.assert_allclose(mapped, golden["output"], rtol=0, atol=1e-5)
