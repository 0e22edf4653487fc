"""The words at the tips: labels from the metadata, and long names."""

import pandas as pd
import pytest
from corpus import ETE4, FASTA, SEVEN
from pictures import scene_of, texts_in, words_of

import nj_ordered as njo
from nj_ordered._util.options import LAYOUTS

TREE = njo.Phylogram.read("((a:1,b:1):1,(c:0,d:0):1,e:2);")
SHEET = 'id,strain,ward\na,<K-12> $x$,X\nb,"two\nlines",Y\nc,007,X\nd,,Y\n'


def words(tree, **options):
    return [text.get_text() for text in njo.draw.tree_figure(tree, **options).axes[0].texts]


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_a_tip_has_its_label_or_else_its_name(backend, write, tmp_path):
    path = tmp_path / "t.svg"
    with pytest.warns(UserWarning, match="no row for 1 taxon: 'e'"):
        njo.draw.render(TREE, path, metadata=write(SHEET), label_tips="strain", backend=backend)
    assert texts_in(path) >= {"<K-12> $x$", "two lines", "007", "d", "e"}
    assert texts_in(path).isdisjoint("abc")


def test_a_label_takes_the_place_of_its_own_name_even_if_labels_repeat():
    labels = dict(zip("abcde", "baxxe", strict=True))
    frame = pd.DataFrame({"id": [*labels], "host": [*labels.values()]})
    plain = words(TREE)
    for metadata in (labels, frame):
        assert words(TREE, metadata=metadata, label_tips="host") == [
            labels.get(word, word) for word in plain
        ]
    assert "x ×2" in words(TREE, metadata=labels, label_tips="host", merge_identical=True)


def test_labels_and_colours_share_the_sheet_and_its_notes(cli, write, tmp_path):
    path = tmp_path / "t.svg"
    flags = ["--metadata", write(SHEET, "m.csv"), "--label-tips", "strain", "--color-tips", "ward"]
    result = cli("draw", write(FASTA), "-o", path, "--backend", "matplotlib", *flags)
    assert result.stderr.count("no row for 3 taxa") == 1
    assert texts_in(path) >= {"007", "ward:", "X", "Y"}


def test_labels_need_a_sheet_with_that_column(cli, write, tmp_path):
    command = ["draw", write(FASTA), "-o", tmp_path / "t.svg", "--bootstrap", 5, "--label-tips"]
    assert "--metadata FILE" in cli(*command, "strain").stderr
    refusal = cli(*command, "host", "--metadata", write(SHEET, "m.csv")).stderr
    assert "no column 'host'" in refusal
    assert "trusted" not in refusal
    with pytest.raises(njo.InputError, match="metadata="):
        words(TREE, label_tips="strain")


def test_an_empty_column_of_labels_is_reported():
    with pytest.warns(UserWarning, match="label_tips has no effect"):
        words(TREE, metadata=dict.fromkeys("abcde"), label_tips="strain")


VIRUS = "Severe acute respiratory syndrome coronavirus 2 isolate SARS-CoV-2/human/"
SHORTENED = "Long names are shortened at …"


def star(names):
    return njo.Phylogram.read("(" + ",".join(f"'{name}':1" for name in names) + ");")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("pattern", ["{} " + VIRUS * 4, VIRUS + "{}", VIRUS + "{} " + VIRUS])
def test_long_names_are_shortened_and_keep_what_tells_them_apart(layout, pattern):
    places = ["USA/CA-1", "USA/CA-2", "CHN/Wuhan"]
    scene = scene_of(star(["bat", *map(pattern.format, places)]), layout=layout)
    names = [text for text in scene.texts if "…" in text.text and text.text != SHORTENED]
    assert [sum(place in name.text for name in names) for place in places] == [1, 1, 1]
    assert all(len(name.text) <= 60 and name.size > 5 for name in names)
    assert {"bat", SHORTENED} <= {*words_of(scene)}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("letter", "W大")
def test_names_in_wide_letters_fit_once_shortened(layout, letter):
    scene = scene_of(star([start + letter * 80 for start in "abc"]), layout=layout)
    assert sum(letter in words for words in words_of(scene)) == 3


def test_names_that_any_cut_would_confuse_stay_whole():
    names = [f"{VIRUS}{first}{VIRUS}{second}" for first, second in ("A1", "A2", "B1")]
    shown = words_of(scene_of(star(names)))
    assert {*names[:2]} <= {*shown}
    assert names[2] not in shown


def test_the_command_says_that_it_shortened_names_and_how_to_keep_them(cli, write, tmp_path):
    path, sheet = tmp_path / "t.svg", write(f"id,title\na,{VIRUS}\nb,bat\nc,rat\n", "m.csv")
    command = ["draw", write("(a:1,b:1,c:1);"), "-o", path, "--backend", "matplotlib"]
    command += ["--metadata", sheet, "--label-tips", "title"]
    assert "Shortened 1 long name to fit the page. --no-fit-page" in cli(*command).stderr
    assert cli(*command, "--no-fit-page").stderr == ""
    assert texts_in(path) & {VIRUS, SHORTENED} == {VIRUS}


@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t")]
)
def test_species_and_a_sheet_from_excel_make_a_dated_figure(
    encoding, delimiter, cli, write, tmp_path
):
    rows = [
        ("Homo sapiens", "Human", "25-Mar-18"),
        ("Pan troglodytes", "Chimpanzé", "1-Oct-20"),
        ("Gorilla gorilla", "", "3-Jan-99"),
        ("Pongo abelii", "Orangutan", ""),
    ]
    fasta = "".join(f">{row[0]}\n{SEVEN[x]}\n" for row, x in zip(rows, "aceg", strict=True))
    table = [("Species", "Common name", "Collected"), *rows, ("", "", "")]
    sheet = "".join(delimiter.join([*row, ""]) + "\r\n" for row in table).encode(encoding)
    path = tmp_path / "t.svg"
    command = ["draw", write(fasta, "apes.fa"), "-o", path, "--backend", "matplotlib"]
    command += ["--metadata", write(sheet, "apes.csv")]
    command += ["--label-tips", "Common name", "--color-tips", "Collected"]
    assert "--whole-names" in cli(*command).stderr
    assert cli(*command, "--whole-names").exit_code == 0
    assert texts_in(path) >= {"Human", "Chimpanzé", "Gorilla gorilla", "Orangutan"}
    assert texts_in(path) >= {"1999-01-03", "2018-03-25", "2020-10-01", "unknown or too vague (1)"}
