"""Formats that are not read, but are named for what they are, with the way on."""

import re

from nj_ordered._util.errors import InputError

A_TREE = "This is a tree, not data. Give its alignment or distances, or use `draw` or `check`."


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
