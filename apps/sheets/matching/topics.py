"""What a freely worded heading speaks of, in English, French or German.

The patterns are matched against whole words without accents. German joins its words, so its stems may stand
within one.
"""

from __future__ import annotations

import re

from apps.sheets.values.spelling import words

_REMARKS = re.compile(
    r"remarks?|comments?|notes|observations?|remarques?|commentaires?"
    r"|\w*(bemerkung(en)?|anmerkung(en)?|kommentare?|notiz(en)?|vermerke?|hinweise?)"
)
_HEALTH = re.compile(
    r"\w*(allerg|intoleran|unvertraglich|gesundheit|medizin|medikament)\w*"
    r"|health|medical(es?)?|medicaux|medications?|medicines?|medicaments?|sante|diet(ary)?|alimentaires?"
)
_LEADERS = re.compile(
    r"providers?|leaders?|prestataires?|(anim|moni)(ateur|atrice|teur|trice)s?"
    r"|(anbiete|veranstalte|leite|betreue)(r|rn|rinnen|nde|nden)|\w*leitung"
)
_FOR = re.compile(r"for|to|pour|aux?|fur|an|infos?|informations?|informationen")
_OFFICE = re.compile(
    r"office|staff|admin\w*|private?|privees?|prives?|confidenti\w+|secretariat|bureau"
    r"|(intern(al|es?|er)?|buro|sekretariat|verwaltung|vertraulich)\w*|not|pas|nicht"
)
_ABOUT_OTHERS = re.compile(r"(?:about|on|sur|uber) (?:\w+ )?(?:provider|leader|prestataire|anbieter)")
_ABOUT_A_CHOICE = re.compile(
    r"\b(why|reasons?|explain|comments?|got|received|pourquoi|raison|motiv\w+|warum|grund|begrundung"
    r"|last (year|week|time|term)|previous\w*|dernier|derniere|letzte[sn]?|vorjahr)\b"
)
_PARENTS = re.compile(r"mothers?|fathers?|mere|pere|mutter|vaters?")
_PAPERWORK = re.compile(
    r"insur\w+|assur\w+|\w*(versicher|kasse)\w*|number|no|numero|\w*nummer|nr|card|carte|\w*karte"
    r"|fees?|costs?|debts?|payments?|frais|\w*kosten"
)


def is_about_care(heading: str) -> bool:
    """Whether it speaks of allergies or health, or is addressed to those who lead an activity.

    `Health insurance` does not, and nor does `Medical notes (office only)`.
    """
    if _has(heading, _OFFICE) or _has(heading, _PAPERWORK) or _has(heading, _PARENTS):
        return False
    if _ABOUT_OTHERS.search(" ".join(words(heading[:200]))):
        return False
    is_addressed = _has(heading, _LEADERS) and (_has(heading, _FOR) or _has(heading, _REMARKS))
    return is_addressed or _has(heading, _HEALTH)


def is_about_a_choice(heading: str) -> bool:
    """Whether it asks for the reason of a choice, or what somebody had before."""
    return bool(_ABOUT_A_CHOICE.search(" ".join(words(heading[:300]))))


def is_remarks(heading: str) -> bool:
    """Whether it heads remarks or comments, under which people write whatever has no column of its own."""
    return _has(heading, _REMARKS)


def is_general_remarks(heading: str) -> bool:
    return is_remarks(heading) and not is_about_care(heading)


def _has(heading: str, pattern: re.Pattern[str]) -> bool:
    return any(map(pattern.fullmatch, words(heading[:200])))
