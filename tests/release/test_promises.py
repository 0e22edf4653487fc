"""What a release promises: its public names, and that stored results keep opening."""

import inspect
import json
import pickle
from pathlib import Path

import click
import dendropy
import pytest
from Bio import Phylo
from corpus import SEVEN

import nj_ordered as njo
from nj_ordered._cli.main import main
from nj_ordered._dropin import unchanged

STORED = Path(__file__).parents[1] / "stored"


def parameters(name, function):
    """A line for each, so that a later release can add one without changing any."""
    for place, item in enumerate(inspect.signature(function).parameters.values()):
        where = f"{place}:" if item.kind is item.POSITIONAL_OR_KEYWORD else ""
        default = "" if item.default is item.empty else f"={item.default!r}"
        if item.name != "self":
            yield f"{name}({where}{'**' * (item.kind is item.VAR_KEYWORD)}{item.name}{default})"


def surface(name, value):
    yield name
    if inspect.ismodule(value):
        for member in value.__all__:
            yield from surface(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        ours = [base for base in value.__mro__ if base.__module__.startswith("nj_ordered")]
        for member in {x for base in ours for x in (*vars(base), *inspect.get_annotations(base))}:
            if not member.startswith("_"):
                yield from surface(f"{name}.{member}", getattr(value, member, None))
        if value in (njo.OrderedTree, njo.Distances, njo.DistanceTreeConstructor):
            yield from parameters(name, value)
    elif inspect.isfunction(value):
        yield from parameters(name, value)


def public_lines():
    yield from surface("njo", njo)
    for name, command in main.commands.items():
        for item in command.params:
            values = item.type.choices if isinstance(item.type, click.Choice) else [""]
            yield from (
                f"nj-ordered {name} {x} {y}".strip()
                for x in item.opts + item.secondary_opts
                for y in values
            )


def test_public_names_and_signatures():
    assert set(public_lines()) == set((STORED / "api.txt").read_text().splitlines())


def test_every_public_name_is_in_the_manual():
    manual = (STORED.parents[1] / "docs/api.md").read_text()
    ours = set(njo.__all__) - set(unchanged.__all__)
    assert [name for name in ours if f"::: nj_ordered.{name}\n" not in manual] == []


@pytest.mark.parametrize("name", ["tree-1.json", "audit-1.json", "tree.nwk", "ordered.nwk"])
def test_stored_trees_open(name):
    read = njo.OrderedTree.from_json if name.endswith("json") else njo.OrderedTree.from_newick
    tree = read((STORED / name).read_text("utf-8"))
    assert tree.ordered_newick() == "(④(e,①(a,g)),③(c,d),②(b,f))"
    if name != "ordered.nwk":
        assert (tree.tied_steps, tree.splits()[frozenset("bf")]) == ((2,), 0.625)
        assert tree == njo.nj(njo.distances(SEVEN, "snp"))


def test_stored_nexus_and_phyloxml_open():
    expected = njo.nj(njo.distances(SEVEN, "snp"))
    for tree in (
        dendropy.Tree.get(path=STORED / "tree.nex", schema="nexus"),
        Phylo.read(STORED / "tree.xml", "phyloxml"),
    ):
        assert njo.OrderedTree.from_tree(tree) == expected


def unpickled(name):
    return pickle.loads((STORED / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", ["tree-1", "used-tree-1"])
def test_pickled_trees_load(name):
    """A tree that had been used was pickled with its cached splits, joins and cone."""
    tree, expected = unpickled(name), njo.nj(njo.distances(SEVEN, "snp"))
    assert (tree, tree.cone, tree.splits()) == (expected, expected.cone, expected.splits())
    assert tree.to_newick() == (STORED / "tree.nwk").read_text().strip()
    assert pickle.loads(pickle.dumps(tree)).joins == expected.joins


def test_pickled_dropin_tree_loads():
    tree = unpickled("dropin-tree-1")
    expected = njo.nj(njo.distances(SEVEN, "identity"), tie_break="biopython")
    assert njo.OrderedTree.from_tree(tree) == tree.ordered_tree == expected


def test_pickled_distances_load_with_their_alignment():
    stored = unpickled("distances-1")
    for model in ("snp", "identity"):
        found, expected = stored[model], njo.distances(SEVEN, model)
        assert (found.names, found.origin) == (expected.names, expected.origin)
        assert found.matrix.tolist() == expected.matrix.tolist()
        assert njo.audit(found, bootstrap=9).bootstrap == njo.audit(expected, bootstrap=9).bootstrap
    assert njo.nj(stored["unnamed"]) == njo.nj(stored["snp"].matrix)


def key_paths(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else ((0, x) for x in value):
            yield from key_paths(item, (*path, key))


def current_results(write):
    files = [write("".join(f">{x}\n{SEVEN[x]}\n" for x in SEVEN), name) for name in "ab"]
    return {
        "audit": njo.audit(njo.distances(SEVEN, "snp"), bootstrap=5, subsets=5),
        "batch": njo.audit_files(files),
        "simulation": njo.simulate(4, samples=100, seed=0),
    }


def test_json_keeps_its_keys(write):
    for name, result in current_results(write).items():
        stored = json.loads((STORED / f"{name}-1.json").read_text("utf-8"))
        assert set(key_paths(stored)) <= set(key_paths(result.to_dict()))


@pytest.mark.parametrize("name", ["phylogram.nwk", "phylogram.nex", "phylogram.xml"])
def test_stored_phylograms_open(name):
    tree, expected = njo.Phylogram.read(STORED / name), njo.nj(njo.distances(SEVEN, "snp"))
    stored = json.loads((STORED / "audit-1-edges.json").read_text("utf-8"))["edges"]
    assert (tree.rooted, tree.splits()) == (True, pytest.approx(expected.splits()))
    assert tree.support() == {frozenset(edge["split"]): edge["support"] for edge in stored}


def test_the_table_of_groups_keeps_its_keys_and_columns():
    found = njo.audit(njo.distances(SEVEN, "snp"), bootstrap=10, sites=True)
    stored = json.loads((STORED / "audit-1-edges.json").read_text("utf-8"))
    assert set(key_paths(stored)) <= set(key_paths(found.to_dict()))
    columns = (STORED / "edges.tsv").read_text().splitlines()[0].split("\t")
    assert set(columns) <= set(found.to_tsv().splitlines()[0].split("\t"))


def patchy():
    """Seven taxa, one with holes, under every option that a pickle has to remember."""
    sequences = SEVEN | {"a": "NN" + SEVEN["a"][2:], "h": SEVEN["b"]}
    sequences = {name: row + "A" * 20 for name, row in sequences.items()}
    return njo.distances(sequences, "jc69", fill_missing=True, gamma=2, exclude=["h"])


def test_trust_and_taxa_keep_their_keys_and_columns(cli, write, tmp_path):
    found = njo.audit(patchy(), bootstrap=20)
    for name, result in (
        ("audit-1-taxa.json", found),
        ("answer.json", found.ask(["a", "b"])),
        ("comparison.json", found.compare("((a,b),(c,e),(d,f));")),
    ):
        stored = json.loads((STORED / name).read_text("utf-8"))
        assert set(key_paths(stored)) <= set(key_paths(result.to_dict()))
    path = write("".join(f">{x}\n{SEVEN[x]}\n" for x in SEVEN))
    cli("audit", path, "--taxa", tmp_path / "taxa.tsv", "--table", tmp_path / "edges-trusted.tsv")
    for name in ("taxa.tsv", "edges-trusted.tsv"):
        stored, now = ((x / name).read_text().splitlines()[0] for x in (STORED, tmp_path))
        assert set(stored.split("\t")) <= set(now.split("\t"))


def test_stored_trust_opens():
    edges = json.loads((STORED / "audit-1-taxa.json").read_text("utf-8"))["edges"]
    trusted = {frozenset(edge["split"]): edge["support"] for edge in edges if edge["trusted"]}
    assert 0 < len(trusted) < len(edges)
    assert njo.Phylogram.read(STORED / "trusted.nwk").support() == trusted
    for tree in (njo.Phylogram.read(STORED / "phylogram-trusted.nex"), unpickled("phylogram-2")):
        marks = {}
        for clade in tree.to_biopython().get_nonterminals()[1:]:
            side = frozenset(leaf.name for leaf in clade.get_terminals())
            marks[frozenset(tree.names) - side if "a" in side else side] = clade.nj_trusted
        assert marks == {frozenset(x["split"]): "yes" if x["trusted"] else "no" for x in edges}


def test_a_phylogram_pickled_before_trust_loads():
    tree, expected = unpickled("phylogram-1"), njo.Phylogram.read(STORED / "phylogram.nex")
    assert (tree.splits(), tree.support()) == (expected.splits(), expected.support())
    assert tree.phylogram(root="a").clade(["b", "f"]).names == ("b", "f")
    assert tree._repr_svg_().startswith("<svg")


def test_pickled_distances_remember_filling_and_gamma():
    stored, expected = unpickled("distances-filled"), patchy()
    assert stored.origin == expected.origin
    # The last bit of a logarithm differs between processors.
    assert stored.matrix == pytest.approx(expected.matrix, rel=1e-14)
    found, again = (njo.audit(each, bootstrap=9).edges for each in (stored, expected))
    assert [(x.split, x.support, x.lead) for x in found] == [
        (x.split, x.support, x.lead) for x in again
    ]


OUTBREAK = STORED.parents[1] / "examples/data/simulated_outbreak.fasta"


def test_leads_and_rivals_keep_their_keys_columns_and_values(cli, tmp_path):
    files = {"--table": "edges-lead.tsv", "--taxa": "taxa-misfit.tsv", "-o": "audit-1-lead.json"}
    flags = [part for flag, name in files.items() for part in (flag, tmp_path / name)]
    asked = ["--group", "case_14", "--group", "case_16", "--outgroup", "case_14"]
    cli("audit", OUTBREAK, "--bootstrap", 0, "--json", *asked, *flags)
    for name in ("edges-lead.tsv", "taxa-misfit.tsv"):
        stored, now = ((x / name).read_text().splitlines()[0] for x in (STORED, tmp_path))
        assert now.startswith(stored)
    stored, now = (json.loads((x / "audit-1-lead.json").read_bytes()) for x in (STORED, tmp_path))
    assert set(key_paths(stored)) <= set(key_paths(now))
    assert [x["lead"] for x in stored["edges"]] == [x["lead"] for x in now["edges"]]
    trusted = {frozenset(edge["split"]) for edge in stored["edges"] if edge["trusted"]}
    assert set(njo.Phylogram.read(STORED / "trusted-no-support.nwk").splits()) == trusted != set()
    batch = json.loads((STORED / "batch-1-cautions.json").read_bytes())
    assert set(key_paths(batch)) <= set(key_paths(njo.audit_files([OUTBREAK]).to_dict()))


@pytest.mark.parametrize("extension", ["tsv", "csv", "phy"])
def test_written_distances_open(extension):
    found = njo.read_distances(STORED / f"distances.{extension}")
    assert found.names == ("=a", *"bcdefg")
    assert found.matrix.tolist() == njo.distances(SEVEN).matrix.tolist()


def test_a_pickled_matrix_of_the_plugin_loads():
    matrix = unpickled("plugin-matrix-1")
    matrix["c", "b"] = 7
    assert (matrix.names, matrix.matrix) == (["a", "b", "c"], [[0], [1, 0], [2, 7, 0]])
