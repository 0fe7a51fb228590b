"""How each supplier, port or vessel has fared, counted by the database."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, func, literal_column, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.platform.paging import Page, PageRequest
from app.reports.schemas import ClaimedMoney, Grouping, Quality, ReportFilter, Share, Trouble, Verdicts, Zones
from app.reports.service import conditions
from app.reports.tables import ClaimedRow, ReportRow, TroubleRow

_MOST_TROUBLES = 5
_UNNAMED: ColumnElement[str] = literal_column("''")
_KEYS = {
    "supplier": func.coalesce(ReportRow.supplier_key, _UNNAMED),
    "port": func.coalesce(ReportRow.port_key, _UNNAMED),
    "vessel": func.coalesce(ReportRow.imo_number, ReportRow.vessel_key, _UNNAMED),  # ships are renamed
}
_NAMES: dict[Grouping, ColumnElement[Any]] = {
    "supplier": func.min(ReportRow.supplier),
    "port": func.min(ReportRow.port),
    "vessel": func.coalesce(func.min(ReportRow.vessel), func.min(ReportRow.imo_number)),
}


def quality_by(
    session: Session, caller: Caller, by: Grouping, wanted: ReportFilter, paging: PageRequest
) -> Page[Quality]:
    """The groups with the most reports come first."""
    key, mine = _KEYS[by], list(conditions(caller, wanted))
    counts = [
        func.count().filter(func.coalesce(column, "none") == name).label(name)
        for column, names in (
            (ReportRow.zone, Zones.model_fields),
            (ReportRow.verdict, Verdicts.model_fields),
        )
        for name in names
    ]
    imo_number = func.min(ReportRow.imo_number).label("imo_number")
    query = select(
        key.label("key"), _NAMES[by].label("name"), imo_number, func.count().label("reports"), *counts
    )
    ranked = session.execute(query.where(*mine).group_by(key).order_by(func.count().desc(), key)).mappings()
    groups, cursor = paging.of_listed(ranked)
    shown = [*mine, key.in_([group["key"] for group in groups])]
    troubles, claims = _troubles(session, key, shown), _claims(session, key, shown)

    items = []
    for group in groups:
        total = group["reports"]
        shares = {
            each.name: Share(reports=group[each.name], share=round(group[each.name] / total, 4))
            for each in counts
        }
        items.append(
            Quality(
                name=group["name"],
                imo_number=group["imo_number"] if by == "vessel" else None,
                reports=total,
                zones=Zones.model_validate(shares),
                verdicts=Verdicts.model_validate(shares),
                characteristics=troubles[group["key"]][:_MOST_TROUBLES],
                claims=len(claims[group["key"]]),
                money=_money(claims[group["key"]]),
            )
        )
    return Page(items=items, next_cursor=cursor)


def _troubles(
    session: Session, key: ColumnElement[str], which: Sequence[ColumnElement[bool]]
) -> dict[str, list[Trouble]]:
    grey, beyond = (func.count().filter(TroubleRow.zone == zone) for zone in ("grey", "beyond"))
    query = (
        select(key, TroubleRow.characteristic, grey, beyond)
        .join_from(ReportRow, TroubleRow)
        .where(*which)
        .group_by(key, TroubleRow.characteristic)
        .order_by(func.count().desc(), TroubleRow.characteristic)
    )
    found = defaultdict(list)
    for group, characteristic, in_grey, in_beyond in session.execute(query):
        found[group].append(Trouble(characteristic=characteristic, grey=in_grey, beyond=in_beyond))
    return found


def _claims(
    session: Session, key: ColumnElement[str], which: Sequence[ColumnElement[bool]]
) -> dict[str, list[ClaimedRow]]:
    found = defaultdict(list)
    for group, claim in session.execute(
        select(key, ClaimedRow).join_from(ClaimedRow, ReportRow).where(*which)
    ):
        found[group].append(claim)
    return found


def _money(claims: Sequence[ClaimedRow]) -> list[ClaimedMoney]:
    return [
        ClaimedMoney(
            currency=currency,
            claimed=f"{sum(Decimal(each.claimed) for each in claims if each.currency == currency):.2f}",
            recovered=f"{sum(Decimal(each.recovered) for each in claims if each.currency == currency):.2f}",
        )
        for currency in sorted({each.currency for each in claims if each.currency})
    ]
