"""What a department stores."""

from apps.teaching.models.policies import CreditRule, GroupBan, Leave, Rank, Responsibility
from apps.teaching.models.statements import Claim, ClaimedDuty, LoadReply, ShownDraft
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
    "LoadReply",
    "Preference",
    "Professor",
    "Rank",
    "Responsibility",
    "ShownDraft",
    "Source",
    "TaughtBefore",
    "Workload",
]
