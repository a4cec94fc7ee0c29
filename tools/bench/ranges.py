"""Three rovers drive in strips of the boulder field, and are merged with and without radio ranges.

The strips are too far apart for the depth cameras to share any view. See trials/ranges.toml.
"""

import argparse
import csv
import itertools
import json
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from trial_program import TrialOptions, trial_options

Array = NDArray[np.float64]
ROVERS = 3
PAIRS = list(itertools.permutations(range(ROVERS), 2))


def drive(trial: TrialOptions, rover: int) -> Path:
    run = trial.out / f"rover{rover}"
    south = -29 + 23 * rover
    options = f"--robot rover --sensor depth --time-limit 150 --seed {trial.seed}".split()
    options += [f"--bounds=-29,{south},-2,29,{south + 12},3", "--set", "planner.return_home=false"]
    options += ["--dynamics", "ideal"]
    trial.cenote("explore", "boulders", *options, "--out", run)
    return run


def write_ranges(path: Path, truths: list[Array], seed: int) -> dict[tuple[str, str, int], float]:
    """One a second each way. Returns how far off each truncated one is."""
    random = np.random.default_rng(seed)
    truncated = {}
    with path.open("w") as table:
        print("time,robot,other,range", file=table)
        for row, (one, other) in itertools.product(range(0, min(map(len, truths)), 10), PAIRS):
            time = truths[one][row, 0]
            distance = float(np.linalg.norm(truths[one][row, 1:4] - truths[other][row, 1:4]))
            measured = distance + random.normal(0, 0.02)
            if random.random() < 0.1:
                measured = np.floor(measured)
                truncated[f"robot{one}", f"robot{other}", round(time)] = abs(distance - measured)
            print(f"{time},robot{one},robot{other},{measured:.4f}", file=table)
    return truncated


def seen_from(own: Array, other: Array) -> Array:
    """The other's positions in the own body's frame, from rows of TUM poses."""
    count = min(len(own), len(other))
    offsets = other[:count, 1:4] - own[:count, 1:4]
    axes, scalars = -own[:count, 4:7], own[:count, 7:8]
    turned: Array = offsets + 2 * np.cross(axes, np.cross(axes, offsets) + scalars * offsets)
    return turned


def relative_error(merged: Path, truths: list[Array]) -> float:
    poses = [np.loadtxt(merged / f"robot{i}" / "trajectory.tum") for i in range(ROVERS)]
    gaps = [seen_from(poses[i], poses[j]) - seen_from(truths[i], truths[j]) for i, j in PAIRS]
    return float(np.sqrt(np.mean(np.sum(np.concatenate(gaps) ** 2, axis=1))))


def summary_of(trial: TrialOptions) -> dict[str, float]:
    folder = trial.out
    runs = [drive(trial, rover) for rover in range(ROVERS)]
    truths = [np.loadtxt(run / "truth.tum") for run in runs]
    truncated = write_ranges(folder / "ranges.csv", truths, trial.seed)
    merge = ["merge", *runs, "--known-starts", "--out"]
    trial.cenote(*merge, folder / "without")
    trial.cenote(*merge, folder / "with", "--ranges", folder / "ranges.csv")
    without, with_ranges = (relative_error(folder / name, truths) for name in ("without", "with"))
    with (folder / "with" / "range_switches.csv").open() as table:
        is_off = {
            (row["robot"], row["other"], round(float(row["time"]))): float(row["switch"] or 1) < 0.5
            for row in csv.DictReader(table)
        }
    bad = [is_off[key] for key, error in truncated.items() if error > 0.1]
    good = [off for key, off in is_off.items() if key not in truncated]
    return {
        "without_ranges_m": without,
        "with_ranges_m": with_ranges,
        "truncated": len(bad),
        "truncated_off": sum(bad),
        "sound": len(good),
        "sound_off": sum(good),
    }


if __name__ == "__main__":
    print(json.dumps(summary_of(trial_options(argparse.ArgumentParser(description=__doc__)))))
