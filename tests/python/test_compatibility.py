"""Every released name still exists, and a script for the first release still runs.

After a release, run this file as a script to add that release's names to the list.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

import cenote

REPOSITORY = Path(__file__).parents[2]
RELEASED = REPOSITORY / "tests/compatibility/released_names.txt"
INSTALLED_FOLDERS = ["core", "octree", "filter", "segslam", "planner", "autonomy"]


def output_of(*arguments):
    command = [sys.executable, "-m", "cenote", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def offered_names():
    """For each command, class or folder, the names that it offers."""
    commands = re.findall(r"^  (\w+)  ", output_of("--help").partition("Subcommands:")[2], re.M)
    names = {
        f"cenote {command}": re.findall(r"^  (--[\w-]+)", output_of(command, "--help"), re.M)
        for command in commands
    }
    for key in json.loads(output_of("config", "--json")):
        section, _, name = key.rpartition(".")
        names.setdefault(f"settings [{section}]", []).append(name)
    names["python"] = cenote.__all__
    for name in cenote.__all__:
        if isinstance(item := getattr(cenote, name), type):
            names[f"python {name}"] = [each for each in vars(item) if not each.startswith("_")]
    for folder in INSTALLED_FOLDERS:
        names[f"headers {folder}"] = [each.name for each in (REPOSITORY / folder).glob("*.hpp")]
    return {owner: set(own) for owner, own in names.items() if own}


def released_names():
    rows = (line.split(": ") for line in RELEASED.read_text().splitlines())
    return {owner: set(names.split()) for owner, names in rows}


def test_every_released_name_is_still_offered():
    offered, released = offered_names(), released_names()
    assert "--start" in released["cenote explore"]
    lost = {owner: names - offered.get(owner, set()) for owner, names in released.items()}
    assert {owner: names for owner, names in lost.items() if names} == {}


def test_a_script_for_the_first_release_runs(tmp_path):
    robot = cenote.Simulator("cave")
    slam = cenote.Slam(resolution=0.1, particles=3, motion="gravity")
    explorer = cenote.Explorer(settings={"planner.map_samples": 3})
    places = []
    for _ in range(30):
        time, points, odometry = robot.sense()
        places.append(slam.update(points, odometry, time=time)[:3, 3])
        plan = explorer.plan(slam, robot.period)
        robot.step(plan.velocity, plan.yaw_rate)
    slam.finish()
    slam.global_map().save(tmp_path / "cave.bt")

    assert plan.status == "exploring"
    assert np.linalg.norm(np.diff(places, axis=0), axis=1).sum() > 1
    assert cenote.Map.load(tmp_path / "cave.bt").entropy() > 0


if __name__ == "__main__":
    known = released_names()
    RELEASED.write_text(
        "".join(
            f"{owner}: {' '.join(sorted(names | known.get(owner, set())))}\n"
            for owner, names in sorted((known | offered_names()).items())
        )
    )
