"""How laboratories spell each characteristic, its unit and its method. ^{x} is a superscript."""

from dataclasses import dataclass
from random import Random

__all__ = ["Spelling", "draw_spellings", "pick"]

_UNITS = {
    "viscosity": "mm2/s|mm²/s|mm^{2}/s|cSt",
    "density": "kg/m3|kg/m3|kg/m³|kg/m³|kg/m^{3}|kg/m^{3}|kg/l|g/cm3",
    "mass": "% m/m|% (m/m)|%wt|% mass|mass %|% by mass",
    "volume": "% V/V|%v/v|% vol|% (V/V)",
    "degrees": "°C|°C|degC|^{o}C",
    "trace": "mg/kg|mg/kg|ppm",
    "acid": "mg KOH/g|mgKOH/g",
    "gum": "g/m3|g/m³",
    "scar": "µm|um",
    "energy": "MJ/kg",
    "none": "|-",
}
_DEGREES = "°C|°C| °C|C| Deg C|^{o}C|^{o}C|oC"
# Identifier; kind of unit; names, where * is the degree sign; methods. In the order of a report.
_LINES = """
density_15; density; Density @ 15*|Density at 15*|Density 15*; ISO 12185|ISO 3675|ISO 3675 / 12185|ASTM D4052
viscosity_50; viscosity; K Viscosity at 50*|Viscosity (50*)|Kinematic Viscosity @ 50*; ISO 3104|ASTM D445
viscosity_40; viscosity; K Viscosity at 40*|Viscosity (40*)|Kinematic Viscosity @ 40*; ISO 3104|IP 71
sulphur; mass; Sulphur|Sulfur|Sulphur Content|Sulphur (S)|Sulfur, Total; ISO 8754|ISO 8754:03|ASTM D4294
flash_point; degrees; Flash Point|Flash Pt|Flashpoint|Flash Point PMCC; ISO 2719|ASTM D93|IP 34
pour_point; degrees; Pour Point|Pour Pt|Pour Point (upper); ISO 3016|ASTM D97
cloud_point; degrees; Cloud Point|Cloud Pt; ISO 3015|ASTM D2500
cfpp; degrees; CFPP|Cold Filter Plugging Point; IP 309
water; volume; Water|Water Content|Water by distillation; ISO 3733|ASTM D95
carbon_residue; mass; MCR|Micro Carbon Residue|Carbon Residue Micro Method; ISO 10370|ASTM D4530
carbon_residue_10; mass; MCR 10%|Micro Carbon Residue on 10% residue; ISO 10370|ASTM D4530
total_sediment_aged; mass; TSP|Total Sediment Potential|Total Sediment Aged|Potential total sediment; ISO 10307-2|IP 390
total_sediment_existent; mass; TSE|Total Sediment by Hot Filtration; ISO 10307-1|IP 375
ash; mass; Ash|Ash Content; ISO 6245|ASTM D482
acid_number; acid; Acid Number|TAN|Total Acid Number; ASTM D664|ASTM D 664|IP 177
hydrogen_sulphide; trace; Hydrogen Sulphide|Hydrogen Sulfide|H2S; IP 570
oxidation_stability; gum; Oxidation Stability; ISO 12205|ASTM D2274
lubricity; scar; Lubricity at 60*|Lubricity, corrected wear scar diameter|HFRR; ISO 12156-1
fame; volume; FAME|FAME Content; IP 579
aluminium_plus_silicon; trace; Al+Si|Al + Si|Aluminum + Silicon|Aluminium plus Silicon|Catfines; IP 501|IP 501/470
ccai; none; CCAI|CCAI (Ignition Quality)|Calculated Carbon Aromaticity Index; Calculated|ISO 8217|-
cetane_index; none; Cetane Index|CCI|Calculated Cetane Index; ISO 4264
api_gravity; none; API Gravity; Calculated|-
net_specific_energy; energy; Net Specific Energy|Net Calorific Value; Calculated|ISO 8217
gross_specific_energy; energy; Gross Specific Energy; Calculated|ISO 8217
"""
_ELEMENTS = "vanadium V|sodium Na|aluminium Al|silicon Si|calcium Ca|zinc Zn|phosphorus P|iron Fe|nickel Ni"
_ELEMENTS += "|potassium K|magnesium Mg|lead Pb"


@dataclass(frozen=True)
class Spelling:
    name: str
    unit: str
    method: str
    section: str


def pick(rng: Random, choices: str) -> str:
    """Return one of the choices, which are separated by "|"."""
    return rng.choice(choices.split("|"))


def draw_spellings(rng: Random) -> dict[str, Spelling]:
    """Return one laboratory's spelling of every characteristic, in the order of its report."""
    units = {kind: pick(rng, choices) for kind, choices in _UNITS.items()}
    degrees, iso = pick(rng, _DEGREES), pick(rng, "ISO |ISO |ISO |ISO|EN ISO ")
    element_form = pick(rng, "{name}|{name}|{name}|{name} ({symbol})|{symbol}")
    element_method = pick(rng, "IP 501|IP 501|IP501")
    spellings, section = {}, "Physical and Chemical Properties"
    for line in _LINES.strip().splitlines():
        key, kind, names, methods = line.split("; ")
        if key == "aluminium_plus_silicon":
            section = pick(rng, "Elements|Metals|Elemental Analysis")
            for element, symbol in map(str.split, _ELEMENTS.split("|")):
                name = element_form.format(name=element.title(), symbol=symbol)
                spellings[element] = Spelling(name, units["trace"], element_method, section)
        elif key == "ccai":
            section = "Calculated Values"
        name, method = pick(rng, names).replace("*", degrees), pick(rng, methods).replace("ISO ", iso)
        spellings[key] = Spelling(name, units[kind], method, section)
    return spellings
