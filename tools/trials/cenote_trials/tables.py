"""The tables of a finished grid."""

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import pyarrow
import pyarrow.parquet

from cenote_trials.statistics import Row
from cenote_trials.store import write_whole
from cenote_trials.trial import Result, Trial

# These depend on the machine, so they have a table of their own.
TIMING = re.compile(r"_ms(_|$)|^wall_s$")


def trial_rows(finished: Sequence[tuple[Trial, Result]], timings: bool) -> list[Row]:
    rows = []
    for trial, result in finished:
        row: Row = {"input": trial.input, "variant": trial.variant, "seed": trial.seed}
        if not timings:
            row |= {"status": "failed" if result.error else "done", "error": result.error}
        for name, value in result.summary.items():
            if isinstance(value, int | float | str) and bool(TIMING.search(name)) == timings:
                row.setdefault(name, value)
        rows.append(row | ({"key": trial.key} if timings else {}))
    return rows


def write_csv(path: Path, rows: Sequence[Row]) -> None:
    text = io.StringIO()
    writer = csv.DictWriter(text, _columns_of(rows), lineterminator="\r\n")
    writer.writeheader()
    writer.writerows({name: _inert(value) for name, value in row.items()} for row in rows)
    write_whole(path, text.getvalue().encode(errors="replace"))


def write_parquet(path: Path, rows: Sequence[Row]) -> None:
    columns = {name: [row.get(name) for row in rows] for name in _columns_of(rows)}
    for name, values in columns.items():
        if any(isinstance(value, str) for value in values):
            columns[name] = [None if value is None else str(value) for value in values]
    data = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), data)
    write_whole(path, data.getvalue())


def _columns_of(rows: Sequence[Row]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts as a formula does."""
    is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if is_formula else value
