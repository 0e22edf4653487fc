"""Biopython's bootstrap replicates, from the same draws of the `random` module."""

import random
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add
from typing import Any, TypeAlias

import numpy as np
from Bio.Align import Alignment, MultipleSeqAlignment
from Bio.Phylo.BaseTree import Tree
from Bio.Phylo.TreeConstruction import TreeConstructor
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from nj_ordered._engine.rules import BIOPYTHON
from nj_ordered._engine.run import expect_runs
from nj_ordered._input.alignment import printed_rows
from nj_ordered._util.arrays import Bytes, Ints
from nj_ordered._util.errors import InputError

AnyAlignment: TypeAlias = Alignment | MultipleSeqAlignment


def _draw_columns(sites: int) -> Ints:
    """Draw what `sites` calls of `random.randint(0, sites - 1)` give, leaving the same state.

    It takes the top bits of a 32-bit word, and draws again if they are too large.
    """
    parts = []
    wanted = sites
    while wanted:
        words = random.getrandbits(32 * wanted).to_bytes(4 * wanted, "little")
        drawn = np.frombuffer(words, "<u4") >> (32 - sites.bit_length())
        parts.append(drawn[drawn < sites])
        wanted -= len(parts[-1])
    return np.concatenate(parts).astype(np.int64)


def _taken(annotations: dict[str, Any], columns: Ints) -> dict[str, Any]:
    taken = {}
    for key, values in annotations.items():
        items = [values[column] for column in columns.tolist()]
        taken[key] = "".join(items) if isinstance(values, str) else type(values)(items)
    return taken


def _like(record: SeqRecord, letters: bytes, **rest: object) -> SeqRecord:
    return SeqRecord(Seq(letters), record.id, record.name, record.description, **rest)


def _resampled_msa(msa: MultipleSeqAlignment, rows: Bytes, columns: Ints) -> MultipleSeqAlignment:
    """Take these columns as Biopython's slices do, which keep no annotation but molecule type."""
    if any(record.features for record in msa):
        return reduce(add, (msa[:, column : column + 1] for column in columns.tolist()))
    records = [
        _like(
            record,
            row.tobytes(),
            annotations={k: v for k, v in record.annotations.items() if k == "molecule_type"},
            letter_annotations=_taken(record.letter_annotations, columns),
        )
        for record, row in zip(msa, rows.take(columns, axis=1), strict=True)
    ]
    return MultipleSeqAlignment(records, column_annotations=_taken(msa.column_annotations, columns))


def _resampled_alignment(alignment: Alignment, rows: Bytes, columns: Ints) -> Alignment:
    records: Sequence[SeqRecord] = alignment.sequences
    if not all(type(x) is SeqRecord and not (x.features or x.letter_annotations) for x in records):
        return alignment[:, columns.tolist()]
    lines = [row.tobytes() for row in rows.take(columns, axis=1)]
    sequences, coordinates = Alignment.parse_printed_alignment(lines)
    records = [
        _like(record, letters, dbxrefs=[*record.dbxrefs], annotations={**record.annotations})
        for record, letters in zip(records, sequences, strict=True)
    ]
    result = Alignment(records, coordinates)
    if hasattr(alignment, "column_annotations"):
        result.column_annotations = _taken(alignment.column_annotations, columns)
    return result


def with_columns(alignment: AnyAlignment, rows: Bytes, columns: Ints) -> AnyAlignment:
    """An alignment of the same class, of these columns. `rows` are its letters."""
    if isinstance(alignment, Alignment):
        return _resampled_alignment(alignment, rows, columns)
    return _resampled_msa(alignment, rows, columns)


def bootstrap(msa: AnyAlignment, times: int) -> Iterator[AnyAlignment]:
    """Yield `times` resamplings of an alignment's columns, as alignments of the same class.

    After the same `random.seed`, they are Biopython's.
    """
    rows = printed_rows(msa)
    if not rows.size:
        raise InputError("The alignment is empty, so it has no columns to resample.")
    for _ in range(times):
        yield with_columns(msa, rows, _draw_columns(rows.shape[1]))


def bootstrap_trees(
    alignment: AnyAlignment, times: int, tree_constructor: TreeConstructor
) -> Iterator[Tree]:
    """Yield `tree_constructor.build_tree` of each of `times` bootstrap replicates."""
    if getattr(tree_constructor, "method", None) == "nj":
        expect_runs(len(alignment), times, BIOPYTHON)
    for replicate in bootstrap(alignment, times):
        yield tree_constructor.build_tree(replicate)


def bootstrap_consensus(
    alignment: AnyAlignment,
    times: int,
    tree_constructor: TreeConstructor,
    consensus: Callable[[Iterator[Tree]], Tree],
) -> Tree:
    """The consensus of `bootstrap_trees`, by a function such as `majority_consensus`."""
    if not callable(consensus):
        raise TypeError(
            f"consensus must be a function, not {consensus!r}. For a cutoff, which is a share "
            "from 0 to 1, pass functools.partial(majority_consensus, cutoff=0.7)."
        )
    return consensus(bootstrap_trees(alignment, times, tree_constructor))
