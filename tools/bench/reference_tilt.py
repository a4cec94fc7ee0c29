"""Tests a reference's tilt against the scans, and gives an estimate's error in the plane.

    python3 tools/bench/reference_tilt.py SCANS TRUTH ESTIMATE

SCANS is a folder of binary .pcd files of x, y and z, TRUTH has KITTI poses and ESTIMATE TUM poses.
Walls, poles and trunks are vertical all along a route, so the right poses keep the direction that
they lean in constant. That direction is measured from each scan alone, with no matching.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

Array = NDArray[Any]
EVERY = 3  # scans


def plane_normals(points: Array) -> Array:
    """Of the flat patches, which are about 2 m wide so that each spans several rings."""
    points = points[np.unique(np.floor(points / 0.25), axis=0, return_index=True)[1]]
    patches = points[KDTree(points).query(points[::3], 30)[1]]
    patches = patches - patches.mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(np.einsum("nki,nkj->nij", patches, patches))
    is_flat = (spreads[:, 0] < 0.01 * spreads[:, 1]) & (spreads[:, 1] > 0.2 * spreads[:, 2])
    return np.asarray(axes[is_flat, :, 0])


def vertical_in(points: Array) -> Array | None:
    """The direction that lies in all the upright patches, if they face enough ways to fix it."""
    normals, up = plane_normals(points), np.array([0, 0, 1.0])
    for slack in (0.4, 0.15, 0.06):
        upright = normals[np.abs(normals @ up) < slack]
        spreads, axes = np.linalg.eigh(upright.T @ upright)
        up = axes[:, 0] * np.sign(axes[2, 0])
    return up if spreads[1] > 10 and up[2] > 0.9 else None


def report_error(estimate: Array, reference: Array, up: Array) -> None:
    source, target = estimate - estimate.mean(axis=0), reference - reference.mean(axis=0)
    residuals = Rotation.align_vectors(target, source)[0].apply(source) - target
    whole = np.mean(np.sum(residuals**2, axis=1))
    height = np.mean((residuals @ up) ** 2) / (up @ up)
    parts = f"{(whole - height) ** 0.5:.3f} in the plane, {height**0.5:.3f} in height"
    print(f"error: {whole**0.5:.3f} m; {parts}")


def main(folder: Path, truth_path: Path, estimate_path: Path) -> None:
    truth, estimate = np.loadtxt(truth_path).reshape(-1, 3, 4), np.loadtxt(estimate_path)
    found = {}
    for index, path in list(enumerate(sorted(folder.glob("*.pcd"))))[::EVERY]:
        data = path.read_bytes().partition(b"DATA binary\n")[2]
        up = vertical_in(np.frombuffer(data, np.float32).reshape(-1, 3).astype(float))
        if up is not None:
            found[index] = up
    scans, verticals = np.array(list(found)), np.array(list(found.values()))
    by_reference = Rotation.from_matrix(truth[scans, :, :3]).apply(verticals)
    by_estimate = Rotation.from_quat(estimate[scans, 4:]).apply(verticals)
    for name, ups in (("reference", by_reference), ("estimate", by_estimate)):
        leans = np.degrees(np.linalg.norm(ups - np.median(ups, axis=0), axis=1))
        print(f"by the {name}, the walls of {len(ups)} scans lean {np.median(leans):.2f} degrees")
    report_error(estimate[:, 1:4], truth[:, :, 3], np.median(by_reference, axis=0))


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
