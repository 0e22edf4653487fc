"""From the records of a VCF to the calls at each site."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from nj_ordered._util.arrays import Array
from nj_ordered._util.errors import InputError, counted
from nj_ordered._util.notes import Doubt

_UNCALLED, _ABSENT_COPY = -1, -2  # cyvcf2 pads a haploid call among diploid ones with the second.
_ANY_OTHER = ("<*>", "<NON_REF>", "<X>")
# A gap or an overlapping deletion, an ambiguity code, or an allele that is not specified.
_UNKNOWN = {*"*-.?NXRYSWKMBDHV", *_ANY_OTHER}
_NOTES = {
    "failed": "Took {} with a failed FT filter as missing.",
    "unknown": "Took {} of *, N or an ambiguity code as missing.",
    "split": "Joined {} to another at the same position, so that each site counts once.",
    "indel": "Counted {} of an indel or of several bases as one site each.",
    "symbolic": "Counted {} with a symbolic allele, such as <DEL>, as one site each.",
    "block": "Counted {} of a gVCF block as one site each, so only --model snp is to scale.",
    "filtered": "Used {} that failed a filter. `bcftools view -f PASS,.` drops them.",
}


class _Record(NamedTuple):
    number: int  # from 1, among the records at its position
    alleles: list[str]  # REF first
    calls: Array  # [sample, copy], as places in `alleles` or _UNCALLED


def _field(record: Any, key: str) -> list[str]:
    """Read a FORMAT field as text, since files declare its type in many ways, or not at all."""
    place = record.FORMAT.index(key)
    samples = (cell.split(":") for cell in str(record).rstrip("\n").split("\t")[9:])
    return [parts[place] if place < len(parts) else "." for parts in samples]


def _calls(record: Any, alleles: list[str], label: str, excluded: list[int]) -> Array:
    """Read each sample's two alleles. A haploid call counts as a homozygote."""
    if "GT" not in record.FORMAT:
        bases = [x.upper() for x in _field(record, "AB")] if "AB" in record.FORMAT else ["0"]
        if any(base[:1].isdecimal() for base in bases):
            raise InputError(f"The record at {label} has no genotypes (GT). Call them first.")
        if alleles[0] not in bases:  # Early versions wrote a dot for REF.
            bases = [alleles[0] if base == "." else base for base in bases]
        alleles += sorted({*bases} - {*alleles})  # Gubbins gives each sample's base.
        return np.array([[alleles.index(base)] * 2 for base in bases])
    calls = record.genotype.array()[:, :-1]  # The last column is the phase.
    if excluded:
        calls[excluded] = _UNCALLED  # Their faults do not count.
    if (calls[:, 2:] >= 0).any():
        raise InputError(f"A call at {label} is polyploid. Only haploids and diploids are read.")
    if calls.max() >= len(alleles):
        raise InputError(f"A call at {label} is of allele {calls.max()}, which the record lacks.")
    first = calls[:, 0]
    second = calls[:, min(1, calls.shape[1] - 1)]
    return np.stack([first, np.where(second == _ABSENT_COPY, first, second)], axis=1).clip(
        _UNCALLED
    )


def _merged(records: list[_Record]) -> Array:
    """Merge the records of one site. Each tells of its own ALT alleles, and has REF for others."""
    if len(records) == 1:
        return records[0].calls
    copies: dict[tuple[str, str], Array] = {}
    for _, alleles, calls in records:
        for place, allele in enumerate(alleles[1:], 1):
            key = alleles[0], allele
            copies[key] = np.maximum(copies.get(key, 0), (calls == place).sum(axis=1))
    merged = np.zeros_like(records[0].calls)
    found = np.zeros(len(records[0].calls), np.int64)
    for number, count in enumerate(copies.values(), 1):
        merged[(found[:, None] <= (0, 1)) & ((found + count)[:, None] > (0, 1))] = number
        found += count
    has_uncalled = np.any([(calls == _UNCALLED).any(axis=1) for *_, calls in records], axis=0)
    merged[(found > 2) | ((found < 2) & has_uncalled)] = _UNCALLED
    return merged


class Sites:
    """Collects records into sites. A position's SNPs are one site, and its others another."""

    def __init__(self, samples: int, excluded: list[int]) -> None:
        self.records = 0
        self._samples = samples
        self._excluded = excluded
        self.calls: list[Array] = []  # for each site, as in `Calls`
        self._places: list[tuple[str, int]] = []  # each site's position and first record's number
        self._records_at = Counter[str]()
        self._label = ""
        self._open = dict[bool, list[_Record]]()
        self._counts = Counter[str]()

    def add(self, record: Any) -> None:
        label = f"{record.CHROM}:{record.POS}"
        if not record.FORMAT:  # cyvcf2 would crash on the alleles of a line that is cut short.
            raise ValueError(label)
        alleles = [allele.upper() for allele in (record.REF, *record.ALT)]
        calls = _calls(record, alleles, label, self._excluded)
        if len(calls) != self._samples:
            raise InputError(
                f"The record at {label} lacks some samples. The file may be truncated."
            )
        if "FT" in record.FORMAT:
            self._drop(calls, ~np.isin(_field(record, "FT"), ("PASS", ".", ""))[:, None], "failed")
        if unknown := [place for place, allele in enumerate(alleles) if allele in _UNKNOWN]:
            self._drop(calls, np.isin(calls, unknown), "unknown")
        for place, allele in enumerate(alleles):
            if alleles.index(allele) != place:  # The same base, in another case.
                calls[calls == place] = alleles.index(allele)
        known = [allele for allele in alleles if allele not in _UNKNOWN]
        is_snp = all(len(allele) == 1 for allele in known)
        if any(mark in allele for allele in known for mark in "<[]"):
            self._counts["symbolic"] += 1
        elif not is_snp:
            self._counts["indel"] += 1
        elif len(known) < 2 and record.end > record.POS:
            self._counts["block"] += 1
        if record.FILTER is not None:
            self._counts["filtered"] += 1
        if label != self._label:
            self.close()
        self._label = label
        self._records_at[label] += 1
        self._open.setdefault(is_snp, []).append(_Record(self._records_at[label], alleles, calls))
        self.records += 1

    def _drop(self, calls: Array, is_lost: Array, cause: str) -> None:
        is_lost = is_lost & (calls != _UNCALLED)
        self._counts[cause] += int(is_lost.any(axis=1).sum())
        calls[is_lost] = _UNCALLED

    def close(self) -> None:
        """Finish the sites at the latest position."""
        for records in self._open.values():
            alleles = _merged(records) + 1
            alleles[(alleles == 0).any(axis=1)] = 0
            self.calls.append(alleles.astype(np.min_scalar_type(alleles.max())))
            self._places.append((self._label, records[0].number))
            self._counts["split"] += len(records) - 1
        self._open = {}

    def labels(self) -> list[str]:
        """Name each site by its position, and where sites share one, by its record there too."""
        sites_at = Counter(position for position, _ in self._places)
        return [x if sites_at[x] == 1 else f"{x}#{number}" for x, number in self._places]

    def notes(self) -> list[str]:
        notes: list[str] = []
        for cause, text in _NOTES.items():
            if count := self._counts[cause]:
                text = text.format(
                    counted(count, "call" if cause in ("failed", "unknown") else "record")
                )
                notes.append(Doubt(text) if cause in ("block", "filtered") else text)
        return notes
