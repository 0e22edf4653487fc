import gzip
import io
import subprocess
import sys

import pytest

import nj_ordered as njo
from nj_ordered._util import cgroups, memory, threads


def fill(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


@pytest.mark.parametrize(
    ("group", "file"),
    [
        ("0::/slurm/job7/step0", "slurm/job7/memory.max"),
        ("4:memory:/user/job7", "memory/user/job7/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_the_own_control_group_is_found(tmp_path, group, file):
    files = {"proc/self/cgroup": group, f"sys/fs/cgroup/{file}": "12345"}
    fill(tmp_path, {**files, "sys/fs/cgroup/memory.max": "max"})
    assert list(cgroups.memory_limits(tmp_path)) == [12345]


@pytest.mark.parametrize(
    ("group", "files", "expected"),
    [
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "max 100000\n"}, 6),
        ("0::/job/step", {"job/cpu.max": "50000 100000", "job/step/cpu.max": "max 100000"}, 1),
        ("3:cpu,cpuacct:/j", {"cpu/j/cpu.cfs_quota_us": "20", "cpu/j/cpu.cfs_period_us": "10"}, 2),
        ("3:cpu,cpuacct:/j", {"cpu/j/cpu.cfs_quota_us": "-1", "cpu/j/cpu.cfs_period_us": "10"}, 6),
    ],
)
def test_threads_stay_within_the_cpu_quota(tmp_path, monkeypatch, group, files, expected):
    fill(tmp_path, {"proc/self/cgroup": group})
    fill(tmp_path / "sys/fs/cgroup", files)
    monkeypatch.setattr(cgroups.core_limits, "__defaults__", (tmp_path,))
    monkeypatch.setattr(threads, "_most_threads", threads._most_threads.__wrapped__)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(6), raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    assert threads.thread_count() == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit")
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_ulimit_is_honoured(write, flag):
    script = f'ulimit {flag} 3000000; exec "$0" -m nj_ordered tree "$1"'
    command = ["sh", "-c", script, sys.executable, write("40000\na 0 1\n")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert "40,000 taxa would need" in done.stderr
    assert float(done.stderr.split("may use ")[1].split()[0]) <= 3.1  # 3,000,000 KiB, rounded


def test_a_compressed_file_is_stopped_before_it_fills_the_memory(monkeypatch):
    packed = io.BytesIO(gzip.compress(b">a\n") + gzip.compress(b"A" * 10**6) * 1000)
    monkeypatch.setattr(memory, "_machine_limit", lambda: 10**8)
    with pytest.raises(njo.InputError, match="would need"):
        njo.read_distances(packed)
    assert packed.tell() < len(packed.getvalue()) / 2
