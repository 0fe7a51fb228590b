"""Line and point charts as SVG, in black and white. Importing this loads matplotlib."""

import io
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from textwrap import fill

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from app.files.bars import for_xml

matplotlib.rcParams.update(
    {
        "svg.fonttype": "none",  # text stays text
        "svg.hashsalt": "fuelverdict",
        "text.parse_math": False,
        "font.size": 8,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
    }
)
warnings.filterwarnings("ignore", "Glyph .* missing from font")  # the reader's own fonts draw the text
_ONE_AT_A_TIME = threading.Lock()
_DASHES = ("-", "--", ":", "-.")
_MOST_LABELS, _MOST_DATES = 40, 7


@dataclass(frozen=True)
class Marks:
    """Straight lines that share an entry in the legend."""

    label: str
    at: Sequence[float]


@dataclass(frozen=True)
class Point:
    label: str
    value: float
    error: float | None
    highlighted: bool = False


@dataclass(frozen=True)
class TimePoint:
    day: date
    value: float
    is_flagged: bool = False
    is_highlighted: bool = False


def curve_svg(
    title: str, labels: tuple[str, str], points: Sequence[tuple[float, float]], marks: Sequence[Marks]
) -> str:
    svg = io.StringIO()
    with _axes(svg, title, labels, height=2.7) as axes:
        axes.plot([x for x, _ in points], [y for _, y in points], color="black", linewidth=1.6)
        axes.set_ylim(bottom=0)
        _draw_marks(axes.axvline, marks)
    return svg.getvalue()


def chances_svg(
    title: str,
    label: str,
    curves: Mapping[str, Sequence[tuple[float, float]]],
    marks: Sequence[Marks],
    level: Marks,
) -> str:
    """Probabilities on a logarithmic scale, the first curve heaviest. `marks` stand upright, and `level` lies flat."""
    svg, least = io.StringIO(), min(0.0001, level.at[0] / 10)
    with _axes(svg, title, (label, "Chance for one batch"), height=3.4) as axes:
        for place, ((name, points), dashes) in enumerate(zip(curves.items(), _DASHES, strict=False)):
            chances = [max(y, least / 1000) for _, y in points]
            width = 1.1 if place else 2.2
            axes.plot([x for x, _ in points], chances, dashes, color="black", linewidth=width, label=name)
        axes.set(yscale="log", ylim=(least, 1))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda chance, _: f"{100 * chance:g} %"))
        axes.yaxis.set_minor_formatter(NullFormatter())
        _draw_marks(axes.axvline, marks)
        axes.axhline(level.at[0], color="0.7", linewidth=2.5, zorder=0, label=level.label)
    return svg.getvalue()


def control_svg(title: str, unit: str, points: Sequence[TimePoint], marks: Sequence[Marks]) -> str:
    """Results in their order, evenly spaced, with some of their days beneath."""
    svg, placed = io.StringIO(), list(enumerate(points))
    with _axes(svg, title, ("Deliveries, oldest first", unit), height=3.4) as axes:
        axes.plot([point.value for point in points], "o-", color="black", linewidth=0.5, markersize=2.5)
        for chosen, marker, name in (
            ([(n, e.value) for n, e in placed if e.is_flagged], "D", "Out of control, or 8 on one side"),
            ([(n, e.value) for n, e in placed if e.is_highlighted], "s", "This report"),
        ):
            if chosen:
                size = 7 if marker == "D" else 12
                axes.plot(
                    *zip(*chosen, strict=True),
                    marker,
                    color="black",
                    fillstyle="none",
                    markersize=size,
                    label=name,
                )
        _draw_marks(axes.axhline, marks)
        dated = placed[:: -(-len(placed) // _MOST_DATES)]
        axes.set_xticks([n for n, _ in dated], [point.day.isoformat() for _, point in dated])
    return svg.getvalue()


def _draw_marks(draw: Callable[..., object], marks: Sequence[Marks]) -> None:
    for each, dashes in zip(marks, _DASHES, strict=False):
        for place, at in enumerate(each.at):
            draw(at, color="0.35", linewidth=0.9, linestyle=dashes, label=None if place else each.label)


def ranked_svg(
    title: str, unit: str, points: Sequence[Point], marks: Sequence[Marks], window: tuple[float, float] | None
) -> str:
    """Results in rising order. Those outside the `window` are drawn as arrows at its edge."""
    ranked = list(enumerate(sorted(points, key=lambda point: point.value), start=1))
    low, high = window or (-float("inf"), float("inf"))
    svg = io.StringIO()
    with _axes(svg, title, ("Laboratories, in order of result", unit), height=3.4) as axes:
        inside = [(rank, point) for rank, point in ranked if low <= point.value <= high]
        axes.plot(
            [rank for rank, _ in inside], [p.value for _, p in inside], "o", color="black", markersize=2.5
        )
        bars = [(rank, p.value - p.error, p.value + p.error) for rank, p in inside if p.error]
        if bars:
            axes.vlines(*zip(*bars, strict=True), color="0.3", linewidth=0.6)
        for marker, edge, off in (
            ("v", low, [r for r, p in ranked if p.value < low]),
            ("^", high, [r for r, p in ranked if p.value > high]),
        ):
            if off:
                label = f"{len(off)} {'below' if marker == 'v' else 'above'} the scale"
                axes.plot(
                    off, [edge] * len(off), marker, color="black", markersize=4, clip_on=False, label=label
                )
        for rank, point in ranked:
            if point.highlighted:
                at = min(max(point.value, low), high)
                axes.plot(
                    rank,
                    at,
                    "s",
                    color="black",
                    fillstyle="none",
                    markersize=10,
                    markeredgewidth=1.8,
                    clip_on=False,
                    label=for_xml(point.label),
                )
        _draw_marks(axes.axhline, marks)
        bottom, top = axes.get_ylim()
        axes.set_ylim(
            max(bottom, low) if len(inside) == len(ranked) else low,
            min(top, high) if len(inside) == len(ranked) else high,
        )
        if len(ranked) <= _MOST_LABELS:
            names = [for_xml(p.label if len(p.label) <= 14 else f"{p.label[:13]}…") for _, p in ranked]
            axes.set_xticks([rank for rank, _ in ranked], names, rotation=90)
    return svg.getvalue()


@contextmanager
def _axes(svg: io.StringIO, title: str, labels: tuple[str, str], height: float) -> Iterator[Axes]:
    with _ONE_AT_A_TIME:
        figure = Figure((6.85, height), layout="constrained")
        axes = figure.subplots()
        axes.set_title(fill(for_xml(title), 85), loc="left", fontweight="bold", fontsize=9)
        axes.set_xlabel(fill(for_xml(labels[0]), 100))
        axes.set_ylabel(fill(for_xml(labels[1]), 36, max_lines=3))
        yield axes
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="outside lower center", ncols=5, fontsize=7)
        figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
