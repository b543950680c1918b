"""The three browser engines, each driven through WebDriver, and a server that notes script errors.

Playwright drives only its own builds of Firefox and WebKit. WebDriver drives the system's.
"""

import io
import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

from PIL import Image
from selenium import webdriver
from selenium.webdriver.webkitgtk.service import Service as WebKitService

from tests.site.serving import Quiet
from tests.support import unavailable

PATIENCE = 90  # seconds for a page to load, or for a script to end
NOTE_ERRORS = b"""<script>
  window.problems = [];
  addEventListener("error", (e) => problems.push(e.message ?? e.target.outerHTML), true);
  addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)));
</script>"""


class NotingErrors(Quiet):
    """WebDriver cannot run a script before a page's own, so the server adds one to each page."""

    def do_GET(self):
        path = Path(self.translate_path(self.path))
        if path.suffix != ".html" or not path.exists():
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.end_headers()
        self.wfile.write(path.read_bytes().replace(b"<head>", b"<head>" + NOTE_ERRORS, 1))


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or unavailable(f"{names[0]} is not on the path: see CONTRIBUTING.md")


def chromium(stack):
    options = webdriver.ChromeOptions()
    options.binary_location = program("chromium", "google-chrome")
    for flag in ("--headless", "--disable-background-networking", "--disable-component-update"):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # it does not start as root otherwise
    return webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver")))


def firefox(stack):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("--headless")
    return webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver")))


def webkit(stack):
    """It cannot run without a screen, so it gets a virtual one."""
    driver = program("WebKitWebDriver")
    command = [program("Xvfb"), "-displayfd", "1", "-screen", "0", "1600x1200x24"]
    screen = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    stack.callback(screen.terminate)
    environment = os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}"}
    return webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), WebKitService(driver, env=environment))


@contextmanager
def started(engine):
    """Start `chromium`, `firefox` or `webkit`, and give its driver."""
    with ExitStack() as stack:
        driver = engine(stack)
        stack.callback(driver.quit)
        driver.set_page_load_timeout(PATIENCE)
        driver.set_script_timeout(PATIENCE)
        yield driver


def resize(driver, width, height):
    """Give the page itself this size, without the window's bars. Firefox needs 500 px or more."""
    driver.set_window_size(width, height)
    bars = driver.execute_script("return [outerWidth - innerWidth, outerHeight - innerHeight]")
    driver.set_window_size(width + bars[0], height + bars[1])


def screenshot(driver):
    return Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
