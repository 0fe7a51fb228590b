"""The requests that Swagger UI offers to try."""

from app.platform.openapi import examples

__all__ = ["AMENDMENTS", "ANSWERS", "ASSESSMENTS", "CLAIMS", "COSTS", "DISPUTES", "NOTICES", "OUTCOMES"]

_DELIVERY = {
    "tonnes": "1200",
    "density": "975.0",
    "measured_by": "volume",
    "price_per_tonne": "560",
    "currency": "USD",
}

ASSESSMENTS = examples(
    short=(
        "Too much water, and a note that overstates the density",
        {
            "specification": "ISO 8217:2017 RMG 380",
            "delivery_date": "2026-11-30",
            "delivery": _DELIVERY,
            "results": [
                {"characteristic": "Density @ 15°C", "value": "971.2"},
                {"characteristic": "Water", "value": "1.20"},
            ],
        },
    )
)
CLAIMS = examples(report=("Put your report's id here", {"report": "rep_...", "delivery": _DELIVERY}))
AMENDMENTS = examples(price=("Add the price", {"delivery": {"price_per_tonne": "560", "currency": "USD"}}))
COSTS = examples(fee=("A fee", {"description": "Laboratory's fee", "amount": "450", "currency": "USD"}))
NOTICES = examples(day=("The day that you sent the letter", {"date": "2026-12-08"}))
ANSWERS = examples(offer=("An offer", {"position": "partly_accepted", "offered": "1500", "currency": "USD"}))
OUTCOMES = examples(settled=("Settled", {"result": "settled", "recovered": "2000", "currency": "USD"}))
DISPUTES = examples(
    invited=("Invite the supplier", {"characteristic": "water", "invite": {"name": "Example Bunkers"}}),
    named=("Put the supplier's id here", {"characteristic": "water", "counterparty": "org_..."}),
)
