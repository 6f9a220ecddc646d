import pytest

from apps.sheets.values.family_names import FullName, by_family_name, family_name


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("Zoé Rey", "Rey"),
        ("Anne Marie Rey-Favre (12)", "Rey-Favre"),
        ("García López, Ana", "García López"),
        ("DE LUCA Ana", "DE LUCA"),
        ("ANA REY", "REY"),
        ("Ana J. Rey", "Rey"),
        ("Jan van der Berg", "van der Berg"),
        ("ana rey", "rey"),
        ("Pupil 12", "Pupil 12"),
        ("王小明", "王小明"),
        ("", ""),
        (FullName.of("Ana García López", "García López"), "García López"),
        (FullName.of("Ana Rey", "García López"), "Rey"),
    ],
)
def test_the_family_name_is_found(name, family):
    assert family_name(name) == family


def test_accents_do_not_count_and_first_names_come_second():
    names = ["Abt, Yves", "Zoé Abt", "Ana Éluard", "Ben Eluard", "Ana Favre"]
    assert sorted(names[2:] + names[:2], key=by_family_name) == names
