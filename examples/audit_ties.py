"""Find which groups to trust, and see a tree that lacks each one that a tie decided.

python examples/audit_ties.py [FILE]
"""

import sys
from pathlib import Path

import nj_ordered as njo

path = sys.argv[1] if sys.argv[1:] else Path(__file__).parent / "data/simulated_outbreak.fasta"
distances = njo.read_distances(path)
has_sites = distances.origin.model is not None
audit = njo.audit(distances, bootstrap=100 if has_sites else 0, sites=has_sites)
print(audit)

dependent = [edge for edge in audit.edges if edge.tie == "dependent"]
for edge in sorted(dependent, key=lambda edge: -abs(edge.length))[:3]:
    print(f"\n{sorted(edge.split)} has length {edge.length:.3g}, yet this NJ tree lacks it:")
    print(audit.witness(edge.split).ordered_newick())
