"""Runs 60 trials on two Ray nodes, kills one midway, and compares the table with a serial run's.

    unshare --user --map-root-user --net python trials_cluster.py CENOTE FOLDER

Everything is on the loopback of that network namespace.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[2] / "tools/trials"))

from cenote_trials.cluster import OBJECT_STORE_BYTES, private_environment

SPEC = """
worlds = ["rooms", "figure-eight"]
seeds = 15
[settings]
explore.time_limit = 8
planner.return_home = false
sensor = { columns = 96, rows = 32, range = 8 }
[grid]
planner.strategy = ["active", "nearest-frontier"]
"""


def main(cenote, folder):
    cenote, folder = Path(cenote).resolve(), Path(folder).resolve()
    folder.mkdir(parents=True)
    (folder / "spec.toml").write_text(SPEC)
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    os.environ |= private_environment(folder) | {"CENOTE_PYTHON": sys.executable}
    from ray.cluster_utils import Cluster

    def start(out, *words):
        return subprocess.Popen([cenote, "trials", "spec.toml", f"--out={out}", *words], cwd=folder)

    cluster = Cluster()
    try:
        size = {"num_cpus": 1, "object_store_memory": OBJECT_STORE_BYTES, "num_gpus": 0}
        cluster.add_node(**size, include_dashboard=False)
        second = cluster.add_node(**size)
        grid = start("cluster", f"--address={cluster.address}")
        while grid.poll() is None and len(list(folder.glob("cluster/results/*.json"))) < 30:
            time.sleep(0.1)
        cluster.remove_node(second, allow_graceful=False)
        print("killed the second node", flush=True)
        assert grid.wait() == 0
    finally:
        cluster.shutdown()
    assert start("serial", "--jobs=1").wait() == 0
    for name in ("trials.csv", "trials.parquet"):
        assert (folder / "cluster" / name).read_bytes() == (folder / "serial" / name).read_bytes()
    print("the tables are the same")


if __name__ == "__main__":
    main(*sys.argv[1:])
