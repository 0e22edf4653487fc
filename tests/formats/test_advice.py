"""Tables of states mean what their writers meant, and every refusal's advice can be followed."""

import io
import re
import shlex
import warnings

import pytest
from test_cases import CASES, FOLDER

import nj_ordered as njo

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = ["oak", "elm", "ash", "yew"]
MATRIX = ["0 6 17 18", "6 0 13 14", "17 13 0 5", "18 14 5 0"]
ADVICE = re.compile(r"--(?:(?:format|triangle|model) [\w-]+|(?:decimal|column) '[^']*'|[a-z-]+)")


def table(*rows):
    header = ["taxon", *(f"c{i}" for i in range(len(rows[0].split())))]
    body = ([name, *row.split()] for name, row in zip(NAMES, rows, strict=False))
    return "\n".join(",".join(row) for row in (header, *body))


def read(text, **options):
    """Give the first row of distances, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = njo.read_distances(io.StringIO(text), **options)
    assert list(found.names) == NAMES[: len(found)]
    return found.matrix[0].tolist(), " ".join(str(x.message) for x in caught)


@pytest.mark.parametrize("mark", ["-1", "-9", "-999", "-9.0", "\u22121", "."])
def test_a_mark_for_no_call_is_no_state(mark):
    row, said = read(table(f"{mark} 0 3", "1 0 3", f"{mark} 2 0"), format="characters")
    assert (row, "no call" in said) == ([0, 0, 2], True)


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        (["-1 0 1", "1 0 1"], "-1 was read as a state"),
        (["-1 -2 3", "1 -2 3"], ""),
        (["N Y Y", "Y Y Y"], ""),
        (["N red 1", "blue red 1"], "Read 'N' as a state"),
        (["0.51 2 1", "0.52 2 1"], "measurements"),
        (["#DIV/0! 2 1", "3 2 1"], "Read '#DIV/0!' as a state"),
        (["A C G T see", "A C G T note"], "Read 'note', 'see' as a state"),
        (["A B D", "C B D"], ""),
    ],
)
def test_states_that_only_look_like_marks(rows, says):
    row, said = read(table(*rows), format="characters")
    assert (row, bool(said), says in said) == ([0, 1], bool(says), True)


@pytest.mark.parametrize("cells", ["N", "n", "X", "R", "0"])
def test_a_table_of_bases_reads_as_its_alignment(cells):
    row, _ = read(table(f"A C g {cells}", "A U G T", "C T G A"), format="characters")
    assert row == [0, 1, 2]


GENOTYPES = {
    "doses": ["0 0 2 NA", "1 0 2 1", "2 1 0 2"],
    "centred": ["-1 -1 1 -9", "0 -1 1 0", "1 0 -1 1"],
    "codes": ["A C T N", "R C T M", "G Y G A"],
    "pairs": ["AA CC TT NN", "GA CC TT AC", "GG CT GG AA"],
    "slashes": ["A/A C/C T/T -/-", "G/A C/C T/T A/C", "G/G C/T G/G A/A"],
    "vcf": ["0/0 0|0 1/1 ./.", "1/0 0/0 1/1 0/1", "1/1 0/1 0/0 1/1"],
    "lengths": ["90/90 8/8 7/7 ?", "90/94 8/8 7/7 1/2", "94/96 8/9 5/6 1/1"],
}


@pytest.mark.parametrize("rows", GENOTYPES.values(), ids=GENOTYPES)
def test_genotypes_share_alleles_however_they_are_written(rows):
    row, _ = read(table(*rows), format="characters", model="allele-sharing")
    assert row == pytest.approx([0, 0.5 / 3, 2.5 / 3])
    found = njo.read_distances(io.StringIO(table(*rows)), format="characters")
    assert found.origin.model == "snp"
    assert "allele-sharing" in " ".join(found.origin.notes) or rows is GENOTYPES["codes"]


@pytest.mark.parametrize("format", ["characters", "profiles"])
def test_allele_sharing_says_when_it_is_p(format):
    row, said = read(table("1 2 3 4", "1 2 3 5"), format=format, model="allele-sharing")
    assert (row, "equals p" in said) == ([0, 0.25], True)


def test_the_wrong_one_of_the_two_formats_warns():
    assert "--format characters" in read(table("0 0 2", "1 0 2"), format="profiles")[1]
    matrix = table(*MATRIX).replace("c0,c1,c2,c3", ",".join(NAMES))
    assert "may be distances" in read(matrix, format="profiles")[1]
    markers = table("1 2 3", "1 2 4").replace("taxon", "Locus")
    assert "transpose" in read(markers, format="characters")[1]


def test_plinks_pedigree_is_not_among_the_states():
    text = "FID IID PAT MAT SEX PHENOTYPE a_A b_C\nf oak 0 0 1 -9 0 2\nf elm x y 2 1 1 2\n"
    assert read(text, format="characters", model="allele-sharing")[0] == [0, 0.25]


@pytest.mark.parametrize(
    "spell",
    ["{:032x}".format, "{:040X}".format, str, lambda x: str(-x)],
    ids=["md5", "sha1", "crc32", "signed"],
)
def test_hashed_alleles_need_no_flag(spell):
    rows = ([1, 2, 3], [1, 2, 4], [1, 5, 4], [6, 5, 0])
    hashed = (" ".join(spell(x * 0xABCDEF1) if x else "-" for x in row) for row in rows)
    assert read(table(*hashed))[0] == [0, 1, 2, 2]


def test_large_counts_are_not_taken_for_hashes():
    rows = (" ".join(str(10**9 + 7 * i + j) for j in range(3)) for i in range(4))
    with pytest.raises(njo.InputError, match="From counts"):
        read(table(*rows))


LINED_UP = {
    "header": [" ".join(NAMES), *MATRIX],
    "both": [" " + " ".join(NAMES), *map(" ".join, zip(NAMES, MATRIX, strict=True))],
    "rows": [*map(" ".join, zip(NAMES, MATRIX, strict=True))],
    "lower": [" " + " ".join(NAMES), "oak 0", "elm 6 0", "ash 17 13 0", "yew 18 14 5 0"],
    "upper": ["oak 0 6 17 18", "elm 0 13 14", "ash 0 5", "yew 0"],
    "pairs": ["oak elm 6", "oak ash 17", "oak yew 18", "elm ash 13", "elm yew 14", "ash yew 5"],
}


@pytest.mark.parametrize("lines", LINED_UP.values(), ids=LINED_UP)
def test_several_tabs_line_columns_up(lines):
    text = "\n".join(lines)
    assert read(text.replace(" ", "\t\t"))[0] == [0, 6, 17, 18]
    assert read(re.sub(r" (?=\d\b)", "\t\t", text).replace(" ", "\t"))[0] == [0, 6, 17, 18]


@pytest.mark.parametrize("gap", ["\t\t", ",,"])
def test_a_fault_among_blank_columns_is_named(gap):
    text = "\n".join(LINED_UP["header"]).replace(" ", gap)
    assert read(text)[0] == [0, 6, 17, 18]
    with pytest.raises(njo.InputError, match="'elm' and 'ash' is blank"):
        read(text.replace("13", "NA"))


def test_a_faulty_list_of_pairs_is_no_table_of_states():
    with pytest.raises(njo.InputError, match="pairs are missing"):
        read((FOLDER / "r_long.csv").read_text().replace("oak", "Oak", 2))


def test_names_in_another_column_are_pointed_to():
    with pytest.raises(njo.InputError, match="under 'taxa'"):
        read(text_of(row[::-1] for row in rows_in("dosages.csv")), format="characters")


def test_a_blank_cell_is_not_taken_for_a_second_tab():
    pairs = "\n".join(f"{line} 99" for line in LINED_UP["pairs"]).replace("13", "")
    square = "\n".join(LINED_UP["both"]).replace("13", "")
    for text in (pairs, square):
        with pytest.raises(njo.InputError, match="blank"):
            read(text.replace(" ", "\t"))


@pytest.mark.parametrize("below", ["\nEND", "\n\nEND"])
@pytest.mark.parametrize("layout", ["header", "both", "rows", "lower", "upper"])
def test_a_word_below_a_matrix(layout, below):
    assert read("\n".join(LINED_UP[layout]).replace(" ", "\t") + below)[0] == [0, 6, 17, 18]


def test_a_name_alone_may_still_be_a_row():
    assert read("oak,6,17,18\nelm,13,14\nash,5\nyew")[0] == [0, 6, 17, 18]
    with pytest.raises(njo.InputError):
        read("oak,0\nelm,6,0\nash,17,13,0\nyew")


def test_a_matrix_with_no_row_names_that_is_cut_short():
    with pytest.raises(njo.InputError, match="truncated"):
        read("\n".join(LINED_UP["header"][:-1]).replace("17", "6"))


@pytest.mark.parametrize("format", [None, "characters", "profiles"])
@pytest.mark.parametrize(
    ("file", "cause"),
    [
        ("genotypes.hmp.txt", "HapMap"),
        ("snps_in_rows.tab", "a row for each site"),
        ("samples_in_columns.csv", "transpose"),
        ("no_names_at_all.csv", "no names"),
    ],
)
def test_no_format_makes_taxa_of_rows_that_are_none(file, cause, format):
    with pytest.raises(njo.InputError, match=cause):
        njo.read_distances(FOLDER / file, format=format)


def rows_in(file):
    return [re.split("[,\t]", line) for line in (FOLDER / file).read_text().splitlines()]


def text_of(rows):
    return "\n".join(",".join(row) for row in rows)


def test_transposing_a_table_as_advised():
    sites = ([row[1], *row[3:]] for row in rows_in("snps_in_rows.tab"))
    turned = [*zip(*sites, strict=True)][:5]
    assert read(text_of(turned), format="characters") == ([0, 1, 3, 4], "")
    turned = [*zip(*rows_in("samples_in_columns.csv"), strict=True)][:4]
    header = ["id", *(f"locus{i}" for i in range(1, len(turned[0])))]
    assert read(text_of([header, *turned]), format="profiles") == ([0, 0, 14, 14], "")


def test_naming_a_table_as_advised():
    rows = (" ".join(row) for row in rows_in("no_names_at_all.csv"))
    assert read(table(*rows), format="characters") == ([0, 3, 4, 3], "")


def test_every_flag_that_a_refusal_advises_reads_its_file(cli):
    followed = set()
    for file in {
        case["file"] for case in CASES if "refusal_says" in case and "/" not in case["file"]
    }:
        refusal = cli("distances", FOLDER / file).stderr
        if re.search("transpose|no names", refusal):
            continue  # These must be edited first, as above.
        advised = ADVICE.findall(refusal.replace("--column: ", "--column "))
        assert bool(advised) == ("--" in refusal), refusal
        for advice in advised:
            if advice.startswith("--model"):
                advice += " --format characters"
            result = cli("distances", FOLDER / file, *shlex.split(advice))
            assert result.exit_code == 0, (file, advice, result.stderr)
            followed.add(advice.split()[0])
    assert followed >= {"--format", "--similarity", "--column", "--triangle", "--decimal"}
