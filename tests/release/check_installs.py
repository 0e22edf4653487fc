"""Install the wheel, the sdist and the last commit with no extras, and use each elsewhere.

Run a Biopython script beside its swapped twin. Then add an extra for pictures, and run the README.

`tox -e install` runs this. It is slow, because every install compiles from nothing.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "examples/data/simulated_outbreak.fasta"


def run(folder, *arguments, **environment):
    command = [folder / "bin/nj-ordered", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=folder, env=os.environ | environment, text=True, **pipes)


def finished(process, code=0):
    out, err = process.communicate()
    assert process.returncode == code, err
    return out, err


def check(requirement, folder):
    venv.create(folder, with_pip=True)
    subprocess.run([folder / "bin/pip", "install", "-q", requirement], check=True)
    first, second = map(finished, [run(folder, "tree", DATA), run(folder, "tree", DATA)])
    assert first[0] == second[0]
    assert "nj_step=13" in first[0]
    assert "Compiling" not in first[1] + second[1]
    finished(run(folder, "compile"))
    assert list(folder.glob("lib/*/site-packages/nj_ordered/_engine/__pycache__/*.nbi"))
    finished(run(folder, "audit", DATA, "--html", "audit.html"))
    assert "on a tie" in (folder / "audit.html").read_text("utf-8")
    finished(run(folder, "draw", DATA, "-o", "tree.svg"))
    assert "`draw` extra" in finished(run(folder, "draw", DATA, "-o", "tree.png"), code=2)[1]
    return first[0]


def check_swap(python):
    """A script prints the same trees once `nj_ordered` stands for `Bio` in its Phylo imports."""
    script = (ROOT / "tests/dropin/swapped_script.py").read_text("utf-8")
    swapped = re.sub(r"^from Bio(?=\.Phylo| import Phylo)", "from nj_ordered", script, flags=re.M)
    swapped += "assert tree.ordered_tree\n"  # Only our trees have it.
    with tempfile.TemporaryDirectory() as elsewhere:
        theirs, ours = (
            subprocess.check_output([python, "-c", code, DATA], cwd=elsewhere, text=True)
            for code in (script, swapped)
        )
    assert "Inner14" in theirs
    assert ours == theirs


def check_readme(requirement, folder):
    subprocess.run([folder / "bin/pip", "install", "-q", requirement], check=True)
    shutil.copytree(ROOT / "examples", folder / "examples")
    readme = (ROOT / "README.md").read_text("utf-8")
    for code in re.findall(r"^```python\n(.*?)^```", readme, re.M | re.S):
        script = [folder / "bin/python", "-I", "-c", code]
        assert "groups are trusted" in subprocess.check_output(script, cwd=folder, text=True)
    for command in re.findall(r"^nj-ordered (.*)", readme, re.M):
        finished(run(folder, *shlex.split(command)))
    assert (folder / "order.png").read_bytes().startswith(b"\x89PNG")
    assert (folder / "tree.pdf").read_bytes().startswith(b"%PDF")


def check_read_only(folder, expected):
    """A file in the place of each cache folder stops even root from writing there."""
    for cache in list(folder.glob("lib/*/site-packages/nj_ordered/**/__pycache__")):
        cache.rename(cache.with_name("unused"))
        cache.touch()
    nowhere = {"HOME": str(DATA), "XDG_CACHE_HOME": str(DATA)}
    assert finished(run(folder, "tree", DATA, **nowhere))[0] == expected
    finished(run(folder, "simulate", "6", "--samples", "200000", **nowhere))  # This compiles.


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([sys.executable, "-m", "build", "-q", "-o", scratch, ROOT], check=True)
        wheel, sdist = (next(Path(scratch).glob(x)).as_uri() for x in ("*.whl", "*.tar.gz"))
        # Beside an extra, an older pip takes no git URL without a host.
        git_url = ROOT.as_uri().replace("file://", "git+file://localhost")
        sources = {wheel: "draw", sdist: "plot", git_url: "draw"}
        for number, (source, extra) in enumerate(sources.items()):
            tree = check(source, Path(scratch, str(number)))
            check_swap(Path(scratch, str(number), "bin/python"))
            check_readme(f"nj_ordered[{extra}] @ {source}", Path(scratch, str(number)))
            print("Works:", source)
        check_read_only(Path(scratch, "0"), tree)
        print("Works: a read-only install")
