"""The page in real headless Chromium, which can reach nothing but loopback."""

import contextlib
import io
import re
import shutil

import numpy as np
import pytest

from swarm_planner.view import palette

PATIENCE = 90_000  # ms; it only decides how long a failure takes
_FLAGS = ["--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
# Drawing as fast as it can would take every core from the flight under test.
_FEW_FRAMES = """
window.requestAnimationFrame = draw => setTimeout(() => draw(performance.now()), 200);
window.cancelAnimationFrame = clearTimeout;
"""


@contextlib.contextmanager
def chromium():
    """A small window, since drawing without a graphics card is slow."""
    pytest.importorskip("viser")
    playwright = pytest.importorskip("playwright.sync_api")
    found = [
        path for name in ("chromium", "chromium-browser", "google-chrome") if (path := shutil.which(name))
    ]
    if not found:
        pytest.skip("there is no Chromium on the PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=found[0], args=_FLAGS)
        with contextlib.closing(browser):
            window = browser.new_context(viewport={"width": 800, "height": 480})
            window.add_init_script(_FEW_FRAMES)
            window.set_default_timeout(PATIENCE)
            yield window


def address_in(output):
    found = re.search(r"Watch at (\S+)", output)
    return found and found[1]


def visit(page, url, detail=0.6):
    page.goto(f"{url}?fixedDpr={detail}")
    page.add_style_tag(content="#webgl-software-rendering { display: none }")


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def map_pixels(page):
    """(height, width, 3) from 0 to 1, of the 3D scene without the words round it."""
    from matplotlib.image import imread

    box = page.locator("canvas[data-engine]").bounding_box()
    picture = page.screenshot(clip=box, style="#banner, #followed, #credit, [role=alert] { display: none }")
    return imread(io.BytesIO(picture))[..., :3]


def where_cluster_is(pixels, cluster):
    """(P, 2) x and y of the pixels in its colour."""
    distance = np.abs(pixels - palette.rgb(palette.cluster_colour(cluster))).max(axis=-1)
    return np.argwhere(distance < 0.04)[:, ::-1]
