"""Commands to live robots, over ROS topics and the team's, on loopback."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from conftest import interrupt, wait_until
from ros_peer import Peer, idl_type

SENSOR = ["--set=sensor.columns=128", "--set=sensor.rows=40", "--set=sensor.range=8"]
GOAL = "geometry_msgs/msg/PoseStamped"


@pytest.fixture(scope="module")
def peer():
    os.environ["ROS_DOMAIN_ID"] = str(40 + os.getpid() % 50)
    return Peer()


def run(folder, *words):
    command = [sys.executable, "-m", "cenote", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def rviz_goal(x, y, frame="map"):
    def make(kind, *fields):
        return idl_type(kind)(*fields)

    header = make("std_msgs/msg/Header", make("builtin_interfaces/msg/Time", 0, 0), frame)
    place = make("geometry_msgs/msg/Point", x, y, 0)
    turn = make("geometry_msgs/msg/Quaternion", 0, 0, 0, 1)
    return make(GOAL, header, make("geometry_msgs/msg/Pose", place, turn))


def test_a_robot_takes_goals_from_rviz_and_from_whoever_has_the_key(peer, start, tmp_path):
    for name in ("team.key", "other.key"):
        assert run(tmp_path, "key", name).returncode == 0
    assert run(tmp_path, "key", "team.key").returncode == 2
    goals = peer.writer("/goal_pose", GOAL)
    replies = peer.listen("/cenote/replies", "std_msgs/msg/String")
    start("simulate", "gallery", "--out=robot", *SENSOR)
    live = start(
        *("live", "--explore", "--out=run", "--json", "--accept-commands", *SENSOR),
        *("--team=trial", "--name=scout", "--key=team.key", "--bounds=-7,-4,0,7,4,2.6"),
        "--goal=1,0,1.2",
    )
    wait_until(lambda: "goal 1 arrived" in live.errors())

    goals.write(rviz_goal(3, 1, "odom"))
    goals.write(rviz_goal(3, 1))
    wait_until(lambda: any(each.data.startswith("goal 2 arrived") for each in replies()))
    assert 'in the frame "odom"' in live.errors()
    place = np.loadtxt(tmp_path / "robot/truth.tum", max_rows=count_rows(tmp_path))[-1, 1:4]
    assert place == pytest.approx([3, 1, 1.2], abs=0.25)

    def command(key, text):
        return run(tmp_path, "command", "--team=trial", "--to=scout", f"--key={key}", text)

    assert "not signed with this robot's key" in command("other.key", "goal 1,1,1").stderr
    assert "outside the bounds" in command("team.key", "goal 20,1,1").stderr
    assert command("team.key", "goal 2,-1,1").returncode == 0
    wait_until(lambda: "goal 3 arrived" in live.errors())
    summary = json.loads(interrupt(live))
    assert (summary["goals"], summary["goals_arrived"]) == (3, 3)
    assert sum(each.startswith("refused") for each in summary["warnings"]) == 3


def count_rows(folder):
    """The last line may be half written."""
    return (folder / "robot/truth.tum").read_text().count("\n")


def test_a_robot_takes_no_goal_without_the_option(peer, start, tmp_path):
    start("simulate", "gallery", "--out=robot", *SENSOR)
    live = start(
        "live", "--explore", "--out=run", "--json", "--set=live.start_paused=true", *SENSOR
    )
    wait_until(lambda: "paused" in live.errors())
    refused = run(tmp_path, "command", "goal 2,0,1")
    assert (refused.returncode, "--accept-commands" in refused.stderr) == (2, True)
    assert run(tmp_path, "command", "resume").returncode == 0
    assert "goals" not in json.loads(interrupt(live))
