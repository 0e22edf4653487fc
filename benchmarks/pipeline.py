"""A user's whole script: `python pipeline.py LIBRARY TASK FASTA [REPLICATES]`."""

import gzip
import random
import sys

from Bio import AlignIO, Phylo

library, task, path, *replicates = sys.argv[1:]
if library == "Biopython":
    from Bio.Phylo.TreeConstruction import DistanceCalculator, DistanceTreeConstructor
else:
    from nj_ordered import DistanceCalculator, DistanceTreeConstructor

with (gzip.open if path.endswith(".gz") else open)(path, "rt") as handle:
    alignment = AlignIO.read(handle, "fasta")
method = "upgma" if task == "upgma" else "nj"
constructor = DistanceTreeConstructor(DistanceCalculator("identity"), method)
if task == "bootstrap":
    if library == "Biopython":
        from Bio.Phylo.Consensus import bootstrap_trees, majority_consensus
    else:
        from nj_ordered.consensus import bootstrap_trees, majority_consensus
    random.seed(1)
    tree = majority_consensus(list(bootstrap_trees(alignment, int(replicates[0]), constructor)))
else:
    tree = constructor.build_tree(alignment)
Phylo.write(tree, sys.stdout, "newick")
