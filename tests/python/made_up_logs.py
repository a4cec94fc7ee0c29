"""Robots on known paths, with the tables that their sensors would write."""

import numpy as np
from scipy.spatial.transform import Rotation

BEACONS = np.array([[-9, -8, 0.2], [9, -7, 3], [8, 9, 0.3], [-8, 8, 2.8], [0, -9, 1.5]])
# The optical frame of a camera that looks along x.
BODY_FROM_CAMERA = np.array([[0, 0, 1, 0.1], [-1, 0, 0, 0], [0, -1, 0, 0], [0, 0, 0, 1.0]])
FOCAL_LENGTH = 200.0
ROOM = 6.0  # m from the origin to each wall


def write(path, header, rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))


def turn(yaw):
    return np.array([[np.cos(yaw), -np.sin(yaw)], [np.sin(yaw), np.cos(yaw)]])


def error_of(run, position_at, robot="", fit=False):
    rows = np.loadtxt(run.folder / robot / "trajectory.tum")
    truth = position_at(rows[:, 0])
    found = rows[:, 1 : 1 + truth.shape[1]]
    if fit:
        found, truth = found - found.mean(0), truth - truth.mean(0)
        left, _, right = np.linalg.svd(found.T @ truth)
        found = found @ left @ right
    return np.sqrt(((found - truth) ** 2).sum(1).mean())


class Drive:
    """A figure of eight on the ground, with odometry that starts at zero and drifts."""

    def __init__(self, seconds=60, phase=0.0, seed=0):
        self.random = np.random.default_rng(seed)
        self.phase = phase
        self.times = np.round(np.arange(0, seconds, 0.1), 1)
        self.places = self.position_at(self.times)
        ahead = self.position_at(self.times + 1e-4) - self.places
        self.yaws = np.unwrap(np.arctan2(ahead[:, 1], ahead[:, 0]))
        self.odometry = np.zeros((len(self.times), 3))
        for i in range(1, len(self.times)):
            step = turn(-self.yaws[i - 1]) @ (self.places[i] - self.places[i - 1])
            turned = self.yaws[i] - self.yaws[i - 1] + self.random.normal(0.001, 0.002)
            last = self.odometry[i - 1]
            self.odometry[i] = last + np.append(turn(last[2]) @ step, turned)

    def position_at(self, times):
        angles = 0.2 * times + self.phase
        return np.column_stack([6 * np.sin(angles), 3 * np.sin(2 * angles)])

    def seen(self, i, place):
        return turn(-self.yaws[i]) @ (place - self.places[i]) + self.random.normal(0, 0.03, 2)

    def ranges(self):
        """They are 5% long, and one in twenty is far too long."""
        for i, time in enumerate(self.times):
            number = i % len(BEACONS)
            distance = np.linalg.norm(np.append(self.places[i], 0) - BEACONS[number] * [1, 1, 0])
            outlier = 6 * (self.random.uniform() < 0.05)
            yield time, f"b{number}", 1.05 * distance + self.random.normal(0, 0.1) + outlier

    def sightings(self, landmarks, have_ids=True):
        for i in range(0, len(self.times), 3):
            for number, place in enumerate(landmarks):
                if np.linalg.norm(place - self.places[i]) < 4:
                    yield self.times[i], f"tag{number}" * have_ids, *self.seen(i, place)

    def write_odometry(self, folder):
        write(folder / "odometry.csv", "time,x,y,yaw", np.column_stack([self.times, self.odometry]))


class Flight:
    """A drone that rests for a second and a half, and then swings about the room."""

    def __init__(self, seconds=20, first_yaw=0.0):
        self.random = np.random.default_rng(1)
        self.seconds, self.first_yaw = seconds, first_yaw
        self.points = self.random.uniform(-ROOM, ROOM, (500, 3))
        self.points[np.arange(500), np.arange(500) % 3] = ROOM * self.random.choice([-1, 1], 500)

    @staticmethod
    def progress(times):
        moving = np.maximum(np.atleast_1d(times) - 1.5, 0)
        return moving - np.tanh(moving)

    def position_at(self, times):
        return np.sin(np.outer(self.progress(times), [0.9, 0.7, 1.2])) * [2, 2, 0.5] + [0, 0, 1]

    def attitude_at(self, times):
        angles = np.sin(np.outer(self.progress(times), [1.1, 1.3, 0.4])) * [0.1, 0.1, 0.8]
        return Rotation.from_euler("xyz", angles + [0, 0, self.first_yaw])

    def imu(self):
        times, step = np.round(np.arange(0, self.seconds + 0.2, 0.01), 2), 1e-3
        before, now, after = (self.position_at(times + each) for each in (-step, 0, step))
        push = (before - 2 * now + after) / step**2 + [0, 0, 9.81]
        turned = self.attitude_at(times - step).inv() * self.attitude_at(times + step)
        rates = turned.as_rotvec() / (2 * step) + self.random.normal(0.002, 0.003, now.shape)
        pushes = self.attitude_at(times).inv().apply(push) + self.random.normal(
            0.03, 0.05, now.shape
        )
        return np.column_stack([times, rates, pushes])

    def image_times(self):
        return np.round(np.arange(0, self.seconds, 0.1), 1)

    def world_from_camera(self, time):
        pose = np.eye(4)
        pose[:3, :3], pose[:3, 3] = self.attitude_at(time).as_matrix()[0], self.position_at(time)[0]
        return pose @ BODY_FROM_CAMERA

    def features(self, time):
        pose = self.world_from_camera(time)
        rays = (self.points - pose[:3, 3]) @ pose[:3, :3]
        ids = np.flatnonzero(np.abs(rays[:, :2]).max(1) < 0.7 * rays[:, 2])
        return ids, rays[ids, :2] / rays[ids, 2:] + self.random.normal(0, 0.002, (len(ids), 2))

    def view(self, time, width=320, height=240):
        """Where each pixel meets the room: in the optical frame, and in the world."""
        columns, rows = np.meshgrid(np.arange(width) - width / 2, np.arange(height) - height / 2)
        rays = np.stack([columns / FOCAL_LENGTH, rows / FOCAL_LENGTH, np.ones_like(rows)], -1)
        pose = self.world_from_camera(time)
        in_world = rays @ pose[:3, :3].T + 1e-12
        depths = ((np.sign(in_world) * ROOM - pose[:3, 3]) / in_world).min(-1, keepdims=True)
        return rays * depths, pose[:3, 3] + in_world * depths

    def image(self, time):
        waves = np.random.default_rng(2).normal(0, 4, (3, 12))
        return np.clip(128 + 25 * np.sin(self.view(time)[1] @ waves).sum(-1), 0, 255).astype(
            np.uint8
        )
