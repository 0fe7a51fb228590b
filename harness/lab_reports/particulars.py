"""Who delivered what to whom: the table at the head of a report."""

from datetime import date, timedelta
from itertools import zip_longest
from random import Random

from harness.lab_reports.blocks import Grid
from harness.lab_reports.samples import Sample
from harness.lab_reports.spellings import pick
from harness.lab_reports.tables import Style

__all__ = ["draw_particulars", "particulars_table"]

_TRADE_NAMES = {(True, "0.10"): "LSMGO", (False, "0.10"): "ULSFO", (False, "0.50"): "VLSFO"}
_TRADE_NAMES |= {(False, "3.50"): "HSFO"}  # by whether the fuel is a distillate, and its sulphur


def draw_particulars(rng: Random) -> dict[str, str]:
    digits = str(rng.randint(900_000, 989_999))
    check_digit = sum(int(digit) * (7 - place) for place, digit in enumerate(digits)) % 10
    return {
        "vessel": pick(rng, "Example Trader|Example Carrier|EXAMPLE VOYAGER|Example Star 7"),
        "imo_number": f"{digits}{check_digit}",
        "port": pick(rng, "Rotterdam|Singapore|Fujairah|Houston|Las Palmas|Hong Kong"),
        "supplier": pick(rng, "Example Bunkers Ltd|Example Marine Fuels|Example Oil B.V."),
        "delivery_date": (date(2024, 1, 1) + timedelta(days=rng.randrange(700))).isoformat(),
    }


def particulars_table(
    rng: Random, style: Style, particulars: dict[str, str], samples: tuple[Sample, ...]
) -> Grid:
    layout, delivered = style.layout, date.fromisoformat(particulars["delivery_date"])
    vessel, imo_number = particulars["vessel"], particulars["imo_number"]
    pairs = [
        (pick(rng, "Vessel|Vessel Name|Ship"), vessel),
        (pick(rng, "IMO|IMO No.|IMO Number"), imo_number),
    ]
    if rng.random() < 0.4:
        pairs = [(pairs[0][0], f"{vessel} ({pick(rng, '|IMO ')}{imo_number})")]
    if len(samples) == 1:
        pairs.append((pick(rng, "Sample No.|Sample Number|Sample ID"), samples[0].name))
    pairs += [
        (pick(rng, "Port|Bunker Port|Port of Delivery"), particulars["port"]),
        (pick(rng, "Bunker Date|Delivery Date|Date Bunkered"), delivered.strftime(style.date_form)),
        (pick(rng, "Supplier|Fuel Supplier"), particulars["supplier"]),
        *_grade(rng, style),
    ]
    optional = [
        ("Quantity", f"{rng.randint(80, 950)} MT"),
        ("Seal No.", str(rng.randint(1_000_000, 9_999_999))),
        ("Report Date", (delivered + timedelta(days=4)).strftime(style.date_form)),
    ]
    pairs += [pair for pair in optional if rng.random() < 0.6]
    if layout.delivery_note:
        form = pick(rng, "BDN {}|{} (BDN)|B.D.N. {}|{} as per BDN")
        viscosity = "viscosity_40" if style.order.distillate else "viscosity_50"
        for key, share in (("density_15", 0.997), (viscosity, 0.93), ("sulphur", 0.9)):
            limit = style.order.maxima[key]  # no result is drawn at these shares of its limit
            value = f"{float(limit) * share:.{len(limit.partition('.')[2])}f}"
            label = form.format(key.partition("_")[0].title())
            pairs.append((label, f"{style.figure(key, value)} {style.spellings[key].unit}"))

    before, after = {"attached": (":", ""), "apart": ("", ": "), "none": ("", "")}[layout.colons]
    rows = [[label + before, after + value] for label, value in pairs]
    if layout.particular_columns == 2:
        half = (len(rows) + 1) // 2
        rows = [left + right for left, right in zip_longest(rows[:half], rows[half:], fillvalue=["", ""])]
    return Grid(rows, ["left"] * len(rows[0]), headed=False)


def _grade(rng: Random, style: Style) -> list[tuple[str, str]]:
    """Return the particulars that state the grade and the ordered sulphur."""
    order, layout = style.order, style.layout
    grade = rng.choice([order.grade, order.grade, order.grade.replace(" ", ""), f"ISO-F-{order.grade}"])
    trade_name = _TRADE_NAMES.get((order.distillate, order.sulphur))
    others = []
    if layout.sulphur_in == "grade":
        grade += f" {style.decimals(rng.choice([order.sulphur, order.sulphur[:-1]]))}%"
    elif layout.sulphur_in == "trade_name" and trade_name:
        if rng.random() < 0.3:
            others.append(("Product Type", trade_name))
        else:
            grade = rng.choice([f"{trade_name} {grade}", f"{grade} ({trade_name})"])
    else:
        others.append(
            ("Sulphur Grade", pick(rng, "{}% max|Max {}%|{} %").format(style.decimals(order.sulphur)))
        )
    if layout.edition_in == "grade":
        edition = pick(rng, "ISO 8217:{}|ISO 8217:{}|ISO8217-{}|ISO 8217 ({})").format(order.edition)
        grade = rng.choice([f"{edition} {grade}", f"{grade} {edition}"])
    return [(pick(rng, "Grade|Fuel Grade|Grade Ordered|Specification"), grade), *others]
