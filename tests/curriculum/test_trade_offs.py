from django.urls import reverse

from apps.curriculum.models import Course
from apps.jobs.tasks import work_through
from apps.rounds.models import Plan
from tests.curriculum.degree import pair_page
from tests.support import words_on


def test_each_trade_off_is_a_plan_that_opens_without_crowding_the_list(degree, staff):
    """Even terms put Optics or Latin into term 2, yet both are nearer to school in term 1."""
    Course.objects.filter(code="L").update(elective="")
    staff.post(pair_page(degree, "O"), {"staff": "9"})
    staff.post(pair_page(degree, "L"), {"staff": "9"})
    page = reverse("curriculum:trade_offs", args=[degree.pk])
    assert "Find the trade-offs" in words_on(staff.get(page))

    staff.post(page)
    work_through("runs")

    best, uneven = Plan.objects.get(variant=""), Plan.objects.get(variant="frontier-2")
    assert f'href="{uneven.get_absolute_url()}"' in staff.get(page).text
    assert "Credits in a term 3 to 9" in words_on(staff.get(uneven.get_absolute_url()))
    assert [line[0].plan for line in staff.get(reverse("plans", args=[degree.pk])).context["lines"]] == [best]
    report = staff.get(reverse("download", args=[degree.pk, best.pk, "report.html"]))
    assert "Trade-off 2" in words_on(report)
