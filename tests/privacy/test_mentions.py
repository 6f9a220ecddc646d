import unicodedata

import pytest

from apps.rounds.privacy.mentions import Identifiers, Mentions


def blanked(text, name="", address="", phone="", others=()):
    return Mentions(Identifiers.of([(name, address, phone)]), Identifiers.of(others)).blanked(text)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Zoë Dvořák-Şahin", "ZOË DVOŘÁK-ŞAHIN"),
        ("Zoë Dvořák-Şahin", "zoe dvorak sahin"),
        ("Zoë Dvořák-Şahin", "Dvořák-Şahin, Zoë"),
        ("Noé André", unicodedata.normalize("NFD", "Noé André")),
        ("Anna Strauß", "ANNA STRAUSS"),
        ("İpek Yılmaz", "İPEK YILMAZ"),
        ("Sean O'Neil", "Sean\nO’Neil"),
        ("Will", "WILL"),
        ("<b>=1+1", "<b>=1+1"),
    ],
)
def test_a_name_is_found_however_it_is_written(name, written):
    assert blanked(f"Größe: {written}, and {written}", name=name) == "Größe: …, and …"


@pytest.mark.parametrize(
    ("phone", "written"),
    [
        ("07700 900001", "07700900001"),
        ("07700 900001", "+44 7700 900 001"),
        ("07700 900001", "0044 (0)7700-900001"),
        ("+44 (0)7700 900001", "(07700) 900001"),
        ("+33 6 39 98 12 34", "06.39.98.12.34"),
        ("030/23125123", "030 231 251 23"),
        ("07700 900001 / 020 7946 0000 (work)", "02079460000"),
    ],
)
def test_a_number_is_found_however_it_is_dialled(phone, written):
    assert blanked(f"By 12.05. on {written} 2 times.", phone=phone) == "By 12.05. on … 2 times."


def test_an_address_is_found_in_any_case_and_not_within_another():
    text, others = "ANA@example.org, diana@example.org, jo.ana@example.org", [("", "jo.ana@example.org", "")]
    assert (
        blanked(text, address="ana@example.org", others=others) == "…, diana@example.org, jo.ana@example.org"
    )


@pytest.mark.parametrize(
    "erased", [{"name": "Will"}, {"name": "-"}, {"name": "Ann"}, {"phone": "10"}, {"phone": "900001"}, {}]
)
def test_everyday_words_and_other_numbers_stay(erased):
    text = "Anna will come - at 10, or call 07700900001."
    assert blanked(text, **erased) == text


def test_what_also_stands_for_somebody_who_stays_is_spared():
    others = [("Anna Meier-Roth", "", "+44 7700 900001")]
    text = "Anna Meier and Anna Meier-Roth have one gran: 07700 900001."
    assert blanked(text, "Anna Meier", "", "07700900001", others) == text.replace("Anna Meier", "…", 1)
