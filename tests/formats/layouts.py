"""Write one matrix in every layout that other programs use."""

import csv
import io
from functools import partial

import numpy as np

SHAPES = {
    "square": lambda i, j: True,
    "lower": lambda i, j: j < i,
    "lower with diagonal": lambda i, j: j <= i,
    "upper": lambda i, j: j > i,
    "upper with diagonal": lambda i, j: j >= i,
}


def kept(cells, shape):
    return [[c for j, c in enumerate(row) if SHAPES[shape](i, j)] for i, row in enumerate(cells)]


def phylip(names, cells, shape, wrap=1000, gap=" "):
    lines = [f"  {len(names)}"]
    for name, row in zip(names, kept(cells, shape), strict=True):
        pieces = [gap.join(row[at : at + wrap]) for at in range(0, len(row), wrap)]
        lines.append(name + gap + "\n  ".join(pieces))
    return "\n".join(lines) + "\n"


def delimited(rows, delimiter, quoting=csv.QUOTE_MINIMAL):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(rows)
    return out.getvalue()


def table(names, cells, shape, delimiter, corner, quoting=csv.QUOTE_MINIMAL):
    rows = [
        [name, *(c if SHAPES[shape](i, j) else "" for j, c in enumerate(cells[i]))]
        for i, name in enumerate(names)
    ]
    return delimited([[*corner, *names], *rows], delimiter, quoting)


def pairs(names, cells, shape, delimiter, header, extra=()):
    rows = [
        [a, b, cells[i][j], *extra]
        for i, a in enumerate(names)
        for j, b in enumerate(names)
        if SHAPES[shape](i, j)
    ]
    return delimited([["ID1", "ID2", "Distance"]] * header + rows, delimiter)


def mega(names, cells, shape):
    side = "LowerLeft" if shape == "lower" else "UpperRight"
    return "\n".join(
        [
            "#mega\n!Title: test;",
            f"!Format DataType=Distance DataFormat={side} NTaxa={len(names)};",
            *(f"[{i}] #{name}" for i, name in enumerate(names, 1)),
            *(f"[{i}] {' '.join(row)}" for i, row in enumerate(kept(cells, shape), 1)),
        ]
    )


def nexus(names, cells, shape):
    triangle = "both" if shape == "square" else shape.split()[0]
    diagonal = "diagonal" if SHAPES[shape](0, 0) else "nodiagonal"
    labels = ["'" + name.replace("'", "''") + "'" for name in names]
    return "\n".join(
        [
            f"#NEXUS\nBEGIN DISTANCES;\nDIMENSIONS NTAX={len(names)};",
            f"FORMAT TRIANGLE={triangle} {diagonal} LABELS;\nMATRIX",
            *(f"{a} {' '.join(row)}" for a, row in zip(labels, kept(cells, shape), strict=True)),
            ";\nEND;\n",
        ]
    )


def _all():
    for shape in SHAPES:
        yield f"phylip {shape}", partial(phylip, shape=shape)
        yield f"phylip {shape} tabs", partial(phylip, shape=shape, gap="\t")
        yield f"phylip {shape} wrapped", partial(phylip, shape=shape, wrap=3)
        yield f"nexus {shape}", partial(nexus, shape=shape)
        for mark in ",\t;":
            for corner in ([], [""], ["snp-dists 0.8.2"]):
                write = partial(table, shape=shape, delimiter=mark, corner=corner)
                yield f"table {shape} {mark!r} {corner}", write
        for mark, header in ((",", 1), ("\t", 0), ("\t", 1), (" ", 0)):
            write = partial(pairs, shape=shape, delimiter=mark, header=header)
            yield f"pairs {shape} {mark!r} {header}", write
    yield "table quoted", partial(table, shape="square", delimiter=",", corner=[""], quoting=1)
    yield "pairs mash", partial(pairs, shape="square", delimiter="\t", header=0, extra=["0", "9/9"])
    for shape in ("lower", "upper"):
        yield f"mega {shape}", partial(mega, shape=shape)


LAYOUTS = dict(_all())


def by_name(distances, names):
    rows = [distances.names.index(name) for name in names]
    assert len(rows) == len(distances)
    return distances.matrix[np.ix_(rows, rows)]
