import pytest

from tests.intake.support import Reader


@pytest.fixture(scope="session")
def reader(catalogue):
    return Reader(catalogue)
