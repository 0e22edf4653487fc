"""Score each piece of advice against simulated truth, and print Markdown tables."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import click
import numpy as np

import nj_ordered as njo
from benchmarks.simulations import SETTINGS, Simulated, mixed, on_a_tree, thinned
from nj_ordered._audit.evidence.cautions import cautions

Table = Iterator[Sequence[object]]

_MIXED_APART = 20  # SNPs
_HARM = 0.03  # of the real groups, lost from the tree
_TOO_SHORT = 0.85  # of the true length of the tree


def _percent(part: float, whole: float, decimals: int = 0) -> str:
    return f"{100 * part / whole:.{decimals}f}" if whole else ""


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
    yield "Setting", "Support of 70%", "Trusted", "Trusted, after filling"
    for name, simulate in SETTINGS.items():
        supported, trusted, filled = [], [], []
        for data in map(simulate, seeds):
            edges = njo.audit(data.sequences, bootstrap=100).edges
            supported.append((data, [x.split for x in edges if x.support >= 0.7]))
            trusted.append((data, [x.split for x in edges if x.trusted]))
            if "N" in "".join(data.sequences.values()):
                distances = njo.distances(data.sequences, fill_missing=True)
                edges = njo.audit(distances, bootstrap=100).edges
                filled.append((data, [x.split for x in edges if x.trusted]))
        yield name, *(_precision_and_recall(x) if x else "" for x in (supported, trusted, filled))


def _taxa_off(data: Simulated, split: frozenset[str]) -> int:
    """The fewest taxa to move across the split that make it a true one."""
    everyone = len(data.sequences)
    moved = [len(split ^ true) for true in data.true]
    return min([*moved, *(everyone - count for count in moved)], default=everyone)


def mistakes(seeds: range) -> Table:
    yield "Setting", "Trusted", "False", "On a single site", "With a site against", "Nearly true"
    for name, simulate in SETTINGS.items():
        trusted, false = 0, []
        for data in map(simulate, seeds):
            edges = [x for x in njo.audit(data.sequences, bootstrap=100).edges if x.trusted]
            trusted += len(edges)
            false += [
                (len(x.sites_for) == 1, bool(x.sites_against), _taxa_off(data, x.split) <= 2)
                for x in edges
                if x.split not in data.true
            ]
        yield name, trusted, len(false), *np.reshape(false, (-1, 3)).sum(axis=0, dtype=int)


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
    table.__name__: table for table in (trust, mistakes, suspects, missing, saturation)
}


@click.command(help=__doc__ + " The rules were chosen on seeds below 1,000.")
@click.argument("tables", nargs=-1, type=click.Choice(list(TABLES)))
@click.option("--first-seed", type=int, default=1000, show_default=True)
@click.option("--seeds", type=click.IntRange(min=1), default=30, show_default=True)
def main(tables: tuple[str, ...], first_seed: int, seeds: int) -> None:
    for name in tables or TABLES:
        rows = TABLES[name](range(first_seed, first_seed + seeds))
        header = next(rows)
        print(f"\n| {' | '.join(map(str, header))} |\n| --- |{' ---: |' * (len(header) - 1)}")
        for row in rows:
            print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
