"""The benchmarks that run on `cenote trials`."""

import csv
import json
import os
import subprocess
import sys
from dataclasses import replace

from conftest import BUILD, REPOSITORY

from cenote_trials.spec import read_trials
from cenote_trials.trial import Runner


def test_a_drive_is_a_trial_with_the_same_scans_for_each_variant():
    trials = read_trials(REPOSITORY / "tools/bench/trials/particles.toml")
    pair = [each for each in trials if (each.input, each.seed) == ("tunnel", 100)]
    short = [replace(each, arguments=(*each.arguments, "--length=5")) for each in pair]
    one, many = (Runner([str(BUILD / "cenote")]).run(each, "key").summary for each in short)
    assert one["odometry_ate_m"] == many["odometry_ate_m"] > many["ate_m"]
    assert one["lost"] == many["lost"] == 0


def test_the_released_comparison_of_strategies_keeps_its_results(tmp_path):
    words = "explore rooms --strategies gain,nearest-frontier --first-seed 3 --seeds 2 --out b"
    settings = "--set explore.time_limit=2 --set planner.return_home=false"
    done = subprocess.run(
        [BUILD / "cenote-bench", *words.split(), *settings.split(), "--json"],
        cwd=tmp_path,
        env=os.environ | {"CENOTE_PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    gain, _ = json.loads(done.stdout)["strategies"]
    assert gain["strategy"] == "gain" and 0 < gain["seen"] < 1
    with (tmp_path / "b/runs.csv").open() as file:
        assert [row["seed"] for row in csv.DictReader(file)] == ["3", "4", "3", "4"]
    config = (tmp_path / "b/nearest-frontier-4/config.toml").read_text()
    assert "seed = 4" in config and 'strategy = "nearest-frontier"' in config
    assert (tmp_path / "b/coverage.png").read_bytes().startswith(b"\x89PNG")
