"""The entries that Swagger UI offers to store. Their figures are illustrative, and from no standard."""

from app.platform.openapi import examples

SPECIFICATIONS = examples(
    contract=(
        "RMG 380, with tighter sulphur and cat fines",
        {
            "name": "Fleet RMG 380",
            "based_on": "ISO 8217:2017 RMG 380",
            "limits": [
                {"characteristic": "sulphur", "max": "0.47"},
                {"characteristic": "Al+Si", "max": "40"},
            ],
        },
    )
)
METHODS = examples(
    method=(
        "A sulphur method (illustrative figures)",
        {
            "name": "Example XRF:2026",
            "source": "Illustrative figures, from no standard.",
            "precision": [
                {
                    "characteristic": "sulphur",
                    "resolution": "0.01",
                    "bands": [{"from": "0.05", "to": "5", "r": {"factor": "0.05"}, "R": {"factor": "0.2"}}],
                }
            ],
        },
    )
)
CHARACTERISTICS = examples(
    characteristic=(
        "Something that ISO 8217 does not limit",
        {"name": "Styrene", "unit": "mg/kg", "possible_min": "0", "aliases": ["Vinylbenzene"]},
    )
)
