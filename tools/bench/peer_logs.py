"""Logs in memory, as the peers take them."""

import itertools
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rosbags.highlevel import AnyReader
from scipy.spatial.transform import Rotation, Slerp

Array = NDArray[Any]


@dataclass(frozen=True)
class Scan:
    points: Array
    times: Array  # ns, for each point; empty if there are none
    step: Array | None = None  # the odometry's, since the scan before
    turn: Array | None = None  # the gyro's, likewise


@dataclass(frozen=True)
class Log:
    scans: list[Scan]
    imu_times: Array  # ns
    imu: Array  # rows of turn rate and acceleration


def read_bag(path: Path) -> Log:
    scans, times, readings = [], [], []
    with AnyReader([path]) as bag:
        for connection, _, data in bag.messages():
            message: Any = bag.deserialize(data, connection.msgtype)
            stamp = message.header.stamp.sec * 10**9 + message.header.stamp.nanosec
            if connection.msgtype.endswith("/Imu"):
                vectors = message.angular_velocity, message.linear_acceleration
                times.append(stamp)
                readings.append([getattr(each, axis) for each in vectors for axis in "xyz"])
            elif connection.msgtype.endswith("/PointCloud2"):
                rows = message.data.view([("xyz", "<f4", 3), ("t", "<u4")])
                scans.append(Scan(rows["xyz"].astype(float), stamp + rows["t"].astype(np.int64)))
    return Log(scans, np.array(times), np.array(readings))


def read_folder(folder: Path, odometry: Path | None) -> Log:
    scans = []
    for path in sorted([*folder.glob("*.bin"), *folder.glob("*.pcd")]):
        data, width = path.read_bytes(), 4
        if path.suffix == ".pcd":
            header, is_binary, data = data.partition(b"DATA binary\n")
            if not is_binary or b"FIELDS x y z\nSIZE 4 4 4\n" not in header:
                sys.exit(f"{path}: expected binary x, y and z")
            width = 3
        points = np.frombuffer(data, np.float32).reshape(-1, width)[:, :3]
        scans.append(Scan(points.astype(float), np.empty(0)))
    if odometry is not None:
        poses = [np.vstack([row.reshape(3, 4), [0, 0, 0, 1]]) for row in np.loadtxt(odometry)]
        for i, (before, pose) in enumerate(itertools.pairwise([poses[0], *poses])):
            step = np.linalg.inv(before) @ pose
            left, _, right = np.linalg.svd(step[:3, :3])
            step[:3, :3] = left @ right  # The peers abort on the least rounding.
            scans[i] = replace(scans[i], step=step)
    return Log(scans, np.empty(0), np.empty((0, 6)))


def with_gyro(log: Log) -> Log:
    """For a peer that takes no IMU: turns each point to the end of its sweep by the gyro, and gives
    each scan the gyro's turn. The bias is taken from the first second, which must be at rest."""
    seconds = (log.imu_times - log.imu_times[0]) * 1e-9
    rates = log.imu[:, :3] - log.imu[seconds < 1, :3].mean(axis=0)
    steps = Rotation.from_rotvec((rates[1:] + rates[:-1]) / 2 * np.diff(seconds)[:, None])
    attitudes = itertools.accumulate(steps, lambda a, b: a * b, initial=Rotation.identity())
    attitude_at = Slerp(seconds, Rotation.concatenate(list(attitudes)))
    scans, before = [], None
    for scan in log.scans:
        times, index = np.unique(scan.times, return_inverse=True)
        during = attitude_at(np.clip((times - log.imu_times[0]) * 1e-9, 0, seconds[-1])).as_matrix()
        end = during[-1]
        points = np.einsum("nij,nj->ni", (end.T @ during)[index], scan.points)
        scans.append(Scan(points, scan.times, turn=None if before is None else before.T @ end))
        before = end
    return replace(log, scans=scans)
