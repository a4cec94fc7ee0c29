"""Runs what is left of a spec's trials, and writes the tables and the page."""

import argparse
import fcntl
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from cenote_trials.cluster import ClusterError, results_of
from cenote_trials.page import page_of
from cenote_trials.spec import SpecError, read_trials
from cenote_trials.statistics import comparison_rows, grouped
from cenote_trials.store import Store, write_whole
from cenote_trials.tables import trial_rows, write_csv, write_parquet
from cenote_trials.trial import Result, Runner, Trial

EXIT_FAILED, EXIT_BAD_INPUT = 1, 2
LOCK_AT_ONCE = fcntl.LOCK_EX | fcntl.LOCK_NB


def main(arguments: Sequence[str]) -> int:
    """The program has checked the flags already, and gives the help."""
    parser = argparse.ArgumentParser()
    for name in ("spec", "out", "address"):
        parser.add_argument(f"--{name}")
    for name in ("json", "force", "keep-runs"):
        parser.add_argument(f"--{name}", action="store_true")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--program", action="append")
    try:
        return _run(parser.parse_args(arguments))
    except (SpecError, ClusterError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return EXIT_BAD_INPUT


def _run(options: argparse.Namespace) -> int:
    trials = read_trials(Path(options.spec))
    keys = [trial.key for trial in trials]
    out = Path(options.out).absolute()
    store = Store(out / "results")
    _lock(out)
    results = {} if options.force else _finished_in(store, keys)
    left = {key: trial for key, trial in zip(keys, trials, strict=True) if key not in results}
    reused = sum(key in results for key in keys)
    print(f"{len(trials)} trials, of which {reused} are done already", file=sys.stderr)
    runner = Runner(options.program, str(out / "runs") if options.keep_runs else None)
    try:
        coming = results_of(left, runner, options.address, options.jobs) if left else []
        for count, (key, result) in enumerate(coming, 1):
            store.save(key, result)
            results[key] = result
            _show(f"{count}/{len(left)}", left[key], result)
    except KeyboardInterrupt:
        print("interrupted; the same command goes on from here", file=sys.stderr)

    finished = [(t, results[key]) for key, t in zip(keys, trials, strict=True) if key in results]
    _write_results(out, Path(options.spec).stem, finished)
    failed = sum(bool(result.error) for _, result in finished)
    facts = {"trials": len(trials), "done": len(finished) - failed, "failed": failed}
    _print(facts | {"reused": reused, "out": options.out}, options.json)
    return EXIT_FAILED if failed else 0


def _lock(folder: Path) -> None:
    """Until this process ends."""
    try:
        fcntl.lockf(os.open(folder / "results/lock", os.O_RDWR | os.O_CREAT, 0o666), LOCK_AT_ONCE)
    except (BlockingIOError, PermissionError) as error:
        raise OSError(f"{folder}: another `cenote trials` is at work in it") from error


def _finished_in(store: Store, keys: Sequence[str]) -> dict[str, Result]:
    """A failed trial is tried again, since its cause may have been mended."""
    return {key: result for key in keys if (result := store.load(key)) and not result.error}


def _show(progress: str, trial: Trial, result: Result) -> None:
    name = f"{progress} {trial.input}, {trial.variant}, seed {trial.seed}"
    ending = result.summary.get("stop_reason", "done")
    line = f"warning: {name} failed: {result.error}" if result.error else f"{name}: {ending}"
    print(line, file=sys.stderr, flush=True)


def _write_results(out: Path, title: str, finished: Sequence[tuple[Trial, Result]]) -> None:
    if not finished:
        return
    rows = trial_rows(finished, timings=False)
    write_csv(out / "trials.csv", rows)
    write_parquet(out / "trials.parquet", rows)
    write_csv(out / "timings.csv", trial_rows(finished, timings=True))
    groups = grouped(finished)
    comparisons = list(comparison_rows(groups))
    write_csv(out / "comparison.csv", comparisons)
    write_whole(out / "trials.html", page_of(title, groups, comparisons).encode(errors="replace"))


def _print(facts: dict[str, object], as_json: bool) -> None:
    print(json.dumps(facts) if as_json else "\n".join(f"{k:<8}{v}" for k, v in facts.items()))
