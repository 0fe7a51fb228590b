"""Results whose verdict is certain: all well inside their limits, or just one far outside."""

from dataclasses import dataclass
from math import log10
from random import Random
from typing import Literal

from harness.lab_reports.orders import Order

__all__ = ["Sample", "draw_extras", "draw_sample"]

# A failing result, as a multiple of its maximum. Each is far past tests/data/recipient-limits.csv.
_FAILING = {"viscosity_40": 1.2, "viscosity_50": 1.2, "sulphur": 1.4, "acid_number": 1.8, "water": 2.2}
_FAILING |= {"ash": 2.0, "total_sediment_aged": 2.5, "vanadium": 1.4, "aluminium_plus_silicon": 1.6}
# A passing result, as shares of its maximum, where the usual range would not suit the fuel.
_SHARES = {"viscosity_40": (0.45, 0.8), "viscosity_50": (0.55, 0.9), "sulphur": (0.6, 0.84)}
_SHARES |= {"lubricity": (0.55, 0.8)}
_USUAL_SHARES = (0.12, 0.6)
_TRACES = {"hydrogen_sulphide": "<0.40", "total_sediment_aged": "<0.01", "water": "<0.05", "zinc": "<1"}
_TRACES |= {"phosphorus": "<1", "carbon_residue_10": "<0.10", "acid_number": "<0.1"}
_EXTRA_ELEMENTS = ("iron", "nickel", "potassium", "magnesium", "lead")


@dataclass(frozen=True)
class Sample:
    """One sample's truth. Results are in the catalogue's units, with a decimal point, "<", ">" and "-"."""

    name: str
    results: dict[str, str]
    verdict: Literal["meets", "fails"]
    failing: str | None


def draw_extras(rng: Random, order: Order) -> list[str]:
    """Return some characteristics that the grade does not limit."""
    extras = ["api_gravity", "net_specific_energy", "gross_specific_energy"]
    extras += ["fame"] if order.distillate else _EXTRA_ELEMENTS
    return [extra for extra in extras if rng.random() < 0.45]


def draw_sample(rng: Random, order: Order, name: str, extras: list[str], *, fails: bool) -> Sample:
    """Return a result for everything that the grade limits, and for the extras."""
    maxima = order.maxima
    candidates = [key for key in _FAILING if key in maxima] + ["sulphur", "flash_point", "pour_point"]
    if order.grade in ("DMA", "DMB", "RMG 380"):  # in the others, too high a density would fail CCAI too
        candidates.append("density_15")
    failing = rng.choice(candidates) if fails else None

    results = {}
    for key, limit in maxima.items():
        low, high = _SHARES.get(key, _USUAL_SHARES)
        share = _FAILING[key] * rng.uniform(1, 1.2) if key == failing and key in _FAILING else None
        results[key] = f"{float(limit) * (share or rng.uniform(low, high)):.{len(limit.partition('.')[2])}f}"
        if key in _TRACES and key != failing and rng.random() < 0.4:
            results[key] = _TRACES[key]

    flash_point = rng.choice([">70", ">70.0", f"{rng.randint(136, 190) / 2:.1f}"])
    results["flash_point"] = f"{rng.randint(90, 102) / 2:.1f}" if failing == "flash_point" else flash_point
    steps = rng.randint(6, 7) if failing == "pour_point" else -rng.randint(2, 7)  # 18 °C fails in summer too
    pour_point = int(maxima["pour_point"]) + 3 * steps
    results["pour_point"] = str(pour_point)

    too_dense = float(maxima["density_15"]) + rng.uniform(4, 6)
    density = float(maxima["density_15"]) - rng.uniform(4, 35)
    if order.distillate:
        density = too_dense if failing == "density_15" else density
        results["cetane_index"] = str(rng.randint(45, 56))
        results |= {"cloud_point": str(pour_point + rng.randint(5, 8)), "cfpp": str(pour_point + 3)}
    else:
        ccai_offset = 81 + 141 * log10(log10(float(results["viscosity_50"]) + 0.85))
        density = min(density, float(maxima["ccai"]) - rng.uniform(10, 20) + ccai_offset)
        density = round(too_dense if failing == "density_15" else density, 1)
        results["ccai"] = f"{density - ccai_offset:.0f}"
        cat_fines = int(results["aluminium_plus_silicon"])
        aluminium = round(cat_fines * rng.uniform(0.35, 0.6))
        results |= {"aluminium": str(aluminium), "silicon": str(cat_fines - aluminium)}
    results["density_15"] = f"{density:.1f}"

    # The energies are only plausible: nothing judges them.
    net_energy = 46.704 - 8.802e-6 * density**2 + 3.167e-3 * density - 0.32 * float(results["sulphur"])
    unlimited = {key: str(rng.randint(1, 30)) for key in _EXTRA_ELEMENTS} | {
        "api_gravity": f"{141.5 * 999.5 / density - 131.5:.1f}",
        "net_specific_energy": f"{net_energy:.2f}",
        "gross_specific_energy": f"{net_energy * 1.06:.2f}",
        "fame": "<0.1",
    }
    results |= {key: unlimited[key] for key in extras}
    return Sample(name=name, results=results, verdict="fails" if fails else "meets", failing=failing)
