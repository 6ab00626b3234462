"""Times the viewer's frames in Chromium without a graphics card, in a window of 1280 by 800 pixels.

python benches/viewer.py target/release/polypatch MESH.obj
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

TURNING = """(factor) => {
    reset(), zoom(factor);
    const time = (state) => {
        const start = performance.now();
        paint(state);
        return performance.now() - start;
    };
    const times = Array.from({ length: 100 }, () => (turn(9, 2), time("moving"))).sort((a, b) => a - b);
    return [times[50], times[95], time("still")];
}"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        surface, html = Path(scratch, "surface.json"), Path(scratch, "page.html")
        for job in (["spline", sys.argv[2], "-o", str(surface)], ["view", str(surface), "-o", str(html)]):
            subprocess.run([sys.argv[1], *job], check=True, capture_output=True)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(html.as_uri())
        print(f"{page.inner_text('h1')}, {html.stat().st_size / 1e6:.1f} MB")
        for factor in (1, 10):
            median, slow, still = page.evaluate(TURNING, factor)
            print(f"zoom {factor}: {median:.0f} ms a frame, 95% under {slow:.0f} (target 30); at rest {still:.0f}")
