"""VCF and BCF, through cyvcf2."""

import ctypes
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from nj_ordered._formats.characters.vcf_sites import Sites
from nj_ordered._formats.options import ReadOptions
from nj_ordered._formats.parsed import TextFile
from nj_ordered._formats.sources import Stream, decode, require_room
from nj_ordered._input.calls import Calls
from nj_ordered._util.errors import InputError
from nj_ordered._util.names import excluded_among, unique_names
from nj_ordered._util.toolkits import load

_BYTES_PER_CALL = 12  # as read, as a matrix, and as columns
_FIXED_COLUMNS = 9
_LOG_WARNINGS = 3  # htslib's default level


def read(file: TextFile) -> Calls:
    """Read a VCF that was saved in another encoding, or under a title."""
    lines = [line.text.rstrip() + "\n" for line in file.lines]
    if not lines[0].startswith("##fileformat"):
        lines.insert(0, "##fileformat=VCFv4.2\n")
    return _read_pieces((line.encode() for line in lines), file.options, file.notes)


def read_stream(stream: Stream, options: ReadOptions, notes: list[str]) -> Calls:
    if stream.head.startswith(b"##") and not _is_tidy(stream.head):
        lines = decode(stream.whole(), None, notes).split("\n")
        return _read_pieces(
            (f"{x.rstrip()}\n".encode() for x in lines if x.strip()), options, notes
        )
    return _read_pieces(stream.pieces(), options, notes)


def _is_tidy(head: bytes) -> bool:
    return head.isascii() and not any(mark in head for mark in (b"\r", b"\n\n", b"\t\n", b" \n"))


@contextmanager
def _hushed(library: Any) -> Iterator[None]:
    """Silence htslib, which complains of every contig with no header line. It takes cyvcf2 0.33."""
    set_level = getattr(library, "set_htslib_log_level", lambda _: None)
    before = _LOG_WARNINGS
    with suppress(OSError, AttributeError):
        before = ctypes.CDLL(library.__file__).hts_get_log_level()
    set_level(0)
    try:
        yield
    finally:
        set_level(before)


def _read_pieces(pieces: Iterable[bytes], options: ReadOptions, notes: list[str]) -> Calls:
    cyvcf2 = load("cyvcf2", extra="vcf")
    # htslib reads only files, and would take some names for addresses to fetch.
    with tempfile.TemporaryDirectory(prefix="nj_ordered-") as folder, _hushed(cyvcf2.cyvcf2):
        path = Path(folder, "copy")
        try:
            with path.open("wb") as copy:
                copy.writelines(pieces)
        except OSError as error:
            raise InputError(f"Cannot unpack it into {folder}: {error.strerror}.") from None
        try:
            records = cyvcf2.VCF(str(path))
        except Exception:  # cyvcf2 raises nothing more specific.
            raise InputError(
                "The VCF header is damaged or cut short, or it names a sample twice."
            ) from None
        try:
            return _read_records(records, path, options, notes)
        finally:
            records.close()


def _fault(path: Path, index: int, samples: int) -> InputError:
    """Why htslib could not read the record with this index."""
    with path.open("rb") as file:
        if file.read(3) == b"BCF":
            return InputError(f"Record {index + 1:,} is damaged. The file may be truncated.")
        file.seek(0)
        rows = (x for x in enumerate(file, 1) if not x[1].startswith(b"#"))
        (number, line), *later = [*islice(rows, index, index + 2)] or [(0, b"")]
    found = line.count(b"\t") + 1
    expected = _FIXED_COLUMNS + samples
    cause = "A value does not fit its FORMAT or INFO field, or the position is no number."
    if found != expected:
        cause = f"This record has {found:,} columns, and the header {expected:,}."
    if not later and (found < expected or not line.endswith(b"\n")):
        cause += " The file may be truncated."
    return InputError(f"line {number}: {cause}")


def _read_records(records: Any, path: Path, options: ReadOptions, notes: list[str]) -> Calls:
    if not records.samples:
        raise InputError("The VCF has no samples. Merge the samples' calls into one file.")
    names = unique_names(records.samples)
    excluded = excluded_among(options.exclude, names)
    sites = Sites(len(names), [place for place, name in enumerate(names) if name in excluded])
    try:
        for record in records:
            sites.add(record)
            if sites.records % 1000 == 0:
                require_room(sites.records * len(names) * _BYTES_PER_CALL)
    except (InputError, MemoryError):
        raise
    except Exception:
        raise _fault(path, sites.records, len(names)) from None
    if not sites.records:
        raise InputError("The VCF has no records.")
    sites.close()
    notes += sites.notes()
    return Calls(names, np.stack(sites.calls, axis=1), "genotype", sites.labels())
