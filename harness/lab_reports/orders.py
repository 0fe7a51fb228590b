"""The fuel that was ordered, and its limits as a report prints them."""

from dataclasses import dataclass
from random import Random

__all__ = ["Order", "draw_order"]

# Copied from seed/specifications. These limits are the same in the three editions. Pour points are winter's.
_MAXIMA = """
                         DMA    DMB    RMD_80  RME_180  RMG_180  RMG_380  RMK_500
viscosity_40             6.000  11.00  -       -        -        -        -
viscosity_50             -      -      80.00   180.0    180.0    380.0    500.0
density_15               890.0  900.0  975.0   991.0    991.0    991.0    1010.0
ccai                     -      -      860     860      870      870      870
hydrogen_sulphide        2.00   2.00   2.00    2.00     2.00     2.00     2.00
acid_number              0.5    0.5    2.5     2.5      2.5      2.5      2.5
total_sediment_aged      -      -      0.10    0.10     0.10     0.10     0.10
total_sediment_existent  -      0.10   -       -        -        -        -
oxidation_stability      25     25     -       -        -        -        -
carbon_residue_10        0.30   -      -       -        -        -        -
carbon_residue           -      0.30   14.00   15.00    18.00    18.00    20.00
pour_point               -6     0      30      30       30       30       30
water                    -      0.30   0.50    0.50     0.50     0.50     0.50
ash                      0.010  0.010  0.070   0.070    0.100    0.100    0.150
lubricity                520    520    -       -        -        -        -
vanadium                 -      -      150     150      350      350      450
sodium                   -      -      100     50       100      100      100
aluminium_plus_silicon   -      -      40      50       60       60       60
calcium                  -      -      30      30       30       30       30
zinc                     -      -      15      15       15       15       15
phosphorus               -      -      15      15       15       15       15
"""
_MINIMA = {
    "DMA": {"viscosity_40": "2.000", "cetane_index": "40"},
    "DMB": {"viscosity_40": "2.000", "cetane_index": "35"},
}
_SULPHUR = {"DMA": ["0.10"], "DMB": ["0.10", "0.50"], "RMD 80": ["0.10", "0.50"]}


@dataclass(frozen=True)
class Order:
    edition: int
    grade: str
    sulphur: str

    @property
    def distillate(self) -> bool:
        return self.grade.startswith("D")

    @property
    def minima(self) -> dict[str, str]:
        return {"flash_point": "60.0", **_MINIMA.get(self.grade, {})}

    @property
    def maxima(self) -> dict[str, str]:
        grades, *rows = map(str.split, _MAXIMA.strip().splitlines())
        column = 1 + grades.index(self.grade.replace(" ", "_"))
        return {row[0]: row[column] for row in rows if row[column] != "-"} | {"sulphur": self.sulphur}


def draw_order(rng: Random) -> Order:
    grades = ["DMA", "DMB", "RMD 80", "RME 180", "RMG 180", "RMG 380", "RMK 500"]
    [grade] = rng.choices(grades, [4, 2, 1, 2, 1, 7, 2])
    sulphur = rng.choice(_SULPHUR.get(grade, ["0.50", "0.50", "3.50"]))
    return Order(edition=rng.choice([2010, 2012, 2017, 2017]), grade=grade, sulphur=sulphur)
