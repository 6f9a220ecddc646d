"""Accents and the order of texts."""

from apps.sheets.values.spelling import in_natural_order, words


def test_the_words_from_which_stored_keys_are_made_lose_their_accents_and_nothing_else():
    assert words("Zoé Weiß-Møller, Łukasz Dvořák, Ольга 李") == [
        "zoe",
        "weiss",
        "møller",
        "łukasz",
        "dvorak",
        "ольга",
        "李",
    ]


def test_texts_are_ordered_by_their_numbers_whatever_their_case_and_accents():
    ordered = ["", "2b", "10a", "Class 2", "class 10", "class " + "9" * 5_000, "Économie", "Zoology"]
    backwards = ordered[::-1]
    assert sorted(backwards, key=in_natural_order) == ordered
