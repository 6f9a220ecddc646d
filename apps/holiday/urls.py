from django.urls import URLPattern, URLResolver, include, path

from apps.holiday.views import (
    bookings,
    companions,
    families,
    organising,
    payments,
    privacy,
    providers,
    register,
    season,
    wishes,
)

_child = [
    path("", bookings.timetable, name="timetable"),
    path("details/", families.edit_child, name="edit_child"),
    path("remove/", families.remove_child, name="remove_child"),
    path("choices/", wishes.choose, name="choose"),
    path("choices/<str:slot>/", wishes.choose_day, name="choose_day"),
    path("together/", companions.together, name="together"),
    path("together/siblings/", companions.siblings, name="siblings"),
    path("together/<str:other>/", companions.companion, name="companion"),
    path("together/requests/<int:pk>/", companions.answer_request, name="answer_request"),
    path("seats/", bookings.seats, name="seats"),
    path("places/<str:occurrence>/", bookings.place, name="place"),
    path("pass.pdf", bookings.holiday_pass, name="pass"),
]

_family: list[URLPattern | URLResolver] = [
    path("", families.home, name="answer"),
    path("summary/", wishes.summary, name="summary"),
    path("guardians/", families.guardians, name="guardians"),
    path("guardians/<int:pk>/remove/", families.remove_guardian, name="remove_guardian"),
    path("bill/", payments.bill, name="bill"),
    path("data/", privacy.my_data, name="my_data"),
    path("data/family.json", privacy.download, name="download_my_data"),
    path("children/add/", families.add_child, name="add_child"),
    path("children/<str:key>/", include(_child)),
]

urlpatterns = [
    path("answer/<str:subject>/", include(_family)),
    path("season/", season.season, name="season"),
    path("season/questions/add/", season.question, name="add_question"),
    path("season/questions/<int:pk>/", season.question, name="question"),
    path("season/pictures/", season.pictures, name="pictures"),
    path("programme/", organising.programme, name="programme"),
    path("programme/move/", season.move, name="move"),
    path("programme/<str:key>/waiting/", organising.waiting_list, name="waiting_list"),
    path("programme/<str:key>/cancel/", organising.cancel, name="cancel"),
    path("families/", register.families, name="families"),
    path("families/paper/", register.paper_form, name="paper_form"),
    path("families/merge/", register.merge, name="merge"),
    path("families/unite/", register.unite, name="unite"),
    path("families/passes.pdf", bookings.passes, name="passes"),
    path("families/write/", organising.write, name="write"),
    path("attendance/", providers.attendance, name="attendance"),
    path("providers/", providers.providers, name="providers"),
    path("payments/", payments.payments, name="payments"),
    path("payments/<int:pk>/take-back/", payments.take_back, name="take_back_payment"),
]
