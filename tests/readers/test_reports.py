"""The committed reports and a user's own, in Chromium and in Firefox."""

import re
from html import escape
from pathlib import Path
from xml.etree import ElementTree

import pytest
from browsers import in_firefox, screenshot_path
from common import BINARY, ROOT, run

PAGES = sorted((ROOT / "reports").glob("*.html"))
# The elements of MathML Core, section 3: those that hold text, those with a fixed number of children, and rows.
TOKENS = {"mi", "mn", "mo", "mtext"}
CHILDREN = dict.fromkeys(["msub", "msup", "munder", "mover", "mfrac", "mroot"], 2) | {
    "msubsup": 3,
    "munderover": 3,
    "mspace": 0,
}
ROWS = {"math", "mrow", "msqrt", "mstyle", "mpadded", "mphantom", "mtable", "mtr", "mtd"}

# Whatever is cut off, scrolls, or sticks out of the page.
OVERFLOWING = """(page = document) => [page.documentElement, ...page.querySelectorAll(".wide, .formula, figure, pre")]
    .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.tagName === "DIV" && box.scrollHeight > box.clientHeight + 1)
    .map((box) => page.title + ": " + box.textContent.slice(0, 60))"""
CAPTIONS = [
    "A caption that goes on " * 9,
    "五角形の穴を埋める曲面の等照度線" * 6,
    "קווי תאורה שווה על משטח בעל 5 צלעות. " * 5,
]


def is_valid(formula):
    def holds(element):
        tags = {child.tag for child in element}
        if element.tag in TOKENS:
            return not tags and not re.search(r"&\w+;|\\", element.text or "")
        has_text = (element.text or "").strip() or any((child.tail or "").strip() for child in element)
        is_table = {"mtable": tags <= {"mtr"}, "mtr": tags <= {"mtd"}}.get(element.tag, not tags & {"mtr", "mtd"})
        return not has_text and is_table and (element.tag in ROWS or CHILDREN.get(element.tag) == len(element))

    return all(map(holds, ElementTree.fromstring(formula).iter()))


def test_the_check_of_formulas_can_fail():
    assert is_valid("<math><msup><mi>sin</mi><mn>2</mn></msup></math>")
    for wrong in ("<msup><mspace/><mi>sin</mi><mn>2</mn></msup>", "<mtext>&amp;nbsp;</mtext>", "<merror/>", "x"):
        assert not is_valid(f"<math>{wrong}</math>")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.stem)
def test_formulas_are_valid_and_no_script_is_left_raw(path):
    html = path.read_text()
    assert [formula for formula in re.findall(r"<math.*?</math>", html) if not is_valid(formula)] == []
    prose = re.sub(r"<(math|svg|code|style|iframe)\b.*?</\1>|<[^>]*>", "", html, flags=re.DOTALL)
    assert 'class="latex"' not in html and not re.findall(r".{0,20}[_^\\].{0,20}", prose)


@pytest.mark.parametrize(("media", "width"), [("screen", 1280), ("screen", 1024), ("print", 690)])
def test_everything_fits_a_laptop_and_a_sheet_of_paper(page, media, width):
    page.emulate_media(media=media)
    page.set_viewport_size({"width": width, "height": 800})
    found = []
    for path in PAGES:
        page.goto(path.as_uri())
        found += page.evaluate(f"() => ({OVERFLOWING})()")
    assert found == []
    page.set_viewport_size({"width": 200, "height": 800})
    page.goto((ROOT / "reports/schemes.html").as_uri())
    assert page.evaluate(f"() => ({OVERFLOWING})()")


def test_everything_fits_in_firefox():
    pages = sorted(PAGES, key=lambda path: path.stem != "karciauskas")
    frames = "".join(
        f'<iframe width="1240" height="880" srcdoc="{escape(path.read_text())}"></iframe>' for path in pages
    )
    each = f"() => Array.from(document.querySelectorAll('iframe'), (frame) => ({OVERFLOWING})(frame.contentDocument))"
    assert in_firefox(f"<meta charset=utf-8><body>{frames}</body>", each, "firefox-report") == [[]] * len(PAGES)


def test_every_link_leads_somewhere_and_each_page_leads_back(page):
    for path in PAGES:
        page.goto(path.as_uri())
        targets = page.eval_on_selector_all("a", "(all) => all.map((link) => link.getAttribute('href'))")
        anchors = {"#"} | set(page.eval_on_selector_all("[id]", "(all) => all.map((own) => '#' + own.id)"))
        assert all(target in anchors or (path.parent / target).is_file() for target in targets)
        assert ("index.html" in targets) == (path.stem != "index")
        headings = page.locator("h2").all_inner_texts()
        assert page.locator("nav a").all_inner_texts() == (headings if len(headings) > 2 else [])
    page.goto((ROOT / "reports/index.html").as_uri())
    assert page.locator("h1 + nav").count() == 1
    page.click("nav >> text=All reports")
    assert page.evaluate("scrollY") > 1000


def test_a_dark_screen_gets_dark_paper_and_a_printer_does_not(page):
    page.goto((ROOT / "reports/schemes.html").as_uri())
    for media, scheme, is_dark in (("screen", "light", False), ("screen", "dark", True), ("print", "dark", False)):
        page.emulate_media(media=media, color_scheme=scheme)
        page.screenshot(path=screenshot_path(f"report-{media}-{scheme}"))
        colours = page.evaluate("['color', 'backgroundColor'].map((key) => getComputedStyle(document.body)[key])")
        ink, paper = (int(re.search(r"\d+", colour)[0]) for colour in colours)
        assert abs(ink - paper) > 180 and (paper < ink) == is_dark


def test_captions_and_titles_wrap_in_any_script(page):
    sections = "".join(f"[[section]]\nfigure = 'polygon'\nsides = 5\ncaption = '{caption}'\n" for caption in CAPTIONS)
    Path("study.toml").write_text("title = 'T'\ntext = 'In prose, $`\\sin^2 s_{i-1}`$.'\n" + sections)
    run(BINARY, "report", "study.toml", "--out=.")
    page.goto(Path("study.html").resolve().as_uri())
    page.screenshot(path=screenshot_path("captions"), full_page=True)
    assert page.locator("p math msub").count() == 1 and page.evaluate(f"() => ({OVERFLOWING})()") == []
    for caption, shown in zip(CAPTIONS, page.locator("figcaption").all(), strict=True):
        assert shown.inner_text() == caption.strip() and shown.bounding_box()["height"] > 40
    starts = """(caption) => {
        const range = new Range();
        range.setStart(caption.firstChild, 0), range.setEnd(caption.firstChild, 1);
        return range.getBoundingClientRect().x - caption.getBoundingClientRect().x;
    }"""
    assert [shown.evaluate(starts) > 300 for shown in page.locator("figcaption").all()] == [False, False, True]
    for caption in CAPTIONS:
        page.set_content(run(BINARY, "plot", "polygon", "--sides=5", "--title", caption))
        lines = page.eval_on_selector_all(
            "svg > text", "(all) => all.map((line) => line.getBBox()).map((b) => [b.x, b.width, b.height])"
        )
        assert len(lines) > 2 and all(0 <= x and x + width <= 520 and height > 12 for x, width, height in lines)
        assert (page.locator("text[direction=rtl]").count() > 0) == (caption == CAPTIONS[2])
