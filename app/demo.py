"""Made-up records to look around in. Every name says that it is an example, and no figure is a real test's."""

from datetime import timedelta
from random import Random

from sqlalchemy.orm import Session

from app.accounts import keys
from app.accounts.keys import Caller
from app.accounts.schemas import NewOrganisation
from app.accounts.service import create_organisation
from app.accounts.tables import OPERATOR
from app.catalogue.index import Catalogue
from app.claims import disputing
from app.claims import service as claims
from app.claims.schemas import ClaimDispute, NewClaim, NoticeGiven, Outcome
from app.contract_terms.schemas import NewContractTerms
from app.contract_terms.service import save_terms
from app.disputes import actions
from app.disputes.schemas import NewResults
from app.disputes.service import act
from app.platform.clock import today
from app.reports.schemas import NewReport
from app.reports.service import store_report

__all__ = ["fill"]

_SHIP = "Example Ship Management"
_SUPPLIERS = {"Example Bunkers": 0.6, "Made-up Marine Fuels": 1.0, "Imaginary Oil": 1.9}
"""Each with how widely its deliveries scatter."""
_VESSELS = ("Example Trader", "Example Carrier", "Example Voyager", "Example Spirit")
_PORTS = ("Port Example", "Sample Harbour", "Nowhere Roads")
_RESULTS = {
    "viscosity_50": (310, 30, 1),
    "density_15": (975, 4, 1),
    "sulphur": (0.46, 0.015, 2),
    "flash_point": (82, 3, 1),
    "hydrogen_sulphide": (0.8, 0.1, 2),
    "acid_number": (0.7, 0.2, 1),
    "total_sediment_potential": (0.04, 0.02, 2),
    "carbon_residue": (9, 1.5, 2),
    "pour_point": (12, 0, 0),
    "water": (0.2, 0.1, 2),
    "ash": (0.04, 0.01, 3),
    "vanadium": (60, 15, 0),
    "sodium": (25, 8, 0),
    "aluminium": (20, 7, 0),
    "silicon": (24, 7, 0),
    "calcium": (9, 2, 0),
    "zinc": (3, 0.5, 0),
    "phosphorus": (3, 0.5, 0),
}
"""Mean, standard deviation and decimals."""


def fill(session: Session, catalogue: Catalogue) -> dict[str, str]:
    """Add a ship manager's year of reports, with claims and a dispute. Returns a key for it, and for a supplier."""
    ship, supplier = (_organisation(session, name) for name in (_SHIP, "Imaginary Oil"))
    save_terms(session, ship, NewContractTerms(edition="2017", quality_days=30, quantity_days=14))
    random = Random(8217)

    def delivered(days_ago: int, by: str, **results: str) -> str:
        return store_report(session, ship, catalogue, _report(random, days_ago, by, results)).id

    for days_ago in range(360, 65, -5):
        delivered(days_ago, random.choice(list(_SUPPLIERS)))
    delivered(4, "Made-up Marine Fuels", aluminium="38", silicon="44")
    delivered(6, "Example Bunkers", sulphur="0.52")
    claims.open_claim(session, ship, catalogue, NewClaim(report=delivered(9, supplier.name, water="1.20")))
    paid, disputed = (
        claims.open_claim(session, ship, catalogue, NewClaim(report=report)).id
        for report in (
            delivered(55, supplier.name, water="0.95"),
            delivered(20, supplier.name, sulphur="0.57"),
        )
    )
    claims.record_notice(session, ship, paid, NoticeGiven(date=today() - timedelta(50)))
    claims.record_outcome(
        session, ship, paid, Outcome.model_validate({"result": "settled", "recovered": "1200"})
    )
    claims.record_notice(session, ship, disputed, NoticeGiven(date=today() - timedelta(12)))
    request = ClaimDispute(characteristic="sulphur", counterparty=supplier.id)
    dispute = disputing.open_dispute(session, ship, catalogue, disputed, request).id
    act(session, supplier, dispute, actions.accept, None)
    act(session, supplier, dispute, actions.submit_results, NewResults.model_validate({"values": ["0.48"]}))
    return {each.name: keys.issue(session, each.id, "Demonstration")[1] for each in (ship, supplier)}


def _organisation(session: Session, name: str) -> Caller:
    made = create_organisation(session, Caller(OPERATOR, "", 0, False), NewOrganisation(name=name))
    return Caller(made.id, name, 0, False)


def _report(random: Random, days_ago: int, supplier: str, given: dict[str, str]) -> NewReport:
    scatter = 0.3 if given else _SUPPLIERS[supplier]
    drawn = {
        name: f"{max(random.gauss(mean, deviation * scatter), mean / 4):.{decimals}f}"
        for name, (mean, deviation, decimals) in _RESULTS.items()
    }
    note = {
        "tonnes": random.randrange(400, 1600, 50),
        "density": drawn["density_15"],
        "measured_by": "volume",
    }
    return NewReport.model_validate(
        {
            "specification": "ISO 8217:2017 RMG 380",
            "limits": [{"characteristic": "sulphur", "max": "0.50"}],
            "results": [{"characteristic": name, "value": value} for name, value in (drawn | given).items()],
            "sample": f"DEMO-{1000 - days_ago}",
            "vessel": random.choice(_VESSELS),
            "port": random.choice(_PORTS),
            "supplier": supplier,
            "laboratory": "Example Laboratory",
            "delivery_date": today() - timedelta(days_ago),
            "delivery": note | {"price_per_tonne": "560", "currency": "USD"},
        }
    )
