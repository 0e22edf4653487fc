"""Leads against a plain walk, and that walk against whole trees scored by brute force."""

import io
import math
from collections import defaultdict
from functools import cache

import numpy as np
import pytest
from parsimony import changes, related
from simulated import simulations

import nj_ordered as njo
from nj_ordered._audit.evidence import fitch


def neighbours(tree):
    taxa, beside = len(tree.names), defaultdict(list)
    joined = [(x.left, x.right) for x in tree.joins]
    center = set(range(taxa + len(joined))).difference(*joined)
    for node, children in enumerate([*joined, center], taxa):
        for child in children:
            beside[node].append(child)
            beside[child].append(node)
    return beside


def leaf_sets(names, rows):
    """For each taxon and state, a mask of sites. A state that one taxon has is no call."""
    sets = {name: defaultdict(int) for name in names}
    for site, column in enumerate(zip(*(rows[name] for name in names), strict=True)):
        shared = {x for x in column if x is not None and column.count(x) > 1} or {None}
        for name, own in zip(names, column, strict=True):
            for state in [own] if own in shared else shared:
                sets[name][state] |= 1 << site
    states = {state for each in sets.values() for state in each}
    return [[sets[name][state] for state in states] for name in names]


def plain_moves(tree, rows):
    """Yield the places of each piece: (joint, top, [(extra, sites, lost steps, branch), ...])."""
    taxa, beside, leaves = len(tree.names), neighbours(tree), leaf_sets(tree.names, rows)
    every = (1 << len(rows[tree.names[0]])) - 1

    def change(a, b):
        common = 0
        for x, y in zip(a, b, strict=True):
            common |= x & y
        return every & ~common

    def merged(a, b):
        apart = change(a, b)
        return [x & y | apart & (x | y) for x, y in zip(a, b, strict=True)]

    def others(node, toward):
        return [x for x in beside[node] if x != toward]

    @cache
    def side(node, toward):
        if node < taxa:
            return leaves[node]
        return merged(*(side(x, node) for x in others(node, toward)))

    for joint in range(taxa, len(beside)):
        for top in beside[joint]:
            moved, (a, b) = side(top, joint), others(joint, top)
            here = change(moved, merged(side(a, joint), side(b, joint)))
            places, todo = [], [(a, joint, side(b, joint), ()), (b, joint, side(a, joint), ())]
            while todo:
                node, previous, behind, lost = todo.pop()
                if node < taxa:
                    continue
                lost, ahead = (*lost, min(node, previous) - taxa + 1), others(node, previous)
                for onto, past in (ahead, ahead[::-1]):
                    near = merged(behind, side(past, node))
                    there = change(moved, merged(near, side(onto, node)))
                    extra = there.bit_count() - here.bit_count()
                    sites = (there ^ here).bit_count()
                    places.append((extra, sites, lost, (node, onto)))
                    if extra <= 1 + math.sqrt(sites):
                        todo.append((onto, node, near, lost))
            yield joint, top, places


def nested(beside, names, node, start):
    below = [nested(beside, names, x, node) for x in beside[node] if x != start]
    return tuple(below) or names[node]


def names_in(tree):
    return frozenset([tree]) if isinstance(tree, str) else frozenset().union(*map(names_in, tree))


def clades_of(tree):
    return set() if isinstance(tree, str) else {names_in(tree)}.union(*map(clades_of, tree))


@pytest.mark.parametrize("seed", range(3))
def test_the_plain_walk_scores_whole_trees(seed):
    letters = related(np.random.default_rng(seed), [*"ACGTN"], taxa=8, sites=20)
    rows = {name: [None if x == "N" else x for x in row] for name, row in letters.items()}
    tree = njo.nj(njo.distances({name: "".join(row) + "A" for name, row in letters.items()}))
    columns = [dict(zip(rows, column, strict=True)) for column in zip(*rows.values(), strict=True)]
    everyone, original = frozenset(rows), neighbours(tree)
    present = np.array([changes(nested(original, tree.names, 8, None), x) for x in columns])
    splits = [names_in(nested(original, tree.names, x, max(original[x]))) for x in range(8, 13)]
    tried = 0
    for joint, top, places in plain_moves(tree, rows):
        for extra, sites, lost, (node, onto) in places:
            beside = {key: list(value) for key, value in original.items()}
            a, b = (x for x in beside[joint] if x != top)
            for end, old, new in (
                (a, joint, b),
                (b, joint, a),
                (node, onto, joint),
                (onto, node, joint),
            ):
                beside[end][beside[end].index(old)] = new
            beside[joint] = [top, node, onto]
            moved = nested(beside, tree.names, joint, None)
            costs = np.array([changes(moved, column) for column in columns]) - present
            assert (costs.sum(), np.count_nonzero(costs)) == (extra, sites)
            kept = clades_of(moved)
            gone = {n for n, x in enumerate(splits, 1) if not {x, everyone - x} & kept}
            assert gone == set(lost)
            tried += 1
    assert tried > 40


def assert_as_plain(found, rows):
    tree, moves = found.tree, defaultdict(list)
    beside, everyone = neighbours(tree), frozenset(tree.names)
    for joint, top, places in plain_moves(tree, rows):
        best = min([0, *(place[0] for place in places)])
        piece = names_in(nested(beside, tree.names, top, joint))
        for extra, sites, lost, _ in places:
            for step in lost:
                moves[step].append((extra - best, extra, sites, piece))
    for edge, evidence in zip(found.edges, found._evidence, strict=True):
        own = moves[edge.step]
        beats_all = all(lead >= max(1, math.sqrt(sites) / 2) for lead, _, sites, _ in own)
        assert edge.lead == min(move[0] for move in own)
        assert edge.trusted == (edge.tie != "dependent" and bool(edge.sites_for) and beats_all)
        assert 2 * len(edge.rival) <= len(everyone)
        # The rival, and all that is said of it, is one of the plain walk's moves.
        told = evidence.rivals.closest
        piece = edge.rival if told.first_name in edge.rival else everyone - edge.rival
        assert (told.lead, told.extra, told.sites, piece) in own
        assert (told.taxa, told.first_name) == (len(piece), min(piece))
        group = edge.split if 2 * len(edge.split) <= len(everyone) else everyone - edge.split
        assert told.is_member == (piece <= group)


def without(missing, sequences):
    return {name: [None if x in missing else x for x in row] for name, row in sequences.items()}


@pytest.mark.parametrize(
    ("letters", "missing"), [("ACGT", "N-"), ("ACDEFLPQ", "X-"), ("0123", "?")]
)
@pytest.mark.parametrize("rule", ["name", "uniform"])
def test_dna_protein_and_morphology(letters, missing, rule, rng, monkeypatch, either_way):
    monkeypatch.setattr(fitch, "_LEAST_BLOCK_BYTES", 1)
    rows = related(rng, [*letters, *missing], taxa=14, sites=200)
    found = njo.audit({name: "".join(row) for name, row in rows.items()}, tie_break=rule)
    assert any(edge.trusted for edge in found.edges)
    assert_as_plain(found, without(missing, rows))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("missing", [0, 0.05])
def test_outbreaks_with_many_identical_genomes(seed, missing):
    rows = simulations.by_transmission(seed, 70, 150, 0.2 * (1 + seed), missing=missing).sequences
    found = njo.audit(rows, budget=0, runs=1, tie_break="uniform", seed=seed)
    assert_as_plain(found, without("N", rows))


def test_profiles(rng):
    rows = related(rng, np.arange(12), taxa=20)
    lines = [["FILE", *map("lmo{}".format, range(70))], *([x, *map(str, rows[x])] for x in rows)]
    found = njo.audit(njo.read_distances(io.StringIO("\n".join(map("\t".join, lines)))))
    assert_as_plain(found, without([0], rows))


def test_genotypes(rng, write):
    rows = related(rng, ["0/0", "0/1", "1/1", "1/2", "./."])
    header = "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *rows])
    records = [
        "\t".join([f"chr\t{site}\t.\tA\tC,G\t.\t.\t.\tGT", *calls])
        for site, calls in enumerate(zip(*rows.values(), strict=True), 1)
    ]
    found = njo.audit(write("\n".join(["##fileformat=VCFv4.2", header, *records, ""])))
    assert_as_plain(found, without(["./."], rows))


@pytest.mark.parametrize("taxa", [4, 9])
def test_with_no_telling_site_nothing_leads(taxa, either_way):
    found = njo.audit({f"t{x}": "A" * x + "C" + "A" * (taxa - x) for x in range(taxa)})
    assert {(edge.lead, edge.trusted) for edge in found.edges} == {(0, False)}


def test_row_order_changes_no_rival(rng):
    rows = simulations.by_transmission(1, 60, 200, 0.7, missing=0.03).sequences
    shuffled = {name: rows[name] for name in rng.permutation(list(rows)).tolist()}
    assert (
        njo.audit(rows, budget=0, runs=1).to_tsv() == njo.audit(shuffled, budget=0, runs=1).to_tsv()
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("woodmouse_15.fasta", (8, 15, 8)),
        ("brca1_55.fasta", (32, 1845, 32)),
        ("h1n1pdm_ha_433.fasta.gz", (35, 43, 34)),
        pytest.param("hiv_pol_1190.fasta.gz", (208, 2275, 177), marks=pytest.mark.slow),
    ],
)
def test_public_data(data, name, expected):
    edges = njo.audit(data(name)).edges
    leads = [edge.lead for edge in edges]
    assert (np.count_nonzero(leads), sum(leads), sum(edge.trusted for edge in edges)) == expected
