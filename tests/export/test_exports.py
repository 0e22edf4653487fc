import csv
import io
import json

import dendropy
import pytest
from Bio import Phylo
from corpus import AWKWARD_NAMES, ETE4, ladder_pairs, outbreak, untied

import nj_ordered as njo
from nj_ordered._util.toolkits import load

ete3 = load("ete3")
NOTES = ("nj_step", "nj_kind", "nj_tied_pairs")
TOOLKITS = ["biopython", "dendropy", "ete3", ETE4]


def edges(tree):
    """Each edge's leaves, length and annotations, read with the toolkit's own interface."""
    if isinstance(tree, dendropy.Tree):
        for node in list(tree)[1:]:
            leaves = [leaf.taxon.label for leaf in node.leaf_iter()]
            yield leaves, node.edge.length, node.annotations.values_as_dict()
    elif isinstance(tree, ete3.Tree):
        yield from ((n.get_leaf_names(), n.dist, vars(n)) for n in tree.iter_descendants())
    elif hasattr(tree, "props"):
        yield from ((list(n.leaf_names()), n.dist, n.props) for n in tree.descendants())
    else:
        for clade in list(tree.find_clades())[1:]:
            notes = {p.ref.replace(":", "_"): p.value for p in getattr(clade, "properties", ())}
            comment = (getattr(clade, "comment", None) or "").strip("[&]").replace(",", ":")
            notes |= dict(part.split("=") for part in comment.split(":") if "=" in part)
            leaves = [leaf.name for leaf in clade.get_terminals()]
            yield leaves, clade.branch_length, notes | vars(clade)


def assert_same(other, tree, convert=lambda value: value):
    leaves, expected = [[name] for name in tree.names], {}
    for join in tree.joins:
        leaves.append(leaves[join.left] + leaves[join.right])
    notes = [(None,) * 3] * len(tree.names)
    notes += [tuple(map(convert, (j.step, j.kind, j.tied_pairs))) for j in tree.joins]
    for below, length, note in zip(leaves, tree.lengths, notes, strict=True):
        expected[frozenset(below)] = length, note
    found = {frozenset(x): (length, tuple(map(n.get, NOTES))) for x, length, n in edges(other)}
    assert found == expected


def build(rng, names, make=outbreak):
    return njo.nj(make(rng, len(names)) / 3, names)


@pytest.mark.parametrize("toolkit", TOOLKITS)
@pytest.mark.parametrize("make", [outbreak, untied])
def test_objects_hold_everything_and_come_back(toolkit, make, rng):
    tree = build(rng, AWKWARD_NAMES, make)
    other = getattr(tree, f"to_{toolkit}")()
    assert_same(other, tree)
    assert not getattr(other, "rooted", False)
    assert not getattr(other, "is_rooted", False)
    assert njo.OrderedTree.from_tree(other) == tree


def with_dendropy(text, schema):
    namespace = dendropy.TaxonNamespace(is_case_sensitive=True)
    options = {"preserve_underscores": True, "case_sensitive_taxon_labels": True}
    return dendropy.Tree.get(data=text, schema=schema, taxon_namespace=namespace, **options)


def with_biopython(text):
    return Phylo.read(io.StringIO(text), "newick")


# Older releases cannot read an apostrophe in any Newick.
READS_APOSTROPHES = with_biopython("('a''b',c);").root[0].name == "a'b"
BIOPYTHON_NAMES = [name for name in AWKWARD_NAMES if READS_APOSTROPHES or "'" not in name]
PLAIN = [f"taxon{i}" for i in range(12)]
READERS = {
    "newick, Biopython": (with_biopython, BIOPYTHON_NAMES),
    "newick, DendroPy": (lambda text: with_dendropy(text, "newick"), AWKWARD_NAMES),
    "newick, ete3": (ete3.Tree, [*PLAIN, "Homo_sapiens", "a", "A", "Müller", "007"]),
    "newick, ete4": (lambda text: pytest.importorskip("ete4").Tree(text), AWKWARD_NAMES),
    "nexus, DendroPy": (lambda text: with_dendropy(text, "nexus"), AWKWARD_NAMES),
    "nexus, Biopython": (lambda text: Phylo.read(io.StringIO(text), "nexus"), PLAIN),
    "phyloxml, Biopython": (lambda text: Phylo.read(io.StringIO(text), "phyloxml"), AWKWARD_NAMES),
}


@pytest.mark.parametrize("reader", READERS)
def test_other_parsers_read_our_files(reader, rng):
    read, names = READERS[reader]
    tree = build(rng, names)
    other = read(getattr(tree, f"to_{reader.split(',')[0]}")())
    assert_same(other, tree, str)
    assert njo.OrderedTree.from_tree(other) == tree


def test_ete_reads_our_phyloxml(rng, write):
    tree, project = build(rng, PLAIN), ete3.Phyloxml()
    project.build_from_file(str(write(tree.to_phyloxml())))
    leaves = project.get_phylogeny()[0].get_leaves()
    assert {leaf.name: leaf.dist for leaf in leaves} == dict(
        zip(tree.names, tree.lengths, strict=False)
    )


def test_callers_taxon_namespace_is_used(rng):
    namespace = dendropy.TaxonNamespace(["other", "A"])
    known = namespace[1]
    other = build(rng, AWKWARD_NAMES).to_dendropy(taxon_namespace=namespace)
    assert other.taxon_namespace is namespace
    assert known in [leaf.taxon for leaf in other.leaf_node_iter()]
    assert sorted(namespace.labels()) == sorted(["other", *AWKWARD_NAMES])


def reroot(other, toolkit, name):
    if toolkit == "biopython":
        other.root_with_outgroup(name)
    elif toolkit == "dendropy":
        other.reroot_at_edge(other.find_node_with_taxon_label(name).edge)
    else:
        other.set_outgroup(next(leaf for leaf in other if leaf.name == name))


def prune(other, toolkit, name):
    if toolkit == "biopython":
        other.prune(name)
    elif toolkit == "dendropy":
        other.prune_taxa_with_labels([name])
    else:
        other.prune([leaf for leaf in other if leaf.name != name])


@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_a_changed_tree_never_gives_a_wrong_order(toolkit, rng):
    refusals = []
    for n in (5, 6, 8, 12) * 3:
        tree = build(rng, PLAIN[:n])
        for name, change in ((name, change) for name in tree.names for change in (reroot, prune)):
            other = getattr(tree, f"to_{toolkit}")()
            change(other, toolkit, name)
            try:
                assert njo.OrderedTree.from_tree(other).ordered_newick() == tree.ordered_newick()
            except njo.InputError as error:
                refusals.append(str(error))
    assert len(refusals) > 150
    assert all("rerooted" in message for message in refusals)


@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_annotate_keeps_each_step_with_its_edge(toolkit, rng):
    tree = build(rng, PLAIN, untied)
    steps = {split: step for step, split in enumerate(tree.splits(), 1)}
    for name in PLAIN:
        other = getattr(tree, f"to_{toolkit}")()
        reroot(other, toolkit, name)
        for leaves, _, notes in edges(tree.annotate(other)):
            side = frozenset(PLAIN) - {*leaves} if "taxon0" in leaves else frozenset(leaves)
            assert notes.get("nj_step") == steps.get(side)


@pytest.mark.slow
@pytest.mark.parametrize("toolkit", TOOLKITS)
def test_a_ladder_of_5000_leaves(toolkit):
    ladder = njo.OrderedTree(range(5000), ladder_pairs(5000), lengths=[1] * 9997)
    assert njo.OrderedTree.from_tree(getattr(ladder, f"to_{toolkit}")()) == ladder


@pytest.mark.slow
@pytest.mark.parametrize("form", ["newick", "nexus", "phyloxml", "json"])
def test_our_files_come_back_at_any_depth_with_any_name(form, rng, write):
    ladder = njo.OrderedTree(range(5000), ladder_pairs(5000), lengths=[1] * 9997)
    for tree in (ladder, build(rng, AWKWARD_NAMES)):
        text = getattr(tree, f"to_{form}")()
        assert njo.OrderedTree.from_tree(text) == njo.OrderedTree.from_tree(write(text)) == tree


@pytest.mark.parametrize(
    ("inside", "cause"),
    [
        ("<phylogeny><clade>", "Not valid phyloXML: mismatched tag"),
        ('<phylogeny><clade branch_length="nan"/></phylogeny>', "'nan' is not a number"),
        ("<phylogeny><clade/></phylogeny>" * 2, "one phyloXML tree, but found 2"),
    ],
)
def test_bad_phyloxml(inside, cause):
    with pytest.raises(njo.InputError, match=cause):
        njo.Phylogram.read(f"<phyloxml>{inside}</phyloxml>")


def test_tsv_holds_no_formula(rng):
    names = ["=1+1", "+x", "-y", "@z", "tab\there", 'say "hi"', "plain"]
    tree = build(rng, names, untied)
    rows = list(csv.DictReader(io.StringIO(tree.to_tsv()), delimiter="\t"))
    assert [float(row["left_length"]) for row in rows] == [j.left_length for j in tree.joins]
    for row, join in zip(rows, tree.joins, strict=True):
        for side, node in (("left_name", join.left), ("right_name", join.right)):
            name = tree.names[node] if node < len(names) else ""
            assert row[side] == "'" * (name in names[:4]) + name


@pytest.mark.parametrize("n", [1, 2, 3, 20])
def test_json_loads_back_whole(n, rng):
    tree = build(rng, AWKWARD_NAMES[:n])
    loaded = njo.OrderedTree.from_json(tree.to_json())
    assert (loaded, loaded.names, loaded.joins) == (tree, tree.names, tree.joins)
    with pytest.raises(njo.InputError, match="Upgrade"):
        njo.OrderedTree.from_json(json.dumps({**json.loads(tree.to_json()), "format_version": 9}))
    with pytest.raises(njo.InputError, match="not a whole"):
        njo.OrderedTree.from_json(tree.to_json()[:-9])
