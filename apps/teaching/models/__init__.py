"""What a department stores."""

from apps.teaching.models.policies import CreditRule, GroupBan, Leave, Rank, Responsibility
from apps.teaching.models.statements import Claim, ClaimedDuty
from apps.teaching.models.tables import (
    Assignment,
    Course,
    Directive,
    Duty,
    Enrolment,
    Preference,
    Professor,
    Source,
    TaughtBefore,
    Workload,
)

__all__ = [
    "Assignment",
    "Claim",
    "ClaimedDuty",
    "Course",
    "CreditRule",
    "Directive",
    "Duty",
    "Enrolment",
    "GroupBan",
    "Leave",
    "Preference",
    "Professor",
    "Rank",
    "Responsibility",
    "Source",
    "TaughtBefore",
    "Workload",
]
