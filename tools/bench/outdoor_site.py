"""A made-up outdoor site, with a lidar's log through it and a picture of it from above.

It shares no code with Cenote's simulator. The buildings stand far apart and the lidar's range is
short, so that a run drifts between them.
"""

import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LIDAR_RANGE = 12.0  # m
LIDAR_HEIGHT = 1.0  # m
STEP = 0.5  # m between scans
PERIOD = 0.25  # s between scans
PIXEL = 0.15  # m
MARGIN = 30.0  # m of picture around the road
SHADOW = np.array([0.35, 0.25])  # m on the ground for each metre of height


@dataclass
class Site:
    buildings: Array  # rows of x0, y0, x1, y1, height and the width of the eaves
    poses: Array  # rows of x, y and yaw
    length: float

    @property
    def times(self) -> Array:
        return PERIOD * np.arange(len(self.poses), dtype=np.float64)


def make_site(length: float, random: np.random.Generator) -> Site:
    """A winding road along x, with a pair of buildings about every 45 m. A third have eaves."""
    x = np.arange(0, length, STEP)
    y = 2 * np.sin(x / 9)
    buildings = []
    for middle in np.linspace(3, length - 3, round(length / 45) + 1):
        for side in (-1, 1):
            left = middle + random.uniform(-6, 0)
            near, far = side * random.uniform(4, 6), side * random.uniform(11, 16)
            eaves = random.uniform(0.3, 0.6) if random.uniform() < 1 / 3 else 0
            right, height = left + random.uniform(4, 8), random.uniform(3, 6)
            buildings.append([left, min(near, far), right, max(near, far), height, eaves])
    poses = np.column_stack([x, y, np.arctan(2 / 9 * np.cos(x / 9))])
    return Site(np.array(buildings), poses, length)


def turn_by(yaw: float) -> Array:
    return np.array([[np.cos(yaw), -np.sin(yaw)], [np.sin(yaw), np.cos(yaw)]])


def scan_from(site: Site, pose: Array, random: np.random.Generator) -> Array:
    azimuths, elevations = np.meshgrid(
        np.radians(np.arange(0.3, 360)), np.radians(np.linspace(-25, 20, 16))
    )
    rays = np.stack([np.cos(azimuths), np.sin(azimuths), np.tan(elevations)], -1).reshape(-1, 3)
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    in_world = np.column_stack([rays[:, :2] @ turn_by(pose[2]).T, rays[:, 2]])
    origin = np.array([pose[0], pose[1], LIDAR_HEIGHT])
    ranges = np.where(in_world[:, 2] < 0, -LIDAR_HEIGHT / in_world[:, 2], np.inf)
    for x0, y0, x1, y1, height, _ in site.buildings:
        walls = (np.array([[x0, y0, 0], [x1, y1, height]])[:, None] - origin) / in_world
        enters, leaves = walls.min(0).max(1), walls.max(0).min(1)
        ranges = np.where((enters > 0) & (enters < leaves), np.minimum(ranges, enters), ranges)
    seen = ranges < LIDAR_RANGE
    points: Array = rays[seen] * (ranges[seen] + random.normal(0, 0.02, seen.sum()))[:, None]
    return points


def odometry_along(site: Site, random: np.random.Generator) -> Array:
    """Its errors of scale and heading wander, as those of wheels on changing ground do."""
    poses = [np.zeros(3)]
    scale, drift = 0.0, 0.0
    for before, after in zip(site.poses[:-1], site.poses[1:], strict=True):
        scale = 0.98 * scale + random.normal(0, 0.006)
        drift = 0.98 * drift + random.normal(0, 0.0008)
        shift = (1 + scale) * turn_by(poses[-1][2] - before[2]) @ (after - before)[:2]
        poses.append(poses[-1] + np.append(shift, after[2] - before[2] + drift * STEP))
    return np.array(poses)


def write_table(path: Path, header: str, *columns: Array) -> None:
    np.savetxt(path, np.column_stack(columns), "%.9f", ",", header=header, comments="")


def write_log(site: Site, folder: Path, random: np.random.Generator) -> None:
    """The odometry starts at zero, so the log does not say where on the site it is."""
    (folder / "scans").mkdir(parents=True, exist_ok=True)
    for number, pose in enumerate(site.poses):
        points = scan_from(site, pose, random)
        padded = np.column_stack([points, np.zeros(len(points))])
        padded.astype(np.float32).tofile(folder / "scans" / f"{number:06}.bin")
    np.savetxt(folder / "times.txt", site.times, "%.3f")
    write_table(folder / "odometry.csv", "time,x,y,yaw", site.times, odometry_along(site, random))


def png_of(pixels: NDArray[np.uint8]) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = struct.pack(">2I5B", pixels.shape[1], pixels.shape[0], 8, 0, 0, 0, 0)
    rows = zlib.compress(np.pad(pixels, ((0, 0), (1, 0))).tobytes())
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )


def write_picture(site: Site, path: Path, corner: Array, random: np.random.Generator) -> None:
    """With a world file, in whose frame the site's origin is at `corner`."""
    x, y = np.meshgrid(
        np.arange(-MARGIN, site.length + MARGIN, PIXEL), np.arange(MARGIN, -MARGIN, -PIXEL)
    )
    picture = np.full(x.shape, 120.0)
    picture[np.abs(y - 2 * np.sin(x / 9)) < 1.5] = 150

    def roof(building: Array, shift: Array) -> NDArray[np.bool_]:
        low, high = building[:2] - building[5] + shift, building[2:4] + building[5] + shift
        inside: NDArray[np.bool_] = (x > low[0]) & (x < high[0]) & (y > low[1]) & (y < high[1])
        return inside

    for building in site.buildings:
        for height in np.arange(0, building[4], 0.3):
            picture[roof(building, height * SHADOW)] = 45
    for building in site.buildings:
        picture[roof(building, np.zeros(2))] = random.uniform(170, 230)
    noisy = np.clip(picture + random.normal(0, 5, x.shape), 0, 255)
    path.write_bytes(png_of(noisy.astype(np.uint8)))
    world_file = [PIXEL, 0, 0, -PIXEL, corner[0] - MARGIN, corner[1] + MARGIN]
    np.savetxt(path.with_suffix(".pgw"), world_file, "%.4f")
