"""Other people's alignments whose true groups are known, and IQ-TREE's verdict on them."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import nj_ordered as njo

Split = frozenset[str]

#: The real data come first.
COLLECTIONS = (
    *("lab_evolution", "e_coli", "yeast_genes", "mammal_exons", "cell_barcodes"),
    *("recombination", "unequal_rates", "long_branches"),
)
_IQTREE_MODELS = {
    "dna": ("DNA", "GTR+G4"),
    "protein": ("AA", "LG+G4"),
    "standard": ("MORPH", "MK"),
}


class Known(NamedTuple):
    sequences: dict[str, str]
    true: set[Split]  # each as the side without the first name
    is_resolved: bool  # If not, the truth leaves some nodes open.

    def judge(self, split: Split) -> bool | None:
        """Whether a group is true. None if it only resolves a node that the truth leaves open."""
        if split in self.true:
            return True
        conflicts = any(split & true and split - true and true - split for true in self.true)
        return False if self.is_resolved or conflicts else None


def _side(group: Split, everyone: Split) -> Split:
    return everyone - group if min(everyone) in group else group


def collections() -> Iterator[tuple[str, list[Known]]]:
    """Read known/NAME.json.gz: lists of `sequences`, true `groups` and whether `resolved`."""
    folder = os.environ.get("NJ_ORDERED_DATA")
    if not folder:
        print("Skipping the known trees: NJ_ORDERED_DATA is not set.", file=sys.stderr)
        return
    for name in COLLECTIONS:
        found = []
        for each in json.loads(gzip.decompress(Path(folder, f"known/{name}.json.gz").read_bytes())):
            everyone = frozenset(each["sequences"])
            true = {_side(frozenset(group), everyone) for group in each["groups"]}
            found.append(Known(each["sequences"], true, each["resolved"]))
        yield name, found


def has_iqtree() -> bool:
    return shutil.which("iqtree2") is not None


def ultrafast_groups(sequences: dict[str, str]) -> list[Split]:
    """The groups with an ultrafast bootstrap of 95% or more, under a fixed model."""
    names = list(sequences)
    kind, model = _IQTREE_MODELS[njo.distances(sequences).origin.alphabet]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "rows")
        path.write_text("".join(f">t{i}\n{sequences[name]}\n" for i, name in enumerate(names)))
        options = ["-st", kind, "-m", model, "-B", "1000", "-T", "1", "-seed", "1"]
        done = subprocess.run(["iqtree2", "-s", path, *options], capture_output=True, text=True)
        if "less than 4 sequences" in done.stdout + done.stderr:  # distinct ones
            return []
        done.check_returncode()
        support = njo.Phylogram.read(f"{path}.treefile").support()
    return [
        _side(frozenset(names[int(name[1:])] for name in split), frozenset(names))
        for split, share in support.items()
        if (share or 0) >= 0.95  # Identical sequences are added later, with no support.
    ]
