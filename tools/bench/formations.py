"""Measures from the truth how well the runs of trials/formations.toml kept their shape.

python3 formations.py RUN...
"""

import json
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

DOORS = (8.1, 26.1)  # m along x
TOLERANCE = 0.3  # m
# Each follower's place in spacings, ahead of the leader and to its left.
NEAR, FAR, WIDE = np.sin(np.radians(36)), np.sin(np.radians(72)), np.cos(np.radians(36))
PLACES = {
    "triangle": [(-(0.75**0.5), 0.5), (-(0.75**0.5), -0.5)],
    "pentagon": [(-NEAR, WIDE), (-NEAR, -WIDE), (-NEAR - FAR, 0.5), (-NEAR - FAR, -0.5)],
}


def place_errors(tracks: list[Array], shape: str, spacing: float) -> Array:
    """The worst follower's, at each time. The shape faces the way that the leader has just come."""
    leader = tracks[0][:, 1:4]
    travel = np.r_[0, np.cumsum(np.linalg.norm(np.diff(leader, axis=0), axis=1))]
    behind = leader[np.searchsorted(travel, travel - 2 * spacing)]
    yaw = np.arctan2(*(leader - behind)[:, 1::-1].T)
    ahead = np.c_[np.cos(yaw), np.sin(yaw), 0 * yaw]
    left = np.cross([0, 0, 1], ahead)
    errors = [
        np.linalg.norm(track[:, 1:4] - leader - spacing * (x * ahead + y * left), axis=1)
        for track, (x, y) in zip(tracks[1:], PLACES[shape], strict=True)
    ]
    return np.asarray(np.max(errors, axis=0))


def measure(folder: Path, shape: str, spacing: float) -> dict[str, object]:
    """The open stretch is from 10 s after the last robot has cleared the second door."""
    tracks = [np.loadtxt(path) for path in sorted(folder.glob("robot*/truth.tum"))]
    tracks = [track[: min(map(len, tracks))] for track in tracks]
    times = tracks[0][:, 0]
    errors = place_errors(tracks, shape, spacing)
    last = np.min([track[:, 1] for track in tracks], axis=0)
    cleared = [times[np.argmax(last > door + 0.3)] for door in DOORS]
    reformed = [times[(times > time) & (errors < TOLERANCE)][:1] - time for time in cleared]
    is_open = times > cleared[-1] + 10
    return {
        "reformed_s": [round(float(each[0]), 1) if len(each) else None for each in reformed],
        "open_mean_m": round(float(errors[is_open].mean()), 2) if is_open.any() else None,
        "open_worst_m": round(float(errors[is_open].max()), 2) if is_open.any() else None,
    }


if __name__ == "__main__":
    for run in map(Path, sys.argv[1:]):
        shape = "triangle" if len(list(run.glob("robot*/truth.tum"))) == 3 else "pentagon"
        print(json.dumps({"run": run.name, "shape": shape} | measure(run, shape, 1.5)))
