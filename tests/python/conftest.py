import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import cenote

REPOSITORY = Path(__file__).parents[2]
BUILD = Path(cenote.__file__).parents[2]


@pytest.fixture
def start(tmp_path):
    """Starts `cenote ARGUMENTS...` in the background, and ends it after the test."""
    processes = []

    def start_one(*arguments):
        log = tmp_path / f"errors{len(processes)}.txt"
        with log.open("w") as errors:
            process = subprocess.Popen(
                [sys.executable, "-m", "cenote", *map(str, arguments)],
                cwd=tmp_path,
                stdout=subprocess.PIPE,
                stderr=errors,
                text=True,
            )
        process.errors = log.read_text
        processes.append(process)
        return process

    yield start_one
    for process in processes:
        process.kill()
        process.wait()
        process.stdout.close()


def wait_until(condition, seconds=120):
    """The limit only keeps a broken build from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def interrupt(process):
    os.kill(process.pid, signal.SIGINT)
    output = process.communicate(timeout=120)[0]
    assert process.returncode == 0, process.errors()
    return output
