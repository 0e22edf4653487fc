"""Put each step back on its edge, in a toolkit's tree that was rerooted."""

from nj_ordered._export.outline import clades, leaf_names
from nj_ordered._export.toolkits import bridge_for
from nj_ordered._tree.join_order import JoinOrder
from nj_ordered._util.names import require_same_taxa


def annotate(order: JoinOrder, tree: object) -> None:
    bridge, table = bridge_for(tree), order.split_table
    nodes = bridge.outline_of(tree)
    require_same_taxa(leaf_names(nodes), order.names)
    for node, clade in zip(nodes, clades(nodes, table.bits), strict=True):
        step = table.steps.get(table.side(clade))
        bridge.set_notes(node.source, order.notes_of(step) if step else {})
