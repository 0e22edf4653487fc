"""The cautions on the trusted groups, and the suspects that are no relatives."""

import csv
import io
import re

import pytest
from parsimony import changes
from simulated import simulations

import nj_ordered as njo


def lost_under_gamma(found):
    return {x.split for x in found.edges if "confirm it by likelihood" in str(found.ask(x.split))}


@pytest.mark.parametrize(
    ("model", "with_gamma"), [("p", "tn93"), ("tn93", "tn93"), ("k80", "k80"), ("identity", "tn93")]
)
def test_the_groups_that_a_gamma_model_loses_are_named(model, with_gamma):
    rows = simulations.SETTINGS["gene-no-clock"](3).sequences
    found = njo.audit(njo.distances(rows, model))
    kept = njo.nj(njo.distances(rows, with_gamma, gamma=0.5)).splits()
    lost = {edge.split for edge in found.edges if edge.trusted and edge.split not in kept}
    assert lost_under_gamma(found) == lost != set()
    assert f"NJ loses {len(lost)} trusted group" in str(found)
    table = found.to_text(verbose=True).split("if rates vary among sites\n")[1].split("\n\n")[0]
    steps = [int(row.split()[0]) for row in table.splitlines()[1:]]
    assert {found.edges[step - 1].split for step in steps} == lost


def test_the_way_to_every_lost_group_works_from_any_command(cli, write, tmp_path):
    rows = simulations.SETTINGS["gene-no-clock"](3).sequences
    path = write("".join(f">{x}\n{rows[x]}\n" for x in rows))
    drawn = cli("draw", path, "--mark-dependent", "-o", tmp_path / "tree.svg")
    advised = re.search(r"`nj-ordered (.*)` lists all", drawn.stderr)[1].split()
    assert "that NJ loses if rates vary" in cli(*advised, path).stdout


def test_no_gamma_caution_on_close_relatives_or_under_that_very_model():
    gene = simulations.SETTINGS["gene-no-clock"](3).sequences
    outbreak = simulations.SETTINGS["outbreak-10%-missing"](3).sequences
    for distances in (njo.distances(gene, "tn93", gamma=0.5), njo.distances(outbreak)):
        assert "likelihood" not in str(njo.audit(distances, budget=0, runs=1))


def consistency(found, rows):
    def nested(clade):
        return tuple(map(nested, clade.clades)) or clade.name

    tree, fewest, needed = nested(found.tree.to_biopython().root), 0, 0
    for column in zip(*rows.values(), strict=True):
        shared = [x if column.count(x) > 1 else None for x in column]
        if (states := len({*shared} - {None})) > 1:
            fewest += states - 1
            needed += changes(tree, dict(zip(rows, shared, strict=True)))
    return fewest / needed


@pytest.mark.parametrize(("sites", "warns"), [(40, True), (5000, False)])
def test_single_sites_are_doubted_where_sites_change_repeatedly(sites, warns):
    rows = simulations.on_a_tree(0, 30, sites, per_branch=1).sequences
    found = njo.audit(rows)
    single = sum(edge.trusted and len(edge.sites_for) == 1 for edge in found.edges)
    index = consistency(found, rows)
    assert (single > 1, index < 0.9) == (True, warns)
    assert (f"(consistency index {int(100 * index) / 100:.2f})" in str(found)) == warns
    assert (f"treat those {single} as tentative" in str(found)) == warns


def test_a_folder_tells_which_files_have_cautions(write):
    rows = simulations.SETTINGS["gene-no-clock"](3).sequences
    text = str(njo.audit_files(write("".join(f">{x}\n{rows[x]}\n" for x in rows))))
    assert "saturation, long branches" in text
    assert "There are cautions on 1 file" in text


def test_sequences_on_the_other_strand_are_suspects(cli, write, tmp_path):
    rows = simulations.on_a_tree(0, 12, 600, per_branch=3).sequences
    for name in ("s0003", "s0007"):
        rows[name] = rows[name][::-1].translate(str.maketrans("ACGT", "TGCA"))
    path = write("".join(f">{x}\n{rows[x]}\n" for x in rows))
    printed = cli("audit", path, "--taxa", tmp_path / "t").stdout
    assert "2 suspect taxa" in printed
    assert printed.splitlines()[2].startswith("Report none of this yet: 2 reversed or unrelated")
    mended = cli("audit", path, "--exclude", "s0003", "--exclude", "s0007").stdout
    assert mended.splitlines()[2].startswith("Report the ")
    table = csv.DictReader(io.StringIO((tmp_path / "t").read_text()), delimiter="\t")
    assert table.fieldnames[-3:] == ["suspect", "why", "misfit"]
    suspects = {row["name"]: row for row in table if row["suspect"] == "True"}
    assert suspects.keys() == {"s0003", "s0007"}
    assert {(x["misfit"], x["why"][:22]) for x in suspects.values()} == {
        ("reversed", "is on the other strand")
    }
