from tests.sheets.club import PROGRAMME, column, load


def test_a_file_may_name_an_outing_with_or_without_its_year():
    outings = PROGRAMME["outings"] + "4,T1,2027-10-12 14:00\n"
    for year in ("", " 2027"):
        wishes = (
            f"Name,Choice 1,Choice 2\nZoé Martin,Lake (Tue 12 Oct{year} 14:00),Lake (Mon 11 Oct{year} 09:00)"
        )
        assert column(load(PROGRAMME | {"outings": outings, "wishes": wishes}), "wishes", "outing") == [
            "4",
            "1",
        ]
