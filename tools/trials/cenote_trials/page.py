"""The page of a finished grid. It has no scripts, and opens offline."""

from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape

from cenote_trials.charts import chart_of, colour_of
from cenote_trials.statistics import Groups, Row, curve_band
from cenote_trials.trial import Result

CHARTS = {
    "seen": "Coverage: the share of the reachable space seen",
    "observed_voxels": "Voxels observed",
    "entropy_bits": "Entropy of the observed voxels (bits)",
}
MOST_FIGURES = 20
# Those that are shown of a summary with more. comparison.csv has the rest.
FIGURES = (
    *("simulated_s", "time_to_95_s", "seen", "path_m", "ate_m", "translation_m"),
    *("joint_error_m", "loop_error_m", "collisions", "least_gap_m", "entropy_bits"),
    *("mean_information", "plan_ms_p99", "wall_s"),
)
STYLE = """
body { font: 15px system-ui, sans-serif; margin: 2em auto; max-width: 88em; padding: 0 1em }
h2 { border-top: 1px solid #ccc; padding-top: 1em; overflow-wrap: anywhere }
figure { display: inline-block; margin: 1em 1em 1em 0; width: 440px; max-width: 100% }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.25em 1.2em 0.25em 0; text-align: left; vertical-align: top }
tr { border-bottom: 1px solid #eee }
small { color: #555 }
text { font-size: 12px; text-anchor: middle; fill: #555 }
text.y { text-anchor: end }
.grid { stroke: #e4e4e4 }
polygon { opacity: 0.18 }
polyline { fill: none; stroke-width: 2 }
"""


def page_of(title: str, groups: Groups, comparisons: Sequence[Row]) -> str:
    sections = "".join(
        _section_of(name, variants, [row for row in comparisons if row["input"] == name])
        for name, variants in groups.items()
    )
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<style>{STYLE}</style><h1>{escape(title)}</h1>"
        "<p>Each curve is the median over the seeds, with a band from quartile to quartile. "
        "A difference is from the first variant, on the same seeds. Brackets hold the 95% "
        "interval of a mean, and a difference is bold if its interval leaves out zero.</p>"
        f"{sections}</html>"
    )


def _section_of(name: str, variants: dict[str, dict[int, Result]], rows: Sequence[Row]) -> str:
    charts = "".join(
        chart_of(title, [curve_band(results, curve) for results in variants.values()])
        for curve, title in CHARTS.items()
    )
    names = [
        f'<b style="color: {colour_of(i)}">{escape(each)}</b>' for i, each in enumerate(variants)
    ]
    lines = [_line("", names), _line("Endings", map(_endings_of, variants.values()))]
    present = dict.fromkeys(row["figure"] for row in rows)
    for figure in present if len(present) <= MOST_FIGURES else FIGURES:
        if found := {row["variant"]: row for row in rows if row["figure"] == figure}:
            lines.append(_line(escape(figure), (_cell_of(found.get(each)) for each in variants)))
    failures = "".join(
        f"<li>{escape(variant)}, seed {seed}: {escape(result.error)}</li>"
        for variant, results in variants.items()
        for seed, result in results.items()
        if result.error
    )
    return f"<h2>{escape(name)}</h2>{charts}<table>{''.join(lines)}</table>" + (
        f"<h3>Failed trials</h3><ul>{failures}</ul>" if failures else ""
    )


def _line(label: str, cells: Iterable[str]) -> str:
    return f"<tr><th>{label}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _endings_of(results: dict[int, Result]) -> str:
    endings = Counter(
        "failed" if each.error else each.summary.get("stop_reason", "done")
        for each in results.values()
    )
    return escape(", ".join(f"{count} {ending}" for ending, count in endings.items()))


def _cell_of(row: Row | None) -> str:
    if row is None:
        return ""
    text = f"{_mean_in(row, 'mean')} <small>median {_number(row['median'])}</small>"
    if "difference" not in row:
        return text
    low, high = row["difference_low"], row["difference_high"]
    tag = "b" if low is not None and (low > 0 or high < 0) else "span"
    return f"{text}<br><{tag}>difference {_mean_in(row, 'difference')}</{tag}>"


def _mean_in(row: Row, name: str) -> str:
    low, high = row[f"{name}_low"], row[f"{name}_high"]
    return _number(row[name]) + ("" if low is None else f" ({_number(low)} to {_number(high)})")


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
