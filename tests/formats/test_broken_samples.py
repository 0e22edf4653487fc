"""Excluding the broken sample of a file, in any format, gives the file without that sample."""

import io
import re
from itertools import product

import numpy as np
import pytest
from layouts import LAYOUTS, by_name
from test_alignments import FORMATS, written
from test_genotypes import vcf

import nj_ordered as njo

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

GOOD = ["oak", "elm", "ash", "yew", "fir"]
PLACES = [0, 1, 3, 5]
places = pytest.mark.parametrize("place", PLACES)


def with_bad(place):
    return [*GOOD[:place], "bad", *GOOD[place:]]


def read(text, **options):
    return njo.read_distances(io.StringIO(text), **options)


def assert_mended(broken, clean, **options):
    with pytest.raises(njo.InputError):
        read(broken, **options)
    found = read(broken, exclude="bad", **options)
    assert found.origin.excluded == ("bad",)
    assert by_name(found, GOOD).tolist() == by_name(read(clean, **options), GOOD).tolist()


def rows_of(sequences, line):
    return "".join(
        line.format(name, re.sub("(.{60})", "\\1\n", x)) for name, x in sequences.items()
    )


ALIGNMENTS = {format: lambda x, format=format: written(x, format) for format in FORMATS} | {
    "lower-case fasta": lambda x: rows_of(x, ">{}\n{}\n").lower(),
    "pir": lambda x: rows_of(x, ">DL;{}\ntitle\n{}*\n"),
    "mega": lambda x: "#mega\n!Format DataType=DNA NSites=150;\n" + rows_of(x, "#{} {}\n"),
    "wrapped phylip": lambda x: f"{len(x)} 150\n" + rows_of(x, "{}\n{}\n"),
    "strict phylip": lambda x: f"{len(x)} 150\n" + "".join(f"{a:10}{b}\n" for a, b in x.items()),
    "wrapped nexus": lambda x: (
        f"#NEXUS\nbegin data; dimensions ntax={len(x)} nchar=150; format datatype=dna; matrix\n"
        + rows_of(x, "{} {}\n")
        + ";end;"
    ),
    "msf": lambda x: (
        "x MSF: 150 Type: N\n"
        + "".join(f"Name: {name} Len: 150\n" for name in x)
        + "//\n"
        + "".join(f"{name} {row}\n" for name, row in x.items())
    ),
}


@places
@pytest.mark.parametrize("fault", ["", "WWWWWWWWW", "WW%W5W", "WWéWWW"])
@pytest.mark.parametrize("write", ALIGNMENTS.values(), ids=ALIGNMENTS)
def test_a_sequence_that_is_short_or_long_or_has_bad_letters(write, fault, place, rng):
    root = rng.choice(list("ACGT"), 150)
    rows = (np.where(rng.random(150) < 0.1, rng.choice(list("ACGT"), 150), root) for _ in range(6))
    sequences = dict(zip(with_bad(place), map("".join, rows), strict=True))
    sequences["bad"] = sequences["bad"][:142] + "WWWWWW" + "AC"
    broken = re.sub("(?i)WWWWWW", fault, write(sequences))
    assert_mended(broken, write({name: sequences[name] for name in GOOD}))


def test_another_broken_sequence_is_still_refused():
    with pytest.raises(njo.InputError, match="'elm' has length 3"):
        read(">oak\nACGT\n>bad\nAC\n>elm\nACG\n>ash\nACGA\n", exclude="bad")


def test_dots_never_stand_for_the_letters_of_a_broken_sequence():
    with pytest.raises(njo.InputError, match="first sequence, 'bad'"):
        read(">bad\nAGT\n>oak\n..A.\n>elm\n.T..\n", exclude="bad")
    assert read(">bad\nACGT\n>oak\n..A.\n>elm\n.T..\n", exclude="bad")["oak", "elm"] == 0.5


def cells_of(names, mark):
    def cell(a, b):
        if "bad" in (a, b):
            return mark if a != b or len(mark) > 2 else "0"
        return "0" if a == b else str(10 + (GOOD.index(a) + 1) * (GOOD.index(b) + 1) / 8)

    return [[cell(a, b) for b in names] for a in names]


@pytest.mark.parametrize("write", LAYOUTS.values(), ids=LAYOUTS)
def test_a_row_with_no_distances(write):
    for mark, names in product(["NA", "nan", "?", "-1"], map(with_bad, PLACES)):
        assert_mended(write(names, cells_of(names, mark)), write(GOOD, cells_of(GOOD, mark)))


@places
def test_a_row_with_no_distances_and_no_name(place):
    def write(names):
        return "\n".join(map("\t".join, [names, *cells_of(names, "NA")]))

    assert_mended(write(with_bad(place)), write(GOOD))


@pytest.mark.parametrize("layout", [x for x in LAYOUTS if x.startswith(("table", "pairs"))])
def test_a_row_of_blanks(layout):
    write = LAYOUTS[layout]
    for names in map(with_bad, PLACES):
        assert_mended(write(names, cells_of(names, "")), write(GOOD, cells_of(GOOD, "")))


@pytest.mark.parametrize("header", ["", "a,b,distance\n"])
@pytest.mark.parametrize(
    ("row", "at"),
    [
        ("bad,oak,3", 0),
        ("oak,bad", 0),
        ("oak,bad", 4),
        ("elm,bad,failed", 4),
        ("bad,el", 10),
        ("bad", 10),
    ],
)
def test_an_incomplete_list_of_pairs(row, at, header):
    lines = LAYOUTS["pairs lower '\\t' 0"](GOOD, cells_of(GOOD, "")).replace("\t", ",").split()
    assert_mended(header + "\n".join([*lines[:at], row, *lines[at:]]), header + "\n".join(lines))


def test_a_pair_of_others_is_still_missed():
    with pytest.raises(njo.InputError, match="such as 'b' and 'c'"):
        read("a,b,1\na,c,2\na,bad,1\nb,bad,1\nc,bad,2\n", exclude="bad")


@places
@pytest.mark.parametrize(
    ("format", "row"),
    [(None, "bad,1"), (None, "bad,1,x!,2"), (None, "bad,1,1,1,1,1"), ("characters", "bad,1")],
)
def test_a_row_of_a_table(format, row, place):
    rows = ["FILE,adk,gyrB,recA", *(f"{x},{i + 1},{i // 2 + 1},7" for i, x in enumerate(GOOD))]
    broken = [*rows[: place + 1], row, *rows[place + 1 :]]
    assert_mended("\n".join(broken), "\n".join(rows), format=format)


@pytest.mark.parametrize("row", ["bad\tecoli\t1\tadk(1)", "bad\tsaureus\t5\ta(1)\tb(1)\tc(1)"])
def test_a_row_from_mlst(row):
    rows = [f"{x}\tecoli\t1\tadk({i + 1})\tfumC(2)\ticd(3)\n" for i, x in enumerate(GOOD)]
    assert_mended("".join(rows) + row, "".join(rows))


def test_a_genome_among_genes():
    rows = [["Gene", *GOOD], *([f"g{i}", *f"{i * 5:05b}"] for i in range(1, 6))]
    broken = (",".join([*row, x]) for row, x in zip(rows, ["bad", *"01x71"], strict=True))
    assert_mended("\n".join(broken), "\n".join(map(",".join, rows)))


@pytest.mark.parametrize("call", ["0/1/1", "0/5"])
def test_a_sample_of_a_vcf(call):
    records = ["1 5 . A C . . . GT 0/0 0/1 1/1 0/0 1/1", "1 9 . A C . . . GT 0/1 0/1 1/1 0/0 0/0"]
    broken = vcf([f"{record} {call}" for record in records], " ".join(with_bad(5)))
    assert_mended(broken, vcf(records, " ".join(GOOD)))
