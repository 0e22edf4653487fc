"""Pictures of the agglomeration order. They need the `draw` extra, which loads on first use."""

from nj_ordered.draw._charts import path_figure, shares_figure
from nj_ordered.draw._ete import ete_layout, ete_tree_style
from nj_ordered.draw._figure import tree_figure
from nj_ordered.draw._render import render

__all__ = ["ete_layout", "ete_tree_style", "path_figure", "render", "shares_figure", "tree_figure"]
