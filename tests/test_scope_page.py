"""The scope's page in headless Chromium. Pictures of it are left in build/screenshots."""

import contextlib
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, ROOT, SUBNYQ
from scoped import Scope, scoped
from served import served, wait_until

pytestmark = pytest.mark.slow

# The browser can reach the loopback address and nothing else.
OPTIONS = [
    "--headless",
    "--no-sandbox",  # which root must do without
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--no-pings",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url):
        size = {"width": 1366, "height": 700, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get(url)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        script = "const found = document.querySelector(arguments[0]); return found?.innerText"
        return self.driver.execute_script(script, selector) or ""

    def wait_for(self, selector, pattern):
        found = []
        try:
            wait_until(lambda: found.append(re.search(pattern, self.text(selector))) or found[-1])
        except AssertionError:
            pytest.fail(f"{selector} shows {self.text(selector)!r}")
        return found[-1]

    def type(self, selector, text):
        self.find(selector).clear()
        self.find(selector).send_keys(text)

    def press(self, selector):
        wait_until(self.find(selector).is_enabled)
        self.find(selector).click()

    def send_headers(self, **headers):
        """The browser adds these to each request from now on."""
        self.driver.execute_cdp_cmd("Network.enable", {})
        self.driver.execute_cdp_cmd("Network.setExtraHTTPHeaders", {"headers": headers})

    def photograph(self, name):
        (BUILD / "screenshots").mkdir(exist_ok=True)
        self.driver.save_screenshot(BUILD / "screenshots" / f"{name}.png")


@contextlib.contextmanager
def browser():
    from selenium import webdriver  # which only `make test-slow` installs

    chromium, chromedriver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and chromedriver  # or Selenium would try to download them
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for option in OPTIONS:
        options.add_argument(option)
    with webdriver.Chrome(options, webdriver.ChromeService(chromedriver)) as driver:
        yield Page(driver)


@pytest.fixture
def page():
    with browser() as opened:
        yield opened
        log = opened.driver.get_log("browser")
        assert [entry for entry in log if entry["source"] != "network"] == []


def test_the_page_follows_the_axis_and_commands_the_board(page, tmp_path):
    """The axis swings through 0.4 mm at 250 Hz, and the signal drops out once."""
    motion = ("--motion", "sine:amplitude=200um,frequency=250Hz", "--pitch", "20um")
    encoder = ("--encoder", "gain=1.1,skew=5deg,sin-offset=10%")
    with (
        served(*motion, *encoder, "--event", "dropout:at=0.3s,for=10ms") as port,
        scoped(port, tmp_path) as scope,
    ):
        page.open(scope.url)
        page.wait_for("#status", "lost")
        page.wait_for("#advice", r"zero or home the axis\.$")
        assert "no-signal" in page.text("#flags-seen")
        assert (page.text("#position-unit"), page.text("#referenced")) == ("mm", "Not referenced")
        page.photograph("lost")

        page.type("[data-action=zero] input", "-12345mm")
        page.press("#zero")
        page.wait_for("#status", "Tracking")
        page.wait_for("#referenced", "Referenced")
        page.press("#clear")
        page.wait_for("#flags-seen", "No row flagged")
        seen = []
        wait_until(
            lambda: seen.append(float(page.text("#position"))) or max(seen) - min(seen) > 0.2
        )
        assert seen == pytest.approx([-12345] * len(seen), abs=0.401)
        assert page.find("#position").rect["x"] >= 0  # or its sign would be cut off
        page.wait_for("#velocity-peak", r"peak 31[3-6](\.\d)? mm/s")
        page.wait_for("#spectrum-note", r"±(199|200|201) µm at 250 Hz")
        page.wait_for("#bars", r"(?s)60\.6 %.*6\.1 %.*0\.0 %.*1\.100.*5\.0°")
        page.photograph("zeroed")

        page.press("#show-settings")
        page.type("#setting-order", "9")
        page.press("#apply")
        page.wait_for("#latest", r"(?s)failed.*from 1 to 8")
        page.photograph("refused")
        markup = "<b id='planted'>x</b>"
        page.type("#setting-order", markup)
        page.press("#apply")
        page.wait_for("#latest pre", markup)
        assert page.driver.find_elements("id", "planted") == []

        page.press("#settings [type=reset]")
        page.type("#setting-lines", "512")
        page.press("#apply")
        page.wait_for("#position-unit", "rev")
        wait_until(lambda: page.find("#setting-pitch").get_property("value") == "none")

        first = page.driver.current_window_handle
        page.driver.switch_to.new_window("window")
        page.open(scope.url)
        page.wait_for("#latest", "lines=512")
        page.press("#record")
        page.wait_for("#latest", "running")
        page.driver.close()
        page.driver.switch_to.window(first)
        rows = scope.get()["rows"]
        scope.wait_for(lambda state: state["rows"] > rows + 300)
        page.press("#stop")
        page.wait_for("#latest", "done.*Download")
        assert next(tmp_path.glob("*.csv")).read_text().startswith("time_s,position_rev,")


def test_foreign_requests_are_refused_and_a_missing_board_shows(page, tmp_path):
    link = tmp_path / "port"
    with contextlib.ExitStack() as board:
        link.symlink_to(board.enter_context(served("--motion", "ramp:from=2345")))
        with scoped(link, tmp_path) as scope:
            page.open(scope.url)
            page.send_headers(Origin="http://foreign.test")
            page.driver.refresh()
            page.wait_for("body", "the Origin is not this scope's")
            page.send_headers()
            status, reason = scope.request("GET", "/", Host=f"foreign.test:{scope.port}")
            assert (status, b"the Host is not this scope's" in reason) == (403, True)

            page.open(scope.url)
            page.wait_for("#position", r"^\d{4}")
            link.unlink()
            board.close()
            page.wait_for("#status", "No board")
            assert page.text("#position") == "–"
            page.photograph("unplugged")
            link.symlink_to(board.enter_context(served("--motion", "ramp:from=-2345")))
            page.wait_for("#notice", "The board restarted")
            page.wait_for("#position", r"^-\d")
        page.wait_for("#status", "No scope")
        assert page.text("#position") == "–"


def test_the_demo_shows_its_imperfect_encoder(page, tmp_path):
    """Its picture is docs/images/scope.png."""
    command = [ROOT / "sw/host/scope/demo", SUBNYQ, tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            scope = Scope(demo)
            scope.wait_for(lambda state: state["rows"] > 10000)
            page.open(scope.url)
            page.wait_for("#bars", r"(?s)3\.6 %.*-2\.4 %.*1\.0[78].*[34]\.\d°")
            page.wait_for("#periodic-note", "if calibrated")
            page.wait_for("#flags-seen", "bridged")
            page.wait_for("body", r"(?s)can be trusted.*Vibration ±")
            page.photograph("scope")
        finally:
            demo.terminate()
    page.wait_for("#status", "No scope")
