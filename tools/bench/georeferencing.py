"""Measures what GPS and an aerial image do for a lidar's run, with no fit to the truth.

The site is made up. KITTI's log has scans, oxts.csv and truth.tum, and its fixes are spoilt here.
See trials/georeferencing.toml.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from outdoor_site import Array, make_site, turn_by, write_log, write_picture, write_table
from trial_program import TrialOptions, trial_options

CORNER = np.array([456_000.0, 5_429_000.0])  # of the site, as in UTM
EARTH_RADIUS = 6_378_137.0  # m; it only turns errors into degrees


def replay(trial: TrialOptions, log: Path, out: Path, *options: str) -> Array:
    """Returns the trajectory's x and y."""
    trial.cenote("replay", log, "--out", out, *options)
    return np.loadtxt(out / "trajectory.tum")[:, 1:3]


def rms(errors: Array) -> float:
    return round(float(np.sqrt((errors**2).sum(axis=1).mean())), 3)


def fix_errors(times: Array, longest: float, random: np.random.Generator) -> tuple[Array, Array]:
    """Noise of 5 m on each axis, and jumps of up to 80 m and `longest` seconds in a tenth."""
    jumps = np.zeros((len(times), 2))
    while jumps.any(axis=1).mean() < 0.1:
        start, bearing = random.choice(times), random.uniform(0, 2 * np.pi)
        lasts = (times >= start) & (times <= start + random.uniform(0, longest))
        jumps[lasts] = random.uniform(0, 80) * np.array([np.cos(bearing), np.sin(bearing)])
    return random.normal(0, 5, jumps.shape), jumps


def switch_counts(run: Path, times: Array, jumps: Array) -> dict[str, int]:
    """How many fixes there are of each kind, and how many of those were switched off."""
    rows = np.loadtxt(run / "fix_switches.csv", delimiter=",", skiprows=1)
    sizes = np.linalg.norm(jumps, axis=1)[np.abs(rows[:, :1] - times).argmin(axis=1)]
    is_off = rows[:, -1] < 0.5
    counts: dict[str, int] = {}
    for name, kind in {"large_jumps": sizes >= 25, "good_fixes": sizes == 0}.items():
        counts |= {name: int(kind.sum()), f"{name}_off": int(is_off[kind].sum())}
    return counts


def site_trial(trial: TrialOptions, length: float = 200) -> dict[str, float]:
    folder, random = trial.out, np.random.default_rng(trial.seed)
    site = make_site(length, random)
    log, truth = folder / "log", site.poses[:, :2] + CORNER
    write_log(site, log, random)
    write_picture(site, folder / "site.png", CORNER, random)
    noise, jumps = fix_errors(site.times, 4, random)
    write_table(folder / "fixes.csv", "time,x,y", site.times, truth + noise + jumps)

    alone = replay(trial, log, folder / "alone") @ turn_by(site.poses[0, 2]).T + truth[0]
    # The operator's idea of the start is 1.4 m and 3 degrees out.
    start = ",".join(map(str, np.append(truth[0], site.poses[0, 2]) + [1, -1, 0.05]))
    options = ["--aerial", str(folder / "site.png"), "--set", f"aerial.start={start}"]
    with_image = replay(trial, log, folder / "aerial", *options)
    with_gps = replay(trial, log, folder / "gps", "--fixes", str(folder / "fixes.csv"))
    return {
        "alone_m": rms(alone - truth),
        "aerial_m": rms(with_image - truth),
        "gps_m": rms(with_gps - truth),
        **switch_counts(folder / "gps", site.times, jumps),
    }


def kitti_trial(trial: TrialOptions, log: Path) -> dict[str, float]:
    folder = trial.out
    fixes = np.loadtxt(log / "oxts.csv", delimiter=",", skiprows=1)[:, :4]
    origin = ",".join(map(str, fixes[0, 1:]))
    noise, jumps = fix_errors(fixes[:, 0], 1, np.random.default_rng(trial.seed))
    degrees = np.degrees((noise + jumps) / EARTH_RADIUS)
    fixes[:, 2] += degrees[:, 0] / np.cos(np.radians(fixes[0, 1]))
    fixes[:, 1] += degrees[:, 1]
    write_table(folder / "fixes.csv", "time,latitude,longitude,altitude", fixes)
    options = ["--set", f"gps.origin={origin}", "--set", "gps.antenna=-0.81,0.32,-0.8"]
    found = replay(trial, log, folder / "gps", "--fixes", str(folder / "fixes.csv"), *options)
    return {
        "gps_m": rms(found - np.loadtxt(log / "truth.tum")[:, 1:3]),
        **switch_counts(folder / "gps", fixes[:, 0], jumps),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kitti_log", type=Path, nargs="?", help="without it, the site")
    given = trial_options(parser)
    print(json.dumps(kitti_trial(given, given.kitti_log) if given.kitti_log else site_trial(given)))
