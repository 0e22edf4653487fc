"""Up to 70 tips, every step's number can be read and traced to its node, however crowded."""

import math
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from corpus import ETE4, outbreak, untied
from pictures import run_script, scene_of, texts_in, words_of

import nj_ordered as njo
from nj_ordered._util.options import LAYOUTS
from nj_ordered.draw._marks import LEADER_COLOR
from nj_ordered.draw._scene import INK


def with_an_outlier(rng, n):
    matrix = untied(rng, n)
    matrix[0, 1:] = matrix[1:, 0] = 100 * matrix.max()
    return matrix


MATRICES = {
    "outbreak": outbreak,
    "random": untied,
    "identical": lambda _, n: np.zeros((n, n)),
    "star": lambda _, n: 1 - np.eye(n),
    "line": lambda _, n: abs(np.subtract.outer(range(n), range(n))).astype(float),
    "outlier": with_an_outlier,
}
ASIDE = "set aside from its node"


def distances(points, start, end):
    """From each point to a segment."""
    way = np.subtract(end, start)
    shares = ((points - start) @ way / (way @ way)).clip(0, 1)
    return np.linalg.norm(points - start - shares[:, None] * way, axis=1)


def cross(first, second):
    """Whether two segments pass through each other, further than a pixel from their ends."""

    def side(segment, point):
        (x, y), (u, v) = np.subtract([segment[1], point], segment[0])
        return (x * v - y * u) / math.hypot(x, y)

    sides = [[side(a, point) for point in b] for a, b in ((first, second), (second, first))]
    return all(min(pair) < -1 and max(pair) > 1 for pair in sides)


def assert_readable(scene, names):
    circles = [dot for dot in scene.dots if dot.radius > 6]
    centers, radius = np.array([dot.center for dot in circles]), circles[0].radius
    numbers = [text.text for text in scene.texts if text.at in {dot.center for dot in circles}]
    assert sorted(numbers) == sorted([*map(str, range(1, len(names) - 2)), "∞"])
    assert all(math.dist(a, b) >= 2 * radius - 1 for a, b in combinations(centers, 2))

    labels = [text for text in scene.texts if text.text in names]
    assert len(labels) == len(names)
    for label in labels:
        inside = np.linspace(*label.ends(), 30)[2:-2]
        assert distances(centers, inside[0], inside[-1]).min() > radius

    leaders = [line.points for line in scene.lines if line.color == LEADER_COLOR][:-1]  # no legend
    assert (ASIDE in words_of(scene)) == bool(leaders)
    branches = [x for line in scene.lines if line.color == INK for x in pairwise(line.points)]
    obstacles = [*branches, *leaders, *(label.ends() for label in labels)]
    for leader in leaders:
        assert (distances(centers, *leader) < radius + 0.01).sum() == 1
        assert not any(cross(leader, other) for other in obstacles if other != leader)
    assert np.all(np.array(scene.bounds()[2:]) / 96 < [7.5, 10.2])


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize(
    "n", [4, 16, pytest.param(40, marks=pytest.mark.slow), pytest.param(70, marks=pytest.mark.slow)]
)
def test_every_step_is_readable(layout, kind, n, rng):
    matrix = MATRICES[kind](rng, n)
    for root, prefix in [(None, "t"), ("midpoint", "A/California/isolate number ")]:
        names = [f"{prefix}{i}" for i in range(n)]
        tree = njo.nj(matrix, names).phylogram(root=root)
        assert_readable(scene_of(tree, layout=layout), names)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "layout"), [*product(["woodmouse*", "brca1*"], LAYOUTS)])
def test_real_trees(name, layout, data):
    tree = njo.nj(data(name))
    assert_readable(scene_of(tree, layout=layout), tree.names)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_step_that_is_set_aside_lies_between_the_taxa_that_it_joined(layout):
    tree = njo.nj(np.zeros((50, 50)), [f"t{i}" for i in range(50)])
    scene = scene_of(tree, layout=layout)
    at = {text.text: text.at for text in scene.texts}
    assert tree.ordered_newick().count("①(t0,t1)") == 1
    assert ASIDE in at
    assert {*sorted(tree.names, key=lambda name: math.dist(at[name], at["1"]))[:2]} == {"t0", "t1"}


CROWDED = njo.nj(np.zeros((60, 60)), [f"t{i}" for i in range(60)])
STEPS = {*map(str, range(1, 58)), "∞"}


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["ete3", ETE4, "matplotlib"])
def test_every_backend_numbers_a_crowded_tree(backend, tmp_path):
    njo.draw.render(CROWDED, tmp_path / "t.svg", layout="unrooted", backend=backend)
    assert texts_in(tmp_path / "t.svg") >= {*STEPS, ASIDE}


@pytest.mark.slow
@pytest.mark.parametrize("package", ["ete3", ETE4])
def test_so_does_the_ete_style(package, tmp_path):
    script = f"""
tree = njo.OrderedTree.from_json({CROWDED.to_json()!r}).to_{package}()
tree.render("t.svg", tree_style=njo.draw.ete_tree_style(tree, layout="circular"))
"""
    run_script(script, tmp_path)
    assert texts_in(tmp_path / "t.svg") >= {*STEPS, ASIDE}
