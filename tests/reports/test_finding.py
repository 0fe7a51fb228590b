import pytest
from sqlalchemy import select, text

from app.accounts.keys import Caller
from app.accounts.tables import OPERATOR
from app.reports.finding import get_reports, owned_among
from app.reports.schemas import NewReport
from app.reports.service import store_report
from app.reports.tables import ReportRow
from tests.support import RMG_380, lines

OWNER, STRANGER = Caller(OPERATOR, "", 0, False), Caller("org_other", "", 0, False)


def test_reports_asked_for_by_id_go_to_their_owner_alone(database, catalogue):
    request = NewReport.model_validate({"specification": RMG_380, "results": lines({"ash": "0.01"})})
    with database.writing() as session:
        wanted, _ = (store_report(session, OWNER, catalogue, request).id for _ in range(2))
    with database.reading() as session:
        assert list(get_reports(session, OWNER, [wanted, "rep_unknown"])) == [wanted]
        assert get_reports(session, STRANGER, [wanted]) == {}


def test_sqlite_looks_many_ids_up_and_does_not_read_all_the_owners_reports(database):
    if not database.is_sqlite:
        pytest.skip("PostgreSQL plans from its statistics")
    query = select(ReportRow).where(owned_among(OWNER, [f"rep_{n}" for n in range(50)]))
    sql = query.compile(database.engine, compile_kwargs={"literal_binds": True})
    with database.reading() as session:
        assert "(id=?)" in session.execute(text(f"EXPLAIN QUERY PLAN {sql}")).first().detail
