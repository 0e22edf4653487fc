from datetime import date

import pandas as pd
import pytest

from nj_ordered._formats.dates import read_date, read_dates
from nj_ordered.draw._palettes import OTHER
from nj_ordered.draw._tips import coloring_of, tip_colors


def legend(values, column="date", day_first=None):
    """The words for each value, and the notes."""
    table, notes = {f"t{i}": x for i, x in enumerate(values)}, []
    colors = tip_colors(coloring_of(table, column, day_first), list(table), notes)
    return [colors.key[fill] for fill in colors.of.values()], notes


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        *[
            ("2011", "2011"),
            ("2011-XX-XX", "2011"),
            ("2011-03-XX", "2011-03"),
            ("2011/3/4", "2011-03-04"),
        ],
        *[("25/12/2011", "2011-12-25"), ("12/25/11", "2011-12-25"), ("25.12.2011", "2011-12-25")],
        *[("4-Mar-2011", "2011-03-04"), ("Mar-2011", "2011-03"), ("03/2011", "2011-03")],
        *[
            ("2011-03-04 10:30:00", "2011-03-04"),
            ("03/04/2011", "2011"),
            ("04/04/2011", "2011-04-04"),
        ],
        *[
            ("2011-02-30", "None"),
            ("20110.5", "None"),
            ("ward 2011", "None"),
            ("XXXX-XX-XX", "None"),
        ],
    ],
)
def test_spellings(text, meant):
    assert str(read_date(text, None)) == meant


@pytest.mark.parametrize(
    "pattern",
    [
        *("%d-%b-%y", "%d-%b-%Y", "%d %b %y", "%d/%b/%Y", "%d%b%Y", "%d%b%y", "%d %B %Y"),
        *("%d. %B %Y", "%b %d, %Y", "%b-%d-%y", "%A, %B %d, %Y", "%a %d %b %Y", "%Y-%b-%d"),
        *("%Y.%m.%d", "%Y%m%d", "%d-%b-%y %H:%M", "%b %d, %Y, %I:%M %p", "%Y-%m-%dT%H:%M:%SZ"),
    ],
)
def test_every_month_as_programs_write_it(pattern):
    days = [date(year, month, 2 * month) for year in (1968, 2018) for month in range(1, 13)]
    for day in days:
        for text in (day.strftime(pattern), day.strftime(pattern).upper().lstrip("0")):
            assert str(read_date(text, None)) == day.isoformat()
    words, notes = legend([day.strftime(pattern) for day in days])
    assert (words, notes) == (legend([day.isoformat() for day in days])[0], [])


@pytest.mark.parametrize("text", ["Marker-12", "Decatur 2011", "31-Feb-18", "25-Mar", "2009/2012"])
def test_what_only_looks_like_a_date_is_named(text):
    words, (note,) = legend(["2018-03-25", "2019", "unknown", "2020", "2020", text])
    assert words[-1] == "unknown or too vague (2)"
    assert f"1 value as dates: {text!r}" in note


def test_a_column_called_date_is_not_silently_made_categories():
    assert "not dates" in legend(["25-Mar", "1-Oct"], "Collection date")[1][0]
    assert legend(["25-Mar", "1-Oct"], "candidate")[1] == legend(["3", "12"])[1] == []


@pytest.mark.parametrize(
    ("values", "first", "asks"),
    [
        (["Mar-18", "Oct-20"], "2018-03", True),
        (["Mar-18", "Oct-99"], "2018-03", False),
        (["Mar-18", "1-Oct-20"], "2018-03", False),
    ],
)
def test_a_month_with_two_digits_is_in_that_year(values, first, asks):
    words, notes = legend(values)
    assert words[0] == first
    assert ["a year or a day" in note for note in notes] == [True] * asks


def test_decimal_years_take_their_place_among_other_dates():
    values = ["2016.0", "2018-06-30", "2018,5", "2018-07-04", "2018.99999", "2019"]
    table = dict(zip("fedcba", reversed(values), strict=True))
    key = tip_colors(coloring_of(table, "sampled"), [*table], []).key
    assert [*key.values()] == ["2016", "2018-06-30", "2018.5", "2018-07-04", "2018.999", "2019"]


def test_decimal_numbers_need_a_title_to_be_years():
    assert legend(["2016", "2016.5"], "year")[0] == ["2016", "2016"]
    assert legend(["2016", "2016.5"], "weight")[0] == ["2016", "2016.5"]


@pytest.mark.parametrize("mark", "/-")
def test_seasons_are_in_order(mark):
    seasons = [f"{year}{mark}{(year + 1) % 100:02}" for year in (1998, 1999, 2000, 2009, 2012)]
    table, notes = dict(zip("abcde", reversed(seasons), strict=True)), []
    assert [*tip_colors(coloring_of(table, "when"), [*table], notes).key.values()] == seasons
    assert notes == []


@pytest.mark.parametrize(
    ("values", "title", "meant", "asks"),
    [
        (["2009/10", "2009/11"], "date", "month", False),
        (["2009/10", "2011/03/04"], "date", "month", False),
        (["2009-10", "2011"], "date", "month", False),
        (["2009/10", "2011/2012"], "date", "season", False),
        (["2009-10", "2011"], "flu season", "season", False),
        (["2009/10", "2011-03-04"], "date", "season", True),
        (["2009-10", "2010-11"], "date", "season", True),
        (["2009/10", "2012/13", "2011/03"], "date", "season", True),
    ],
)
def test_the_column_tells_a_season_from_a_month_or_asks(values, title, meant, asks):
    notes = []
    found = read_dates(values, title, None, notes)[values[0]]
    assert found.latest[:2] == {"month": (2009, 10), "season": (2010, 6)}[meant]
    assert ["a season or a month" in note for note in notes] == [True] * asks


def test_the_column_tells_which_comes_first():
    assert legend(["03/04/2021", "25/04/2021"]) == (["2021-04-03", "2021-04-25"], [])
    assert legend(["03/04/2021", "04/25/2021"]) == (["2021-03-04", "2021-04-25"], [])


def test_a_column_that_cannot_tell_asks():
    words, (note,) = legend(["03/04/2021", "01/02/2020"])
    assert words == ["2021", "2020"]
    assert "day_first=True or False" in note
    assert legend(["03/04/2021"], day_first=False) == (["2021-03-04"], [])


def test_ranges_are_in_order_and_never_split_a_bare_year():
    values = [f"{day}/06/{year}" for year in range(2020, 2008, -1) for day in (20, 13)]
    words, _ = legend([*values, "2009", "2012-XX-XX", "missing", ""])
    assert (
        words[-6:]
        == ["2009 to 2010-06-20"] * 3 + ["2011-06-13 to 2012"] + ["unknown or too vague (2)"] * 2
    )
    assert words[:24] == sorted(words[:24], reverse=True)
    assert len(set(words)) == 7


def test_one_bare_year_does_not_flatten_an_outbreak():
    days = [f"2009-04-{day:02}" for day in range(1, 25)]
    words, _ = legend([*days, "2009"])
    assert (words[5], words[-1]) == ("2009-04-05 to 2009-04-08", "unknown or too vague (1)")
    assert legend(pd.to_datetime(days))[0] == words[:-1]


def test_numbers_that_look_like_years_stay_categories():
    colors = tip_colors(coloring_of({"a": "2011", "b": "1888", "c": "ND"}, "ST"), [*"abc"], [])
    assert list(colors.key.values()) == ["1888", "2011", "ND"]


def test_listeria(data):
    sheet = next(data("h1n1*").parents[1].glob("metadata/listeria*"))
    colors = tip_colors(coloring_of(sheet, "date"), [f"sample_{i:04}" for i in range(1, 866)], [])
    assert (len(colors.key), OTHER in colors.key) == (6, False)
