import json
from types import SimpleNamespace

import pytest
from Bio.Align import Alignment, MultipleSeqAlignment
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord
from corpus import SEVEN

import nj_ordered as njo

WHOLE = njo.distances(SEVEN, "snp")


def fasta(names):
    return "".join(f">{x}\n{SEVEN.get(x, 'ACGTNNNN1234')}\n" for x in names)


def phylip(names):
    rows = (" ".join([a, *(f"{WHOLE[a, b]:g}" for b in names)]) for a in names)
    return "\n".join([str(len(names)), *rows]) + "\n"


def table(names):
    """The sample z has failed, and has no distances."""
    cell = lambda a, b: "NA" if "z" in (a, b) else str(WHOLE[a, b])  # noqa: E731
    return "\n".join(
        [",".join(["", *names])] + [",".join([a, *(cell(a, b) for b in names)]) for a in names]
    )


@pytest.mark.parametrize(("layout", "gone"), [(fasta, "bz"), (phylip, "ag"), (table, "cz")])
def test_the_result_is_that_of_the_file_without_them(layout, gone, write):
    names = sorted({*SEVEN, *gone}, reverse=True)
    found = njo.read_distances(write(layout(names)), exclude=iter(gone))
    expected = njo.read_distances(write(layout([x for x in names if x not in gone])))
    assert (found.names, found.matrix.tolist()) == (expected.names, expected.matrix.tolist())
    assert found.origin.excluded == tuple(gone)


def test_in_memory_base_frequencies_and_complete_columns_follow():
    sequences = {name: row + "ACGT" * 9 for name, row in SEVEN.items()}
    found = njo.distances(
        sequences | {"ctl": "N" + "T" * 47}, "tn93", deletion="complete", exclude="ctl"
    )
    assert found.matrix.tolist() == njo.distances(sequences, "tn93").matrix.tolist()


def test_unknown_names_and_nothing_left(cli, write):
    path = write(fasta(SEVEN).replace(">a", ">control_1"))
    result = cli("tree", path, "--exclude", "Control1")
    assert result.exit_code == 2
    assert "Did you mean 'control_1'?" in result.stderr
    with pytest.raises(njo.InputError, match="none is left"):
        njo.distances(SEVEN, exclude=SEVEN)


def test_the_flag_takes_a_file_and_is_recorded(cli, write):
    listed = write("a\nc\n", "bad.txt")
    result = cli(
        "audit", write(fasta(SEVEN)), "--exclude", f"@{listed}", "--exclude", "e", "--json"
    )
    stored = json.loads(result.stdout)
    assert (stored["summary"]["taxa"], stored["settings"]["exclude"]) == (4, ["a", "c", "e"])
    assert "Excluded 3 taxa" in result.stderr


def test_one_gene_of_many_may_lack_the_taxon(write):
    genes = [write(fasta("abcdef"), "one"), write(fasta("abcde"), "two")]
    assert [len(x.tree.names) for x in njo.audit_files(genes, exclude="f").files] == [5, 5]
    with pytest.raises(njo.InputError, match="No taxon is named 'g'"):
        njo.audit_files(genes, exclude="g")


BROKEN = {
    "short": "ACG",
    "empty": "",
    "digits": "1" * len(SEVEN["a"]),
    "accents": "é" * len(SEVEN["a"]),
    "undefined": Seq(None, len(SEVEN["a"])),
}


def records(sequences):
    return [SimpleNamespace(id=name, seq=row) for name, row in sequences.items()]


@pytest.mark.parametrize("fault", BROKEN)
@pytest.mark.parametrize("container", [dict, records])
def test_a_broken_sample_is_excluded_before_it_is_checked(fault, container):
    data = container({"bad": BROKEN[fault]} | SEVEN)
    with pytest.raises(ValueError, match=r"'bad'|undefined"):
        njo.distances(data, "snp")
    found = njo.distances(data, "snp", exclude="bad")
    assert (found.names, found.matrix.tolist()) == (WHOLE.names, WHOLE.matrix.tolist())
    assert found.origin.excluded == ("bad",)
    assert njo.audit(data, model="snp", exclude="bad").tree == njo.nj(WHOLE)


@pytest.mark.parametrize("container", [list, MultipleSeqAlignment, Alignment])
def test_a_repeated_name_and_bad_letters_are_excluded_from_biopythons_classes(container):
    rows = [("bad", BROKEN["digits"]), *SEVEN.items(), ("bad", SEVEN["a"])]
    data = container([SeqRecord(Seq(row), id=name) for name, row in rows])
    found = njo.distances(data, "snp", exclude="bad")
    assert (found.names, found.matrix.tolist()) == (WHOLE.names, WHOLE.matrix.tolist())
    with pytest.raises(njo.InputError, match="none is left"):
        njo.distances(data, exclude=["bad", *SEVEN])
