import gzip
import io
import subprocess
import sys

import pytest

import nj_ordered as njo
from nj_ordered._support import memory


@pytest.mark.parametrize(
    ("group", "file"),
    [
        ("0::/slurm/job7/step0", "slurm/job7/memory.max"),
        ("4:memory:/user/job7", "memory/user/job7/memory.limit_in_bytes"),
    ],
)
def test_the_limit_of_the_own_control_group_is_found(tmp_path, group, file):
    files = {"proc/self/cgroup": group, f"sys/fs/cgroup/{file}": "12345"}
    for name, text in {**files, "sys/fs/cgroup/memory.max": "max"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(memory.cgroup_limits(tmp_path)) == [12345]


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_ulimit_is_honoured(write):
    script = 'ulimit -v 3000000; exec "$0" -m nj_ordered tree "$1"'
    command = ["sh", "-c", script, sys.executable, write("40000\na 0 1\n")]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert "40,000 taxa would need" in done.stderr


def test_a_compressed_file_is_stopped_before_it_fills_the_memory(monkeypatch):
    packed = io.BytesIO(gzip.compress(b">a\n") + gzip.compress(b"A" * 10**6) * 1000)
    monkeypatch.setattr(memory, "_machine_limit", lambda: 10**8)
    with pytest.raises(njo.InputError, match="would need"):
        njo.read_distances(packed)
    assert packed.tell() < len(packed.getvalue()) / 2
