"""A tree as a flat list of nodes, and rooting and reshaping it."""
