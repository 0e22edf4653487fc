"""Formats and layouts that are not read, but are named for what they are, with the way on."""

import re
from collections.abc import Sequence

from nj_ordered._formats.cells import count_words, diagonal_of
from nj_ordered._formats.numbers import is_number, is_zero, plain_count
from nj_ordered._formats.sheet import NAMES_TITLE
from nj_ordered._util.errors import InputError

A_TREE = "This is a tree, not data. Give its alignment or distances, or use `draw` or `check`."


_POSITION_TITLE = re.compile(r"pos(ition)?|bp", re.I)
_SITE_TITLE = re.compile(r"#?(chr(om(osome)?)?|contig|scaffold|ref(erence)?|alleles?)", re.I)
_WHICH_FORMAT = "--format profiles for allele numbers, or --format characters for other states"

Rows = Sequence[Sequence[str]]


def genotypes_in(layout: str) -> str:
    return (
        f"These are genotypes in {layout}'s layout. Compute distances with GenAlEx or R's poppr "
        "and give that matrix, or convert the genotypes to VCF."
    )


# What to look for in a file's first bytes, and what to say.
_FOREIGN = [
    (
        rb"PK\x03\x04|\xd0\xcf\x11\xe0",
        "This is a workbook or a zip archive. Save it as CSV, or unzip it.",
    ),
    (rb"\x28\xb5\x2f\xfd", "This file is compressed with zstd. Unpack it with `zstd -d`."),
    (rb"\x6c\x1b\x01", "This is a PLINK .bed file. Export it with `plink --recode vcf`."),
    (rb"RD[XA]\d\n|X\n\0\0\0", "This is saved R data. Export it with write.csv(as.matrix(x))."),
    (
        rb"BAM\x01|CRAM[\x02\x03]|@HD\tVN:|@SQ\tSN:",
        "These are mapped reads. Call variants, and give the VCF.",
    ),
    (
        rb"@.*\n[A-Za-z.]+\r?\n\+",
        "These are FASTQ reads. Assemble or map them, and give an alignment or a VCF.",
    ),
    (
        rb"LOCUS {3,}\S+ +\d+ (bp|aa)|ID   \S+; ",
        "These are GenBank or EMBL records. Align them, and give the alignment.",
    ),
    (
        rb"#FormatVersion (Mauve|Parsnp)|(#.*\n)*> ?\d+:\d+-\d+ [-+] [\s\S]*\n=",
        "This is XMFA. Join its blocks into one FASTA alignment, with one row for each genome.",
    ),
    (
        rb"(track.*\n)?##maf",
        "This is MAF. Join its blocks into one FASTA alignment, with one row for each genome.",
    ),
    # Newick: it ends in a semicolon, or a closing parenthesis has a branch length.
    (rb"(\[[^\]]*\]\s*)*\([^\t]*\)([^\t(),;]*;\s*\Z|[^,():\s]*:-?\d)", A_TREE),
    (rb'(<\?xml[^>]*>\s*)?<phyloxml|\{\s*"format": "nj_ordered.tree', A_TREE),
    # Three counts, a line of titles, and then "Sample" and "Pop".
    (
        rb'(?i)(\d+[,;\t]){3}.*\n(.*\n){1,3}[^,;\t\n]*[,;\t]"?pop(ulation)?"?[,;\t]',
        genotypes_in("GenAlEx"),
    ),
    # Loci, a line that says Pop, and then a name, a comma and alleles.
    (rb"(?i)(.*\n){2,}?pop[ \t]*\r?\n\s*[^,\n]*,\s*\d{2,6}\b", genotypes_in("Genepop")),
    (
        rb'"?Gene"?,"?Non-unique Gene name',
        "This is a pangenome's full table. Give the gene_presence_absence.Rtab beside it.",
    ),
]


def refuse_foreign(head: bytes) -> None:
    head = head.removeprefix(b"\xef\xbb\xbf").lstrip(b" \r\n")
    for pattern, message in _FOREIGN:
        if re.match(pattern, head):
            raise InputError(message)


def refuse_sites_in_rows(header: Sequence[str], rows: Rows) -> None:
    """Refuse a table with a row for each SNP, from which we would build a tree of the SNPs."""
    if [title.lower().rstrip("#") for title in header[:3]] == ["rs", "alleles", "chrom"]:
        raise InputError("These are genotypes in HapMap's layout. Convert them to VCF with TASSEL.")
    titles = header[:5]
    place = next((at for at, x in enumerate(titles) if _POSITION_TITLE.fullmatch(x)), None)
    if place is None or not rows or not any(map(_SITE_TITLE.fullmatch, titles)):
        return
    # Taxa may be called Ref and Pos too, but then a matrix names its rows so, or has a diagonal.
    positions = [plain_count(cell) for row in rows for cell in row[place : place + 1]]
    is_matrix = len({row[0] for row in rows if row} & {*header}) > 1 or "0" in positions
    if 2 * sum(map(str.isdecimal, positions)) > len(rows) and not is_matrix:
        raise InputError(
            "This table has a row for each site, and a column for each sample. Give the alignment "
            "or the VCF of the same calls. Or keep only the positions and the samples' columns, "
            "transpose them, and use --format characters."
        )


def _could_be_distances(rows: Rows) -> bool:
    """Whether rows with no names are those of a matrix or of a list of pairs."""
    diagonal = diagonal_of(rows)
    if len({*diagonal}) == 1 and (is_zero(diagonal[0]) or len(rows) == len(rows[0])):
        return True
    pairs = {(row[0], row[1]) for row in rows if len(row) > 1 and row[0] != row[1]}
    shared = {a for a, _ in pairs} & {b for _, b in pairs}
    return bool(shared) and 2 * len(pairs) > len(rows) >= len(rows[0])


def _holds_states(rows: Rows) -> bool:
    """Whether the first column is like the others, and so holds no names."""
    firsts = [row[0] for row in rows]
    if len({*firsts}) < len(firsts):
        others = {cell for row in rows for cell in row[1:]}
        return all(map(is_number, firsts)) or 2 * sum(x in others for x in firsts) > len(firsts)
    if {*firsts} <= {*map(str, range(len(rows) + 1))}:
        return False  # The taxa are numbered.
    return 2 * sum(3 * row[1:].count(row[0]) >= len(row) for row in rows) > len(rows)


def refuse_unnamed_rows(header: Sequence[str], rows: Rows) -> None:
    """Refuse a table of states whose rows have no names: its samples may be in its columns."""
    if len(rows) < 3 or len(header) < 4 or not all(rows):
        return
    if any(map(NAMES_TITLE.fullmatch, header)) or header[0].lstrip("#") == "ST":
        return
    if not count_words(header):
        firsts = [row[0] for row in (header, *rows)]
        is_matrix = _could_be_distances([header, *rows]) or _could_be_distances(rows)
        if len({*firsts}) < len(firsts) and not count_words(firsts) and not is_matrix:
            raise InputError(
                "The table has no names, and is no distance matrix. If each row is a sample, add a "
                f"first column of names and a header, and use {_WHICH_FORMAT}."
            )
    elif header[0] and _holds_states(rows) and not _could_be_distances(rows):
        for title, *column in zip(header, *rows, strict=False):
            if count_words([*{*column}]) == len(rows) > 4:
                raise InputError(f"The names seem to be under {title!r}. Move that column first.")
        raise InputError(
            "The rows have no names, and this is no distance matrix. If each column is a sample, "
            "transpose the table and add a header. If each row is, add a first column of names. "
            f"Then use {_WHICH_FORMAT}."
        )
