"""The table of file formats. Detection, `--format` and the error messages all follow from it.

A format is one row here and one module, which has `read(file)` for text, or `read_stream(stream)`
if it is known by its first bytes. If a header alone can mislead, the module also has
`confirms(file, at)`. Nothing heavy is imported here, for `--help`'s sake.
"""

import re
from typing import NamedTuple


class Format(NamedTuple):
    name: str
    module: str  # in `nj_ordered._formats`
    header: re.Pattern[str] | None = None  # its first line, which may follow titles and comments
    magic: bytes | tuple[bytes, ...] = ()  # its first bytes


_COUNTS = re.compile(r"\s*\d+([\s,;]*|\s+\d+(\s+[A-Za-z]+)*\s*)$", re.A)
_CLUSTAL = re.compile(r"CLUSTAL|(MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython) .*alignment")

# The first row that fits a line is taken. Text that fits none is read as a table or as pairs.
_ROWS = (
    Format(
        "vcf",
        "characters.vcf",
        re.compile("##fileformat=VCF|#CHROM\tPOS\t"),
        (b"##fileformat=VCF", b"BCF\2"),
    ),
    Format("pir", "characters.pir", re.compile(r"\s*>(P1|F1|D[1LC]|R[LC]|N[13]|XX);")),
    Format("fasta", "characters.fasta", re.compile(r"\s*>")),
    Format("a3m", "characters.fasta", re.compile(r"\s*>")),
    Format("plink", "matrices.plink", re.compile(r"\s*(-?\.?\d|-?nan)")),
    Format("phylip", "phylip", _COUNTS),
    Format("phylip-interleaved", "phylip", _COUNTS),
    Format("phylip-sequential", "phylip", _COUNTS),
    Format("nexus", "nexus", re.compile(r"\s*#nexus\b", re.I)),
    Format("clustal", "characters.clustal", _CLUSTAL),
    Format("stockholm", "characters.stockholm", re.compile(r"\s*# STOCKHOLM")),
    Format("msf", "characters.msf", re.compile(r".{0,300}\bMSF: *\d+ +Type:")),
    Format("mega", "mega", re.compile(r"\s*#mega\b", re.I)),
    Format("pim", "matrices.pim", re.compile(r"#\s*Percent Identity\s+Matrix")),
    Format("distmat", "matrices.distmat", re.compile(r"\t +1\t +2(\t|\s*$)")),
    Format("characters", "characters.states", re.compile(r"[^\t,; ]*[\t,; ]+[^\t,; ]")),
    Format("profiles", "characters.profiles", re.compile(r"[^\t,;]*[\t,;][^\t,;]+[\t,;]")),
    Format("csv", "matrices.delimited"),
    Format("tsv", "matrices.delimited"),
    Format("table", "matrices.delimited"),
    Format("pairs", "matrices.delimited"),
    Format("npy", "matrices.npy", magic=b"\x93NUMPY"),
)

FORMATS = {row.name: row for row in _ROWS}
HEADERLESS = FORMATS["table"]
