from __future__ import annotations

from collections.abc import Iterable

from apps.engine.report.blocks import Listing
from apps.sheets.dataset import Fault
from apps.text import _


def faults_listing(faults: Iterable[Fault]) -> Listing:
    rows = [(fault.source, fault.row and str(fault.row), fault.column, fault.message) for fault in faults]
    return Listing(columns=(_("File"), _("Row"), _("Column"), _("What is wrong")), rows=rows)
