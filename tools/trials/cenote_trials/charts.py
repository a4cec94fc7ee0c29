"""Line charts as SVG."""

import math
from collections.abc import Sequence
from html import escape

from cenote_trials.statistics import Array

WIDTH, HEIGHT = 440, 260
LEFT, RIGHT, TOP, BOTTOM = 52, 16, 10, 38
# Okabe and Ito's, which stay distinct with colour blindness.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")


def colour_of(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def chart_of(title: str, bands: Sequence[Array | None]) -> str:
    """Each band has rows of time, low, middle and high. Empty if there is none."""
    drawn = [(index, band) for index, band in enumerate(bands) if band is not None]
    if not drawn:
        return ""
    times = _ticks_to(max(band[-1, 0] for _, band in drawn))
    values = _ticks_to(max(band[:, 3].max() for _, band in drawn))

    def x_of(time: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * time / times[-1], 1)

    def y_of(value: float) -> float:
        return round(HEIGHT - BOTTOM - (HEIGHT - TOP - BOTTOM) * value / values[-1], 1)

    def points_of(band: Array, column: int) -> str:
        return " ".join(f"{x_of(row[0])},{y_of(row[column])}" for row in band)

    parts = [f'<text x="{x_of(times[-1] / 2)}" y="{HEIGHT - 4}">seconds</text>']
    for time in times:
        parts.append(f'<text x="{x_of(time)}" y="{y_of(0) + 16}">{_short(time)}</text>')
    for value in values:
        parts.append(f'<path class="grid" d="M{LEFT} {y_of(value)}H{WIDTH - RIGHT}"/>')
        parts.append(f'<text class="y" x="{LEFT - 6}" y="{y_of(value) + 4}">{_short(value)}</text>')
    for index, band in drawn:
        outline = f"{points_of(band, 1)} {points_of(band[::-1], 3)}"
        parts.append(f'<polygon fill="{colour_of(index)}" points="{outline}"/>')
        parts.append(f'<polyline stroke="{colour_of(index)}" points="{points_of(band, 2)}"/>')
    return (
        f"<figure><figcaption>{escape(title)}</figcaption>"
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escape(title)}">'
        f"{''.join(parts)}</svg></figure>"
    )


def _ticks_to(most: float) -> list[float]:
    """At most seven round numbers from zero, of which the last is at least `most`."""
    most = most if most > 0 else 1
    power = 10.0 ** math.floor(math.log10(most / 6))
    step = next(each * power for each in (1, 2, 5, 10) if most <= 6 * each * power)
    return [step * i for i in range(math.ceil(most / step - 1e-9) + 1)]


def _short(value: float) -> str:
    for size, letter in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if value >= size:
            return f"{value / size:g}{letter}"
    return f"{value:g}"
