"""Every value must reach its own sample, or the sheet must be refused."""

import pandas as pd
import pytest

from nj_ordered import InputError
from nj_ordered._formats.metadata import Metadata

TAXA = list("123456")
IDS, WARDS = [1, 3, 5, 2, 4, 6], list("ABCABC")
RIGHT = dict(zip(map(str, IDS), WARDS, strict=True))


def values(source, title="ward", taxa=TAXA, notes=None):
    return Metadata(source).column(title, taxa, [] if notes is None else notes).values


@pytest.mark.parametrize("title", ["id", "sample", "patient", "animal"])
@pytest.mark.parametrize("rows", [range(6), range(1, 7), [2, 1, 3, 4, 6, 5]])
def test_row_numbers_are_not_the_names(write, title, rows):
    frame = pd.DataFrame({title: IDS, "ward": WARDS}, index=rows)
    as_r_does = f'"","{title}","ward"\n' + "".join(
        f'"{row}",{name},{ward}\n' for row, name, ward in zip(rows, IDS, WARDS, strict=True)
    )
    assert values(frame) == values(write(as_r_does)) == values(write(frame.to_csv())) == RIGHT
    assert values(write(as_r_does[3:])) == values(frame.reset_index()) == RIGHT


def test_titled_names_win_even_if_row_numbers_match_more_taxa():
    frame = pd.DataFrame({"id": [9, 3, 8, 2, 7, 10], "ward": WARDS}, index=range(1, 7))
    assert values(frame) == {"3": "B", "2": "A"}


def test_an_index_of_names_is_used():
    frame = pd.DataFrame({"age": [3, 30, 41, 52, 63, 74], "ward": WARDS}, index=IDS)
    assert values(frame) == RIGHT


def test_a_column_of_contacts_is_not_the_names(write):
    sheet = write("source,who,ward\n,a,A\na,b,B\nb,c,C\nc,d,D\n")
    assert values(sheet, taxa=list("abcd")) == dict(zip("abcd", "ABCD", strict=True))


def test_two_columns_that_could_be_the_names_are_refused(write):
    frame = pd.DataFrame({"bed": [2, 1, 4, 3, 6, 5], "animal": IDS, "ward": WARDS})
    with pytest.raises(InputError, match=r"any of the columns 'bed', 'animal'.*title 'id'"):
        values(frame)
    assert values(frame.rename(columns={"animal": "id"})) == RIGHT


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        (["EU", "NA", "AS"], 3),
        (["Aspirin", "None", "Placebo"], 3),
        (["12", "NA", "None"], 1),
        (["2021-03-04", "NA", "2021-05"], 2),
        (["ICU", "n/a", ""], 1),
    ],
)
def test_na_and_none_are_values_among_codes_and_words(write, cells, kept):
    table = dict(zip("abc", cells, strict=True))
    sheet = write("id,x\n" + "".join(f"{name},{cell}\n" for name, cell in table.items()))
    assert len(values(sheet, "x", list("abc"))) == len(values(table, "x", list("abc"))) == kept


def test_what_r_and_python_mark_as_missing_stays_missing(write):
    sheet = write('"id","x"\n"a","EU"\n"b",NA\n"c","AS"\n')
    for source in (sheet, {"a": "EU", "b": None, "c": "AS"}):
        assert values(source, "x", list("abc")) == {"a": "EU", "c": "AS"}


@pytest.mark.parametrize("delimiter", "\t,;")
def test_a_line_break_in_a_cell_hides_neither_the_header_nor_a_wrong_title(write, delimiter):
    sheet = write('id,"long\nnote",ward\na,"x\ny",A\nb,z,B\n'.replace(",", delimiter))
    assert values(sheet, taxa=["a", "b"]) == {"a": "A", "b": "B"}
    with pytest.raises(InputError, match="no column 'town'"):
        values(sheet, "town", ["a", "b"])
