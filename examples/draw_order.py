"""Draw the order of joining with ETE, and mark the splits that a tie decided.

python examples/draw_order.py [FILE [PICTURE]]

It needs the `draw` extra. With no arguments it writes order.png.
"""

import sys
from pathlib import Path

import nj_ordered as njo

path = sys.argv[1] if sys.argv[1:] else Path(__file__).parent / "data/simulated_outbreak.fasta"
picture = sys.argv[2] if sys.argv[2:] else "order.png"
audit = njo.audit(path)

# njo.draw.render() does this in one call. Here the ETE tree and its style are yours to change.
tree = audit.phylogram(root="midpoint").to_ete3()
style = njo.draw.ete_tree_style(tree)
tree.render(picture, tree_style=style, w=1300)
print("Wrote", picture)
