"""A station leads three live robots over DDS, and one of them is killed and started again.

    unshare --user --map-root-user --net python base_led_network.py CENOTE FOLDER

Everything is on the loopback of that network namespace. Each robot and its simulator have a ROS
domain of their own, and the team has another.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

# Small enough for all seven processes to keep up on two cores.
SENSOR = ["--set=vehicle.max_speed=1", "--set=sensor.columns=160", "--set=sensor.rows=48"]
SENSOR += ["--set=sensor.range=8", "--set=sensor.rate=5"]
TEAM = ["--team=trial", "--team-domain=9", "--key=team.key", "--base-led", "--json"]
STARTS = ["0,0,1.2,0", "0,2,1.2,0", "0,-2,1.2,0"]
PATIENCE = 400  # s


def main(cenote, folder):
    cenote, folder = Path(cenote).resolve(), Path(folder)
    folder.mkdir(parents=True)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    subprocess.run([cenote, "key", "team.key"], cwd=folder, check=True)
    processes = []

    def start(name, domain, *words):
        with (folder / f"{name}.log").open("a") as log:
            settings = os.environ | {"ROS_DOMAIN_ID": str(domain)}
            words = [cenote, *words, f"--out={name}", *SENSOR]
            processes.append(
                subprocess.Popen(words, cwd=folder, env=settings, stdout=log, stderr=log)
            )
        return processes[-1]

    def go_live(number):
        name = f"robot{number}"
        return start(
            *(name, number + 1, "live", "--explore", *TEAM, f"--name={name}", f"--resume={name}"),
            *(f"--start={STARTS[number]}", "--set=checkpoint_seconds=2"),
        )

    try:
        for number, place in enumerate(STARTS):
            start(f"simulator{number}", number + 1, "simulate", "gallery", f"--start={place}")
        station = start("station", 9, "station", *TEAM)
        robots = [go_live(number) for number in range(len(STARTS))]
        time.sleep(30)
        robots[1].kill()
        time.sleep(10)
        robots[1] = go_live(1)
        statuses = [each.wait(PATIENCE) for each in [*robots, station]]
    finally:
        for process in processes:
            process.kill()
    for name, status in zip(["robot0", "robot1", "robot2", "station"], statuses, strict=True):
        summary = json.loads((folder / name / "summary.json").read_text())
        keys = ("stop_reason", "goals", "goals_arrived", "islands", "free_voxels")
        print(name, status, {key: summary.get(key) for key in keys})
    print((folder / "station/goals.csv").read_text())
    assert statuses == [0] * 4


if __name__ == "__main__":
    main(*sys.argv[1:])
