import pytest
from hypothesis import HealthCheck, settings

from app.platform.database import Database
from app.platform.migrate import migrate
from harness.corpus import built_in_catalogue
from harness.databases import BACKENDS, temporary_database
from harness.servers import OPERATOR_KEY, Server
from tests.in_process import in_process
from tests.support import enrol

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", params=BACKENDS)
def backend(request):
    return request.param


@pytest.fixture(scope="session")
def shared_url(backend):
    with temporary_database(backend) as url:
        yield url


@pytest.fixture(scope="session")
def server(shared_url):
    with Server(database_url=shared_url) as running:
        yield running


@pytest.fixture(scope="session")
def api(server):
    """A caller with no key."""
    with server.client() as client:
        yield client


@pytest.fixture(scope="session")
def operator(server):
    with server.client(OPERATOR_KEY) as client:
        yield client


@pytest.fixture
def organisation(server):
    """Makes a new organisation and returns its client, which has an `id` and a `key`."""
    made = []

    def make(name="An organisation"):
        made.append(enrol(server, name))
        return made[-1]

    yield make
    for client in made:
        client.close()


@pytest.fixture
def ours(organisation):
    return organisation("Our Shipping")


@pytest.fixture
def theirs(organisation):
    return organisation("Their Bunkers")


@pytest.fixture
def empty_url(backend):
    with temporary_database(backend) as url:
        yield url


@pytest.fixture
def timed(empty_url):
    """A service whose clock stands still until the test calls `wait`."""
    with in_process(empty_url) as service:
        yield service


@pytest.fixture
def database(empty_url):
    opened = Database(empty_url)
    migrate(opened)
    yield opened
    opened.close()


@pytest.fixture(scope="session")
def catalogue():
    return built_in_catalogue()
