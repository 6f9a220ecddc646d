"""What teaching adds to the API of every round."""

from apps.api.endpoints import Route
from apps.api.resources.participants import RESULT, WISHES
from apps.teaching.api import claims, loads, professors

ROUTES: list[Route] = [
    (WISHES, professors.Wishes, "wishes"),
    (RESULT, professors.Result, "result"),
    ("participants/<str:subject>/distribution/", professors.Distribution, "distribution"),
    ("participants/<str:subject>/draft/", loads.Draft, "draft"),
    ("plans/<int:plan_id>/loads/", loads.Loads, "loads"),
    ("claims/", claims.Claims, "claims"),
    ("claims/<int:claim_id>/confirm/", claims.Confirm, "confirm_claim"),
    ("claims/<int:claim_id>/decline/", claims.Decline, "decline_claim"),
]
