from django.urls import include, path

from apps.teaching.areas import areas
from apps.teaching.views import loads, professors, staff
from apps.teaching.years.leave import leave
from apps.teaching.years.report import years

urlpatterns = [
    path("answer/<str:subject>/", professors.answer, name="answer"),
    path("answer/<str:subject>/ratings/", professors.ratings, name="ratings"),
    path("answer/<str:subject>/details/", professors.details, name="details"),
    path("answer/<str:subject>/classes/", professors.classes, name="classes"),
    path("answer/<str:subject>/distribution/", professors.distribution, name="distribution"),
    path("answer/<str:subject>/draft/", loads.draft, name="draft"),
    path("plans/<int:plan_id>/loads/", loads.replies, name="loads"),
    path("department/", staff.professors, name="professors"),
    path("department/<str:subject>/", staff.department, name="department"),
    path("areas/", areas, name="areas"),
    path("leave/", leave, name="leave"),
    path("years/", years, name="years"),
    path("credits/", staff.claims, name="claims"),
    path("", include("apps.teaching.grid.urls")),
]
