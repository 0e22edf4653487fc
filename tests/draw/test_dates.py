import pandas as pd
import pytest

from nj_ordered._formats.dates import read_date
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
            ("2011.5", "None"),
            ("ward 2011", "None"),
            ("XXXX-XX-XX", "None"),
        ],
    ],
)
def test_spellings(text, meant):
    assert str(read_date(text, None)) == meant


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
