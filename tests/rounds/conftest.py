import pytest

from apps.accounts.services import add_member
from apps.rounds.models import Role
from apps.rounds.tables.services import fill
from apps.sheets.dataset import Dataset
from tests.rounds.programme import BEST, TABLES
from tests.support import planned, round_with


@pytest.fixture
def round(organisation):
    round = round_with(organisation, "holiday", **TABLES)
    fill(round=round, dataset=Dataset(settings={"objective": "preferences", "at_least": "0"}))
    return round


@pytest.fixture
def plan(round):
    return planned(round, BEST)


@pytest.fixture
def planner(round, signed_in):
    """The browser of somebody who may plan this round, and is no owner."""
    membership = add_member(organisation=round.organisation, email="pia@example.org")
    Role.objects.create(round=round, membership=membership, name="planner")
    return signed_in(membership.user)
