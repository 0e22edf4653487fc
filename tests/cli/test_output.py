"""What the shell does to the command's output, in real processes."""

import os
import subprocess
import sys

import pytest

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
