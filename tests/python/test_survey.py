"""LAS, LAZ and E57 files, whole and damaged."""

import subprocess
import sys

import laspy
import numpy as np
import pye57
import pytest

SITE = np.array([512_345.0, 5_432_100.0, 250.0])
POINTS = np.random.default_rng(1).uniform(-20, 20, (500, 3)).round(3)


def convert(path, **environment):
    out = path.with_name("out.xyz")
    command = [sys.executable, "-m", "cenote", "convert", path, out, "--force"]
    prefix = ["env", *(f"{name}={value}" for name, value in environment.items())]
    return subprocess.run(prefix + command, capture_output=True, errors="replace"), out


def write(path):
    """Returns the points, in the project's frame."""
    if path.suffix != ".e57":
        header = laspy.LasHeader(version="1.4", point_format=6)
        header.scales, header.offsets = np.full(3, 0.001), SITE
        data = laspy.LasData(header)
        data.x, data.y, data.z = (POINTS + SITE).T
        data.write(path)
        return POINTS + SITE
    with pye57.E57(str(path), mode="w") as file:
        columns = {f"cartesian{axis}": POINTS[:, i].copy() for i, axis in enumerate("XYZ")}
        for w, z in ((1, 0), (0, 1)):
            file.write_scan_raw(columns, rotation=np.array([w, 0, 0, z]), translation=SITE)
    return np.vstack([POINTS, POINTS * [-1, -1, 1]]) + SITE


@pytest.mark.parametrize("name", ["a.las", "a b.LAZ", "a.e57"])
def test_points_keep_their_millimetres(tmp_path, name):
    expected = write(tmp_path / name)
    done, out = convert(tmp_path / name)
    assert done.returncode == 0, done.stderr
    np.testing.assert_allclose(np.loadtxt(out), expected, rtol=0, atol=1e-3)


@pytest.mark.parametrize("name", ["a.las", "a.laz", "a.e57"])
def test_damage_is_refused_or_read_but_never_fatal(tmp_path, name):
    path = tmp_path / name
    write(path)
    whole = np.fromfile(path, np.uint8)
    whole[: len(whole) // 2].tofile(path)
    done, _ = convert(path)
    assert done.returncode == 2
    assert name in done.stderr and "truncated" in done.stderr
    random = np.random.default_rng(2)
    for _ in range(4):
        damaged = whole.copy()
        damaged[random.integers(0, 500, 6)] = random.integers(0, 256, 6)
        damaged.tofile(path)
        assert convert(path)[0].returncode in (0, 2)


def test_a_count_beyond_the_limit_is_refused(tmp_path):
    path = tmp_path / "a.las"
    write(path)
    data = bytearray(path.read_bytes())
    data[247:255] = (10**9).to_bytes(8, "little")
    path.write_bytes(data)
    assert "limit of 50 million" in convert(path)[0].stderr


def test_missing_libraries_are_named(tmp_path):
    write(tmp_path / "a.las")
    done, _ = convert(tmp_path / "a.las", CENOTE_PYTHON=tmp_path / "none")
    assert done.returncode == 2
    assert "pip install laspy" in done.stderr
