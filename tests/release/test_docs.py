"""Run the examples, and the code in the README and the manual."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(python|sh|text)\n(.*?)^```", re.M | re.S)
OWN_FILE = (
    ">Homo\nACGTAA\n>Pan\nACGTAC\n>Mus\nTCGACC\n>Rattus\nTCGACG\n>Bos\nAGGACC\n>Sus\nAGTACC\n"
)


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [x for x in PAGES if BLOCK.search(x.read_text("utf-8"))], ids=lambda page: page.name
)
def test_code_in_pages(page, cli):
    variables, printed = {}, None
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(code, variables)
        if language == "text":
            assert code in printed or page.name == "README.md"  # That one is of public data.
            continue
        for script in re.findall(r"^python (examples/\S+)", code, re.M):
            subprocess.run([sys.executable, script], check=True, capture_output=True)
        for command in re.findall(r"\bnj-ordered (.*)", code):
            result = cli(*shlex.split(command, comments=True))
            assert result.exit_code == 0, result.stderr
            printed = result.stderr + result.stdout


@pytest.mark.parametrize(
    ("script", "bundled", "own"),
    [
        (["swap_biopython.py"], "step 13:", "step 3:"),
        (["audit_ties.py"], "of 13 groups", "of 3 groups"),
        (["reproduce_paper.py", "--samples", "2000"], "8 taxa: lexicographic", "subsets of 6 taxa"),
    ],
)
def test_examples(script, bundled, own, write, monkeypatch, capsys):
    for arguments, expected in (([], bundled), ([str(write(OWN_FILE))], own)):
        monkeypatch.setattr(sys, "argv", script + arguments)
        runpy.run_path(f"examples/{script[0]}")
        assert expected in capsys.readouterr().out


@pytest.mark.slow
def test_drawing_example(write):
    for arguments, picture in (([], "order.png"), ([write(OWN_FILE), "own.png"], "own.png")):
        subprocess.run([sys.executable, "examples/draw_order.py", *arguments], check=True)
        assert Path(picture).read_bytes().startswith(b"\x89PNG")


def test_bundled_data_comes_from_its_script(tmp_path):
    runpy.run_path("examples/make_data.py")["main"](tmp_path)
    for bundled in (ROOT / "examples/data").iterdir():
        assert (tmp_path / bundled.name).read_text() == bundled.read_text()


def test_the_readmes_audit_is_real(data, cli):
    shown = re.search(r"```text\n(.*?)```", PAGES[0].read_text("utf-8"), re.S)[1]
    assert cli("audit", data("brca1_55.fasta")).stdout.startswith(shown)
