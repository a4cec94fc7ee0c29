import csv
import json
import math
import os
import signal
from pathlib import Path

import pyarrow.parquet
import pytest
from conftest import REPOSITORY, wait_until

from cenote_trials.page import page_of
from cenote_trials.spec import SpecError, read_trials
from cenote_trials.statistics import comparison_rows, curve_band, grouped
from cenote_trials.tables import trial_rows, write_csv
from cenote_trials.trial import Result, Runner

SHORT_RUNS = """
worlds = ["rooms", "no such world.stl"]
seeds = 3
[settings]
explore.time_limit = 4
planner.return_home = false
sensor = { columns = 64, rows = 24 }
[grid]
explore.drift = ["none", "severe"]
"""


def trials_in(tmp_path, text, encoding="utf-8"):
    (tmp_path / "spec.toml").write_bytes(text.encode(encoding))
    return read_trials(tmp_path / "spec.toml")


def rows_in(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def test_a_spec_crosses_inputs_variants_grid_and_seeds(tmp_path):
    trials = trials_in(
        tmp_path,
        """
        worlds = [{ path = "cave", settings = { explore.start = [0, 0, 1], map.a = 1 } }]
        logs = ["a.bag"]
        seeds = { first = 7, count = 2 }
        settings = { "map.a" = 0, map.b = true }
        variants = { plain = {}, other = { map.a = 2 } }
        grid = { filter.particles = [1, 30] }
        """,
    )
    assert len({each.key for each in trials}) == len(trials) == 16
    assert [each.seed for each in trials[:3]] == [7, 8, 7]
    assert [each.settings["map.a"] for each in trials[::4]] == ["1", "2", "0", "2"]
    assert trials[2].variant == "plain filter.particles=30"
    assert trials[0].settings.items() >= {"explore.start": "0,0,1", "map.b": "true"}.items()
    assert (trials[0].command, trials[-1].command) == ("explore", "replay")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_spec_is_read_however_it_was_saved(tmp_path, encoding, line_end):
    trials = trials_in(tmp_path, f'worlds = ["höhle.stl"]{line_end}seeds = 2', encoding)
    assert [each.path for each in trials] == ["höhle.stl"] * 2


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "`worlds`, `logs` or `programs`"),
        ('programs = [{ command = "sh x" }]', "a list of words"),
        ('world = ["cave"]', "did you mean `worlds`"),
        ('worlds = "cave"', "must be a list"),
        ('worlds = ["cave", "cave"]', "two inputs have the name cave"),
        ('worlds = ["cave"]\nseeds = 0', "seeds must be"),
        ('worlds = ["cave"]\nsettings.seed = 1', "use `seeds`"),
        ('worlds = ["cave"]\ngrid.threads = []', "has no values"),
        ('worlds = ["cave"]\nseeds = [', "spec.toml: "),
    ],
)
def test_a_bad_spec_is_refused_with_its_cause(tmp_path, text, complaint):
    with pytest.raises(SpecError, match=complaint):
        trials_in(tmp_path, text)


def test_the_specs_in_the_repository_are_sound():
    specs = [REPOSITORY / "examples/trials.toml", *REPOSITORY.glob("tools/bench/trials/*.toml")]
    assert all(len(read_trials(spec)) >= 5 for spec in specs)


def test_a_trial_is_repeated_once_its_input_has_changed(tmp_path):
    (tmp_path / "a.log").write_text("one")
    trial = trials_in(tmp_path, 'logs = ["a.log"]')[0]
    key = trial.key
    (tmp_path / "a.log").write_text("another")
    assert trial.key != key


def test_differences_are_paired_by_seed(tmp_path):
    trials = trials_in(tmp_path, 'worlds = ["cave"]\nseeds = 4\nvariants = { a = {}, b = {} }')
    errors = [10, 20, 30, 40, 11, 22, 33]
    results = [Result(summary={"ate_m": each}) for each in errors] + [Result("it crashed")]
    row = list(comparison_rows(grouped(list(zip(trials, results, strict=True)))))[1]
    assert (row["pairs"], row["difference"]) == (3, 2)
    assert row["difference_high"] == pytest.approx(2 + 4.3027 / math.sqrt(3), abs=1e-3)
    assert [row["ratio_low"], row["ratio"], row["ratio_high"]] == pytest.approx([1.1] * 3)


def test_a_run_that_has_ended_keeps_its_last_value_in_a_curve():
    curves = [[[0, 1], [0, 1]], [[100, 104], [0, 0.5]]]
    band = curve_band({i: Result(curves={"seen": c}) for i, c in enumerate(curves)}, "seen")
    assert band[-1, [0, 2]].tolist() == [4, 0.75]


def test_names_and_errors_stay_text(tmp_path):
    trials = trials_in(tmp_path, 'worlds = ["=<script>"]\nvariants."@<i>" = {}')
    finished = [(trials[0], Result("-<img>"))]
    write_csv(tmp_path / "a.csv", trial_rows(finished, timings=False))
    row = rows_in(tmp_path / "a.csv")[0]
    assert [row["input"], row["variant"], row["error"]] == ["'=<script>", "'@<i>", "'-<img>"]
    page = page_of("<u>", grouped(finished), [])
    assert not any(tag in page for tag in ("<script>", "<i>", "<img>", "<u>"))


def test_a_run_that_hangs_is_a_failed_trial(tmp_path):
    trial = trials_in(tmp_path, 'worlds = ["cave"]\ntimeout_seconds = 0.1')[0]
    assert "timeout of 0.1 s" in Runner(["sh", "-c", "exec sleep 60"]).run(trial, "key").error


def test_a_program_gets_the_seed_and_the_settings(tmp_path):
    (tmp_path / "own.py").write_text("import json, sys; print(json.dumps({'words': sys.argv[1:]}))")
    first, second = trials_in(
        tmp_path,
        'programs = [{ command = ["own.py", "a b"] }, { command = ["own.py"] }]\nseeds = [7]',
    )
    assert first.key != second.key
    words = Runner(["cenote"], "runs").run(first, "key").summary["words"]
    assert words == ["a b", "--out=runs/key", "--seed=7", "--set=threads=1", "--json"]


@pytest.mark.parametrize(
    ("command", "complaint"), [("echo", "no JSON object"), ("./absent", "No such file")]
)
def test_a_program_with_no_summary_is_a_failed_trial(tmp_path, command, complaint):
    trial = trials_in(tmp_path, f'programs = [{{ command = ["{command}"] }}]')[0]
    assert complaint in Runner(["cenote"]).run(trial, "key").error


def test_a_killed_grid_goes_on_and_ends_as_a_serial_one(start, tmp_path):
    (tmp_path / "spec.toml").write_text(SHORT_RUNS)

    def results():
        return {p: p.stat().st_mtime_ns for p in Path(tmp_path, "grid/results").glob("*.json")}

    killed = start("trials", "spec.toml", "--out=grid", "--jobs=1")
    wait_until(lambda: results() or killed.poll() is not None)
    os.kill(killed.pid, signal.SIGKILL)
    killed.wait()
    before = results()
    again = start("trials", "spec.toml", "--out=grid", "--json")
    facts = json.loads(again.communicate()[0])
    assert again.returncode == 1, again.errors()
    assert facts == {"trials": 12, "done": 6, "failed": 6, "reused": len(before), "out": "grid"}
    assert before and before.items() <= results().items()

    rows = rows_in(tmp_path / "grid/trials.csv")
    assert all(0.1 < float(row["seen"]) < 1 for row in rows[:6])
    assert all("no such world.stl" in row["error"] for row in rows[6:])
    table = pyarrow.parquet.read_table(tmp_path / "grid/trials.parquet")
    assert table["ate_m"].to_pylist() == [float(row["ate_m"]) for row in rows[:6]] + [None] * 6
    assert (tmp_path / "grid/trials.html").read_text().count("<polyline") == 6

    start("trials", "spec.toml", "--out=serial", "--jobs=1").communicate()
    assert rows_in(tmp_path / "serial/trials.csv") == rows
