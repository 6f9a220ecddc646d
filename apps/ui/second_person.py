"""Says “you” to the person whom a message is about.

Rules and reasons name people, for staff and for the API. A participant's page rewords them as it shows
them, so nothing that is stored or compared changes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from apps.text import Ref, Text


def as_read_by(reader: Ref, text: Text, wordings: Mapping[str, Text]) -> Text:
    """`wordings` has the second person for a template. A message that names a colleague stays as it is."""
    values = {
        name: as_read_by(reader, value, wordings) if isinstance(value, Text) else value
        for name, value in text.values.items()
    }
    people = {value for value in values.values() if isinstance(value, Ref) and value.table == reader.table}
    return replace(wordings.get(text.template, text) if people <= {reader} else text, values=values)
