"""A data set's quartets among the three cones, beside the paper's random matrices."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._formats.objects import as_distances
from nj_ordered._input.matrix import Distances, contents_of
from nj_ordered._util.arrays import Array, Floats
from nj_ordered._util.errors import InputError, counted, require_count
from nj_ordered._util.options import TOLERANCE
from nj_ordered._util.seeds import Seed, generator
from nj_ordered.draw import _legend
from nj_ordered.draw._figure import to_figure
from nj_ordered.draw._marks import DEPENDENT_COLOR
from nj_ordered.draw._scene import FAINT, INK, Dot, Line, Scene, Text

_MOST_TAXA = 1000  # From more, so many are drawn first.

SAMPLES = 3000
_RADIUS = 135
_BETWEEN = 350
_INSIDE = "#0072B2"
_SPLITS = ("ab | cd", "ac | bd", "ad | bc")
# Each cone's axis, where its sum is the least and the other two are equal.
_AXES = np.array([(math.sin(x), -math.cos(x)) for x in np.radians([0, 120, 240])])


class Quartets(NamedTuple):
    sums: Floats  # for each: d(a,b) + d(c,d), d(a,c) + d(b,d) and d(a,d) + d(b,c)
    on_wall: Array  # whether its two least sums tie
    is_sample: bool


def _judged(sums: Floats, largest: Floats, tolerance: float, is_sample: bool) -> Quartets:
    """Mark the quartets whose two least sums tie. For four taxa, Q/(k-2) varies as half the sum."""
    least = np.sort(sums, axis=1)
    return Quartets(sums, (least[:, 1] - least[:, 0]) / 2 <= tolerance * largest, is_sample)


def of_data(
    distances: Distances, count: int, tolerance: float, rng: np.random.Generator
) -> Quartets:
    """Take all quartets of the data, or sample `count`. The taxa of each are in random order."""
    if len(distances) < 4:
        raise InputError(f"A quartet takes four taxa, and there are {len(distances)}.")
    by_name = np.array(sorted(range(len(distances)), key=distances.names.__getitem__))
    d = contents_of(distances).storage.among(rng.permutation(by_name)[:_MOST_TAXA])
    if is_sample := len(d) < len(distances) or math.comb(len(d), 4) > count:
        taxa = np.array([rng.choice(len(d), 4, replace=False) for _ in range(count)])
    else:
        taxa = rng.permuted(np.array([*combinations(range(len(d)), 4)]), axis=1)
    firsts = d[taxa[:, :1], taxa[:, 1:]]
    seconds = d[taxa[:, [2, 1, 1]], taxa[:, [3, 3, 2]]]
    largest = np.maximum(np.abs(firsts), np.abs(seconds)).max(axis=1)
    return _judged(firsts + seconds, largest, tolerance, is_sample)


def of_random_matrices(count: int, tolerance: float, rng: np.random.Generator) -> Quartets:
    """Sample quartets as the paper does: each distance is the absolute value of a normal."""
    d = np.abs(rng.standard_normal((count, 3, 2)))
    return _judged(d.sum(axis=2), d.max(axis=(1, 2)), tolerance, is_sample=True)


def _panel(found: Quartets, title: str) -> Scene:
    scene = Scene()
    for (x, y), split in zip(_RADIUS * _AXES, _SPLITS, strict=True):
        scene.lines += [Line([(0, 0), (x, y)], FAINT), Line([(0, 0), (-x, -y)], INK)]
        lower = 4 if y > 0 else 0
        scene.texts.append(Text((1.12 * x, 1.12 * y + lower), split, 11, "center", INK))
    points = (found.sums.mean(axis=1, keepdims=True) - found.sums) @ _AXES
    # If all lie at the center, rounding noise must not be blown up to fill the picture.
    reach = max(np.hypot(*points.T).max(), 1e-9 * np.abs(found.sums).max()) or 1
    for on_wall, color in ((False, _INSIDE), (True, DEPENDENT_COLOR)):
        pixels = np.rint(points[found.on_wall == on_wall] * (_RADIUS - 4) / reach)
        for (x, y), count in zip(*np.unique(pixels, axis=0, return_counts=True), strict=True):
            scene.dots.append(Dot((x, y), 0.9 * count ** (1 / 3), color))
    scene.texts.append(Text((0, -_RADIUS - 42), title, 13, "center"))
    share = f"{found.on_wall.mean():.1%} lie on a wall"
    scene.texts.append(Text((0, _RADIUS + 16), share, 12, "center"))
    return scene


def quartet_scene(
    distances: Distances, samples: int = SAMPLES, seed: Seed = 0, tolerance: float = TOLERANCE
) -> Scene:
    rng = generator(seed)
    own = of_data(distances, samples, tolerance, rng)
    count = counted(len(own.sums), "random quartet" if own.is_sample else "quartet")
    scene = _panel(own, f"These data: {count}")
    random = of_random_matrices(samples, tolerance, rng)
    scene.add(_panel(random, counted(samples, "random matrix", "random matrices")), (_BETWEEN, 0))
    key = [
        _legend.keyed(Dot((0, 0), 3, _INSIDE), "the data decide the split"),
        _legend.keyed(Dot((0, 0), 3, DEPENDENT_COLOR), "on a wall (a dark line): a tie decides"),
    ]
    remarks = [
        "Distances that fit a tree exactly lie on the pale lines.",
        "Larger dots are more quartets.",
    ]
    blocks = [key, [*map(_legend.words, remarks)]]
    scene.add(_legend.lay_out(blocks, -_RADIUS - 10, _RADIUS + 34, 640))
    return scene


def quartet_figure(
    data: object,
    names: Iterable[object] | None = None,
    *,
    samples: int = SAMPLES,
    seed: Seed = 0,
    tolerance: float = TOLERANCE,
) -> Any:
    """A matplotlib `Figure` of where sets of four taxa fall among the three NJ cones.

    The sums d(a,b)+d(c,d), d(a,c)+d(b,d) and d(a,d)+d(b,c), less their mean, lie in a plane. NJ
    picks the split with the least sum, which cuts that plane into three equal sectors. Each
    panel is scaled to its own farthest point.

    Args:
        data: As in `nj`.
        names: As in `nj`.
        samples: The number of quartets to draw, if there are more, and of random matrices.
        seed: For those draws.
        tolerance: As in `nj`.
    """
    require_count("samples", samples, 1)
    return to_figure(quartet_scene(as_distances(data, names), samples, seed, tolerance))
