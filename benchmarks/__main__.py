"""Run nj_ordered and its peers in turn on the same inputs, and print a Markdown table."""

import os
import platform
import subprocess
from importlib.metadata import version

import click

from benchmarks.cases import CASES, COMMAND
from benchmarks.timing import race


@click.command(help=__doc__ + " By default, run every case but `largest`, which needs 16 GB.")
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)))
@click.option("--rounds", type=click.IntRange(min=1), default=5, show_default=True)
def main(cases: tuple[str, ...], rounds: int) -> None:
    subprocess.run([*COMMAND, "compile"], check=True)
    packages = ("nj_ordered", "numpy", "numba", "anjl", "scikit-bio", "biopython")
    print(f"{os.cpu_count()} cores, Python {platform.python_version()},", end=" ")
    print(", ".join(f"{name} {version(name)}" for name in packages))
    print("\n| Input | Contender | Seconds | Times the first | Peak MB | Times the first |")
    print("| --- | --- | ---: | ---: | ---: | ---: |")
    for case in cases or [name for name in CASES if name != "largest"]:
        for title, contenders in CASES[case]():
            race(title, contenders, rounds)


main()
