from apps.holiday.models.families import ErasedBill, Family, Guardian, Payment
from apps.holiday.models.season import (
    ErasedPlaces,
    FriendRequest,
    Picture,
    ProviderLink,
    Question,
    Reply,
    Season,
)
from apps.holiday.models.tables import (
    Activity,
    Child,
    Companions,
    DoneBefore,
    Occurrence,
    Period,
    Place,
    Preference,
)

__all__ = [
    "Activity",
    "Child",
    "Companions",
    "DoneBefore",
    "ErasedBill",
    "ErasedPlaces",
    "Family",
    "FriendRequest",
    "Guardian",
    "Occurrence",
    "Payment",
    "Period",
    "Picture",
    "Place",
    "Preference",
    "ProviderLink",
    "Question",
    "Reply",
    "Season",
]
