import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

from splashdown.report.api import write_report
from tests.report.pages import report

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,900"
)


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in (*FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}"):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root without it
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.mark.browser
def test_the_page_stands_alone_and_shows_names_as_text(browser, make_result, scatter, tmp_path):
    name = "<i>x</i><script>alert(1)</script>"
    make_result(tmp_path / "jobs" / "a", scatter(30), settings={"vehicle.name": name})
    failure = {0: {"status": 4, "reason": "<i>why</i>"}}
    make_result(tmp_path / "jobs" / "b", scatter(30, seed=1), changes=failure)
    write_report([tmp_path / "jobs"], tmp_path / "out")
    page = (tmp_path / "out" / "report.html").rename(tmp_path / "alone.html")

    browser.get(page.as_uri())
    assert [heading.text for heading in browser.find_elements(By.TAG_NAME, "h2")][:8] == [
        "Does the payload reach orbit?",
        "Where does the stage fall?",
        "Where does everything fall, and what is to be kept clear?",
        "Was the heat-flux limit kept?",
        "What loads did the vehicle bear?",
        "Did the guidance stay healthy and within its cycle?",
        "Which dispersion drives the spread?",
        "Which flights were worst?",
    ]
    widths = browser.execute_script("return [...document.images].map(i => i.naturalWidth)")
    assert len(widths) >= 9
    assert min(widths) > 0
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.get_log("browser") == []
    assert browser.execute_script("return document.body.scrollWidth <= innerWidth")

    text = browser.find_element(By.TAG_NAME, "body").text
    assert name in text
    assert "<i>why</i>" in text
    assert browser.find_elements(By.CSS_SELECTOR, "script, i") == []

    figure = browser.find_element(By.CSS_SELECTOR, "details img")
    assert not figure.is_displayed()
    browser.find_element(By.TAG_NAME, "summary").click()
    assert figure.is_displayed()


@pytest.mark.browser
def test_the_verdict_leads_the_page_over_the_arctic(browser, make_result, scatter, tmp_path):
    make_result(
        tmp_path,
        scatter(119),
        "earth=ellipsoid",
        "noise=range",
        place=(83, 179),
        heading=270,
        samples=2,
    )
    (tmp_path / "zones.txt").write_text("80-00N 150-00E, 87-00N 180-00E, 80-00N 150-00W")
    report(tmp_path, tmp_path / "zones.txt", drawn=["hazard"])

    browser.get((tmp_path / "report.html").as_uri())
    first = browser.find_element(By.CSS_SELECTOR, "h1 + p")
    assert first.text == "The 97 % hazard areas fit the zones."
    assert browser.find_element(By.CSS_SELECTOR, "#hazard img").get_property("naturalWidth") > 0
