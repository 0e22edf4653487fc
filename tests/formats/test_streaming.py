"""The streaming readers agree with the general ones, or leave the file to them."""

import gzip
import io
import warnings

import numpy as np
import pytest
from corpus import FASTA, untied

import nj_ordered as njo
from nj_ordered._formats import files, sources
from nj_ordered._formats.matrices import streamed as streamed_matrix
from nj_ordered._formats.options import ReadOptions

VALUES = untied(np.random.default_rng(0), 9).round(3)


def rows(delimiter, stop=lambda i: 9):
    lines = ([f"t{i}", *map(str, row[: stop(i)])] for i, row in enumerate(VALUES))
    return "".join(delimiter.join(line) + "\n" for line in lines)


PLAIN = {
    "fasta": FASTA.replace("AAA", "A\nAA").replace(">b", ">b é > x"),
    "square": "9\n" + rows("  "),
    "lower": "\t9\n" + rows("\t", lambda i: i),
    "lower with diagonal": "9\n" + rows(" ", lambda i: i + 1),
    "tsv": "snp-dists 0.8\t" + "\t".join(f"t{i}" for i in range(9)) + "\n" + rows("\t"),
    "csv": "," + ",".join(f'"t{i}"' for i in range(9)) + "\n" + rows(","),
}


@pytest.fixture(autouse=True)
def _small_is_large(monkeypatch):
    monkeypatch.setattr(streamed_matrix, "LEAST_TAXA", 5)
    monkeypatch.setattr(sources, "_PIECE_BYTES", 150)


def outcome(source, streamed=True):
    try:
        with warnings.catch_warnings(), pytest.MonkeyPatch.context() as patch:
            if not streamed:
                patch.setattr(files, "_stream", lambda *_: None)
            warnings.simplefilter("ignore")
            found = njo.read_distances(source)
    except njo.InputError as error:
        return str(error).partition(": ")[2]
    return found.names, found.matrix.tolist(), found.origin


@pytest.mark.parametrize("kind", PLAIN)
def test_plain_files_are_streamed(kind, write, either_way):
    text = PLAIN[kind].encode()
    for content in (text, text.replace(b"\n", b"\r\n"), text.rstrip(), gzip.compress(text)):
        done = []
        assert files._stream(
            write(content), ReadOptions(), [], lambda *x, done=done: done.append(x)
        )
        assert (
            outcome(write(content))
            == outcome(io.BytesIO(content))
            == outcome(write(content), False)
        )
        assert done


@pytest.mark.slow
@pytest.mark.parametrize("kind", PLAIN)
def test_changed_files_read_as_they_do_without_streaming(kind, write, rng):
    text = PLAIN[kind].encode()
    strays = [b"", *(bytes([x]) for x in b'\n\r\t ,;#>-.09ex"\0\xe9'), b"NA", b"\n\n", b"\n# a\n"]
    for _ in range(400):
        at, stray = rng.integers(len(text)), strays[rng.integers(len(strays))]
        content = text[:at] + stray + text[at + rng.choice([0, 1, 1, 6, 999]) :]
        assert outcome(write(content)) == outcome(write(content), streamed=False), content
