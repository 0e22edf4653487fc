"""Find the splits that a tie decided, and see a tree that lacks each.

python examples/audit_ties.py [FILE]
"""

import sys
from pathlib import Path

import nj_ordered as njo

path = sys.argv[1] if sys.argv[1:] else Path(__file__).parent / "data/simulated_outbreak.fasta"
audit = njo.audit(path)
print(audit.verdict)

lengths = audit.tree.splits()
for split in sorted(audit.nonzero_dependent_splits, key=lambda split: -abs(lengths[split]))[:3]:
    print(f"\n{sorted(split)} has length {lengths[split]:.3g}, yet this NJ tree lacks it:")
    print(audit.witness(split).ordered_newick())

print("\nThe consensus over tie-breaks:")
print(audit.consensus_newick())
