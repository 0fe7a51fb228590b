"""The choices that decide how a report looks."""

from dataclasses import dataclass
from random import Random

from reportlab.lib.pagesizes import A4, LETTER

from harness.lab_reports.spellings import pick

__all__ = ["MARGIN", "Layout", "draw_layout"]

MARGIN = 48.0


@dataclass(frozen=True)
class Layout:
    """A report's layout. The defaults give an ordinary one. Lengths are in points."""

    writer: str = "reportlab"  # or chromium
    canvas: bool = True  # reportlab places each text itself, without platypus
    shape: str = "single"  # or halves (side by side), or samples (a column for each)
    columns: tuple[str, ...] = ("name", "unit", "result", "limit", "method")
    heading_align: str = "left"
    figure_align: str = "left"
    text_align: str = "left"  # of units and methods
    vertical_align: str = "top"
    ruling: str = "horizontal"  # or grid, zebra, none
    narrow_names: bool = False
    full_width: bool = True
    font: str = "Helvetica"
    size: float = 9
    padding: float = 2
    paper: str = "A4"
    landscape: bool = False
    letterhead: float = 0  # blank space at the top, which pushes the table over a page break
    repeat_heading: bool = True
    running_text: bool = False  # a header and a footer on every page
    particular_columns: int = 2
    colons: str = "attached"  # or apart, none
    delivery_note: bool = False
    edition_in: str = "grade"  # or title, note
    sulphur_in: str = "particular"  # or trade_name, grade
    decimal_comma: bool = False
    sections: bool = False
    second_table: str = "none"  # or calculated, extra
    advice: bool = False
    history: str = "none"  # or rows, columns: what an earlier bunkering takes up

    @property
    def page(self) -> tuple[float, float]:
        width, height = A4 if self.paper == "A4" else LETTER
        return (height, width) if self.landscape else (width, height)

    @property
    def text_width(self) -> float:
        return self.page[0] - 2 * MARGIN


def _draw_columns(rng: Random, shape: str) -> tuple[str, ...]:
    order = pick(rng, "result unit LIMIT|unit result LIMIT|unit result LIMIT|unit LIMIT result")
    order = order.replace("LIMIT", pick(rng, "limit|" if shape == "halves" else "limit|limit|limit|min max|"))
    if shape == "halves":
        return ("name", *order.split())
    order = pick(
        rng, "name {}|name method {}|name method {}|name {} method|name {} method|method name {}"
    ).format(order)
    number = ["number"] if rng.random() < 0.15 else []
    status = ["status"] if shape == "single" and rng.random() < 0.2 else []
    return (*number, *order.split(), *status)


def draw_layout(rng: Random) -> Layout:
    writer = pick(rng, "chromium|reportlab")
    [shape] = rng.choices(["single", "halves", "samples"], [8, 1, 1])
    columns = _draw_columns(rng, shape)
    ruling = pick(rng, "grid|horizontal|zebra|none")
    return Layout(
        writer=writer,
        canvas=writer == "reportlab" and rng.random() < 0.45,
        shape=shape,
        columns=columns,
        heading_align=pick(rng, "left|center|right"),
        figure_align=pick(rng, "left|center|right"),
        text_align=pick(rng, "left|left|center|right"),
        vertical_align=pick(rng, "top|middle|bottom"),
        ruling=ruling,
        narrow_names=rng.random() < 0.3,
        full_width=rng.random() < 0.7,
        font=pick(rng, "Helvetica|Helvetica|Times|Courier|Vera"),
        size=rng.choice([7.5, 8, 9, 10, 11]),
        padding=rng.choice(
            [3, 4, 5] if ruling == "none" else [1.5, 2, 3, 5]
        ),  # only space parts unruled rows
        paper=pick(rng, "A4|A4|Letter"),
        landscape=rng.random() < (0.5 if shape != "single" else 0.1),
        letterhead=rng.choice([0, 0, 0, 60, 170]),
        repeat_heading=rng.random() < 0.55,
        running_text=rng.random() < 0.6,
        particular_columns=rng.choice([1, 2, 2]),
        colons=pick(rng, "attached|apart|none"),
        delivery_note=rng.random() < 0.35,
        edition_in=pick(rng, "grade|grade|title|note"),
        sulphur_in=pick(rng, "particular|trade_name|grade"),
        decimal_comma=rng.random() < 0.08,
        sections=shape != "halves" and rng.random() < 0.25,
        second_table=pick(rng, "none|none|none|calculated|extra"),
        advice=rng.random() < 0.55,
        history=pick(rng, "none|none|none|none|rows|columns"),
    )
