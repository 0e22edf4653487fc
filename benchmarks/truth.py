"""Score each piece of advice against known trees, real and simulated, and print Markdown tables."""

import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import compress, product

import click
import numpy as np
from scipy.sparse.csgraph import connected_components

import nj_ordered as njo
from benchmarks import known
from benchmarks.known import Known, Split
from benchmarks.simulations import SETTINGS, Simulated, mixed, on_a_tree, thinned
from nj_ordered._audit.evidence.cautions import cautions
from nj_ordered._audit.result import cautions_of
from nj_ordered._input.matrix import contents_of

Table = Iterator[Sequence[object]]

_MIXED_APART = 20  # SNPs
_LINEAGES_APART = 50
_HARM = 0.03  # of the real groups, lost from the tree
_TOO_SHORT = 0.85  # of the true length of the tree


def _percent(part: float, whole: float, decimals: int = 0) -> str:
    return f"{100 * part / whole:.{decimals}f}" if whole else ""


def _trusted(data: njo.Distances | dict[str, str], bootstrap: int) -> list[Split]:
    return [edge.split for edge in njo.audit(data, bootstrap=bootstrap).edges if edge.trusted]


def _supported(data: dict[str, str]) -> list[Split]:
    return [edge.split for edge in njo.audit(data, bootstrap=100).edges if edge.support >= 0.7]


def _score(sets: list[Known], call: Callable[[dict[str, str]], list[Split]]) -> str:
    """Precision, and recall over all true groups, even those with no mutation."""
    outcomes = Counter(data.judge(split) for data in sets for split in call(data.sequences))
    precision = _percent(outcomes[True], outcomes[True] + outcomes[False], 1)
    return f"{precision} / {_percent(outcomes[True], sum(len(data.true) for data in sets))}"


def real(seeds: range) -> Table:
    yield "Data", "Sets", "Trusted", "With no bootstrap", "Support of 70%"
    for name, sets in known.collections():
        calls = (partial(_trusted, bootstrap=100), partial(_trusted, bootstrap=0), _supported)
        yield name, len(sets), *(_score(sets, call) for call in calls)


def _cpu_seconds() -> float:
    """Those of this process and of the programs that it has run."""
    return sum(os.times()[:4])


def iqtree(seeds: range) -> Table:
    yield "Data", "Trusted", "IQ-TREE", "Times our CPU time"
    if not known.has_iqtree():
        click.echo("Skipping IQ-TREE: iqtree2 is not on the PATH.", err=True)
        return
    for name, sets in known.collections():
        scores = []
        seconds = []
        for call in (partial(_trusted, bootstrap=100), known.ultrafast_groups):
            start = _cpu_seconds()
            scores.append(_score(sets, call))
            seconds.append(_cpu_seconds() - start)
        yield name, *scores, f"{seconds[1] / seconds[0]:.0f}"


def _real_and_simulated(seeds: range) -> Iterator[tuple[str, list[Known]]]:
    yield from known.collections()
    for name, simulate in SETTINGS.items():
        yield name, [Known(x.sequences, set(x.true), True) for x in map(simulate, seeds)]


def limits(seeds: range) -> Table:
    """For each caution, the false and the true trusted groups that it names, of those it could."""
    yield "Data", "Gamma: false named", "True named", "Single site: false named", "True named"
    for name, sets in _real_and_simulated(seeds):
        named = Counter[tuple[str, bool | None]]()
        possible = Counter[tuple[str, bool | None]]()
        for data in sets:
            found = njo.audit(data.sequences, bootstrap=100)
            warns_of_sites = any("single site" in line for line in cautions_of(found))
            for edge in (edge for edge in found.edges if edge.trusted):
                is_true = data.judge(edge.split)
                possible["gamma", is_true] += 1
                named["gamma", is_true] += "by likelihood" in str(found.ask(edge.split))
                if len(edge.sites_for) == 1:
                    possible["site", is_true] += 1
                    named["site", is_true] += warns_of_sites
        keys = product(("gamma", "site"), (False, True))
        yield name, *(f"{named[key]:,} of {possible[key]:,}" for key in keys)


def _precision_and_recall(runs: list[tuple[Simulated, list[frozenset[str]]]]) -> str:
    """A real group has a mutation on its branch. A star has none, so its calls are all false."""
    called = sum(len(splits) for _, splits in runs)
    real = sum(count > 0 for data, _ in runs for count in data.true.values())
    if not real:
        groups = sum(len(data.sequences) - 3 for data, _ in runs)
        return f"{_percent(called, groups, 1)} called"
    right = sum(split in data.true for data, splits in runs for split in splits)
    found = sum(data.true.get(split, 0) > 0 for data, splits in runs for split in splits)
    return f"{_percent(right, called, 1)} / {_percent(found, real)}"


def trust(seeds: range) -> Table:
    yield "Setting", "Trusted", "With no bootstrap", "After filling", "Support of 70%"
    for name, simulate in SETTINGS.items():
        trusted, unaided, filled, supported = [], [], [], []
        for data in map(simulate, seeds):
            edges = njo.audit(data.sequences, bootstrap=100).edges
            trusted.append((data, [x.split for x in edges if x.trusted]))
            supported.append((data, [x.split for x in edges if x.support >= 0.7]))
            unaided.append((data, _trusted(data.sequences, 0)))
            if "N" in "".join(data.sequences.values()):
                distances = njo.distances(data.sequences, fill_missing=True)
                filled.append((data, _trusted(distances, 100)))
        columns = (trusted, unaided, filled, supported)
        yield name, *(_precision_and_recall(runs) if runs else "" for runs in columns)


def _each_lineage(data: Simulated) -> Iterator[Known]:
    """Cut the data where cases are far apart. A true group that parts a lineage stays true."""
    snps = njo.distances(data.sequences, "snp")
    count, labels = connected_components(snps.matrix <= _LINEAGES_APART)
    for label in range(count):
        own = frozenset(compress(snps.names, labels == label))
        true = {own - x if min(own) in x else own & x for x in data.true}
        yield Known({name: data.sequences[name] for name in sorted(own)}, true, True)


def lineages(seeds: range) -> Table:
    yield "Audited", "Trusted", "False"
    runs = [SETTINGS["introductions-3%-missing"](seed) for seed in seeds]
    together = [Known(x.sequences, set(x.true), True) for x in runs]
    apart = [each for x in runs for each in _each_lineage(x)]
    for name, sets in (("Together", together), ("Each lineage alone", apart)):
        outcomes = [x.judge(split) for x in sets for split in _trusted(x.sequences, 100)]
        yield name, len(outcomes), outcomes.count(False)


def _taxa_off(data: Simulated, split: frozenset[str]) -> int:
    """The fewest taxa to move across the split that make it a true one."""
    everyone = len(data.sequences)
    moved = [len(split ^ true) for true in data.true]
    return min([*moved, *(everyone - count for count in moved)], default=everyone)


def mistakes(seeds: range) -> Table:
    yield "Setting", "Trusted", "False", "On a single site", "Nearly true"
    for name, simulate in SETTINGS.items():
        trusted, false = 0, []
        for data in map(simulate, seeds):
            edges = [x for x in njo.audit(data.sequences, bootstrap=100).edges if x.trusted]
            trusted += len(edges)
            false += [
                (len(x.sites_for) == 1, _taxa_off(data, x.split) <= 2)
                for x in edges
                if x.split not in data.true
            ]
        yield name, trusted, len(false), *np.reshape(false, (-1, 2)).sum(axis=0, dtype=int)


def _spiked(data: Simulated, rng: np.random.Generator) -> Iterator[tuple[str, dict[str, str]]]:
    """Each data set has one bad sample, named `bad`."""
    sequences, snps = data.sequences, njo.distances(data.complete, "snp")
    source = sequences[snps.names[rng.integers(len(snps))]]
    yield "thin", sequences | {"bad": thinned(rng, source, rng.uniform(0.5, 0.9))}
    if len(pairs := np.argwhere(snps.matrix >= _MIXED_APART)):
        sources = [snps.names[row] for row in pairs[rng.integers(len(pairs))]]
        mixture = {"bad": mixed(rng, *(sequences[name] for name in sources))}
        yield "mixed", sequences | mixture
        yield "alone", {name: x for name, x in sequences.items() if name not in sources} | mixture


def suspects(seeds: range) -> Table:
    yield "Setting", "Thin found", "Mixtures found", "With no source sampled", "Clean accused"
    for name, simulate in SETTINGS.items():
        found, tried = Counter[str](), Counter[str]()
        for seed in seeds:
            data = simulate(seed)
            spiked = _spiked(data, np.random.default_rng(seed))
            for kind, sequences in [("none", data.sequences), *spiked]:
                distances = njo.distances(sequences, drop_undefined=True)
                for taxon in njo.audit(distances, budget=0, runs=1).taxa:
                    key = kind if taxon.name == "bad" else "clean"
                    tried[key] += 1
                    found[key] += taxon.suspect
        shares = [_percent(found[kind], tried[kind]) for kind in ("thin", "mixed", "alone")]
        yield name, *shares, _percent(found["clean"], tried["clean"], 2)


def _misfits(sequences: dict[str, str]) -> dict[str, str]:
    return contents_of(njo.distances(sequences, "snp", drop_undefined=True)).measure.misfits


def strands(seeds: range) -> Table:
    """In each set of DNA, one sequence is reverse-complemented, and then shuffled instead."""
    yield "Data", "Reversed found", "Shuffled found", "Clean accused"
    rng = np.random.default_rng(seeds[0])
    for name, sets in _real_and_simulated(seeds):
        dna = [x.sequences for x in sets if njo.distances(x.sequences).origin.alphabet == "dna"]
        turned = shuffled = accused = 0
        for rows in dna:
            bad = str(rng.choice(sorted(rows)))
            other_strand = rows[bad][::-1].translate(str.maketrans("ACGT", "TGCA"))
            turned += bad in _misfits(rows | {bad: other_strand})
            shuffled += bad in _misfits(rows | {bad: "".join(rng.permutation(list(rows[bad])))})
            accused += len(_misfits(rows))
        if dna:
            found = (f"{count} of {len(dna)}" for count in (turned, shuffled))
            yield name, *found, f"{accused} of {sum(map(len, dna)):,}"


def _real_share(data: Simulated, distances: njo.Distances) -> float:
    splits = njo.nj(distances).splits()
    return float(np.mean([split in splits for split, count in data.true.items() if count]))


def missing(seeds: range) -> Table:
    yield "Setting", "Model", "Harmed", "Missed", "False alarms", "In the tree", "After filling"
    for name, simulate in SETTINGS.items():
        for model in ("snp", "p") if simulate(0).true else ():
            harmed, fired, shares = [], [], []
            for data in map(simulate, seeds):
                given = njo.distances(data.sequences, model)
                others = (
                    njo.distances(data.sequences, model, fill_missing=True),
                    njo.distances(data.complete, model),
                )
                shares.append([_real_share(data, each) for each in (given, *others)])
                harmed.append(shares[-1][2] - shares[-1][0] >= _HARM)
                fired.append(bool(cautions(given).missing_calls))
            means = [_percent(mean, 1) for mean in np.mean(shares, axis=0)[:2]]
            yield name, model, *_alarms(harmed, fired), *means


def _alarms(harmed: list[bool], fired: list[bool]) -> tuple[str, int, int]:
    outcomes = Counter(zip(harmed, fired, strict=True))
    return f"{sum(harmed)} of {len(harmed)}", outcomes[True, False], outcomes[False, True]


def _length_share(
    data: Simulated, sequences: dict[str, str], model: str, **options: object
) -> float:
    tree = njo.nj(njo.distances(sequences, model, **options)).to_biopython()
    return tree.total_branch_length() * len(next(iter(sequences.values()))) / data.mutations


def _varying_only(sequences: dict[str, str]) -> dict[str, str]:
    rows = np.array([list(row) for row in sequences.values()])
    return dict(zip(sequences, map("".join, rows[:, (rows != rows[0]).any(axis=0)]), strict=True))


def saturation(seeds: range) -> Table:
    yield "Mutations a branch", "Too short", "Missed", "False alarms", "p", "tn93", "With gamma"
    for per_branch in (2, 5, 10, 15, 25, 50, "1, SNPs alone"):
        harmed, fired, shares = [], [], []
        for seed in seeds:
            is_whole = isinstance(per_branch, int)
            data = on_a_tree(seed, 60, *((1000, per_branch) if is_whole else (10_000, 1)))
            sequences = data.sequences if is_whole else _varying_only(data.sequences)
            shares.append([_length_share(data, sequences, "p")])
            if is_whole:
                shares[-1] += [_length_share(data, sequences, "tn93", gamma=x) for x in (None, 0.5)]
            harmed.append(shares[-1][0] < _TOO_SHORT)
            fired.append(bool(cautions(njo.distances(sequences)).saturation))
        means = [_percent(mean, 1) for mean in np.mean(shares, axis=0)]
        yield per_branch, *_alarms(harmed, fired), *[*means, "", ""][:3]


TABLES: dict[str, Callable[[range], Table]] = {
    table.__name__: table
    for table in (
        real,
        iqtree,
        trust,
        mistakes,
        lineages,
        limits,
        suspects,
        strands,
        missing,
        saturation,
    )
}


@click.command(help=__doc__ + " The rules were chosen on seeds below 1,000.")
@click.argument("tables", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--first-seed", type=int, default=1000, show_default=True)
@click.option("--seeds", type=click.IntRange(min=1), default=30, show_default=True)
def main(tables: tuple[str, ...], first_seed: int, seeds: int) -> None:
    warnings.simplefilter("ignore")  # The data have faults on purpose.
    for name in tables or TABLES:
        rows = TABLES[name](range(first_seed, first_seed + seeds))
        header = next(rows)
        print(f"\n| {' | '.join(map(str, header))} |\n| --- |{' ---: |' * (len(header) - 1)}")
        for row in rows:
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
