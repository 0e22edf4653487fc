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
    assert (result.exit_code, result.stdout[:13]) == (0, "2 of 2 splits")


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
