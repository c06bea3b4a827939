import io
import json

import numpy as np
import pytest
from PIL import Image

import regamut
from swatches import AWKWARD_NAME, swatches, write_gain_lut, write_swatches

LUT = f"{AWKWARD_NAME}.cube"


@pytest.fixture(scope="module")
def report(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("report")
    for number, level in ((1001, 0.7), (1002, 0.6), (1003, 0.5)):
        write_swatches(folder / f"{AWKWARD_NAME}.{number}.png", green=(0.1, level, 0.15))
    clip, lut = folder / f"{AWKWARD_NAME}.####.png", write_gain_lut(folder / LUT, 0.5)
    regamut.compare(clip, folder / "r.html", target="rec709", methods="clip", luts=lut, baked=False, stills=2)
    return folder / "r.html"


@pytest.fixture
def page(tab, report):
    tab.set_viewport_size({"width": 900, "height": 700})
    tab.goto(report.as_uri())
    return tab


def seen(page, *places):
    """The screen's Display P3 codes at these shares of picture A's box."""
    page.evaluate(
        "() => Promise.all([...document.querySelectorAll('#stage img')].map((each) => each.decode()))"
    )
    box = page.locator("#picture-a").bounding_box()
    screen = np.array(Image.open(io.BytesIO(page.screenshot())).convert("RGB"), float)
    return [screen[int(box["y"] + y * box["height"]), int(box["x"] + x * box["width"])] for x, y in places]


def in_p3(signal, space):
    return 255 * regamut.map_image(np.array([[signal]], float), space, "display-p3", method="clip")[0, 0]


def test_the_wipe_shows_a_then_b_in_their_true_colours(page):
    page.select_option("#pick-a", label="Source")
    page.select_option("#pick-b", label=LUT)
    green = swatches()[-1, -1]
    left, right, result = seen(page, (0.2, 0.3), (0.8, 0.3), (0.8, 0.8))
    assert left == pytest.approx(in_p3([0.5] * 3, "rec2020"), abs=2)
    assert right == pytest.approx(in_p3([0.25] * 3, "rec709"), abs=2)
    assert result == pytest.approx(in_p3(green / 2, "rec709"), abs=2)

    box = page.locator("#stage").bounding_box()
    page.mouse.click(box["x"] + 0.98 * box["width"], box["y"] + 50)
    assert page.get_attribute("#wipe", "aria-valuenow") == "98"
    assert seen(page, (0.8, 0.3))[0] == pytest.approx(left, abs=2)
    wide = page.evaluate("""() => {
        const context = new OffscreenCanvas(48, 32).getContext("2d", { colorSpace: "display-p3" });
        context.drawImage(document.getElementById("picture-a"), 0, 0);
        return [...context.getImageData(40, 24, 1, 1).data.slice(0, 3)];
    }""")
    assert wide == pytest.approx(in_p3(green, "rec2020"), abs=3)
    assert wide[0] < 10 < in_p3([0, 1, 0], "srgb")[0]  # greener than any sRGB colour


def test_zoom_pan_and_frames(page):
    fitted, stage = (page.locator(name).bounding_box() for name in ("#picture-b", "#stage"))
    assert fitted["x"] + fitted["width"] / 2 == pytest.approx(stage["x"] + stage["width"] / 2, abs=1)
    page.click("#zooms >> text=400%")
    assert page.locator("#picture-b").bounding_box()["width"] == 4 * 48
    page.keyboard.press("0")
    page.mouse.dblclick(fitted["x"] + fitted["width"] / 2, fitted["y"] + 100)
    before = page.locator("#picture-b").bounding_box()
    assert before["width"] >= 2 * fitted["width"]
    page.mouse.move(300, 300)
    page.mouse.down()
    page.mouse.move(260, 300)
    page.mouse.up()
    moved = page.locator("#picture-a").bounding_box()
    assert moved["x"] == pytest.approx(before["x"] - 40, abs=1)
    assert moved == page.locator("#picture-b").bounding_box()

    first = page.get_attribute("#picture-b", "src")
    page.click("text=Frame 1003")
    assert page.get_attribute("#picture-b", "src") != first


def test_the_gamut_and_difference_views_agree_with_the_figures(page, report):
    page.select_option("#pick-a", label="clip")
    page.select_option("#pick-b", label="Source")
    page.click("text=Out of gamut")
    inside, outside = seen(page, (0.8, 0.3), (0.8, 0.8))
    assert np.ptp(inside) < 4 < 100 < np.ptp(outside)

    page.keyboard.press("d")
    mean = page.locator("#difference-mean", has_text="Mean").text_content()
    figures = json.loads(report.with_suffix(".json").read_text())["candidates"][0]["frames"][0]
    assert float(mean.split()[1]) == pytest.approx(figures["delta_e_1976"], abs=0.4)
    assert figures["delta_e_1976"] > 5


def test_the_page_says_when_the_display_is_too_small(page):
    assert "holds these pictures" in page.text_content("#display")
    page.select_option("#pick-a", label="Source")
    assert "cannot show these pictures truly" in page.text_content("#display")
    assert "25.0% of “Source”" in page.text_content("#display")
    features = [{"name": "color-gamut", "value": "rec2020"}]
    session = page.context.new_cdp_session(page)
    session.send("Emulation.setEmulatedMedia", {"features": features})
    page.locator("#display", has_text="BT.2020 for this display, which holds").wait_for()
    session.send("Emulation.setEmulatedMedia", {"features": []})


def test_the_table_sorts_best_first_and_the_chart_follows_its_figure(page):
    names = page.locator("#figures tbody th")
    page.click("#figures >> text=PSNR")
    assert names.all_text_contents() == ["clip", LUT]
    page.click("#figures >> text=PSNR")
    assert names.all_text_contents() == [LUT, "clip"]
    lines = page.locator("#chart polyline")
    before = lines.first.get_attribute("points")
    page.select_option("#pick-figure", "psnr")
    assert lines.count() == 2
    assert len(before.split()) == 3
    assert lines.first.get_attribute("points") != before


def test_names_stay_text_and_a_phone_needs_no_sideways_scrolling(page):
    assert page.text_content("h1") == page.title() == f"{AWKWARD_NAME}.####.png"
    assert page.text_content("#tag-a") == f"A · {LUT}"
    assert page.locator("img[src=x]").count() == 0
    assert page.evaluate("() => window.injected") is None
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
