import pytest

from tests.api.clients import api_of
from tests.holiday.conftest import live, round

__all__ = ["live", "round"]


@pytest.fixture
def api(owner, organisation):
    return api_of(owner.memberships.get())
