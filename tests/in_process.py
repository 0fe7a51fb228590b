"""The service inside the test's own process, so that the test can move its clock."""

from contextlib import contextmanager
from datetime import timedelta

from fastapi.testclient import TestClient

from app.main import create_app
from app.platform import clock
from app.platform.settings import Settings
from harness.servers import OPERATOR_KEY


class InProcess:
    """Stands in for a `Server`."""

    def __init__(self, app):
        self.app, self.time = app, clock.now()

    def client(self, key=None):
        return TestClient(self.app, headers={"Authorization": f"Bearer {key}"} if key else {})

    def wait(self, **span):
        self.time += timedelta(**span)


@contextmanager
def in_process(url, **settings):
    app = create_app(
        Settings(database_url=url, admin_key=OPERATOR_KEY, send_webhooks=False, log_level="error", **settings)
    )
    service = InProcess(app)
    with clock.using(lambda: service.time), TestClient(app):
        yield service
