"""A whole report, drawn from a seed."""

from dataclasses import dataclass, field
from datetime import date
from random import Random

from harness.lab_reports.blocks import Block, Text
from harness.lab_reports.layouts import Layout, draw_layout
from harness.lab_reports.orders import Order, draw_order
from harness.lab_reports.particulars import draw_particulars, particulars_table
from harness.lab_reports.samples import Sample, draw_extras, draw_sample
from harness.lab_reports.spellings import pick
from harness.lab_reports.tables import Style, draw_style, history_table, result_tables

__all__ = ["LabReport", "draw", "ordinary_page"]

_LABORATORY = Text("Example Fuel Laboratory", bold=True, scale=1.6)
_FAILING_SHARE = 0.4


@dataclass(frozen=True)
class LabReport:
    """What a report truly says, how it is laid out, and the text that is printed."""

    specification: str
    ordered_sulphur: str
    particulars: dict[str, str]
    samples: tuple[Sample, ...]
    layout: Layout
    blocks: tuple[Block, ...] = field(repr=False)
    header: str = field(repr=False)
    footer: str = field(repr=False)


def draw(seed: int) -> LabReport:
    """Return the report of a seed: always the same one."""
    rng = Random(seed)
    order, layout, particulars = draw_order(rng), draw_layout(rng), draw_particulars(rng)
    style, extras = draw_style(rng, order, layout), draw_extras(rng, order)
    names = [f"{pick(rng, 'EX|FL-|S25-')}{rng.randint(10_000, 99_999)}"]
    if layout.shape == "samples":
        form = pick(rng, "Tank {}|Tank {}P|Sample {}|EX-4410{}")
        names = [form.format(number + 1) for number in range(rng.randint(2, 3))]
    samples = tuple(
        draw_sample(rng, order, name, extras, fails=rng.random() < _FAILING_SHARE) for name in names
    )

    title = pick(rng, "Fuel Analysis Report|Certificate of Analysis|BUNKER FUEL TEST REPORT|Test Report")
    title += f" - ISO 8217:{order.edition}" if layout.edition_in == "title" else ""
    blocks: list[Block] = [_LABORATORY, Text(title, bold=True, scale=1.25)]
    blocks += [particulars_table(rng, style, particulars, samples), *result_tables(style, samples)]
    if layout.edition_in == "note":
        note = pick(rng, "Note: results are compared with {}.|Specification limits are those of {}.")
        blocks.append(Text(note.format(f"ISO 8217:{order.edition}"), scale=0.9))
    if layout.advice:
        blocks += _advice(rng, style, samples[0])
    if layout.history != "none":
        blocks.append(history_table(rng, style, date.fromisoformat(particulars["delivery_date"])))
    return LabReport(
        specification=f"ISO 8217:{order.edition} {order.grade}",
        ordered_sulphur=order.sulphur,
        particulars=particulars,
        samples=samples,
        layout=layout,
        blocks=tuple(blocks),
        header=f"{_LABORATORY.text} - Job {rng.randint(100_000, 999_999)} - {particulars['vessel']}",
        footer="The results relate only to the items tested. Form 12, revision 3.",
    )


def ordinary_page(number: int) -> list[Block]:
    """Return one sample's report in the default layout. Every number gives the same laboratory's wording."""
    rng = Random(number)
    order = Order(edition=2017, grade="RMG 380", sulphur="0.50")
    style = draw_style(Random(3), order, Layout())
    samples = (draw_sample(rng, order, f"EX-{number:05}", [], fails=rng.random() < _FAILING_SHARE),)
    particulars = particulars_table(Random(3), style, draw_particulars(rng), samples)
    return [_LABORATORY, Text("Fuel Analysis Report", bold=True), particulars, *result_tables(style, samples)]


def _advice(rng: Random, style: Style, sample: Sample) -> list[Block]:
    """Return advice whose sentences name characteristics and hold figures, but are not results."""
    sentences = [
        f"Pour point permitting, keep the tanks at {int(sample.results['pour_point']) + 10} °C or warmer.",
        f"Water should be drained from the settling tank every {rng.choice([4, 8, 12])} hours.",
        "Flash point below 60 °C must be reported to the flag state.",
        f"Sulphur above {style.decimals('0.10')} % m/m needs a scrubber in an emission control area.",
    ]
    if style.order.distillate:
        sentences.append("Viscosity at the engine inlet should stay above 2 cSt, so cool the fuel to 35 °C.")
    else:
        sentences.append(f"Viscosity of 12 cSt at injection needs about {rng.randint(115, 140)} °C.")
        sentences.append("Al + Si should be brought below 15 mg/kg at the engine inlet: separate at 98 °C.")
    chosen = rng.sample(sentences, rng.randint(2, 4))
    paragraphs = chosen if rng.random() < 0.5 else [" ".join(chosen)]
    return [Text(pick(rng, "Operational Advice|Comments|Remarks"), bold=True), *map(Text, paragraphs)]
