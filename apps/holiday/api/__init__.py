"""What a holiday pass adds to the API of every round."""

from apps.api.endpoints import Route
from apps.api.resources.participants import RESULT, WISHES
from apps.holiday.api import children, payments, places, season, wishes

ROUTES: list[Route] = [
    (WISHES, wishes.Wishes, "wishes"),
    (RESULT, places.Result, "result"),
    ("participants/<str:subject>/children/", children.Children, "children"),
    ("participants/<str:subject>/children/<path:row_id>/options/", wishes.Options, "options"),
    ("participants/<str:subject>/children/<path:row_id>/places/", places.Places, "places"),
    ("participants/<str:subject>/children/<path:row_id>/", children.OneChild, "child"),
    ("participants/<str:subject>/bill/", payments.OneBill, "bill"),
    ("participants/<str:subject>/payments/", payments.Payments, "payments"),
    ("participants/<str:subject>/payments/<int:payment_id>/", payments.OnePayment, "payment"),
    ("bills/", payments.Bills, "bills"),
    ("erased-bills/", payments.ErasedBills, "erased_bills"),
    ("ledger/", payments.Ledger, "ledger"),
    ("season/", season.OneSeason, "season"),
    ("questions/", season.Questions, "questions"),
    ("cancellations/", season.Cancellations, "cancellations"),
]
