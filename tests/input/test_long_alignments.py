"""Long alignments are spooled to a file and counted in blocks. Neither may change a distance."""

import io
import mmap
import pickle
import tempfile

import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered._input import site_counts
from nj_ordered._input.alignment import as_letters
from nj_ordered._util import spool


def letters(seed, divergence, taxa=6, sites=6000):
    """The first half is complete, the second has holes, and two rows are equal."""
    rng = np.random.default_rng(seed)
    rows = np.tile(rng.choice(list("ACGT"), sites), (taxa, 1))
    changed = rng.random(rows.shape) < divergence
    rows[changed] = rng.choice(list("ACGT"), changed.sum())
    rows[:, sites // 2 :][rng.random((taxa, sites // 2)) < 0.2] = "N"
    rows[2, sites // 2 :] = "-"
    rows[-1] = rows[0]
    return rows


def fasta(rows):
    return io.BytesIO("".join(f">t{i}\n{''.join(row)}\n" for i, row in enumerate(rows)).encode())


def plain_p(rows):
    known = np.isin(rows, list("ACGT"))
    both = known[:, None] & known
    return (both & (rows[:, None] != rows)).sum(axis=2) / both.sum(axis=2)


@pytest.mark.parametrize("divergence", [0.001, 0.3])
def test_counting_in_blocks_is_plain_counting(either_way, monkeypatch, divergence):
    rows = letters(0, divergence)
    whole = njo.read_distances(fasta(rows), model="tn93").matrix
    monkeypatch.setattr(site_counts, "_BLOCK_WORDS", 7)
    assert np.array_equal(njo.read_distances(fasta(rows)).matrix, plain_p(rows))
    assert np.array_equal(njo.read_distances(fasta(rows), model="tn93").matrix, whole)


class SmallDisk(io.BytesIO):
    def write(self, piece):
        if self.tell() > 10_000:
            raise OSError("No space left on device")
        return super().write(piece[:4000])


def refuse(*arguments, **options):
    raise OSError("Read-only file system")


@pytest.mark.parametrize("obstacle", [None, "full disk", "no folder", "no mapping"])
def test_a_spooled_alignment_reads_the_same(monkeypatch, obstacle):
    rows = letters(1, 0.1)
    in_memory = njo.audit(njo.read_distances(fasta(rows)), bootstrap=5)
    monkeypatch.setattr(spool, "LEAST_BYTES", 1000)
    if obstacle == "full disk":
        monkeypatch.setattr(tempfile, "TemporaryFile", lambda **options: SmallDisk())
    elif obstacle == "no folder":
        monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    elif obstacle == "no mapping":
        monkeypatch.setattr(mmap, "mmap", type("Unmappable", (), {"__new__": refuse}))
    distances = pickle.loads(pickle.dumps(njo.read_distances(fasta(rows))))
    assert np.array_equal(distances.matrix, plain_p(rows))
    assert njo.audit(distances, bootstrap=5).edges == in_memory.edges


@pytest.mark.skipif(not hasattr(mmap, "MADV_DONTNEED"), reason="pages cannot be handed back")
def test_a_spool_keeps_its_bytes_in_a_file_after_their_pages_are_released(monkeypatch):
    monkeypatch.setattr(spool, "LEAST_BYTES", 10)
    pieces = spool.Spool()
    for piece in (b"ACGT", b"ACGTACGT", b"TT"):
        pieces.add(piece)
    cells = pieces.array()
    spool.release(cells)
    assert isinstance(cells.base.obj, mmap.mmap)
    assert cells.tobytes() == b"ACGTACGTACGTTT"


@pytest.mark.parametrize("divergence", [0.001, 0.3])
def test_letters_are_tallied_alike_in_relatives_and_in_strangers(either_way, divergence):
    rows = letters(2, divergence)[:, :3050]
    codes = rows.astype("S1").view(np.uint8)
    found = as_letters({f"t{i}": "".join(row) for i, row in enumerate(rows)}).tally()
    assert np.array_equal(found, np.bincount(codes.ravel(), minlength=256))
