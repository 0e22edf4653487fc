"""The HTML report, in headless Chromium."""

import re

import pytest
from browser import browser_window, select
from corpus import SEVEN, outbreak
from selenium.webdriver import ActionChains
from selenium.webdriver.common.keys import Keys

import nj_ordered as njo

NAMES = ["</script><script>document.title='run'</script>", "<img src=x>", "a&amp;b", *"defg"]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "audit.html"
    found = njo.audit(SEVEN, NAMES, tie_break="lexicographic", bootstrap=10, sites=True)
    colors = dict.fromkeys(NAMES, "<img src=y>")
    path.write_text(found.to_html(title="<i>T", metadata=colors), "utf-8")
    with browser_window(path) as window:
        yield window


def test_verdict_tree_and_tables(page):
    assert select(page, "#verdict")[0].text.count("2 rest on a tie") == 1
    assert len(select(page, "#tree path.dependent")) == 2
    assert len(select(page, "#margins circle")) == 4
    assert page.get_log("browser") == []


def test_names_stay_text_and_nothing_is_fetched(page):
    assert {name.get_attribute("textContent") for name in select(page, ".name")} == set(NAMES)
    assert (page.title, len(select(page, "script")), select(page, "img, h1 i")) == ("<i>T", 1, [])
    assert page.execute_script("return performance.getEntriesByType('resource')") == []


def test_slider_replays_the_joins(page):
    select(page, "#order")[0].click()
    (slider,), (caption,) = select(page, "#step"), select(page, "#caption")
    slider.send_keys(Keys.HOME)
    assert not select(page, ".inner:not(.later)")
    for step in (1, 2):
        slider.send_keys(Keys.RIGHT)
        assert len(select(page, ".inner:not(.later)")) == step
    assert caption.text.startswith("Step 2 (α) joins <img src=x> + f. 3 pairs tie.")
    slider.send_keys(Keys.END)
    assert not select(page, ".later")


def test_tips_are_to_scale(page):
    tree = njo.nj(SEVEN, NAMES, tie_break="lexicographic").to_biopython()
    places = {
        x.get_attribute("textContent"): float(x.get_attribute("x")) for x in select(page, ".name")
    }
    bar = float(select(page, "#bar")[0].get_attribute("width")) - 2
    scale = bar / float(select(page, "#bar-text")[0].text.split()[0]) * len(SEVEN["a"])
    starts = [places[leaf.name] - scale * tree.distance(leaf) for leaf in tree.get_terminals()]
    assert max(starts) - min(starts) < 0.01


def test_a_click_on_an_edge_gives_its_members_and_evidence(page):
    (reach,) = select(page, '.inner[data-step="2"] .reach')
    ActionChains(page).move_to_element(reach).click().perform()
    assert select(page, "#members")[0].text == "<img src=x>, f"
    assert "another tie-break loses it" in select(page, "#evidence")[0].text


def test_the_table_sorts(page):
    for order in ("1234", "4321"):
        select(page, "#groups th")[0].click()
        assert "".join(cell.text for cell in select(page, "#groups td:first-child")) == order


def test_the_taxa_sort_and_the_methods_show(page):
    select(page, "#taxa th")[0].click()
    assert [cell.text for cell in select(page, "#taxa td:first-child")] == sorted(NAMES)
    assert "10 bootstrap replicates" in select(page, "#methods")[0].text


@pytest.mark.slow
def test_a_large_tree_on_a_phone(page, rng, tmp_path):
    found = njo.audit(outbreak(rng, 600), [f"taxon{i}." for i in range(600)], budget=0, runs=1)
    (tmp_path / "large.html").write_text(found.to_html(root="midpoint"), "utf-8")
    page.switch_to.new_window()
    size = {"width": 375, "height": 700, "deviceScaleFactor": 1, "mobile": True}
    page.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page.get((tmp_path / "large.html").as_uri())
    assert page.execute_script("return document.documentElement.scrollWidth") == 375
    assert not re.search(r"and [\d,]+ more", page.execute_script("return document.body.innerText"))
    select(page, "#search")[0].send_keys("ON577.")
    (name,), (canvas,) = select(page, ".match .name"), select(page, "#canvas")
    assert name.text == "taxon577."
    assert 0 < name.rect["y"] - canvas.rect["y"] < canvas.rect["height"]
    select(page, "#fit")[0].click()
    assert select(page, "#tree")[0].rect["height"] <= canvas.rect["height"]
    assert page.get_log("browser") == []
    page.close()
    page.switch_to.window(page.window_handles[0])
