"""The benchmarks. Each yields a title and its contenders, ours first."""

import gzip
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

import numpy as np
from Bio import AlignIO
from Bio.Phylo import TreeConstruction

import nj_ordered as njo
from benchmarks import inputs, peers
from benchmarks.filling import filling
from benchmarks.timing import Contender, Cost, call, first_call, in_a_loop, process, scaled
from nj_ordered._audit.evidence.parsimony import site_evidence
from nj_ordered._input.matrix import contents_of
from nj_ordered._tree.ordered_tree import order_of

Races = Iterator[tuple[str, dict[str, Contender]]]

COMMAND = (sys.executable, "-m", "nj_ordered")


def _data(pattern: str) -> list[Path]:
    folder = os.environ.get("NJ_ORDERED_DATA")
    if not folder:
        print(f"Skipping {pattern}: NJ_ORDERED_DATA is not set.", file=sys.stderr)
    return sorted(Path(folder).glob(f"*/{pattern}")) if folder else []


def _quicktree(*arguments: object) -> dict[str, Contender]:
    if not shutil.which("quicktree"):
        print("Skipping QuickTree: it is not on the PATH.", file=sys.stderr)
        return {}
    return {"QuickTree": process("quicktree", *arguments)}


def small() -> Races:
    for taxa in (6, 10, 30, 100):
        matrix = inputs.tree_like(taxa)
        contenders = {
            "nj()": in_a_loop(njo.nj, matrix),
            "anjl": peers.anjl_dynamic(matrix, in_a_loop),
            "scikit-bio": peers.scikit_bio(matrix, in_a_loop),
        }
        yield f"tree_like, {taxa}, in a loop", contenders
    with tempfile.TemporaryDirectory() as folder:
        doubles = Path(folder, "doubles.npy")
        singles = Path(folder, "singles.npy")
        for taxa in (10, 100):
            matrix = inputs.tree_like(taxa)
            np.save(doubles, matrix)
            np.save(singles, matrix.astype(np.float32))
            contenders = {
                "nj()": first_call("nj_ordered", "nj", doubles),
                "anjl": first_call("anjl", "dynamic_nj", singles),
            }
            yield f"tree_like, {taxa}, first call", contenders


def engine() -> Races:
    for make, sizes in (
        (inputs.tree_like, (1000, 5000, 10_000)),
        (inputs.outbreak, (5000, 10_000)),
        (inputs.uniform, (5000,)),
    ):
        for taxa in sizes:
            matrix = make(taxa)
            contenders = {"nj()": call(njo.nj, matrix), "anjl": peers.anjl_dynamic(matrix)}
            if taxa <= 1000:
                contenders["scikit-bio"] = peers.scikit_bio(matrix)
            yield f"{make.__name__}, {taxa:,}", contenders


def rules() -> Races:
    tree_like, same, outbreak = (
        inputs.tree_like(5000),
        inputs.identical(5000),
        inputs.outbreak(5000),
    )
    contenders = {
        "tree_like, lexicographic": call(njo.nj, tree_like, tie_break="lexicographic"),
        "tree_like, biopython": call(njo.nj, tree_like, tie_break="biopython"),
    }
    for rule in ("name", "lexicographic", "uniform", "baggage", "balanced"):
        contenders[f"identical, {rule}"] = call(njo.nj, same, tie_break=rule)
    contenders["star, name"] = call(njo.nj, inputs.star(5000))
    yield "tie rules, 5,000", contenders
    ours = call(njo.nj, outbreak, tie_break="biopython")
    yield (
        "outbreak, 5,000",
        {"nj(), biopython rule": ours, "scikit-bio": peers.scikit_bio(outbreak)},
    )


def real() -> Races:
    for path in _data("h1n1*"):
        with gzip.open(path, "rt") as handle:
            alignment = AlignIO.read(handle, "fasta")
        builders = {
            name: home.DistanceTreeConstructor(home.DistanceCalculator("identity"), "nj").build_tree
            for name, home in (("drop-in", njo), ("Biopython", TreeConstruction))
        }
        yield "build_tree, H1N1", {name: call(build, alignment) for name, build in builders.items()}
        matrix = njo.DistanceCalculator("identity").get_distance(alignment)
        upgmas = {
            "drop-in": njo.DistanceTreeConstructor(),
            "Biopython": TreeConstruction.DistanceTreeConstructor(),
        }
        yield "upgma, H1N1", {name: call(each.upgma, matrix) for name, each in upgmas.items()}
    for path in _data("*.fasta.gz"):
        distances = njo.read_distances(path)
        yield (
            path.name.split(".")[0],
            {
                "nj()": call(njo.nj, distances),
                "anjl": peers.anjl_dynamic(distances.matrix),
                "audit()": call(njo.audit, distances),
            },
        )
    for path in _data("brca1*") + _data("h1n1*"):
        yield (
            f"nj-ordered audit, {path.name.split('.')[0]}",
            {
                "default": process(*COMMAND, "audit", path),
                "--sites": process(*COMMAND, "audit", path, "--sites"),
            },
        )


def command() -> Races:
    with tempfile.TemporaryDirectory() as folder:
        path = peers.write_phylip(inputs.tree_like(5000), Path(folder, "large"))
        ours = {"nj-ordered tree": process(*COMMAND, "tree", path)}
        yield "PHYLIP file, 5,000", ours | _quicktree("-in", "m", path)
        for source in _data("dhfr*"):
            with gzip.open(source, "rt") as handle:
                AlignIO.convert(handle, "fasta", str(path), "stockholm")
            ours = {"nj-ordered tree": process(*COMMAND, "tree", source)}
            yield "dhfr_protein_3629 file", ours | _quicktree(path)
        peers.write_phylip(inputs.tree_like(200), path)
        yield (
            "start-up, with an empty cache",
            {
                "nj-ordered --help": _with_empty_cache(*COMMAND, "--help"),
                "nj-ordered tree, 200 taxa": _with_empty_cache(*COMMAND, "tree", path),
                "nj-ordered compile": _with_empty_cache(*COMMAND, "compile"),
            },
        )


def _with_empty_cache(*command: object) -> Contender:
    def measure() -> Cost:
        with tempfile.TemporaryDirectory() as cache:
            return process("env", f"NUMBA_CACHE_DIR={cache}", *command)()

    return measure


def scripts() -> Races:
    """Biopython runs only a few of the 100 replicates where all would take over a minute."""
    script = (sys.executable, Path(__file__).with_name("pipeline.py"))
    for pattern, few in (("woodmouse*", 100), ("brca1*", 10), ("h1n1*", 1)):
        for path, task in product(_data(pattern), ("nj", "upgma", "bootstrap")):
            ours = (*script, "nj_ordered", task, path, 100)
            contenders = {"warm": process(*ours), "cold": _with_empty_cache(*ours)}
            theirs = process(*script, "Biopython", task, path, few)
            if task == "bootstrap" and few < 100:
                contenders[f"Biopython, from {few}"] = scaled(theirs, 100 / few)
            else:
                contenders["Biopython"] = theirs
            yield f"{task} script, {path.name.split('.')[0]}", contenders


def genomes() -> Races:
    shapes = {
        "100 × 3 Mb": (100, 3_000_000, 500, 0.0),
        "100 × 300 kb": (100, 300_000, 50, 0.0),
        "5,000 × 30 kb": (5000, 30_000, 1, 0.3),
        "5,000 × 300 kb": (5000, 300_000, 1, 0.3),
    }
    with tempfile.TemporaryDirectory() as folder:
        for title, (taxa, sites, mutations, gapped) in shapes.items():
            path = inputs.genomes(Path(folder, "genomes"), taxa, sites, mutations, gapped=gapped)
            yield title, {"nj-ordered tree": process(*COMMAND, "tree", path)}


def earlier() -> Races:
    """Against the checkout of another release, which NJ_ORDERED_EARLIER names."""
    if not (checkout := os.environ.get("NJ_ORDERED_EARLIER")):
        print("Skipping the earlier release: NJ_ORDERED_EARLIER is not set.", file=sys.stderr)
        return
    before = ("env", "-C", checkout, *COMMAND)
    process(*before, "compile")()

    def both(*arguments: object) -> dict[str, Contender]:
        return {"now": process(*COMMAND, *arguments), "earlier": process(*before, *arguments)}

    for path in _data("hiv*"):
        yield "tree, HIV", both("tree", path.resolve())
        yield "tree --bootstrap 200, HIV", both("tree", path.resolve(), "--bootstrap", 200)
    with tempfile.TemporaryDirectory() as folder:
        path = inputs.genomes(Path(folder, "genomes"), 5000, 30_000, 1, gapped=0.3)
        yield "tree --bootstrap 100, 5,000 × 30 kb", both("tree", path, "--bootstrap", 100)
        yield "tree, divergent, 300 × 500 kb", both("tree", inputs.divergent(path, 300, 500_000))


def audits() -> Races:
    def tree_and_audit(path: Path) -> dict[str, Contender]:
        return {
            "nj-ordered tree": process(*COMMAND, "tree", path),
            "audit --bootstrap 0": process(*COMMAND, "audit", path, "--bootstrap", 0),
        }

    for path in _data("hiv*"):
        yield path.name.split(".")[0], tree_and_audit(path)
    with tempfile.TemporaryDirectory() as folder:
        for taxa in (1000, 5000, 12_000, 20_000):
            path = inputs.genomes(Path(folder, "genomes"), taxa, 30_000, 1)
            yield f"{taxa:,} × 30 kb", tree_and_audit(path)


def verdicts() -> Races:
    """The part of an audit that counts the sites and moves every branch, beside the command."""

    def tree_and_verdict(path: Path) -> dict[str, Contender]:
        distances = njo.read_distances(path)
        arguments = (contents_of(distances).measure, order_of(njo.nj(distances)))
        return {
            "nj-ordered tree": process(*COMMAND, "tree", path),
            "sites and rivals": call(site_evidence, *arguments, lambda done, total: None),
        }

    for path in _data("listeria*.gz"):
        yield "Listeria profiles", tree_and_verdict(path)
    with tempfile.TemporaryDirectory() as folder:
        for taxa, gapped in ((5000, 0.0), (5000, 0.3), (12_000, 0.0), (20_000, 0.0)):
            path = inputs.genomes(Path(folder, "genomes"), taxa, 30_000, 1, gapped=gapped)
            yield f"{taxa:,} × 30 kb, {gapped:.0%} with a run of N", tree_and_verdict(path)


def growth() -> Races:
    yield "nj(), tree_like", {f"{n:,}": call(njo.nj, inputs.tree_like(n)) for n in (2000, 20_000)}


def reading() -> Races:
    with tempfile.TemporaryDirectory() as folder:
        paths = [
            peers.write_phylip(inputs.uniform(n), Path(folder, str(n))) for n in (1000, 2000, 4000)
        ]
        sizes = {f"{path.stat().st_size / 1e6:.0f} MB": path for path in paths}
        yield "read_distances(), PHYLIP", {x: call(njo.read_distances, p) for x, p in sizes.items()}


def simulation() -> Races:
    jobs = {f"n_jobs={n}": call(njo.simulate, 8, samples=10**6, n_jobs=n) for n in (1, 2)}
    yield "simulate(), 8 taxa, a million samples", jobs


def largest() -> Races:
    yield "tree_like, 30,000", {"nj()": call(njo.nj, inputs.tree_like(30_000))}
    with tempfile.TemporaryDirectory() as folder:
        for taxa, distinct in ((50_000, 50_000), (100_000, 25_000)):
            path = inputs.genomes(Path(folder, "genomes"), taxa, 30_000, 1, distinct=distinct)
            title = f"{taxa:,} × 30 kb, {distinct:,} distinct"
            yield title, {"nj-ordered tree": process(*COMMAND, "tree", path)}


CASES: dict[str, Callable[[], Races]] = {
    case.__name__: case
    for case in (
        small,
        engine,
        rules,
        real,
        command,
        scripts,
        filling,
        genomes,
        audits,
        verdicts,
        earlier,
        growth,
        reading,
        simulation,
        largest,
    )
}
