import shutil

import pytest


@pytest.fixture(scope="package")
def browser():
    executable = shutil.which("chromium")
    if not executable:
        pytest.skip("needs Chromium: apt-get install chromium")
    playwright = pytest.importorskip("playwright.sync_api")
    with playwright.sync_playwright() as driver:
        # Pages are told of a P3 display and screenshots hold P3 codes, although only of sRGB's colours.
        yield driver.chromium.launch(
            executable_path=executable, args=["--force-color-profile=display-p3-d65"]
        )


@pytest.fixture(scope="module")
def tab(browser):
    """Offline. Any script error, and any request for another file, fails the module."""
    page = browser.new_page(viewport={"width": 900, "height": 700}, offline=True)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("dialog", lambda dialog: dialog.accept())
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request.url))
    yield page
    page.close()
    assert not faults
