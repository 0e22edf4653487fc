"""Pictures of trees and of the method. They need the `draw` extra, which loads on first use."""

from nj_ordered.draw._charts.paper import path_figure, shares_figure
from nj_ordered.draw._charts.quartets import quartet_figure
from nj_ordered.draw._ete import ete_layout, ete_tree_style
from nj_ordered.draw._render import render, tree_figure

__all__ = [
    "ete_layout",
    "ete_tree_style",
    "path_figure",
    "quartet_figure",
    "render",
    "shares_figure",
    "tree_figure",
]
