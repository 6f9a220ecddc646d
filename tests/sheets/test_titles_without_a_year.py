from datetime import datetime

import pytest

from tests.sheets.club import PROGRAMME, column, load


@pytest.mark.parametrize("spelling", ["%a %d %b %H:%M", "%a %d %b %Y %H:%M"])
def test_a_file_may_name_an_outing_with_or_without_its_year(spelling):
    outings = PROGRAMME["outings"] + "4,T1,2027-10-12 14:00\n"
    chosen = [f"Lake ({each:{spelling}})" for each in (datetime(2027, 10, 12, 14), datetime(2027, 10, 11, 9))]
    wishes = "Name,Choice 1,Choice 2\nZoé Martin," + ",".join(chosen)
    assert column(load(PROGRAMME | {"outings": outings, "wishes": wishes}), "wishes", "outing") == ["4", "1"]
