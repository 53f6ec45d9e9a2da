import base64
import os
import shutil

import numpy as np
import pytest
from drawn import stop
from headless import browser_page

from dynsim.result.reporting import write_report

BARS = "[...document.querySelectorAll('.bar')].map(bar => bar.getBBox().width)"
CLOCK = "document.querySelector('output').textContent"
INPUT = "document.querySelector('input')"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "worn.html"
    write_report(stop("worn"), path)
    return path


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None or os.name != "posix":
        assert not os.environ.get("CI"), "CI must install chromium"
        pytest.skip("needs chromium on PATH, and POSIX pipes")
    with browser_page(program, tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def page(browser, report):
    browser.call("Emulation.clearDeviceMetricsOverride")
    browser.open(report)
    yield browser
    assert browser.seen("Runtime.exceptionThrown") == []
    assert browser.seen("Log.entryAdded") == []  # also what the page's own policy blocked


def test_the_page_asks_for_nothing_outside_itself_and_its_pictures_load(page, report):
    asked = [each["request"]["url"] for each in page.seen("Network.requestWillBeSent")]
    assert [url for url in asked if not url.startswith("data:")] == [report.as_uri()]
    assert page.value("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4


def test_the_slider_starts_at_the_highest_force_and_follows_the_keys(page):
    result = stop("worn")
    figures = result.summary.brakes.main
    most = figures.most_loaded_pad
    longest = max(bars := page.value(BARS))
    assert bars.index(longest) == 22 * (most.band - 1) + most.pad - 1

    page.value(f"{INPUT}.focus()")
    page.press("Home", 36)
    assert page.value(BARS) == [0] * 44
    page.press("End", 35)
    assert page.value(CLOCK).startswith(f"{result.time[-1]:.3f} s")
    shown = np.array(page.value(BARS)) / longest * figures.peak_pad_force
    assert shown == pytest.approx(result["brakes/main/pad_normal_force"][-1].ravel(), rel=0.03)


def test_play_moves_the_slider_to_its_end(page):
    page.value(f"{INPUT}.value = {INPUT}.max - 3; document.querySelector('button').click()")
    assert page.value(
        "new Promise(done => setInterval(() =>"
        " document.querySelector('button').textContent == 'Play'"
        f" && done({INPUT}.value == {INPUT}.max), 20))"
    )
    assert page.value(CLOCK).startswith(f"{stop('worn').time[-1]:.3f} s")


def test_the_page_fits_a_phone(page):
    size = {"width": 380, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    page.call("Emulation.setDeviceMetricsOverride", **size)
    assert page.value("document.documentElement.scrollWidth") <= 380


def test_in_print_no_table_is_wider_than_its_place_and_the_controls_are_gone(page):
    assert base64.b64decode(page.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    size = {"width": 680, "height": 1000, "deviceScaleFactor": 1, "mobile": False}  # A4's 180 mm
    page.call("Emulation.setDeviceMetricsOverride", **size)
    page.call("Emulation.setEmulatedMedia", media="print")
    too_wide = page.value(
        "[...document.querySelectorAll('.table')]"
        ".filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.innerText)"
    )
    is_shown = page.value(f"{INPUT}.checkVisibility()")
    page.call("Emulation.setEmulatedMedia", media="")
    assert (too_wide, is_shown) == ([], False)
