"""The tables of results and of earlier bunkerings."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby, zip_longest
from random import Random

from harness.lab_reports.blocks import Grid
from harness.lab_reports.layouts import Layout
from harness.lab_reports.orders import Order
from harness.lab_reports.samples import Sample, draw_sample
from harness.lab_reports.spellings import Spelling, draw_spellings, pick

__all__ = ["Style", "draw_style", "history_table", "result_tables"]

_HEADINGS = {
    "number": "No.|#|S/N",
    "name": "Parameter|Test|Determination|Characteristics|Item|Property/Test|Test Description",
    "unit": "Unit|Units|UoM",
    "result": "Result|Results|Test Results|Value",
    "limit": "Limit|Limits|Specification|Spec. Limit|{grade}|{grade}",
    "min": "Min",
    "max": "Max",
    "method": "Method|Test Method",
    "status": "Pass/Fail|Status|Remark",
}


@dataclass(frozen=True)
class Style:
    """One laboratory's way of writing about one order."""

    order: Order
    layout: Layout
    spellings: dict[str, Spelling]
    headings: dict[str, str]
    limit_form: str
    range_form: str
    bounds: str  # what stands for "<" and ">"
    minus: str
    blank: str
    date_form: str

    def decimals(self, text: str) -> str:
        return text.replace(".", ",") if self.layout.decimal_comma else text

    def figure(self, key: str, value: str) -> str:
        """Return a result or a limit as printed, in the printed unit."""
        if self.spellings[key].unit in ("kg/l", "g/cm3"):
            value = str(Decimal(value).scaleb(-3))
        less, greater = self.bounds.split(",")
        return self.decimals(value).replace("-", self.minus).replace("<", less).replace(">", greater)

    def cells(self, key: str) -> dict[str, str]:
        """Return the cells of a characteristic's row that are the same for every sample."""
        sides = {"min": self.order.minima.get(key), "max": self.order.maxima.get(key)}
        limits = {side: self.figure(key, value) for side, value in sides.items() if value}
        limit = self.range_form.format(**limits) if len(limits) == 2 else self.blank
        if len(limits) == 1:
            [(side, value)] = limits.items()
            limit = self.limit_form.format(value=value, side=side, Side=side.title())
        return vars(self.spellings[key]) | {"limit": limit, "min": self.blank, "max": self.blank} | limits


def draw_style(rng: Random, order: Order, layout: Layout) -> Style:
    headings = {role: pick(rng, words).format(grade=order.grade) for role, words in _HEADINGS.items()}
    if rng.random() < 0.2:
        headings = {role: heading.upper() for role, heading in headings.items()}
    return Style(
        order=order,
        layout=layout,
        spellings=draw_spellings(rng),
        headings=headings,
        limit_form=pick(rng, "{Side} {value}|{value} {side}|{value} ({side})|{value}"),
        range_form=pick(rng, "{min} - {max}|{min} to {max}"),
        bounds=pick(rng, "<,>|<,>|<,>|< ,> |< ,> |LT ,GT "),
        minus=pick(rng, "-|-|−"),
        blank=pick(rng, "|-"),
        date_form=pick(rng, "%Y-%m-%d|%d-%b-%Y|%d %B %Y|%b %d, %Y|%d %b %Y"),
    )


def result_tables(style: Style, samples: tuple[Sample, ...]) -> list[Grid]:
    """Return the table of results, and the table of calculated values or extra tests if there is one."""
    layout = style.layout
    keys = [key for key in style.spellings if key in samples[0].results]
    apart, title = [], ""
    if layout.second_table == "calculated":
        title = "Calculated Values"
        apart = [key for key in keys if style.spellings[key].section == title]
    elif layout.second_table == "extra":
        title = "Additional Tests"
        extra = (
            "acid_number",
            "hydrogen_sulphide",
            "fame",
            "iron",
            "nickel",
            "potassium",
            "magnesium",
            "lead",
        )
        apart = [key for key in keys if key in extra]
    main = _table(style, samples, [key for key in keys if key not in apart], title="")
    if layout.shape == "halves":
        heading, *rows = main.rows
        half, count = (len(rows) + 1) // 2, len(heading)
        pairs = zip_longest(rows[:half], rows[half:], fillvalue=[""] * count)
        main = Grid([heading * 2, *(left + right for left, right in pairs)], main.aligns * 2, (0, count))
    return [main, _table(style, samples, apart, title=title)] if apart else [main]


def _table(style: Style, samples: tuple[Sample, ...], keys: list[str], *, title: str) -> Grid:
    layout = style.layout
    columns = [
        (role, sample) for role in layout.columns for sample in (samples if role == "result" else samples[:1])
    ]
    several = len(samples) > 1
    rows = [
        [sample.name if several and role == "result" else style.headings[role] for role, sample in columns]
    ]
    for section, members in groupby(keys, lambda key: style.spellings[key].section):
        if layout.sections and not title:
            rows.append([section])
        for key in members:
            cells = style.cells(key) | {"number": str(keys.index(key) + 1)}
            limited = key in style.order.maxima or key in style.order.minima
            cells["status"] = "Fail" if key == samples[0].failing else "Pass" if limited else style.blank
            rows.append([cells.get(role, style.figure(key, sample.results[key])) for role, sample in columns])
    aligns = {"name": "left", "unit": layout.text_align, "method": layout.text_align}
    roles = [role for role, _ in columns]
    return Grid(
        rows, [aligns.get(role, layout.figure_align) for role in roles], (roles.index("name"),), title=title
    )


def history_table(rng: Random, style: Style, delivered: date) -> Grid:
    """Return a table of earlier bunkerings, whose results belong to no sample of this report."""
    order, layout = style.order, style.layout
    keys = ["density_15", "viscosity_40" if order.distillate else "viscosity_50", "sulphur"]
    keys += ["flash_point"] if order.distillate else ["water", "aluminium_plus_silicon"]
    title = pick(
        rng,
        "Previous Bunkerings|Bunker History|Earlier Deliveries to this Vessel|Results of Previous Samples",
    )
    earlier = []
    for _ in range(rng.randint(2, 4)):
        delivered -= timedelta(days=rng.randint(20, 60))
        results = draw_sample(rng, order, "", [], fails=rng.random() < 0.3).results
        earlier.append(
            [delivered.strftime(style.date_form), *(style.figure(key, results[key]) for key in keys)]
        )
    if layout.history == "rows":
        names = [f"{style.spellings[key].name} ({style.spellings[key].unit})" for key in keys]
        rows = [["Date", "Port", *names]]
        rows += [[day, pick(rng, "Santos|Busan|Durban|Piraeus"), *figures] for day, *figures in earlier]
        return Grid(
            rows,
            ["left"] * 2 + [layout.figure_align] * len(keys),
            tuple(range(2, 2 + len(keys))),
            title=title,
        )
    labels = [style.headings, *map(style.cells, keys)]
    rows = [[label["name"], label["unit"], *cells] for label, *cells in zip(labels, *earlier, strict=True)]
    return Grid(rows, ["left", layout.text_align] + [layout.figure_align] * len(earlier), (0,), title=title)
