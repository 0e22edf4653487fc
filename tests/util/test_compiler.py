"""Whatever is wrong with numba's cache or has moved in numba, only time is lost, and only once."""

import errno
import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from corpus import FASTA
from numba.core import caching, event

from nj_ordered._util import compiler, jit


@jit.inner
def first(values):
    return values[0]


def triple(values):
    return 3 * first(values)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def compiles():
    """Whether a new process would have to compile the kernel."""
    compiler._compiled_inner.cache_clear()
    with event.install_recorder("numba:run_pass") as passes:
        assert compiler.MachineCode(triple, lambda: None)(np.ones(1)) == 3
    return bool(passes.buffer)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_truncated_cache_is_repaired(folder, suffix, kept):
    assert compiles()
    (file,) = folder.glob(f"*/*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [compiles(), compiles()] == [True, False]
    assert not list(folder.glob("*/*public*"))


def test_a_cache_that_became_read_only_is_used(folder, monkeypatch):
    def refuse(*_, **__):  # Permissions would not stop root.
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    assert compiles()
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    monkeypatch.setattr("os.makedirs", refuse)
    monkeypatch.setattr("os.replace", refuse)
    assert not compiles()
    for file in folder.glob("*/*.nbi"):
        file.write_bytes(b"")
    assert compiles()


def move_load_overload(monkeypatch):
    moved = caching.Cache._load_overload
    monkeypatch.delattr(caching.Cache, "_load_overload")
    monkeypatch.setattr(caching.Cache, "load_overload", lambda *given: moved(*given))


def move_nrt(monkeypatch):
    monkeypatch.setattr("nj_ordered._util.kernel_cache.OPTIONS", {"_no_longer_nrt": False})


def move_cache(monkeypatch):
    class Wrapped:
        def __init__(self, dispatcher):
            self.run = dispatcher

        def __call__(self, *arguments):
            return self.run(*arguments)

    def njit(real=numba.njit, **options):
        return lambda f: (
            real(**options)(f) if f.__name__ == "first" else Wrapped(real(**options)(f))
        )

    monkeypatch.setattr(numba, "njit", njit)


def move_classes(monkeypatch):
    monkeypatch.delitem(sys.modules, "nj_ordered._util.kernel_cache", raising=False)
    monkeypatch.delattr("nj_ordered._util.kernel_cache", raising=False)
    monkeypatch.delattr(caching, "CompileResultCacheImpl")


@pytest.mark.parametrize("move", [move_load_overload, move_nrt, move_cache, move_classes])
def test_the_public_way_is_taken_if_a_private_part_moves(folder, monkeypatch, move):
    move(monkeypatch)
    assert [compiles(), compiles()] == [True, False]
    assert jit.seems_cached(triple)
    (index,) = folder.glob("*/*public*.nbi")
    index.write_bytes(b"")
    assert compiles()


def test_a_fault_in_a_kernel_is_still_reported(folder):
    with pytest.raises(numba.TypingError):
        compiler.MachineCode(triple, lambda: None)(1.0)


def test_everything_runs_as_python_if_the_compiler_is_disabled(cli, write):
    script = """
from nj_ordered._cli.main import run
from nj_ordered._util import jit
with jit.forced(compiled=True):
    run()
"""

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        environment = {**os.environ, "NUMBA_DISABLE_JIT": "1"}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    arguments = ("audit", write(FASTA), "--json", "--bootstrap", "5")
    assert run(*arguments).stdout == cli(*arguments).stdout
    assert "NUMBA_DISABLE_JIT" in run("compile").stderr
