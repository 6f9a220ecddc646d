from apps.holiday.models.families import Family, Guardian
from apps.holiday.models.ledger import Entry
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
    "Entry",
    "ErasedPlaces",
    "Family",
    "FriendRequest",
    "Guardian",
    "Occurrence",
    "Period",
    "Picture",
    "Place",
    "Preference",
    "ProviderLink",
    "Question",
    "Reply",
    "Season",
]
