"""The HTML report, in headless Chromium."""

import os
import shutil

import pytest
from corpus import SEVEN
from selenium import webdriver
from selenium.webdriver.common.keys import Keys

import nj_ordered as njo

NAMES = ["</script><script>document.title='run'</script>", "<img src=x>", "a&amp;b", *"defg"]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    browser, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (browser and driver):
        if os.environ.get("CI"):
            pytest.fail("CI must have Chromium")
        pytest.skip("chromium and chromedriver are not on the PATH")
    path = tmp_path_factory.mktemp("report") / "audit.html"
    path.write_text(
        njo.audit(SEVEN, NAMES, tie_break="lexicographic").to_html(title="<i>T"), "utf-8"
    )
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    unneeded = ["gpu", "dev-shm-usage", "background-networking", "component-update", "sync"]
    flags = ["headless", *(f"disable-{feature}" for feature in unneeded)]
    for flag in flags + ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as window:
        window.get(path.as_uri())
        yield window


def select(page, selector):
    return page.find_elements("css selector", selector)


def test_verdict_tree_and_tables(page):
    assert select(page, "#verdict")[0].text.startswith("Support was not measured")
    assert len(select(page, "#tree path.dependent")) == 2
    assert len(select(page, "#margins circle")) == 4
    assert page.get_log("browser") == []


def test_names_stay_text_and_nothing_is_fetched(page):
    assert {name.get_attribute("textContent") for name in select(page, ".name")} == set(NAMES)
    assert (page.title, len(select(page, "script")), select(page, "img, i")) == ("<i>T", 1, [])
    assert page.execute_script("return performance.getEntriesByType('resource')") == []


def test_slider_replays_the_joins(page):
    (slider,), (caption,) = select(page, "#step"), select(page, "#caption")
    slider.send_keys(Keys.HOME)
    assert not select(page, "#tree g:not(.later)")
    for step in (1, 2):
        slider.send_keys(Keys.RIGHT)
        assert len(select(page, "#tree g:not(.later)")) == step
        assert select(page, "#tree .current text")[0].get_attribute("textContent") == str(step)
    assert caption.text.startswith("Step 2 (α) joins <img src=x> + f. 3 pairs tie.")
    slider.send_keys(Keys.END)
    assert not select(page, ".later")


def test_overview_hides_the_names(page):
    for shown in (False, True):
        select(page, "#whole")[0].click()
        assert select(page, ".name")[0].is_displayed() == shown
