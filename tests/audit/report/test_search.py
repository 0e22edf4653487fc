"""The page's search, which answers as `Audit.ask` does."""

import re

import pytest
from browser import browser_window, select
from simulated import simulations

import nj_ordered as njo
from nj_ordered._audit.questions.answer import ask, clades_under

ROWS = simulations.on_a_tree(0, 300, 1500, per_branch=1.5, missing=0.01).sequences
ROWS["far, away"] = "ACGT" * 25 + ROWS.pop("s0000")[100:]
WARDS = {name: f"ward {index // 4}" for index, name in enumerate(ROWS)}


@pytest.fixture(scope="module")
def found():
    return njo.audit(njo.distances(ROWS, "snp"), bootstrap=20, budget=0, runs=1)


@pytest.fixture(scope="module")
def page(found, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "audit.html"
    path.write_text(found.to_html(root=["s0007"], metadata=WARDS), "utf-8")
    with browser_window(path) as window:
        window.set_window_size(1200, 900)
        yield window
        assert window.get_log("browser") == []


def search(page, text):
    script = """
        byId("search").value = arguments[0];
        byId("search").dispatchEvent(new Event("input"));
        return [...byId("evidence").children].map((line) => line.textContent);
    """
    return page.execute_script(script, text)


@pytest.mark.slow
def test_a_name_shows_on_opening_where_it_has_room(page):
    script = "return leaves.filter((x) => x.label.style.display !== 'none').map((x) => x.name)"
    shown = page.execute_script(script)
    assert "far, away" in shown
    assert len(shown) < 60


@pytest.mark.slow
def test_the_answers_are_those_of_python(page, found, rng):
    groups = [sorted(edge.split) for edge in found.edges[::9]]
    groups += [sorted({*ROWS} - {*group}) for group in groups]
    clades = clades_under(found, ["s0007"])
    near = [group[1:] + groups[0][:1] for group in groups]
    drawn = [rng.choice(sorted(ROWS), size, False).tolist() for size in (1, 2, 3, 9, 298, 299, 300)]
    for names in groups + near + drawn:
        assert search(page, "; ".join(names)) == str(ask(found, names, clades)).splitlines()


def test_commas_spaces_values_and_unknown_names(page, found):
    two = str(found.ask(["s0001", "s0002"])).splitlines()
    assert search(page, "s0001, S0002") == search(page, "s0001 s0002") == two
    assert search(page, "s0001,nobody,s0002") == ["Not found: nobody", *two]
    ward = [name for name, value in WARDS.items() if value == "ward 1"]
    assert search(page, "Ward 1") == str(found.ask(ward)).splitlines()


@pytest.mark.slow
def test_zoom_keeps_what_was_found_in_view(page):
    search(page, "s0123")
    (canvas,) = select(page, "#canvas")
    for button in ["wider"] * 4 + ["zoom-in"] * 2 + ["zoom-out"] * 5 + ["zoom-in"] * 3:
        select(page, f"#{button}")[0].click()
        (halo,) = select(page, ".halo")
        for axis, size in (("x", "width"), ("y", "height")):
            assert 0 < halo.rect[axis] - canvas.rect[axis] < canvas.rect[size]


def test_a_clicked_group_shows_its_widest_distance(page, found):
    script = """
        select(edges[arguments[0]]);
        return [byId("evidence").textContent, namesOf(edges[arguments[0]])];
    """
    for index in range(0, len(found.edges), 7):
        text, names = page.execute_script(script, index)
        shown = re.search(r"Widest distance within: (\d+)", text)[1]
        assert int(shown) == found.ask(names).widest.distance
