"""`cenote-explore`, the part of the program that ./run builds first."""

import subprocess

import pytest
from conftest import BUILD, REPOSITORY

LOG = str(REPOSITORY / "tests/data/room.clf")


def run(program, folder, *words, **environment):
    command = [BUILD / program, *words]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_it_explores_as_the_whole_program_does(tmp_path):
    for program in ("cenote", "cenote-explore"):
        done = run(program, tmp_path, "explore", "rooms", "--time-limit=2", "--out", program)
        assert done.returncode == 0, done.stderr
    for name in ("trajectory.tum", "map.bt", "map.png"):
        first, second = (tmp_path / each / name for each in ("cenote", "cenote-explore"))
        assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("words", [("replay", LOG), ("explore", "--robots=2")])
def test_it_asks_for_the_rest_before_it_writes_anything(tmp_path, words):
    done = run("cenote-explore", tmp_path, *words)
    assert done.returncode == 2
    assert "./run add rest" in done.stderr
    done = run("cenote-explore", tmp_path, *words, CENOTE_INSTALLER="/bin/echo")
    assert done.stdout.strip() == " ".join(["add", "rest", *words])
    assert not any(tmp_path.iterdir())
