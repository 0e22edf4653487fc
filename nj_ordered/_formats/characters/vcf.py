"""VCF and BCF, through cyvcf2."""

import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from nj_ordered._formats.parsed import TextFile
from nj_ordered._formats.sources import Stream, require_room
from nj_ordered._formats.text import decode
from nj_ordered._input.calls import Calls
from nj_ordered._support.arrays import Array
from nj_ordered._support.errors import InputError, counted
from nj_ordered._support.names import unique_names
from nj_ordered._support.notes import Doubt
from nj_ordered._support.toolkits import load

_BYTES_PER_CALL = 12  # as read, as a matrix, and as columns
_ABSENT_COPY = -2  # how cyvcf2 pads a haploid call among diploid ones


def read(file: TextFile) -> Calls:
    """For a file that was saved in another encoding, or under a title."""
    lines = [line.text.rstrip() + "\n" for line in file.lines]
    if not lines[0].startswith("##fileformat"):
        lines.insert(0, "##fileformat=VCFv4.2\n")
    return _read_pieces((line.encode() for line in lines), file.notes)


def read_stream(stream: Stream, notes: list[str]) -> Calls:
    if stream.head.startswith(b"##") and not _is_tidy(stream.head):
        lines = decode(stream.whole(), None, notes).split("\n")
        return _read_pieces((f"{x.rstrip()}\n".encode() for x in lines if x.strip()), notes)
    return _read_pieces(stream.pieces(), notes)


def _is_tidy(head: bytes) -> bool:
    return head.isascii() and not any(mark in head for mark in (b"\r", b"\n\n", b"\t\n", b" \n"))


def _read_pieces(pieces: Iterable[bytes], notes: list[str]) -> Calls:
    cyvcf2 = load("cyvcf2", extra="vcf")
    # htslib complains of every contig with no header line, and can be hushed from cyvcf2 0.33 on.
    if hasattr(cyvcf2.cyvcf2, "set_htslib_log_level"):
        cyvcf2.cyvcf2.set_htslib_log_level(0)
    # htslib reads only files, and would take some names for addresses to fetch.
    with tempfile.TemporaryDirectory(prefix="nj_ordered-") as folder:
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
            return _read_records(records, notes)
        finally:
            records.close()


def _read_records(records: Any, notes: list[str]) -> Calls:
    if not records.samples:
        raise InputError("The VCF has no samples. Merge the samples' calls into one file.")
    names, sites, labels, filtered = unique_names(records.samples), [], list[str](), 0
    try:
        for record in records:
            labels.append(f"{record.CHROM}:{record.POS}")
            sites.append(_alleles(record, len(names), labels[-1]))
            filtered += record.FILTER is not None
            if len(sites) % 1000 == 0:
                require_room(len(sites) * len(names) * _BYTES_PER_CALL)
    except (InputError, MemoryError):
        raise
    except Exception:
        place = f"after {labels[-1]}" if labels else "at the top"
        raise InputError(f"The record {place} is damaged. The file may be truncated.") from None
    if not sites:
        raise InputError("The VCF has no records.")
    if filtered:
        failed = counted(filtered, "record")
        notes.append(
            Doubt(f"Used {failed} that failed a filter. `bcftools view -f PASS,.` drops them.")
        )
    return Calls(names, np.stack(sites, axis=1), "genotype", labels)


def _alleles(record: Any, samples: int, label: str) -> Array:
    """Two alleles for each sample, from 1. A haploid call counts as a homozygote, as in PLINK."""
    if "GT" not in record.FORMAT:
        raise InputError(f"The record at {label} has no genotypes (GT). Call them first.")
    calls = record.genotype.array()[:, :-1]  # The last column is the phase.
    if len(calls) != samples:
        raise InputError(f"The record at {label} lacks some samples. The file may be truncated.")
    if (calls[:, 2:] >= 0).any():
        raise InputError(f"A call at {label} is polyploid. Only haploids and diploids are read.")
    first, second = calls[:, 0], calls[:, min(1, calls.shape[1] - 1)]
    alleles: Array = np.stack([first, np.where(second == _ABSENT_COPY, first, second)], axis=1) + 1
    alleles[(alleles <= 0).any(axis=1)] = 0
    return alleles.astype(np.min_scalar_type(alleles.max()))
