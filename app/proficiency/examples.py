"""The requests that Swagger UI offers to try. The results are illustrative."""

from app.platform.openapi import examples

_VALUES = ("19.8", "20.1", "20.4", "20.9", "21.3", "22.0", "24.6", "31", "<50")
_RESULTS = [{"laboratory": f"L{n:03}", "value": value} for n, value in enumerate(_VALUES, start=1)]
_SCORING = {
    "assigned_value": {"value": "20.5", "uncertainty": "1.1", "coverage_factor": "2"},
    "sigma_pt": "1.63",
}
_SAMPLE = {"name": "A", "characteristic": "sulphur", "unit": "mg/kg", **_SCORING}

ANALYSES = examples(
    reference=(
        "Sulphur in mg/kg, against a reference value",
        _SCORING
        | {
            "uncertainty_range": {"min": "0.5", "max": "2.0"},
            "results": [
                each | {"uncertainty": "2.4", "coverage_factor": "2", "technique": "UVF"} for each in _RESULTS
            ],
        },
    ),
    consensus=("Against the laboratories' own consensus", {"results": _RESULTS}),
)
ROUNDS = examples(
    sulphur=(
        "One sample with a reference value",
        {
            "programme": "Sulphur in petrol",
            "name": "Round 1",
            "deadline": "2099-03-31T17:00:00Z",
            "samples": [_SAMPLE],
        },
    )
)
SAMPLES = examples(sigma=("With another sigma_pt", _SAMPLE | {"sigma_pt": "1.8"}))
ENROLMENTS = examples(
    by_name=("With no account (otherwise, give `organisation`)", {"name": "Example Laboratory"})
)
OWN_RESULTS = examples(
    one=("One result", {"results": [{"value": "20.9", "uncertainty": "2.4", "coverage_factor": "2"}]})
)
ENTRIES = examples(several=("Nine laboratories", {"results": _RESULTS}))
DEADLINES = examples(later=("A later deadline", {"deadline": "2099-04-30T17:00:00Z"}))
PUBLICATIONS = examples(now=("Now, whatever the deadline", {"early": True}))
DISCLOSURES = examples(sulphur=("Sulphur", {"characteristic": "sulphur"}))
_PAIRS = "20.4 20.7, 20.1 20.5, 20.9 20.6, 20.3 20.2, 20.8 21.0, 20.5 20.2, 20.0 20.4, 20.6 20.9, 20.7 20.3, 20.2 20.5"
_ITEMS = [
    {"item": f"Bottle {n}", "values": pair.split()} for n, pair in enumerate(_PAIRS.split(", "), start=1)
]
_KEPT = ((0, "20.5"), (0, "20.3"), (30, "20.6"), (60, "20.2"), (90, "20.5"), (180, "20.4"))
HOMOGENEITY = examples(bottles=("Ten bottles, each tested twice", {"items": _ITEMS, "sigma_pt": "1.63"}))
STABILITY = examples(
    storage=(
        "Half a year in storage",
        {"results": [{"day": day, "value": value} for day, value in _KEPT], "shelf_life_days": 90},
    )
)
REFERENCE_VALUES = examples(
    sulphur=("Sulphur in mg/kg", {"value": "20.5", "characterisation": "0.29", "homogeneity": "0.47"})
)
