"""Each peer, as a function from a log and a voxel size (m) to a pose at the end of each sweep."""

from collections.abc import Iterator

import numpy as np
from kiss_icp.config import load_config as icp_config
from kiss_icp.kiss_icp import KissICP
from kiss_slam.config import load_config as slam_config
from kiss_slam.slam import KissSLAM
from peer_logs import Array, Log
from rko_lio.config import LIOConfig
from rko_lio.lio import LIO

NO_TIMES = np.empty(0)


def rko_lio(log: Log, voxel: float) -> list[Array]:
    lio = LIO(LIOConfig(voxel_size=voxel, min_range=0.1, initialization_phase=True))
    poses, taken = [], 0
    for scan in log.scans:
        due = int(np.searchsorted(log.imu_times, scan.times.max(), "right"))
        for i in range(taken, due):
            lio.add_imu_measurement(log.imu[i, 3:], log.imu[i, :3], log.imu_times[i])
        taken = due
        lio.register_scan(scan.points, scan.times)
        poses.append(lio.pose().copy())
    return poses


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
