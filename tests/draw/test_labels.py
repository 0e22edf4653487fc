"""The words at the tips: labels from the metadata, and long names."""

import pandas as pd
import pytest
from corpus import ETE4, FASTA
from pictures import texts_in

import nj_ordered as njo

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
