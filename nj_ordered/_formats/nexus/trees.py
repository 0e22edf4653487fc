"""The TREES block of a NEXUS file."""

from nj_ordered._formats.nexus.blocks import commands, words
from nj_ordered._formats.trees import newick
from nj_ordered._nodes.outline import ROOTED, Outline
from nj_ordered._util.errors import InputError


def read(text: str) -> Outline:
    """Read the file's one tree, with its taxa's names in place of their numbers."""
    trees = []
    labels: list[str] = []
    translation: dict[str, str] = {}
    for command in commands(text):
        if command.name in ("tree", "utree") and command.value:
            trees.append(command)
        elif command.name == "taxlabels":
            labels = words(command.arguments)
        elif command.name == "translate":
            pairs = words(command.arguments, commas=True)
            translation = dict(zip(pairs[::2], pairs[1::2], strict=False))
    # MrBayes writes its consensus twice, and first with the support.
    if len(trees) == 2 and all(tree.arguments.lstrip().startswith("con_") for tree in trees):
        trees.pop()
    if len(trees) != 1:
        raise InputError(
            f"The NEXUS file holds {len(trees)} whole trees. Keep exactly one to a file."
        )
    nodes = newick.read(trees[0].value)
    nodes[0].annotations[ROOTED] = trees[0].value.lstrip().upper().startswith("[&R]")
    leaves = [node for node in nodes if not node.children]
    if not translation and not {leaf.name for leaf in leaves} <= {*labels}:
        translation = {str(number): name for number, name in enumerate(labels, 1)}
    for leaf in leaves:
        leaf.name = translation.get(leaf.name or "", leaf.name)
    return nodes
