"""The viewer in headless Chromium, used as a person would. SCREENSHOTS names a folder to keep pictures in."""

import io
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from common import BINARY, HOLE, ROOT, run
from PIL import Image
from playwright.sync_api import sync_playwright

MARKUP = "</title></script><img src=x onerror=\"document.title='run'\"> @@data@@ &amp;"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 900, "height": 700}, offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def show(page, *arguments):
    run(BINARY, "view", *arguments, "-o", "page.html")
    page.goto(Path("page.html").resolve().as_uri())


def picture(page, name=None):
    canvas = page.locator("canvas[data-state=still]")
    pixels = np.asarray(Image.open(io.BytesIO(canvas.screenshot())).convert("RGB"), dtype=int)
    if name and "SCREENSHOTS" in os.environ:
        page.locator("body").screenshot(path=Path(os.environ["SCREENSHOTS"]) / f"{name}.png")
    return pixels[3:-3, 3:-3]


def covered(pixels):
    return (pixels < 250).any(axis=2).mean()


def share(pixels, colour):
    return (abs(pixels - colour).max(axis=2) < 25).mean()


def differ(a, b):
    return (abs(a - b).max(axis=2) > 20).mean() > 0.005


def test_dragging_turns_and_scrolling_zooms(page):
    show(page, HOLE, "--as=gregory")
    first = picture(page, "isophotes")
    assert 0.05 < covered(first) < 0.7
    page.mouse.move(450, 350)
    page.mouse.down()
    page.mouse.move(560, 300, steps=5)
    page.mouse.up()
    turned = picture(page, "turned")
    assert differ(first, turned)
    page.mouse.wheel(0, 347)
    page.wait_for_function("() => camera.zoom < 1")
    assert covered(picture(page)) == pytest.approx(covered(turned) / 4, rel=0.1)
    page.click("#reset")
    assert not differ(first, picture(page))
    page.locator("canvas").press("ArrowLeft")
    assert differ(first, picture(page))


def test_each_mode_shows_something_else(page):
    show(page, HOLE)
    seen = [picture(page)]
    for shading in ("mean", "gaussian", "plain"):
        page.select_option("#shading", shading)
        seen.append(picture(page, shading))
        assert page.is_visible("#legend") == (shading != "plain")
    page.check("#net")
    seen.append(picture(page, "net"))
    assert all(differ(a, b) for k, a in enumerate(seen) for b in seen[:k])


def test_a_sphere_has_curvature_one_and_a_saddle_less_than_none(page):
    show(page, ROOT / "examples/sphere-triangle.sp", "--shading=gaussian")
    red, _, blue = picture(page).reshape(-1, 3).mean(axis=0)
    assert page.inner_text("#high") == "+1" and red > blue + 5
    run(BINARY, "net", "polynomial", "u^2 - v^2", "--sides=6", "--graph", "-o", "saddle.json")
    show(page, "saddle.json", "--shading=gaussian")
    red, _, blue = picture(page).reshape(-1, 3).mean(axis=0)
    assert blue > red + 5


@pytest.mark.parametrize("tags", ["", "t crease 8/1/0 4 5 5 6 6 7 7 4 10"])
def test_just_the_unproved_seams_are_marked(page, tags):
    Path("mesh.obj").write_text((ROOT / "examples/cube.obj").read_text() + tags)
    run(BINARY, "spline", "mesh.obj", "-o", "surface.json")
    show(page, "surface.json")
    pixels = picture(page, "creased" if tags else "smooth")
    assert share(pixels, [16, 140, 90]) > 0.001
    assert (share(pixels, [230, 30, 20]) > 0.001) == (page.locator("#unproved li").count() > 0) == bool(tags)
    page.uncheck("#seams")
    assert share(picture(page), [230, 30, 20]) == 0
    show(page, "surface.json", "--unchecked")
    assert "not checked" in page.inner_text("#summary")


def test_text_stays_text_on_a_page_and_in_a_study(page):
    show(page, HOLE, "--title", MARKUP)
    assert covered(picture(page)) > 0.05 and page.title() == page.inner_text("h1") == MARKUP
    study = f"title = 'T'\n[[section]]\nfigure = 'viewer'\nfile = 'example:dome'\ncaption = '''{MARKUP}'''"
    Path("study.toml").write_text(study)
    run(BINARY, "report", "study.toml", "--out=.")
    page.goto(Path("study.html").resolve().as_uri())
    frame = page.frame_locator("iframe")
    assert covered(picture(frame, "study")) > 0.05
    assert frame.locator("h1").inner_text() == MARKUP and frame.locator("img").count() == 0
    assert "study-1.svg" in Path("study.md").read_text()
