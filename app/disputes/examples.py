"""The requests that Swagger UI offers to try."""

from app.evaluations.examples import SULPHUR_TERMS
from app.platform.openapi import examples

_TERMS = SULPHUR_TERMS | {"procedure": "astm_d3244"}

ASSESSMENTS = examples(
    agreed=(
        "Two laboratories that agree",
        {"terms": _TERMS, "rounds": [{"supplier": ["0.50"], "recipient": ["0.54"]}]},
    ),
    referee=(
        "All the way to the referee",
        {
            "terms": _TERMS,
            "rounds": [
                {"supplier": ["0.47"], "recipient": ["0.56"]},
                {"supplier": ["0.48"], "recipient": ["0.56"]},
            ],
            "referee": ["0.55"],
        },
    ),
    iso_4259=(
        "ISO 4259, which calls for a retest",
        {
            "terms": _TERMS | {"procedure": "iso_4259"},
            "rounds": [{"supplier": ["0.49"], "recipient": ["0.54"]}],
        },
    ),
)
DISPUTES = examples(
    one_sided=(
        "Against a supplier that is not on the service (otherwise, give `counterparty`)",
        {
            "terms": _TERMS,
            "role": "recipient",
            "counterparty_name": "Example Bunkers",
            "paperwork": {
                "delivery_date": "2026-11-30",
                "notice_date": "2026-12-08",
                "delivery_note_seals": ["A100231"],
            },
        },
    ),
    invited=(
        "Invite a supplier that has no account, with 14 days for each turn",
        {"terms": _TERMS, "role": "recipient", "invite": {"name": "Example Bunkers"}, "response_days": 14},
    ),
)
OTHER_SIDES = examples(
    invited=("Invite a supplier that has no account", {"invite": {"name": "Example Bunkers"}}),
    named=("Put the supplier's id here", {"counterparty": "org_..."}),
)
MORE_TIME = examples(week=("A week", {"days": 7}))
REINVITATIONS = examples(address=("To another address", {"email": "claims@example.com"}))
REDEMPTIONS = examples(token=("Put the link's last part here", {"token": "fv_inv_..."}))
RESULTS = examples(
    own=(
        "Your own result",
        {"values": ["0.54"], "laboratory": "Example Laboratory", "seal_number": "A100231"},
    ),
    other=("The supplier's, in a one-sided record", {"values": ["0.50"], "side": "supplier"}),
)
NOMINATIONS = examples(
    referee=("Put the laboratory's id here", {"organisation": "org_..."}),
    invited=("A laboratory that has no account", {"invite": {"name": "Example Laboratory"}}),
)
REMARKS = examples(note=("With a note", {"note": "As agreed by telephone."}))
