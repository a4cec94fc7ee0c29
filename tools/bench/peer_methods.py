"""The peers. Each takes a voxel size (m), and gives a pose at the end of each sweep."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from kiss_icp.config import load_config as icp_config
from kiss_icp.kiss_icp import KissICP
from kiss_slam.config import load_config as slam_config
from kiss_slam.slam import KissSLAM
from peer_logs import Array, Log

NO_TIMES = np.empty(0)
IDENTITY = [0, 0, 0, 1, 0, 0, 0]


def rko_lio_command(bag: Path, voxel: float, is_sparse: bool, folder: Path) -> Path:
    """Runs its own command, and returns its trajectory's file."""
    config = {"voxel_size": voxel, "double_downsample": not is_sparse, "initialization_phase": True}
    mounts = {f"extrinsic_{name}2base_quat_xyzw_xyz": IDENTITY for name in ("imu", "lidar")}
    folder.mkdir()
    (folder / "config.yaml").write_text(json.dumps(config | mounts))
    program = Path(sys.executable).with_name("rko_lio")
    command = [program, bag, "--config", folder / "config.yaml", "--log_dir", folder]
    subprocess.run([*map(str, command)], check=True, capture_output=True)
    return next(folder.glob("*/*_tum.txt"))


def guided(peer: KissICP, log: Log) -> Iterator[Array]:
    """The scans. Odometry or a gyro replaces the peer's guess that the last step repeats."""
    for scan in log.scans:
        points = scan.points
        if scan.step is not None:
            peer.last_delta = scan.step
        elif scan.turn is not None:
            shift = peer.last_delta[:3, :3].T @ peer.last_delta[:3, 3]
            peer.last_delta = np.vstack([np.column_stack([scan.turn, shift]), [0, 0, 0, 1]])
            before_end = (scan.times.max() - scan.times) / np.ptp(scan.times)
            points = points - np.outer(before_end, scan.turn.T @ shift)
        yield points


def kiss_icp(log: Log, voxel: float) -> list[Array]:
    config = icp_config(None)
    config.mapping.voxel_size = voxel
    icp = KissICP(config)
    poses = []
    for points in guided(icp, log):
        icp.register_frame(points, NO_TIMES)
        poses.append(icp.last_pose)
    return poses


def kiss_slam(log: Log, voxel: float) -> list[Array]:
    config = slam_config(None)
    config.odometry.mapping.voxel_size = voxel
    config.local_mapper.splitting_distance = 100 * voxel
    slam = KissSLAM(config)
    for points in guided(slam.odometry, log):
        slam.process_scan(points, NO_TIMES)
    slam.generate_new_node()
    slam.local_map_graph.erase_last_local_map()
    return list(slam.fine_grained_optimization()[0])
