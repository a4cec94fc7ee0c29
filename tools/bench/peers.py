"""Runs KISS-ICP, KISS-SLAM and `cenote replay` on one folder of scans, one after another.

    pip install kiss-icp kiss-slam
    python tools/bench/peers.py build/cenote SCANS TRUTH [ODOMETRY]

The scans are KITTI .bin files, or binary .pcd files of x, y and z, and the odometry is KITTI poses.
The peers run on their defaults, and are timed from the first scan to the last pose. Cenote's time
is that of its whole process.
"""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from kiss_icp.config import load_config as icp_config
from kiss_icp.kiss_icp import KissICP
from kiss_slam.config import load_config as slam_config
from kiss_slam.slam import KissSLAM
from numpy.typing import NDArray

Array = NDArray[np.float64]
NO_TIMES = np.empty(0)


def scans_in(folder: Path) -> Iterator[Array]:
    for path in sorted([*folder.glob("*.bin"), *folder.glob("*.pcd")]):
        data, width = path.read_bytes(), 4
        if path.suffix == ".pcd":
            header, is_binary, data = data.partition(b"DATA binary\n")
            if not is_binary or b"FIELDS x y z\nSIZE 4 4 4\n" not in header:
                sys.exit(f"{path}: expected binary x, y and z")
            width = 3
        yield np.frombuffer(data, np.float32).reshape(-1, width)[:, :3].astype(np.float64)


def steps_in(odometry: str | None) -> Iterator[Array | None]:
    """The motion before each scan, from KITTI poses."""
    if odometry is None:
        yield from itertools.repeat(None)
        return
    poses = [np.vstack([row.reshape(3, 4), [0, 0, 0, 1]]) for row in np.loadtxt(odometry)]
    for before, pose in itertools.pairwise([poses[0], *poses]):
        step = np.linalg.inv(before) @ pose
        left, _, right = np.linalg.svd(step[:3, :3])
        step[:3, :3] = left @ right  # The peers abort on the least rounding.
        yield step


def guided(peer: KissICP, folder: Path, odometry: str | None) -> Iterator[Array]:
    """The scans. Any odometry replaces the peer's guess that the last step repeats."""
    for scan, step in zip(scans_in(folder), steps_in(odometry), strict=False):
        if step is not None:
            peer.last_delta = step
        yield scan


def kiss_icp(folder: Path, odometry: str | None) -> list[Array]:
    icp = KissICP(icp_config(None))
    poses = []
    for scan in guided(icp, folder, odometry):
        icp.register_frame(scan, NO_TIMES)
        poses.append(icp.last_pose)
    return poses


def kiss_slam(folder: Path, odometry: str | None) -> list[Array]:
    slam = KissSLAM(slam_config(None))
    for scan in guided(slam.odometry, folder, odometry):
        slam.process_scan(scan, NO_TIMES)
    slam.generate_new_node()
    slam.local_map_graph.erase_last_local_map()
    return list(slam.fine_grained_optimization()[0])


def main(program: str, scans: str, truth: str, odometry: str | None = None) -> None:
    def cenote(*arguments: object) -> dict[str, float]:
        command = [program, *map(str, arguments), "--json"]
        return dict(json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))

    def report(name: str, seconds: float, trajectory: Path) -> None:
        error = cenote("eval", trajectory, "--truth", truth)["ate_m"]
        print(f"{name:<10}{seconds:8.1f} s{error:8.3f} m", flush=True)

    peers = {"KISS-ICP": kiss_icp, "KISS-SLAM": kiss_slam}
    with tempfile.TemporaryDirectory() as scratch:
        for name, peer in peers.items():
            began = time.perf_counter()
            poses = peer(Path(scans), odometry)
            seconds = time.perf_counter() - began
            np.savetxt(Path(scratch, "poses.txt"), [pose[:3].ravel() for pose in poses])
            report(name, seconds, Path(scratch, "poses.txt"))
        began = time.perf_counter()
        cenote("replay", scans, "--odometry", odometry or "none", "--out", Path(scratch, "run"))
        report("Cenote", time.perf_counter() - began, Path(scratch, "run"))


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5):
        sys.exit(__doc__)
    main(*sys.argv[1:])
