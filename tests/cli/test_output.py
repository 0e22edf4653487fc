"""What the shell does to the command's output, in real processes."""

import os
import subprocess
import sys

import pytest
from corpus import FASTA

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and /dev/fd")
COMMAND = [sys.executable, "-m", "nj_ordered"]
ESCAPE = "a\x1b]0;title\x07"


def run(*arguments, **streams):
    streams = {"stderr": subprocess.PIPE, **streams}
    return subprocess.run([*COMMAND, *map(str, arguments)], text=True, **streams)


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_name_is_appended_to(write, name):
    log = write("earlier\n")
    with log.open("a") as appended:
        assert run("count", 4, "-o", name, stdout=appended).returncode == 0
    assert log.read_text().startswith("earlier\ntaxa")


@pytest.mark.parametrize("arguments", [["count", 5], ["count", 5, "-o", "/dev/full"], ["--help"]])
def test_a_full_disk_is_one_line_and_exit_2(arguments):
    with open("/dev/full", "w") as full:
        done = run(*arguments, stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "No space left" in done.stderr


def test_an_error_that_cannot_be_printed_is_still_exit_2():
    with open("/dev/full", "w") as full:
        assert run("count", "x", stderr=full).returncode == 2


@pytest.mark.parametrize("arguments", [["count", 5], ["count", 5, "-o", "/dev/stdout"], ["--help"]])
def test_a_closed_pipe_ends_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(*arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, "")


def test_control_characters_reach_a_file_but_no_terminal(write, cli):
    path = write(f">{ESCAPE}\nACGT\n>b\nACGA\n>c\nTCGA\n")
    assert ESCAPE in cli("tree", path).stdout
    screen, terminal = os.openpty()
    run("tree", path, stdout=terminal)
    shown = os.read(screen, 1000).decode()
    os.close(screen)
    os.close(terminal)
    assert r"a\x1b]0;title\x07" in shown
    assert "\x1b" not in cli("tree", path.with_name(ESCAPE)).stderr


@pytest.mark.parametrize("arguments", [[501], [10**9, "--only"]])
def test_count_states_its_limit(cli, arguments):
    result = cli("count", *arguments)
    assert result.exit_code == 2
    assert "up to 500 taxa" in result.stderr


@pytest.mark.parametrize(
    "fault",
    [
        ["--outgroup", "typo"],
        ["--outgroup", "a", "--outgroup", "c"],  # It is no clade, which only the tree can tell.
        ["--topologies", "topologies.nwk", "--budget", "0"],
        pytest.param(
            ["--witnesses", "/dev/full"],
            marks=pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full"),
        ),
    ],
)
def test_a_command_that_fails_changes_no_file(cli, write, tmp_path, monkeypatch, fault):
    monkeypatch.chdir(tmp_path)
    data = write(FASTA, "data.fa")
    kept = [write("old", name) for name in ("r.txt", "t.tsv")]
    result = cli("audit", data, "-o", kept[0], "--table", kept[1], "--trusted", "t.nwk", *fault)
    assert result.exit_code == 2
    assert sorted(tmp_path.iterdir()) == [data, *kept]
    assert [path.read_text() for path in kept] == ["old", "old"]


@pytest.mark.parametrize(
    ("command", "flag"),
    [("audit", "--group"), ("tree", "--outgroup"), ("explain", "--exclude"), ("draw", "--clade")],
)
def test_a_list_of_names_is_never_written_over(cli, write, command, flag):
    names = write("a\n", "list.svg")
    result = cli(command, write(FASTA), flag, f"@{names}", "-o", names)
    assert (result.exit_code, names.read_text()) == (2, "a\n")
    assert "it is also an input" in result.stderr
