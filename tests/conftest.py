import inspect
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from nj_ordered._cli.main import main
from nj_ordered._util.jit import forced

# Before click 8.2, standard error had to be asked for.
SEPARATE_STREAMS = dict.fromkeys({"mix_stderr"} & {*inspect.signature(CliRunner).parameters}, False)


@pytest.fixture
def rng():
    return np.random.default_rng(2020)


@pytest.fixture(scope="session")
def data():
    """Find a public data file by its name."""
    folder = os.environ.get("NJ_ORDERED_DATA")
    if not folder:
        pytest.skip("NJ_ORDERED_DATA does not name the folder of public data")
    return lambda name: next(Path(folder).glob(f"*/{name}"))


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def cli():
    def run(*arguments, stdin=None):
        return CliRunner(**SEPARATE_STREAMS).invoke(
            main, list(map(str, arguments)), stdin, catch_exceptions=False
        )

    return run


@pytest.fixture
def program(tmp_path):
    """Run another tool in the test's folder, and return what it prints."""

    def run(name, *arguments, silent=False):
        if not shutil.which(name) and not os.environ.get("CI"):
            pytest.skip(f"{name} is not installed")
        command = [name, *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stdout + done.stderr
        assert not (silent and done.stderr)
        return done.stdout

    return run


@pytest.fixture(autouse=True)
def compiled():
    """Tests run machine code, whatever ran before them, unless they ask for `either_way`."""
    with forced(compiled=True):
        yield


@pytest.fixture(params=["compiled", "interpreted"])
def either_way(request, compiled):
    with forced(compiled=request.param == "compiled"):
        yield
