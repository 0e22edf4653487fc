"""Reproduce the tables of Davidson and Martín del Campo (2020), and their runs for 6 to 8 taxa.

python examples/reproduce_paper.py [FILE] [--samples N]

Given a file, also show where subsets of its taxa fall among the cones.
"""

import argparse

import nj_ordered as njo
from nj_ordered import combinatorics

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("file", nargs="?", help="an alignment or a distance matrix")
parser.add_argument("--samples", type=int, default=1_000_000)
arguments = parser.parse_args()


def simulate(n, rule):
    return njo.simulate(n, samples=arguments.samples, tie_break=rule, seed=2020)


def print_shares(title, n, rules):
    """One row for each cone: the percentages of a tree and of its partner, under each rule."""
    print(f"\n{title}\n{'':20}", *(f"{rule:>14}" for rule in rules))
    counts = [simulate(n, rule).counts for rule in rules]
    for cone in dict.fromkeys(tree.cone for tree in combinatorics.ordered_trees(n)):
        for tree in (tree.ordered_newick() for tree in cone.trees):
            print(f"{tree:20}", *(f"{c.get(tree, 0) / arguments.samples:14.4%}" for c in counts))


print("Table 1: taxa, tree shapes, labelled trees, cones, ordered trees")
columns = ["tree_shapes", "labelled_trees", "cones", "ordered_trees"]
for n in range(4, 9):
    print(n, *(f"{getattr(combinatorics, f'count_{column}')(n):10,}" for column in columns))

print_shares("Table 2: 4 taxa, no correction", 4, ["lexicographic", "biopython"])
print_shares("Table 3: 4 taxa, the Uniform correction", 4, ["uniform"])
print_shares("Table 4: 5 taxa", 5, ["lexicographic", "uniform", "baggage"])

print("\nThe favoured tree's share of its cone, and cone volumes over the mean")
for n in range(4, 9):
    results = {rule: simulate(n, rule) for rule in ("lexicographic", "uniform", "baggage")}
    shares = (f"{rule} {r.representative_bias.favoured_share:.3f}" for rule, r in results.items())
    bias = results["uniform"].volume_bias
    print(f"{n} taxa: {', '.join(shares)};", end=" ")
    print(f"volumes {min(bias.volumes.values()):.2f} to {max(bias.volumes.values()):.2f},", end=" ")
    print("p =", "unknown" if bias.test.p_value is None else f"{bias.test.p_value:.3f}")

if arguments.file:
    subsets = njo.audit(arguments.file, subsets=2000).subsets
    print(f"\n{subsets.on_wall} of {subsets.drawn} subsets of 6 taxa lie on a wall. The others:")
    for cone_type, count in subsets.counts.items():
        print(f"{cone_type}  {count:5} (volume {subsets.volumes[cone_type]:.1%})")
