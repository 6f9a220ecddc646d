import pytest
from django.conf import settings

from tests.privacy.marked import MarkedRound
from tests.traces import traces_of


@pytest.mark.parametrize("kind", settings.KINDS)
def test_every_mark_is_stored_and_every_participant_has_some(organisation, owner, kind):
    marked = MarkedRound(organisation, owner, kind)
    values = [mark.value for mark in marked.marks]
    assert sorted(traces_of(values)) == sorted(values)
    assert len(marked.participants) >= 2
    assert {mark.subject for mark in marked.marks} - {""} == {each.subject for each in marked.participants}
