"""Ctrl-C and a scheduler's SIGTERM are never lost, and leave no draft and no worker behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

SCRIPT = """
import os, signal, time
from nj_ordered._cli.main import main, run
from nj_ordered._util.atomic import replacing
from nj_ordered._util.parallel import run_tasks

def wait():
    print("ready", flush=True)
    time.sleep(200)

@main.command()
def drafting():
    with replacing("result") as draft:
        draft.write_text("half")
        wait()

@main.command()
def finalizing():
    type("Slow", (), {"__del__": lambda _: wait()})()
    for _ in range(20_000):
        time.sleep(0.01)

@main.command()
def swallowing():
    try:
        wait()
    except BaseException:
        pass
    for _ in range(20_000):
        time.sleep(0.01)

@main.command()
def keeping():
    global kept
    with replacing("result") as draft:
        draft.write_text("half")
        try:
            wait()
        except BaseException as error:
            kept = error

@main.command()
def waiting():
    list(run_tasks(wait, [()] * 8, 2))

@main.command()
def reporting():
    results = run_tasks(time.sleep, [(0,), *[(200,)] * 8], 2)
    for _ in results:
        wait()

signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
run()
"""


def members(session):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, _, own = stat.read_text().rpartition(")")[2].split()[:4]
            if int(own) == session and state != "Z":
                found.append(int(stat.parent.name))
    return found


@contextmanager
def started(command, folder):
    environment = {**os.environ, "TMPDIR": str(folder), "JOBLIB_TEMP_FOLDER": str(folder)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    arguments = [sys.executable, "-c", SCRIPT, command]
    with subprocess.Popen(
        arguments, cwd=folder, env=environment, start_new_session=True, **pipes
    ) as process:
        try:
            assert process.stdout.readline().startswith("ready")
            yield process
        finally:
            for pid in members(process.pid):
                os.kill(pid, signal.SIGKILL)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "send"),
    [
        ("drafting", os.kill),
        ("finalizing", os.kill),
        ("swallowing", os.kill),
        ("keeping", os.kill),
        ("waiting", os.kill),
        ("waiting", os.killpg),
        ("reporting", os.kill),
    ],
)
@pytest.mark.parametrize(
    ("number", "ending"), [(signal.SIGTERM, (143, "")), (signal.SIGINT, (130, "Interrupted.\n"))]
)
def test_nothing_is_left_behind(tmp_path, command, send, number, ending):
    with started(command, tmp_path) as process:
        send(process.pid, number)
        errors = process.communicate(timeout=60)[1]  # The workers hold the pipes open too.
        assert process.returncode == ending[0]
        assert errors == ending[1] or (send, number) == (os.killpg, signal.SIGINT)
        for _ in range(500):
            if not members(process.pid):
                break
            time.sleep(0.01)
        assert members(process.pid) == []
    assert list(tmp_path.iterdir()) == []
