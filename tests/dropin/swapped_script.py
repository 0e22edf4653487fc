"""A Biopython script that imports `Bio.Phylo` in every way, and prints its trees.

The tests run it as it is, and again with `nj_ordered` for `Bio` in those imports.
"""

# ruff: noqa: F403, F405, I001
import io
import random
import sys

from Bio import AlignIO
from Bio import Phylo
from Bio.Phylo import draw
from Bio.Phylo import TreeConstruction
from Bio.Phylo.BaseTree import Tree
from Bio.Phylo.Consensus import _BitString
from Bio.Phylo.PhyloXML import Phylogeny
from Bio.Phylo.TreeConstruction import *


def show(tree):
    assert isinstance(tree, Tree)
    for clade in tree.find_clades():
        print(clade.name, repr(clade.branch_length), len(clade.clades))


alignment = MultipleSeqAlignment(AlignIO.read(sys.argv[1], "fasta"))
calculator = TreeConstruction.DistanceCalculator("identity")
constructor = DistanceTreeConstructor(calculator)
show(constructor.build_tree(alignment))

computed = calculator.get_distance(alignment)
assert isinstance(computed, DistanceMatrix)
own = DistanceMatrix(sorted(computed.names))
for a, b in itertools.combinations(own.names, 2):
    own[a, b] = computed[a, b] ** 0.5
del own[own.names[3]]
own.names[0] = "renamed"
own["renamed", own.names[5]] = 0.25
tree = constructor.nj(own)
tree.root_at_midpoint()
show(tree)

random.seed(1)
for replicate in Phylo.Consensus.bootstrap(alignment, 3):
    show(constructor.build_tree(replicate))

written = io.StringIO()
Phylo.write(Phylogeny.from_tree(tree), written, "newick")
print(written.getvalue(), _BitString("0110") & _BitString("0011"), draw.__module__)
