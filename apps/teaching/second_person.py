"""The reasons for a professor's outcome as that professor reads them, by the template that staff read."""

from apps.text import _, ngettext

WORDINGS = {
    "Duties worth {duties} leave {professor} {expected} to teach.": _(
        "Duties worth {duties} leave you {expected} to teach."
    ),
    "{professor} is part-time, and teaches {credits} of at most {expected}.": _(
        "You are part-time, and teach {credits} of at most {expected}."
    ),
    "{professor} teaches exactly the {expected} expected.": _("You teach exactly the {expected} expected."),
    "{professor} teaches {credits}, {gap} more than the {expected} expected.": _(
        "You teach {credits}, {gap} more than the {expected} expected."
    ),
    "{professor} teaches {credits}, {gap} less than the {expected} expected.": _(
        "You teach {credits}, {gap} less than the {expected} expected."
    ),
    "The department chose {professor} for {part}.": _("The department chose you for {part}."),
    "{professor} teaches {part}, since nobody else is qualified and present.": _(
        "You teach {part}, since nobody else is qualified and present."
    ),
    "{professor} teaches {part} as wished, with a rating of {rating}.": _(
        "You teach {part} as you wished, with a rating of {rating}."
    ),
    "{professor} teaches {part} despite a rating of {rating}. It gives {credits}.": _(
        "You teach {part} despite your rating of {rating}. It gives {credits}."
    ),
    "{professor} teaches {part} without a wish for or against it. It gives {credits}.": _(
        "You teach {part} without a wish for or against it. It gives {credits}."
    ),
    "{course} belongs to area {area}, which is outside the areas of {professor}.": _(
        "{course} belongs to area {area}, which is outside your areas."
    ),
    "{course} runs in semester {semester}, when {professor} is away.": _(
        "{course} runs in semester {semester}, when you are away."
    ),
    "A section of it would bring {professor} to {credits}, above the limit of {limit}.": _(
        "A section of it would bring you to {credits}, above the limit of {limit}."
    ),
    "A section of it would take {professor} past the limit of {count} course.": ngettext(
        "A section of it would take you past the limit of {count} course.",
        "A section of it would take you past the limit of {count} different courses.",
        1,
    ),
    (
        "A section of it would bring {professor} to {credits} in semester {semester}, "
        "above the limit of {limit}."
    ): _("A section of it would bring you to {credits} in semester {semester}, above the limit of {limit}."),
    (
        "A section of it for {professor} would take the department’s credits further from what is "
        "expected. That was weighed with colleagues’ wishes and the department’s own decisions."
    ): _(
        "A section of it for you would take the department’s credits further from what is "
        "expected. That was weighed with colleagues’ wishes and the department’s own decisions."
    ),
    "{professor} is not qualified for {course}.": _("You are not listed as qualified for {course}."),
    "{professor} is away in semester {semester}, when {course} runs.": _(
        "{course} runs in semester {semester}, when you are away."
    ),
}
