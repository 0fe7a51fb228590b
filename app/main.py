"""The application: its routes, and what it does as it starts and stops."""

import asyncio
import gc
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline

from app import __version__
from app.accounts import routes as accounts
from app.accounts.access import Gate
from app.batches import routes as batches
from app.catalogue import own_routes
from app.catalogue import routes as catalogue
from app.catalogue.library import Library
from app.catalogue.seed import load_seed
from app.claims import reminders
from app.claims import routes as claims
from app.contract_terms import routes as contract_terms
from app.disputes import notices
from app.disputes import routes as disputes
from app.evaluations import acceptance_routes, limit_routes
from app.evaluations import routes as evaluations
from app.events import routes as events
from app.events.sender import keep_sending
from app.intake.mappings import routes as mappings
from app.leaving import routes as leaving
from app.mail import routes as mail
from app.mail.sender import keep_mailing
from app.platform import health
from app.platform.database import Database
from app.platform.errors import handle_errors
from app.platform.middleware import Observed
from app.platform.migrate import migrate
from app.platform.openapi import describe_problems
from app.platform.settings import Settings
from app.proficiency import file_routes, study_routes, trend_routes
from app.proficiency import routes as proficiency
from app.reports import import_routes
from app.reports import routes as reports
from app.reports.removal import keep_sweeping
from app.reports.sharing import SharedCommits
from app.suppliers import routes as suppliers
from app.web import site
from app.web.swagger import ASSETS, DAILY_TAGS, add_swagger_ui

_DESCRIPTION = """
**Does this fuel meet its specification, given that no test is exact?**

For daily work, use [the pages](./).
Here, open *Judge a laboratory's report*, press **Try it out**, then **Execute**. Every operation comes with an
example that works. Where a verdict cannot be known, it is `undetermined` and says what would settle it.

Calculations are open. To store anything, press **Authorize** and paste your key.
"""
COMPOSERS = {**notices.COMPOSERS, **reminders.COMPOSERS}
_ROUTERS = (
    evaluations.routes,  # the busiest first, since routes are tried in turn
    reports.routes,
    batches.routes,
    batches.review_routes,
    batches.keyed_routes,
    mappings.routes,
    limit_routes.routes,
    acceptance_routes.routes,
    disputes.open_routes,
    disputes.opening_routes,
    disputes.routes,
    disputes.invitation_routes,
    import_routes.routes,
    suppliers.open_routes,
    suppliers.routes,
    claims.open_routes,
    claims.guest_routes,
    claims.routes,
    contract_terms.routes,
    proficiency.open_routes,
    file_routes.open_routes,
    study_routes.routes,
    proficiency.routes,
    file_routes.routes,
    trend_routes.routes,
    events.guest_routes,
    events.routes,
    mail.routes,
    catalogue.routes,
    own_routes.version_routes,
    own_routes.routes,
    accounts.routes,
    accounts.guest_routes,
    leaving.routes,
    health.routes,
    accounts.operator_routes,
)


def create_app(settings: Settings | None = None) -> FastAPI:
    settings = settings or Settings()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        database = app.state.database = Database(settings.database_url, settings.database_connections)
        try:
            migrate(database)
            app.state.gate = Gate(database, settings)
            app.state.shared_commits = SharedCommits(database)
            library = app.state.library = Library(database, load_seed(database))
            background = [
                asyncio.create_task(each) for each in (library.keep_fresh(), keep_sweeping(database))
            ]
            if settings.send_webhooks:
                proxy = settings.webhook_proxy.get_secret_value() if settings.webhook_proxy else None
                background.append(
                    asyncio.create_task(keep_sending(database, settings.webhook_networks, proxy))
                )
            if settings.smtp_url:
                background.append(asyncio.create_task(keep_mailing(database, settings, COMPOSERS)))
            _quieten_the_collector()
            yield
            for task in background:
                task.cancel()
            await asyncio.gather(*background, return_exceptions=True)
        finally:
            database.close()

    app: FastAPI = FastAPIOffline(
        title="fuelverdict",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        static_url=ASSETS,
        openapi_tags=[{"name": name} for name in DAILY_TAGS],
        webhooks=events.calls,
        telemetry={"tracing": False, "metrics": False, "logs": False},  # we keep our own
        separate_input_output_schemas=False,
    )
    # Ahead of Swagger UI's own routes. include_router would match each request twice over.
    app.router.routes[:0] = [route for router in _ROUTERS for route in router.routes]

    app.router.routes += site.routes
    add_swagger_ui(app, settings.root_path)

    app.state.settings = settings
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["*"],
        )
    app.add_middleware(Observed, settings=settings)
    handle_errors(app)
    describe_problems(app)
    return app


def _quieten_the_collector() -> None:
    """What is loaded at start lives for ever, and a request makes many objects but hardly a cycle."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)
