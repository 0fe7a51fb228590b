from dataclasses import asdict
from decimal import Decimal

from hypothesis import assume, given
from hypothesis import strategies as st

from app.engine.memory import forget, forgetful
from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate
from tests.engine.support import encoded
from tests.support import RMG_380, example, lines

RANK = {"meets": 0, "undetermined": 1, "fails": 2}
RANGES = {
    "sulphur": ("0.40", "0.60"),
    "viscosity_50": ("350", "410"),
    "density_15": ("989", "993"),
    "flash_point": ("54", "66"),
    "pour_point": ("20", "40"),
    "aluminium": ("20", "45"),
    "silicon": ("20", "45"),
    "calcium": ("25", "40"),
    "zinc": ("10", "20"),
}
parties = st.sampled_from(["recipient", "supplier"])
values = {name: st.decimals(*ends, places=4) for name, ends in RANGES.items()}


def judge(catalogue, results, **options):
    request = {"specification": RMG_380, "sulphur_area": "global", "results": lines(results)} | options
    return evaluate(catalogue, EvaluationRequest.model_validate(request))


def outcomes(evaluation):
    return [(each.characteristic, each.value, each.verdict, each.zone) for each in evaluation.findings]


@given(st.fixed_dictionaries(values), st.sampled_from(list(RANGES)), st.decimals(0, "0.1", places=4), parties)
def test_a_worse_result_never_gets_a_better_verdict(catalogue, results, name, share, party):
    worse = results | {name: results[name] * (1 - share if name == "flash_point" else 1 + share)}
    before, after = (judge(catalogue, each, party=party) for each in (results, worse))
    for first, second in zip(before.findings, after.findings, strict=True):
        if (name, first.characteristic) != ("viscosity_50", "ccai"):  # CCAI falls as viscosity rises
            assert RANK[second.verdict] >= RANK[first.verdict]


@given(st.fixed_dictionaries(values))
def test_the_supplier_never_fares_better_than_the_recipient(catalogue, results):
    assert (
        RANK[judge(catalogue, results, party="supplier").verdict] >= RANK[judge(catalogue, results).verdict]
    )


@given(st.fixed_dictionaries(values), parties)
def test_an_equivalent_unit_changes_nothing(catalogue, results, party):
    converted = results | {
        "sulphur": {"value": results["sulphur"] * 10_000, "unit": "mg/kg"},
        "density_15": {"value": results["density_15"] / 1000, "unit": "kg/l"},
        "flash_point": {"value": results["flash_point"] * Decimal("1.8") + 32, "unit": "°F"},
        "calcium": {"value": results["calcium"] / 10_000, "unit": "% m/m"},
    }
    assert outcomes(judge(catalogue, converted, party=party)) == outcomes(
        judge(catalogue, results, party=party)
    )


@given(st.permutations(example("rmg-380.json")["results"]))
def test_the_order_of_results_changes_nothing(catalogue, shuffled):
    report = example("rmg-380.json")
    first, second = (
        evaluate(catalogue, EvaluationRequest.model_validate(report | {"results": each}))
        for each in (report["results"], shuffled)
    )
    assert asdict(first) | {"not_judged": []} == asdict(second) | {"not_judged": []}


@given(
    st.lists(st.decimals("0.45", "0.55", places=2), min_size=2, max_size=7), st.randoms(use_true_random=False)
)
def test_the_order_of_repeats_changes_nothing(catalogue, repeats, random):
    shuffled = random.sample(repeats, len(repeats))
    assert outcomes(judge(catalogue, {"sulphur": repeats})) == outcomes(
        judge(catalogue, {"sulphur": shuffled})
    )


@given(values["sulphur"], st.decimals("0.0001", "0.2", places=4), st.sampled_from("<>"), parties)
def test_a_bound_that_decides_agrees_with_every_value_that_it_allows(catalogue, end, gap, sign, party):
    bounded = judge(catalogue, {"sulphur": f"{sign}{end}"}, party=party).verdict
    allowed = end - gap if sign == "<" else end + gap
    assume(round(allowed, 2) != end)  # a laboratory that wrote '<0.50' did not find what it reports as 0.50
    exact = judge(catalogue, {"sulphur": allowed}, party=party).verdict
    assert bounded in ("undetermined", exact)


FAR_PAST = [
    ("sulphur", "1.5", "% m/m"),
    ("sulphur", "15000", "ppm"),
    ("flash_point", "35", "C"),
    ("flash_point", "95", "F"),
    ("density_15", "1.02", "kg/l"),
    ("Density at 20 °C", "1015", "kg/m3"),
    ("API gravity", "6", None),
    ("Specific gravity", "1.03", None),
    ("water", "3", "% V/V"),
    ("water", "30000", "mg/kg"),
    ("Viscosity at 80 °C", "900", "cSt"),
    ("TSE", "1.0", None),
    ("silicon", "400", None),
    ("FAME", "30", None),
]
METHODS = [None, "in-house", "ISO 8754 (mod)", "ASTM D92", "IP 501 / IP 470", "ASTM D5453", "ISO 14597"]


@st.composite
def bad_lines(draw):
    name, value, unit = draw(st.sampled_from(FAR_PAST))
    further = "<" if name in ("flash_point", "API gravity") else ">"
    written = draw(st.sampled_from([value, further + value, [value, value]]))
    return {
        name: {
            "values" if isinstance(written, list) else "value": written,
            "unit": unit,
            "method": draw(st.sampled_from(METHODS)),
        }
    }


@given(bad_lines(), parties)
def test_a_result_far_past_a_limit_never_meets_by_any_method_unit_or_related_test(catalogue, line, party):
    assert judge(catalogue, {"ash": "0.01"} | line, party=party).verdict != "meets"


@given(st.fixed_dictionaries({}, optional=values), bad_lines(), parties)
def test_adding_a_bad_result_never_improves_a_verdict(catalogue, results, line, party):
    results = {"ash": "0.01"} | {name: value for name, value in results.items() if name not in line}
    before, after = (judge(catalogue, each, party=party).verdict for each in (results, results | line))
    assert RANK[after] >= RANK[before]


@given(st.fixed_dictionaries(values), bad_lines(), parties)
def test_answers_are_the_same_to_the_byte_without_the_caches(catalogue, results, line, party):
    request = {"specification": RMG_380, "party": party, "results": lines(results | line)}
    encoded(catalogue, request)
    warm = encoded(catalogue, request)
    forget()
    emptied = encoded(catalogue, request)
    with forgetful():
        assert encoded(catalogue, request) == emptied == warm
