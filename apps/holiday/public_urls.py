from django.urls import path

from apps.holiday.views import bookings, catalogue, joining, providers

urlpatterns = [
    path("pictures/<slug:token>.jpg", catalogue.picture, name="picture"),
    path("calendars/<slug:token>.ics", bookings.calendar, name="calendar"),
    path("guardians/<slug:token>/", joining.invitation, name="guardian"),
    path("providers/<slug:token>/", providers.own_lists, name="provider"),
    path("<slug:token>/", catalogue.catalogue, name="catalogue"),
    path("<slug:token>/join/", joining.join, name="join"),
    path("<slug:token>/code/", joining.code, name="code"),
]
