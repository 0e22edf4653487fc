"""No result depends on whether kernels are compiled, and small jobs compile nothing."""

import gc
import importlib
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import corpus
import numpy as np
import pytest

import nj_ordered as njo
from nj_ordered._formats.numbers import NumberReader
from nj_ordered._util import jit
from nj_ordered._util.options import TIE_RULES

EXAMPLES = Path(__file__).parents[2] / "examples"


def assert_same_both_ways(work):
    with jit.forced(compiled=False):
        interpreted = work()
    assert interpreted == work()


@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
def test_trees(make, rng):
    small, past_a_squeeze = make(rng, 30) / 7, make(rng, 140).astype(np.float32)
    for rule in TIE_RULES:
        assert_same_both_ways(lambda rule=rule: njo.nj(small, tie_break=rule, seed=5).to_json())
    assert_same_both_ways(lambda: njo.nj(past_a_squeeze, tie_break="uniform", seed=5).to_json())


@pytest.mark.parametrize("make", [*corpus.TIED, corpus.untied])
@pytest.mark.parametrize("budget", [0, 2000])
def test_audits(make, budget, rng):
    matrix = make(rng, 11)
    assert_same_both_ways(lambda: njo.audit(matrix, budget=budget, runs=5).to_dict())


@pytest.mark.parametrize("model", ["p", "k80", "tn93", "allele-sharing", "identity", "dayhoff"])
def test_distances(model, rng):
    letters = np.where(rng.random((9, 300)) < 0.1, *rng.choice(list("ACGT"), (2, 1, 300)))
    letters[rng.random(letters.shape) < 0.02] = "-"
    letters[0, 0] = "R"
    rows, weights = {str(i): "".join(row) for i, row in enumerate(letters)}, rng.random(300)
    assert_same_both_ways(lambda: njo.distances(rows, model, weights=weights).matrix.tolist())


def test_simulations():
    assert_same_both_ways(lambda: njo.simulate(6, samples=300, seed=1).to_dict())


def test_small_jobs_never_import_the_compiler(tmp_path):
    script = f"""
import sys, nj_ordered as njo
njo.audit({str(EXAMPLES / "data/simulated_outbreak.fasta")!r}, bootstrap=20)
assert "numba" not in sys.modules
"""
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=environment, check=True)


def double(values):
    return 2 * values[0]


def test_a_kernel_is_compiled_only_when_that_pays(monkeypatch):
    compilations = []
    monkeypatch.setattr(jit, "_forced", None)
    monkeypatch.setattr(jit, "on_compiling", [lambda: compilations.append(1)])
    monkeypatch.setattr(jit, "seems_cached", lambda _: True)
    monkeypatch.setattr("nj_ordered._util.kernel_cache._QuickCache.save_overload", lambda *_: 0)
    kernel = jit.kernel(seconds=100)(double)
    kernel.expect(50)  # The cache is tried, and turns out to be empty.
    assert (kernel(np.ones(1)), compilations) == (2, [])
    kernel.expect(101)
    assert (kernel(np.ones(1)), compilations) == (2, [1])


def test_the_compile_command_reaches_every_kernel(cli, monkeypatch):
    for module in pkgutil.walk_packages(njo.__path__, "nj_ordered."):
        if module.name.split(".")[1] in ("_engine", "_input", "_formats"):
            importlib.import_module(module.name)
    kernels = [x for x in gc.get_objects() if type(x) is jit.Kernel and x.source is not double]
    for kernel in kernels:
        monkeypatch.setattr(kernel, "_machine_code", None)
    assert cli("compile").exit_code == 0
    assert len(kernels) > 5
    assert [kernel.source for kernel in kernels if kernel._machine_code is None] == []
    # A kernel that numba takes only in a slower way would go unnoticed, and load slowly.
    assert {len(kernel._machine_code._ways) for kernel in kernels} == {3}


def test_numbers_are_read_alike_if_the_cache_turns_out_to_be_stale():
    reader = NumberReader(".", tabs=False, size=0)
    with jit.forced(compiled=False):
        assert reader.row("1234.5678  .5 300 7.", 1).tolist() == [1234.5678, 0.5, 300, 7]
    assert reader.compiled
