"""Summaries of each variant, and its differences from the first."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from cenote_trials.trial import Result, Trial

Array = NDArray[np.float64]
Row = dict[str, Any]
Groups = dict[str, dict[str, dict[int, Result]]]  # by input, variant and seed

CONFIDENCE = 0.95
CURVE_POINTS = 120
RESAMPLES = 2000


def grouped(finished: Sequence[tuple[Trial, Result]]) -> Groups:
    groups: Groups = defaultdict(lambda: defaultdict(dict))
    for trial, result in finished:
        groups[trial.input][trial.variant][trial.seed] = result
    return groups


def interval_of(values: Sequence[float]) -> tuple[float | None, float | None]:
    """Student's, for their mean. One value gives none."""
    if len(values) < 2:
        return None, None
    half = stats.t.ppf((1 + CONFIDENCE) / 2, len(values) - 1) * stats.sem(values)
    return float(np.mean(values) - half), float(np.mean(values) + half)


def ratio_of(pairs: Sequence[tuple[float, float]]) -> Row:
    """The mean of the first values over that of the second, with an interval from resampling."""
    values = np.array(pairs, dtype=float)
    if values.min() < 0 or values[:, 1].max() == 0:
        return {}
    row: Row = {"ratio": float(values[:, 0].sum() / values[:, 1].sum())}
    if len(values) > 1:
        random = np.random.default_rng(0)
        sums = values[random.integers(len(values), size=(RESAMPLES, len(values)))].sum(axis=1)
        sums = sums[sums[:, 1] > 0]
        ends = np.quantile(sums[:, 0] / sums[:, 1], [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
        row["ratio_low"], row["ratio_high"] = map(float, ends)
    return row


def figures_of(results: dict[int, Result]) -> dict[str, dict[int, float]]:
    """Each number of the runs' summaries, by seed."""
    figures: dict[str, dict[int, float]] = defaultdict(dict)
    for seed, result in results.items():
        for name, value in result.summary.items():
            if type(value) in (int, float) and math.isfinite(value):
                figures[name][seed] = value
    return figures


def comparison_rows(groups: Groups) -> Iterator[Row]:
    """One for each input, variant and figure. Trials pair by seed, where both have the figure."""
    for name, variants in groups.items():
        baseline, baseline_results = next(iter(variants.items()))
        theirs = figures_of(baseline_results)
        for variant, results in variants.items():
            for figure, values in figures_of(results).items():
                numbers = list(values.values())
                row: Row = {"input": name, "variant": variant, "figure": figure}
                row |= {"trials": len(numbers), "median": float(np.median(numbers))}
                row |= {"least": min(numbers), "most": max(numbers)}
                row["mean"] = float(np.mean(numbers))
                row["mean_low"], row["mean_high"] = interval_of(numbers)
                other = theirs.get(figure, {}) if variant != baseline else {}
                if paired := [value - other[s] for s, value in values.items() if s in other]:
                    row |= {"baseline": baseline, "pairs": len(paired)}
                    row["difference"] = float(np.mean(paired))
                    row["difference_low"], row["difference_high"] = interval_of(paired)
                    row |= ratio_of([(v, other[s]) for s, v in values.items() if s in other])
                yield row


def curve_band(results: dict[int, Result], name: str) -> Array | None:
    """Rows of time, lower quartile, median and upper quartile. A run keeps its last value."""
    curves = [each.curves[name] for each in results.values() if each.curves.get(name, [[]])[0]]
    if not curves:
        return None
    times = np.linspace(0, max(when[-1] - when[0] for when, _ in curves), CURVE_POINTS)
    values = [np.interp(times + when[0], when, each) for when, each in curves]
    return np.column_stack([times, *np.percentile(values, [25, 50, 75], axis=0)])
