"""The viewer in headless browsers, used as a person would."""

import io
import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from browsers import in_firefox, screenshot_path
from common import BINARY, HOLE, ROOT, run
from PIL import Image

G1, G2, CREASE, REFUTED, CHOSEN = [16, 140, 90], [140, 60, 200], [0, 0, 0], [230, 30, 20], [255, 0, 200]
MARKUP = "</title></script><img src=x onerror=\"document.title='run'\"> @@data@@ &amp;"


def show(page, *arguments):
    run(BINARY, "view", *arguments, "-o", "page.html")
    page.goto(Path("page.html").resolve().as_uri())


def picture(page, name=None):
    canvas = page.locator("canvas[data-state=still]")
    shot = canvas.screenshot(style="#legend, #readout { visibility: hidden }")
    pixels = np.asarray(Image.open(io.BytesIO(shot)).convert("RGB"), dtype=int)
    if name:
        page.locator("body").screenshot(path=screenshot_path(name))
    return pixels[3:-3, 3:-3]


def covered(pixels):
    return (pixels < 250).any(axis=2).mean()


def mean_colour(pixels):
    return pixels[(pixels < 250).any(axis=2)].mean(axis=0)


def share(pixels, colour):
    return (abs(pixels - colour).max(axis=2) < 25).mean()


def numbers(text):
    return [float(word) for word in re.findall(r"(?<![\w.])-?\d[\d.]*(?:e[-+]?\d+)?", text)]


def point_at(page, x, y):
    """The numbers that the viewer gives for a pixel of its canvas: any patch, u, v, x, y, z, and both curvatures."""
    picture(page)
    page.locator("canvas").hover(position={"x": x, "y": y})
    return numbers(page.inner_text("#readout"))


def saddle():
    run(BINARY, "net", "polynomial", "u*v", "--sides=4", "--graph", "-o", "saddle.json")
    return "saddle.json"


def cube(*flags, tags=""):
    Path("mesh.obj").write_text((ROOT / "examples/cube.obj").read_text() + tags)
    run(BINARY, "spline", "mesh.obj", *flags, "-o", "surface.json")
    return "surface.json"


LID = "t crease 8/1/0 4 5 5 6 6 7 7 4 10"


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
    red, _, blue = mean_colour(picture(page))
    assert page.input_value("#high") == "1" and red > blue + 20
    run(BINARY, "net", "polynomial", "u^2 - v^2", "--sides=6", "--graph", "-o", "saddle.json")
    show(page, "saddle.json", "--shading=gaussian")
    red, _, blue = mean_colour(picture(page))
    assert blue > red + 20


def test_the_legend_spans_a_saddle_and_says_when_it_clips(page):
    show(page, saddle(), "--shading=gaussian")
    whole = picture(page, "saddle")
    assert [page.input_value(end) for end in ("#low", "#high")] == ["-1", "1"] and page.is_visible("#zero")
    assert page.inner_text("#clipping") == "The samples run from -1 to -0.111."
    page.fill("#low", "-0.4")
    page.press("#low", "Enter")
    assert differ(whole, picture(page, "clipped")) and "clipped" in page.inner_text("#clipping")
    page.fill("#low", "5")
    page.press("#low", "Enter")
    assert page.input_value("#low") == "-0.4"
    page.click("#whole")
    assert not differ(whole, picture(page)) and "clipped" not in page.inner_text("#clipping")
    show(page, "saddle.json", "--shading=gaussian", "--range=-1/2,-1/5")
    assert "below and" in page.inner_text("#clipping") and not page.is_visible("#zero")
    assert (
        subprocess.run([BINARY, "view", "saddle.json", "--range=1,1"], capture_output=True, check=False).returncode == 2
    )


def test_a_curvature_has_the_legends_colour_however_the_light_falls(page):
    show(page, ROOT / "examples/sphere-triangle.sp", "--shading=gaussian", "--range=0,4")
    page.uncheck("#seams")
    pixels = picture(page)
    assert share(pixels, page.evaluate("data.colours[64]")) > 0.97 * covered(pixels) > 0.05


@pytest.mark.parametrize("source", [[HOLE, "--as=gregory"], [ROOT / "examples/toric-pentagon.trp"]])
def test_pointing_gives_what_eval_gives(page, source):
    show(page, *source)
    for pixel in ((450, 280), (410, 230), (490, 310)):
        u, v, *shown = point_at(page, *pixel)
        row = numbers(run(BINARY, "eval", *source, f"--at={u},{v}", "--curvature").splitlines()[1])
        assert shown[:3] == pytest.approx(row[:3], abs=2e-3 * page.evaluate("data.radius"))
        assert shown[3:] == pytest.approx(row[3:], rel=0.03, abs=1e-4)
    assert point_at(page, 3, 3) == []


def test_the_sign_on_a_surface_that_is_wound_inwards_is_explained(page):
    lines = (ROOT / "examples/cube.obj").read_text().splitlines()
    turned = [" ".join(["f", *line.split()[:0:-1]]) if line.startswith("f ") else line for line in lines]
    Path("inward.obj").write_text("\n".join(turned))
    run(BINARY, "spline", "inward.obj", "-o", "inward.json")
    for name, sign in ((cube(), 1), ("inward.json", -1)):
        show(page, name, "--shading=mean")
        patch, u, v, *_, mean, _ = point_at(page, 440, 250)
        row = run(BINARY, "eval", name, f"--patch={patch:.0f}", f"--at={u},{v}", "--curvature").splitlines()[1]
        assert mean < 0 and sign * mean == pytest.approx(numbers(row)[3], rel=0.03)
        assert ("opposite sign" in page.inner_text("#sign")) == (sign < 0)


@pytest.mark.parametrize("scale", [1e-6, 2e6])
def test_curvature_is_told_from_rounding_at_any_size(page, scale):
    sphere = json.loads(run(BINARY, "net", "copy", ROOT / "examples/sphere-triangle.sp", "--json"))
    sphere["points"] = [[*(float(x) * scale for x in point[:3]), point[3]] for point in sphere["points"]]
    Path("sphere.json").write_text(json.dumps(sphere))
    show(page, "sphere.json", "--shading=mean", "--range=-2,2")
    assert point_at(page, 450, 280)[-1] == pytest.approx(scale**-2, rel=0.01, abs=0)
    page.select_option("#shading", "gaussian")
    assert float(page.input_value("#high")) == pytest.approx(scale**-2, rel=0.01, abs=0)
    run(
        BINARY,
        "net",
        "polynomial",
        f"(u*{scale}, (v + u/3)*{scale}, (u^2 + v/7)*{scale})",
        "--sides=4",
        "-o",
        "flat.json",
    )
    show(page, "flat.json", "--shading=gaussian")
    assert page.inner_text("#clipping") == "The samples run from 0 to 0."


def test_a_plane_far_from_the_origin_has_no_curvature(page):
    vertices = [f"v {x + 10000} {y + 10000} {x + 2 * y + 10000}" for x in range(3) for y in range(3)]
    faces = [f"f {k} {k + 3} {k + 4} {k + 1}" for k in (1, 2, 4, 5)]
    Path("plane.obj").write_text("\n".join(vertices + faces))
    run(BINARY, "spline", "plane.obj", "-o", "plane.json")
    show(page, "plane.json", "--shading=mean")
    assert page.inner_text("#clipping") == "The samples run from 0 to 0."


def test_seams_show_g2_just_where_it_is_proved(page):
    show(page, cube("--steps=2"))
    pixels = picture(page, "smooth")
    assert share(pixels, G1) > 0.001 and share(pixels, G2) > 0.001 and share(pixels, REFUTED) == 0
    check = subprocess.run(
        [BINARY, "join", "--check", "surface.json", "--continuity=G2", "--json"], capture_output=True, check=False
    )
    proved = [seam for seam in json.loads(check.stdout)["seams"] if seam["result"]["verdict"] == "proved"]
    assert f"and {len(proved)} of those G2" in page.inner_text("#summary")
    page.uncheck("#seams")
    assert share(picture(page), G2) == 0
    show(page, "surface.json", "--unchecked")
    assert "not checked" in page.inner_text("#summary")


def test_a_crease_is_no_fault_unless_the_file_does_not_name_it(page):
    show(page, cube(tags=LID))
    pixels = picture(page, "creased")
    assert share(pixels, CREASE) > 0.001 and share(pixels, REFUTED) == 0 and not page.is_visible("aside")
    creases = numbers(page.inner_text("#summary"))[-1]
    Path("bare.json").write_text(
        json.dumps({k: v for k, v in json.loads(Path("surface.json").read_text()).items() if k != "creases"})
    )
    show(page, "bare.json")
    assert share(picture(page, "refuted"), REFUTED) > 0.001 and page.locator("#list option").count() == creases


def test_each_listed_seam_is_brought_into_sight(page):
    show(page, ROOT / "tests/fixtures/format-1-extended/creased-surface.json")
    assert page.is_visible("aside") and share(picture(page), CHOSEN) == 0
    show(page, cube(tags=LID))
    page.check("#listed")
    for index in range(page.locator("#list option").count()):
        page.select_option("#list", index=index)
        pixels = picture(page, "chosen")
        height, width, _ = pixels.shape
        assert share(pixels[height // 2 - 8 : height // 2 + 8, width // 2 - 8 : width // 2 + 8], CHOSEN) > 0.1
        patches = numbers(page.inner_text("#reason"))[::2]
        assert "crease" in page.inner_text("#reason") and point_at(page, width / 2 + 3, height / 2 + 3)[0] in patches
    page.select_option("#kind", "g1")
    assert page.locator("#list option").count() > 20 and share(picture(page), CHOSEN) == 0


def test_b_splines_and_a_warren_patch_show_no_false_faults(page):
    show(page, cube("--to=nurbs", "--tolerance=1e-3", "--nurbs-degree=3"))
    assert share(picture(page, "b-splines"), REFUTED) == 0 and page.inner_text("#keys") == "edge of a B-spline face"
    assert re.search(r"approximate.*distance of .*°", page.inner_text("#summary"))
    show(page, ROOT / "examples/warren-hexagon.sp", "--as=warren")
    assert covered(picture(page, "warren")) > 0.05 and page.evaluate("data.lines.length") == 6
    assert page.inner_text("#summary") == "one patch" and page.inner_text("#keys") == "edge"


def test_isophotes_stay_true_when_zoomed_far_past_the_samples(page):
    """With flat triangles the coarse picture's stripes would be polygons, and miss the fine one's."""
    pictures = []
    for resolution in (6, 48):
        show(page, cube(), f"--resolution={resolution}")
        page.locator("#stripes").fill("60")
        page.mouse.move(450, 300)
        page.mouse.wheel(0, -1000)
        page.wait_for_function("() => camera.zoom > 5")
        pictures.append(picture(page, f"zoomed-{resolution}"))
    assert covered(pictures[0]) > 0.99 and (abs(pictures[0] - pictures[1]).max(axis=2) > 60).mean() < 0.02


def test_a_slow_frame_makes_the_next_one_coarser(page):
    show(page, HOLE)
    picture(page)
    widths = page.evaluate("""() => {
        let clock = 0;
        performance.now = () => (clock += 100);
        return [1, 2, 3].map(() => (paint("moving"), canvas.width));
    }""")
    assert widths[0] > widths[1] > widths[2]


@pytest.mark.parametrize("up", "xyz")
def test_the_upward_axis_stays_upright_when_the_surface_turns(page, up):
    show(page, HOLE, f"--up={up}")
    page.locator("canvas").press("ArrowLeft")
    right, upwards, _ = (axis["xyz".index(up)] for axis in page.evaluate("camera.axes"))
    assert right == 0 and upwards > 0.3


def test_the_viewer_draws_in_firefox():
    page = run(BINARY, "view", cube(tags=LID), "--shading=mean")
    found = in_firefox(page, """() => (paint("still"), pictures.shown.pointAt(0.5, 0.5).gaussian)""", "firefox-viewer")
    assert 0 < found < 100


def test_an_embedded_viewer_leaves_the_wheel_to_its_page(page):
    text = "\\n\\n".join(["More."] * 60)
    Path("study.toml").write_text(
        f"title = 'T'\n[[section]]\nfigure = 'viewer'\nfile = 'example:dome'\n[[section]]\ntext = \"{text}\""
    )
    run(BINARY, "report", "study.toml", "--out=.")
    page.goto(Path("study.html").resolve().as_uri())
    frame = page.frames[1]
    picture(frame)
    page.mouse.move(450, 400)
    page.mouse.wheel(0, 60)
    page.wait_for_function("() => scrollY > 0")
    assert frame.evaluate("camera.zoom") == 1
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    frame.wait_for_function("() => camera.zoom > 1")
    page.emulate_media(media="print")
    assert page.is_visible("figure svg") and not page.is_visible("iframe")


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
