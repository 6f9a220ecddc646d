from tests.holiday.test_guardians_addresses import with_second_guardian
from tests.holiday.test_own_data import SURE, end_the_season
from tests.promises.steps import delivered
from tests.support import deliver_all, words_on


def test_a_guardian_who_asks_for_erasure_does_not_read_of_it_as_of_somebody_else(live):
    first, second = with_second_guardian(live)
    end_the_season()
    deliver_all()
    own = words_on(second.post(first.page("my_data"), SURE, follow=True))
    assert ("You have asked" in own, "Asked for by" in own) == (True, False)
    assert list(delivered()) == ["ayse"]
    assert "You have asked" in words_on(second.get(first.page("answer")))
    assert "A guardian has asked" in words_on(first.get(first.page("answer")))
