import json
from itertools import combinations

import pytest
from corpus import SEVEN, outbreak
from simulated import simulations

import nj_ordered as njo

ROWS = simulations.on_a_tree(3, 16, 400, per_branch=1.5, missing=0.02).sequences


@pytest.fixture(scope="module")
def found():
    return njo.audit(njo.distances(ROWS, "snp"), bootstrap=100)


def conflict(a, b, everyone):
    return all([a & b, a - b, b - a, everyone - a - b])


def plain_verdict(edges, asked, everyone):
    own = [x for x in edges if x.split & everyone in (asked, everyone - asked)]
    if own and 1 < len(asked) < len(everyone) - 1:
        return "trusted" if any(x.trusted for x in own) else "untrusted"
    in_the_way = [x for x in edges if conflict(x.split & everyone, asked, everyone)]
    return "contradicted" if any(x.trusted for x in in_the_way) else "possible"


def test_answers_agree_with_a_plain_reading_of_the_edges(found, rng):
    everyone, distances, verdicts = frozenset(ROWS), njo.distances(ROWS, "snp"), set()
    sides = [side for x in found.edges for side in (x.split, everyone - x.split)]
    drawn = [
        frozenset(rng.choice(sorted(ROWS), rng.integers(2, 15), False).tolist()) for _ in range(40)
    ]
    for asked in [*sides, *drawn, *map(frozenset, combinations(ROWS, 2))]:
        answer = found.ask(asked)
        verdicts.add(answer.verdict)
        assert answer.verdict == plain_verdict(found.edges, asked, everyone)
        smallest = min((len(side) for side in sides if asked <= side), default=len(ROWS))
        assert len(asked) + len(answer.intruders) == smallest
        assert asked | {*answer.intruders} in [*sides, everyone]
        assert answer.widest.distance == max(distances[x] for x in combinations(asked, 2))
        assert answer.nearest.distance == min(
            distances[a, b] for a in asked for b in everyone - asked
        )
        assert distances[answer.widest.pair] == answer.widest.distance
        assert distances[answer.nearest.pair] == answer.nearest.distance
        if answer.verdict == "contradicted":
            rivals = [x for x in found.edges if x.trusted and conflict(x.split, asked, everyone)]
            assert answer.edge in rivals
            assert answer.edge.support == max(x.support for x in rivals)
        elif answer.verdict == "possible":
            assert answer.edge is None
        else:
            assert answer.edge.split in (asked, everyone - asked)
    assert verdicts == {"trusted", "untrusted", "possible", "contradicted"}


def test_the_sentences_name_the_sites(found):
    edge = next(x for x in found.edges if x.trusted and len(x.sites_for) < 8)
    text = str(found.ask(edge.split))
    assert f"These {len(edge.split)} taxa are a trusted group." in text
    assert f"for it: {', '.join(map(str, edge.sites_for))}." in text


def test_a_matrix_and_questions_with_no_group():
    found = njo.audit(njo.distances(SEVEN, "snp").matrix, list(SEVEN))
    group, none = found.ask(["c", "d"]), found.ask(["a", "c"])
    assert (group.verdict, group.edge.split) == ("unmeasured", {"c", "d"})
    assert (none.verdict, none.edge) == ("unmeasured", None)
    assert "It is in doubt: a tie decided it." in str(found.ask(["b", "f"]))
    assert (found.ask("a").widest, found.ask(SEVEN).nearest) == (None, None)
    assert all("no group to judge" in str(found.ask(x)) for x in ("a", SEVEN, [*"abcdef"]))
    with pytest.raises(njo.InputError, match="Did you mean 'c'"):
        found.ask(["a", "C"])
    with pytest.raises(njo.InputError, match="no names"):
        found.ask([])


def test_a_comparison_is_on_the_shared_taxa(found, rng):
    names = rng.permutation(sorted(ROWS)).tolist()
    other = njo.nj(outbreak(rng, 14), [*names[:12], "new1", "new2"])
    result, shared = found.compare(other), frozenset(names[:12])
    assert (result.only_here, result.only_there) == (tuple(sorted(names[12:])), ("new1", "new2"))

    def groups(splits):
        cut = (split & shared for split in splits)
        return {frozenset([x, shared - x]) for x in cut if 1 < len(x) < 11}

    lacking = groups(other.splits()) - groups(found.tree.splits())
    assert groups(frozenset(x.names) for x in result.answers) == lacking
    for answer in result.answers:
        assert answer.verdict == plain_verdict(found.edges, frozenset(answer.names), shared)
    serious = sum(x.verdict == "contradicted" for x in result.answers)
    assert str(result).startswith(f"{serious} of the other tree's 9 groups contradict")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("budget", [0, 20_000])
def test_two_tie_breaks_never_contradict_each_other(seed, budget):
    rows = simulations.by_transmission(seed, 35, 60, 0.6, missing=0.03).sequences
    distances = njo.distances(rows, "snp")
    found = njo.audit(distances, bootstrap=20, budget=budget, runs=1)
    results = [found.compare(njo.nj(distances, tie_break="uniform", seed=x)) for x in range(6)]
    assert {answer.verdict for result in results for answer in result.answers} == {"possible"}
    assert all("differ only by ties" in str(result) for result in results if result.answers)


def test_trees_that_cannot_be_compared(found):
    with pytest.raises(njo.InputError, match="share 0 taxa"):
        found.compare("((a,b),(c,d),e);")
    assert found.compare(found).answers == ()


def test_the_flags(cli, write):
    rows = {"a": "TTTAAAAAAA", "b": "TTTAAAAAAC", "c": "AAAGGGAAAA", "d": "AAAGGGCCCA"}
    rows |= {"u": rows["d"], "e": "A" * 10, "f": "A" * 9 + "G"}
    path = write("".join(f">{name}\n{row}\n" for name, row in rows.items()))
    sheet = write("id,ward\na,1\nb,1\nc,2\nd,2\ne,3\nf,4\nu,NA\n", "sheet.csv")
    tree = write("((a,c),(b,d),e);", "other.nwk")
    flags = ["--group", "a", "--group", "b", "--metadata", sheet, "--groups-by", "ward"]
    text = " ".join(cli("audit", path, *flags, "--against", tree).stdout.split())
    assert text.startswith("These 2 taxa are a trusted group.")
    assert " 1 2 trusted 1 3 0 3 sites for" in text
    assert " 2 2 contradicted 3 0 1 (1 with no value) trusted but for taxa with no value" in text
    assert "2 of the other tree's 2 groups contradict a trusted group." in text
    stored = json.loads(cli("audit", path, *flags, "--against", tree, "--json").stdout)
    assert stored["group"]["verdict"] == stored["groups_by"]["ward"]["1"]["verdict"] == "trusted"
    assert stored["against"]["only_here"] == ["f", "u"]
    assert "add that" in cli("audit", path, "--groups-by", "ward").stderr
    assert cli("audit", path, "--against", tree, "-o", tree).exit_code == 2


@pytest.mark.parametrize("outgroup", [["s0000"], ["s0009"], ["s0003", "s0004"]])
def test_under_a_root_only_one_side_of_an_edge_is_a_clade(outgroup, found, cli, write):
    path = write("".join(f">{name}\n{row}\n" for name, row in ROWS.items()))
    outgroup = sorted(found.edges[0].split) if len(outgroup) > 1 else outgroup
    rooted = found.phylogram(root=outgroup).to_biopython()
    clades = {frozenset(x.name for x in node.get_terminals()) for node in rooted.find_clades()}
    flags = [
        "--model",
        "snp",
        "--bootstrap",
        0,
        "--outgroup",
        f"@{write(chr(10).join(outgroup), 'o')}",
    ]
    seen = set()
    for side in (x for e in found.edges[::2] for x in (e.split, frozenset(ROWS) - e.split)):
        result = cli(
            "audit", path, *flags, "--group", f"@{write(chr(10).join(side), 'g')}", "--json"
        )
        answer = json.loads(result.stdout)["group"]
        assert answer["is_clade"] == (side in clades) == ("no clade" not in answer["text"][1])
        assert "has no root" not in " ".join(answer["text"])
        assert "no effect" not in result.stderr
        seen.add(answer["is_clade"])
    assert seen == {True, False}
