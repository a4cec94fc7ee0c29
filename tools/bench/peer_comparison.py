"""The comparison that peers.py describes. It runs in the peers' own environment."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import numpy as np
from peer_logs import Array, Log, read_bag, read_folder, with_gyro
from peer_methods import kiss_icp, kiss_slam, rko_lio_command
from scipy.spatial.transform import Rotation

Method = Callable[[Log, float], list[Array]]
INDOOR_VOXELS = (0.25, 0.5)  # m
OUTDOOR_VOXELS = (0.5, 1.0, 2.0)  # m; their default is 1
# The voxel size, and whether scans are thinned only once. Times are compared with the last.
RKO_SETTINGS = ((0.25, False), (0.5, True), (0.5, False))


@dataclass(frozen=True)
class Result:
    error: float  # m
    seconds: float


@dataclass(frozen=True)
class Trial:
    program: str
    truth: Path
    scratch: Path

    def command(self, *arguments: object) -> dict[str, Any]:
        words = [self.program, *map(str, arguments), "--json"]
        done = subprocess.run(words, capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(done.stderr)
        return dict(json.loads(done.stdout))

    def result(self, name: str, seconds: float, trajectory: Path) -> Result:
        error = self.command("eval", trajectory, "--truth", self.truth)["ate_m"]
        print(f"  {name:<24}{seconds:8.1f} s{error:9.3f} m", flush=True)
        return Result(error, seconds)

    def peer(self, method: Method, log: Log, voxel: float) -> Result:
        began = time.perf_counter()
        poses = method(log, voxel)
        seconds = time.perf_counter() - began
        rows = np.array([pose[:3].ravel() for pose in poses])
        if len(log.imu) > 0:
            rows = np.column_stack([[scan.times.max() * 1e-9 for scan in log.scans], rows])
        np.savetxt(self.scratch / "poses.txt", rows)
        return self.result(f"{method.__name__} {voxel} m", seconds, self.scratch / "poses.txt")

    def rko_lio(self, bag: Path, voxel: float, is_sparse: bool) -> Result:
        with tempfile.TemporaryDirectory() as scratch:
            began = time.perf_counter()
            trajectory = rko_lio_command(bag, voxel, is_sparse, Path(scratch, "run"))
            name = f"rko_lio {voxel} m" + ", sparse" * is_sparse
            return self.result(name, time.perf_counter() - began, trajectory)

    def cenote(self, *arguments: object) -> Result:
        began = time.perf_counter()
        self.command("replay", *arguments, "--out", self.scratch / "run", "--force")
        return self.result("cenote", time.perf_counter() - began, self.scratch / "run")

    def final_nees(self) -> float:
        """Of Cenote's last pose, given its first."""
        run = self.scratch / "run"
        covariance = json.loads((run / "summary.json").read_text())["final_covariance"]
        estimate, truth = np.loadtxt(run / "trajectory.tum")[[0, -1]], np.loadtxt(self.truth)
        truth = truth[np.abs(truth[:, :1] - estimate[:, 0]).argmin(axis=0)]
        turns, true_turns = Rotation.from_quat(estimate[:, 4:]), Rotation.from_quat(truth[:, 4:])
        run_from_truth = turns[0] * true_turns[0].inv()
        shift = estimate[1, 1:4] - estimate[0, 1:4]
        error = np.r_[
            shift - run_from_truth.apply(truth[1, 1:4] - truth[0, 1:4]),
            (turns[1] * (run_from_truth * true_turns[1]).inv()).as_rotvec(),
        ]
        return float(error @ np.linalg.solve(covariance, error))


def kiss_results(trial: Trial, log: Log, voxels: tuple[float, ...]) -> list[Result]:
    results = {voxel: trial.peer(kiss_icp, log, voxel) for voxel in voxels}
    best_voxel = min(results, key=lambda voxel: results[voxel].error)
    return [*results.values(), trial.peer(kiss_slam, log, best_voxel)]


def compare_recordings(program: str, recordings: list[Path], scratch: Path, only_rko: bool) -> None:
    ratios, time_ratios, nees = [], [], []
    for recording in recordings:
        print(recording.name)
        trial, bag = Trial(program, recording / "truth.tum", scratch), recording / "bag"
        others = [] if only_rko else kiss_results(trial, with_gyro(read_bag(bag)), INDOOR_VOXELS)
        inertial = [trial.rko_lio(bag, *each) for each in RKO_SETTINGS]
        own = trial.cenote(bag)
        best = min(each.error for each in inertial + others)
        ratios.append(own.error / best)
        time_ratios.append(own.seconds / inertial[-1].seconds)
        nees.append(trial.final_nees())
        print(f"  NEES {nees[-1]:.1f}")
    for name, values in (("error", ratios), ("time", time_ratios)):
        over = "the best peer's" if name == "error" else f"rko_lio's at {RKO_SETTINGS[-1][0]} m"
        print(f"{name} over {over}: geometric mean {geometric_mean(values):.2f}, ", end="")
        print(f"worst {max(values):.2f}")
    print(f"mean NEES of the last pose: {fmean(nees):.1f}, for 6 dimensions")


def compare_folder(trial: Trial, scans: Path, odometries: list[Path]) -> None:
    guesses: list[Path | None] = [*odometries] or [None]
    for odometry in guesses:
        print(odometry.name if odometry else "no odometry")
        kiss_results(trial, read_folder(scans, odometry), OUTDOOR_VOXELS)
        trial.cenote(scans, "--odometry", odometry or "none")


def main(program: str, *words: str) -> None:
    paths = [Path(word) for word in words if word != "--only-rko"]
    with tempfile.TemporaryDirectory() as scratch:
        if (paths[0] / "bag").is_dir():
            compare_recordings(program, paths, Path(scratch), "--only-rko" in words)
        elif len(paths) > 1:
            compare_folder(Trial(program, paths[1], Path(scratch)), paths[0], paths[2:])
        else:
            sys.exit(f"{paths[0]} has no bag/, and no TRUTH follows it")


if __name__ == "__main__":
    main(*sys.argv[1:])
