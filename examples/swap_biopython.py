"""A Biopython pipeline with `nj_ordered` for `Bio` in its imports of `Bio.Phylo`.

python examples/swap_biopython.py [ALIGNMENT.fasta]
"""

import sys
from pathlib import Path

from Bio import AlignIO

from nj_ordered import Phylo
from nj_ordered.Phylo.TreeConstruction import DistanceCalculator, DistanceTreeConstructor

path = sys.argv[1] if sys.argv[1:] else Path(__file__).parent / "data/simulated_outbreak.fasta"
alignment = AlignIO.read(path, "fasta")
tree = DistanceTreeConstructor(DistanceCalculator("identity"), "nj").build_tree(alignment)
Phylo.draw_ascii(tree)

# Every clade knows when it was made, and whether a tie made it.
clades = [clade for clade in tree.find_clades(order="level") if clade.nj_step]
for clade in sorted(clades, key=lambda clade: clade.nj_step):
    children = " + ".join(child.name for child in clade.clades)
    print(f"step {clade.nj_step}: {children} ({clade.nj_kind}, tied pairs: {clade.nj_tied_pairs})")
print("Tied steps:", tree.ordered_tree.tied_steps)
