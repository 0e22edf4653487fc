"""Sites for and against, checked by scoring three whole trees for each edge."""

import io

import numpy as np
import pytest
from corpus import SEVEN
from parsimony import changes, related

import nj_ordered as njo
from nj_ordered._audit.evidence import fitch


def reference(tree, columns):
    taxa, near = len(tree.names), {}
    links = [(taxa + x.step - 1, child) for x in tree.joins for child in (x.left, x.right)]
    links += [(-1, node) for node in set(range(2 * taxa - 3)) - {child for _, child in links}]
    for a, b in links:
        near.setdefault(a, []).append(b)
        near.setdefault(b, []).append(a)

    def beyond(node, start):
        return tuple(beyond(x, node) for x in near[node] if x != start) or tree.names[node]

    for node in range(taxa, 2 * taxa - 3):
        parent = next(a for a, b in links if b == node)
        (a, b), (c, d) = beyond(node, parent), beyond(parent, node)
        trees = ((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c))
        scores = {site: [changes(x, states) for x in trees] for site, states in columns.items()}
        yield (
            tuple(site for site, (own, *others) in scores.items() if min(others) > own),
            tuple(site for site, (own, *others) in scores.items() if min(others) < own),
        )


def assert_as_reference(found, rows, state, labels=range(1, 71)):
    columns = {x: {name: state(row[i]) for name, row in rows.items()} for i, x in enumerate(labels)}
    assert any(edge.sites_for for edge in found.edges)
    assert any(edge.sites_against for edge in found.edges)
    assert [(x.sites_for, x.sites_against) for x in found.edges] == [
        *reference(found.tree, columns)
    ]


@pytest.mark.parametrize(
    ("letters", "missing", "model"),
    [
        ("ACGTacgt", "N-B", "p"),
        ("ACGT", "N-", "identity"),
        ("ACGT", "-", "blastn"),
        ("ACDEFLPQ", "X-", "poisson"),
        ("0123", "?", "snp"),
        ("ACGRM", "N", "allele-sharing"),
    ],
)
def test_alignments(letters, missing, model, rng, monkeypatch):
    monkeypatch.setattr(fitch, "_LEAST_BLOCK_BYTES", 1)
    rows = related(rng, [*letters, *missing])
    distances = njo.distances({name: "".join(row) for name, row in rows.items()}, model)
    for rule in ("name", "uniform"):
        found = njo.audit(distances, tie_break=rule)
        assert_as_reference(found, rows, lambda x: None if x in missing else x.upper())


def test_a_repeated_change_is_one_that_the_tree_needs_only_for_that_taxon(rng):
    rows = related(rng, [*"ACGTN"], taxa=9)
    found = njo.audit({name: "".join(row) for name, row in rows.items()})

    def nested(clade):
        return tuple(map(nested, clade.clades)) or clade.name

    tree, expected = nested(found.tree.to_biopython().root), dict.fromkeys(sorted(rows), 0)
    for column in zip(*rows.values(), strict=True):
        shared = [x if x != "N" and column.count(x) > 1 else None for x in column]
        states = dict(zip(rows, shared, strict=True))
        for name in rows:
            expected[name] += changes(tree, states) - changes(tree, states | {name: None})
    assert {taxon.name: taxon.repeated for taxon in found.taxa} == expected
    assert any(expected.values())


def test_profiles_with_many_alleles(rng):
    rows = related(rng, np.arange(12), taxa=14)
    loci = [f"lmo{70 - i}" for i in range(70)]
    lines = [["FILE", *loci], *([name, *map(str, row)] for name, row in rows.items())]
    found = njo.audit(njo.read_distances(io.StringIO("\n".join(map("\t".join, lines)))))
    assert_as_reference(found, rows, lambda allele: allele or None, loci)


def test_a_genotype_is_one_state_whatever_its_phase(rng, write):
    rows = related(rng, ["0/0", "0/1", "1|0", "1/1", "1/2", "0/2", "./."])
    lines = [
        "##fileformat=VCFv4.2",
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *rows]),
    ]
    for site, calls in enumerate(zip(*rows.values(), strict=True), 1):
        lines.append("\t".join([f"chr\t{site}\t.\tA\tC,G\t.\t.\t.\tGT", *calls]))
    found = njo.audit(write("\n".join(lines) + "\n"))
    labels = [f"chr:{site}" for site in range(1, 71)]
    assert_as_reference(found, rows, lambda x: None if "." in x else frozenset(x[::2]), labels)


def test_a_deleted_site_is_no_evidence():
    rows = {"a": "AAAA", "b": "AAAA", "c": "CCAA", "d": "CCGA", "e": "C-GT"}
    for deletion, sites in (("pairwise", (1, 2)), ("complete", (1,))):
        edges = njo.audit(njo.distances(rows, deletion=deletion)).edges
        assert [x.sites_for for x in edges if x.split == {*"cde"}] == [sites]


def test_a_matrix_has_no_sites():
    edge = njo.audit(njo.distances(SEVEN).matrix).edges[0]
    assert (edge.sites_for, edge.sites_against) == (None, None)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("woodmouse_15.fasta", (10, 7, 18, 4)),
        ("brca1_55.fasta", (50, 3, 2486, 708)),
        ("h1n1pdm_ha_433.fasta.gz", (43, 36, 54, 7)),
    ],
)
def test_public_data(data, name, expected):
    edges = njo.audit(data(name), budget=0, runs=1).edges
    assert expected == (
        sum(bool(x.sites_for) for x in edges),
        sum(bool(x.sites_for) and not x.sites_against for x in edges),
        sum(len(x.sites_for) for x in edges),
        sum(len(x.sites_against) for x in edges),
    )
