import csv
import json

from corpus import FASTA, SEVEN

import nj_ordered as njo


def test_command_writes_every_output(cli, write, tmp_path):
    names = ["html", "consensus", "witnesses", "topologies", "support"]
    flags = [x for name in names for x in (f"--{name}", tmp_path / name)]
    result = cli("audit", write(FASTA), "--json", "--fail-on-ties", "--bootstrap", 5, *flags)
    expected = njo.audit(SEVEN, bootstrap=5)
    assert result.exit_code == 1
    assert json.loads(result.stdout)["input"]["model"] == "p"
    assert (tmp_path / "consensus").read_text().strip() == expected.consensus_newick()
    assert (tmp_path / "support").read_text().strip() == expected.support_newick()
    assert len((tmp_path / "topologies").read_text().split()) == 2
    assert cli("check", write(FASTA), tmp_path / "witnesses").exit_code == 0
    assert cli("audit", write(FASTA)).exit_code == 0


def test_zero_length_ties_do_not_fail_a_pipeline(cli, write):
    result = cli("audit", write("".join(f">{x}\nACGT\n" for x in "abcde")), "--fail-on-ties")
    assert result.exit_code == 0
    assert "2 rest on a tie but only separate identical sequences." in result.stdout


def test_min_length_passes_over_short_splits(cli, write):
    for files in ([write(FASTA)], [write(FASTA), write(FASTA, "other")]):
        flags = ["audit", *files, "--fail-on-ties", "--min-length"]
        assert [cli(*flags, units).exit_code for units in (0.625, 0.63)] == [1, 0]


def test_the_command_bootstraps_unless_it_is_told_or_says_not_to(cli, write, monkeypatch):
    def replicates(*flags):
        result = cli("audit", write(FASTA), "--json", *flags)
        return json.loads(result.stdout)["settings"]["bootstrap"], "without a boot" in result.stderr

    assert [replicates(), replicates("--bootstrap", 0)] == [(100, False), (0, False)]
    monkeypatch.setattr("nj_ordered._audit.evidence.bootstrap.replicate_seconds", lambda _: 3)
    assert replicates() == (0, True)
    assert "about 5 minutes" in cli("audit", write(FASTA)).stderr
    assert cli("audit", write(FASTA)).stdout.startswith("0 of 4 groups are trusted (model p, no b")


def test_the_table_names_every_member(cli, write, tmp_path):
    names = ["=a", "b,1", *"cdefg"]
    path = write("".join(f">{x}\n{row}\n" for x, row in zip(names, SEVEN.values(), strict=True)))
    stored = json.loads(cli("audit", path, "--sites", "--json", "--table", tmp_path / "t").stdout)
    rows = list(csv.DictReader((tmp_path / "t").read_text().splitlines(), delimiter="\t"))
    assert [row["members"] for row in rows] == ["'=a,g", '"b,1",f', "c,d", "'=a,e,g"]
    for row, edge in zip(rows, stored["edges"], strict=True):
        assert (row["tie"], float(row["support"])) == (edge["tie"], edge["support"])
        assert row["decisive_sites"] == (",".join(map(str, edge["decisive_sites"])) or "none")


def test_the_default_text_fits_one_screen(cli, data):
    lines = cli("audit", data("salmonella_agona_67.profile.gz")).stdout.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines[3:])) <= 80


def test_one_bad_file_does_not_lose_the_rest(cli, write, tmp_path):
    swapped = FASTA.replace(">a", ">x").replace(">b", ">a").replace(">x", ">b")
    for name, text in {"1.fa": FASTA, "2.fa": FASTA[:-3], "3.fa": FASTA, "4.fa": swapped}.items():
        write(text, name)
    result = cli("audit", tmp_path, tmp_path / "absent")
    assert result.exit_code == 2
    for text in ("Audited 3 files", "2 topologies in 2 cones", "2.fa: The seq", "absent: No such"):
        assert text in result.stdout
    (group,) = njo.audit_files(tmp_path, model="snp").shared_taxa
    assert [[path[-4:] for path in same] for same in group.cones] == [["1.fa", "3.fa"], ["4.fa"]]
