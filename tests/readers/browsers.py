"""Pages in headless browsers. SCREENSHOTS names a folder to keep pictures in."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

# Firefox prints what a page gives to `dump`, and asks no server for anything.
PREFERENCES = {"browser.dom.window.dump.enabled": True, "network.proxy.type": 0, "network.dns.disabled": True}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    """A page of Chromium, which may have no error and may load nothing but files."""
    page, faults = browser.new_page(viewport={"width": 900, "height": 700}, offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith("file:") or faults.append(request.url))
    yield page
    page.close()
    assert not faults


def screenshot_path(name):
    return Path(os.environ.get("SCREENSHOTS", ".")).resolve() / f"{name}.png"


def in_firefox(html, function, name):
    """What a function of JavaScript returns once a page has loaded in Firefox."""
    script = f"<script>onload = () => dump(`RESULT ${{JSON.stringify(({function})())}}\\n`)</script>"
    Path("firefox.html").write_text(html.replace("</body>", script + "</body>"))
    profile = Path("profile").resolve()
    profile.mkdir(exist_ok=True)
    (profile / "user.js").write_text("".join(f'user_pref("{k}", {json.dumps(v)});' for k, v in PREFERENCES.items()))
    command = ["firefox-esr", "--headless", "--profile", profile, "--window-size=1280,900", "--screenshot"]
    command += [screenshot_path(name), Path("firefox.html").resolve().as_uri()]
    environment = os.environ | {"HOME": str(profile)}
    printed = subprocess.run(command, check=True, capture_output=True, text=True, env=environment, timeout=120).stdout
    return json.loads(printed.split("RESULT ")[1].splitlines()[0])
