"""Files on their way into a round: what they would change, their faults, and their questions."""

from __future__ import annotations

import json
from typing import Any

from rest_framework import serializers
from rest_framework.fields import empty

from apps.api.serializers.base import (
    Address,
    FaultSerializer,
    Fields,
    Several,
    StrictSerializer,
    Whole,
    invalid,
)
from apps.api.serializers.tables import TableChangesSerializer, TermsSerializer
from apps.sheets.dataset import File
from apps.sheets.formats import limits
from apps.sheets.matching.mapping import targets
from apps.text import _

STATES = {
    "reading": "A worker is making the preview.",
    "applying": "A worker is applying it.",
    "previewed": "It is sound, and nothing has been changed yet.",
    "invalid": "It has `faults`. Answers to its questions may settle them.",
    "refused": "It was not applied, and `refusal` says why.",
    "failed": "The worker broke off, and nothing has been changed.",
    "applied": "The round has it.",
}


class Files(serializers.ListField):
    child = serializers.FileField(allow_empty_file=True)

    def to_internal_value(self, data: Any) -> list[File]:
        uploads = super().to_internal_value(data)
        for upload in uploads:
            limits.check_file(upload.name, upload.size)
        return [File(upload.name, upload.read()) for upload in uploads]


class _Object(serializers.DictField):
    """Beside files, it comes as the text of its JSON."""

    def get_value(self, dictionary: Any) -> Any:
        return dictionary.get(self.field_name, empty)

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        try:
            given = super().to_internal_value(json.loads(data) if isinstance(data, str) else data)
        except (ValueError, RecursionError) as error:
            raise invalid(_("This must be a JSON object.")) from error
        for key in given:
            serializers.CharField().run_validation(key)
        return given


def _answer() -> serializers.CharField:
    return serializers.CharField(allow_blank=True, allow_null=True, max_length=200)


class ImportChangeSerializer(StrictSerializer):
    """Answers to an import's questions. They add to the earlier ones, and null takes one back."""

    mapping = _Object(
        child=_Object(child=_answer()),
        required=False,
        help_text='By table, the column that a heading stands for: `{"children": {"Kid": "name"}}`. '
        'With `""` it is left out. Once it is applied, the organisation remembers this for later imports.',
    )
    meanings = _Object(
        child=_answer(),
        required=False,
        help_text="By the `key` of one of the `questions`, the `id` of an option. By the `key` of an "
        'ambiguous name, the id that it means. For a row that may be one of the round\'s, `""` says that it '
        'is new. Under `*`, `""` or `"same"` answers for all such rows.',
    )
    day_first = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Whether 01/02 is 1 February, where the files leave it open.",
    )
    leave_out = serializers.ListField(
        child=serializers.CharField(max_length=1000),
        required=False,
        max_length=1000,
        help_text="The names, as in `unread`, of all that the plan can do without.",
    )
    replace = serializers.BooleanField(required=False, help_text="As when the import was made.")

    def validate_mapping(self, mapping: dict[str, dict[str, str | None]]) -> Any:
        known = {table.name: targets(table) for table in self.view.kind.planner.schema.tables}
        for table, columns in mapping.items():
            if table not in known:
                raise invalid(_("There is no table “{table}”.", table=table))
            for column in (column for column in columns.values() if column and column not in known[table]):
                raise invalid(_("There is no column “{column}” in “{table}”.", column=column, table=table))
        return mapping


class NewImportSerializer(TermsSerializer, ImportChangeSerializer):
    """Files, with the answers that are known already."""

    by_kind = True

    files = Files(min_length=1, help_text="Workbooks, CSV files or a zip.")

    def get_fields(self) -> Fields:
        names, help = list(self.view.kind.models), "The table that a lone file holds, whatever its name."
        return super().get_fields() | {
            "table": serializers.ChoiceField(names, required=False, help_text=help)
        }


class ApplyImportSerializer(StrictSerializer):
    overwrite_answers = serializers.BooleanField(
        default=False, help_text="Allow changes to rows that participants entered."
    )
    revision = Whole(required=False, help_text="Of the preview that you have read. Left out, the latest.")


class HeadingSerializer(StrictSerializer):
    """A heading that Placet does not know for certain."""

    table = serializers.CharField()
    heading = serializers.CharField(source="text")
    example = serializers.CharField(help_text="One of its cells.")
    column = serializers.CharField(allow_null=True, help_text="What it has been mapped to, if anything.")
    guess = serializers.CharField(allow_null=True, help_text="What it is read as unless it is mapped.")
    choices = serializers.SerializerMethodField(help_text="What it can be mapped to.")

    def get_choices(self, heading: Any) -> list[str]:
        return list(targets(self.view.kind.planner.schema[heading.table]))


class CandidateSerializer(StrictSerializer):
    id = serializers.CharField(help_text="Empty for somebody new.")
    description = serializers.CharField()


class MentionSerializer(StrictSerializer):
    key = serializers.CharField(help_text="An answer under this key holds for this row alone.")
    row = serializers.IntegerField()
    cells = serializers.CharField()


class AmbiguitySerializer(StrictSerializer):
    """A name that fits several rows."""

    key = serializers.CharField(help_text="Answer under this key in `meanings`.")
    origin = serializers.CharField(source="source")
    field = serializers.CharField(source="column")
    name = serializers.CharField(source="value")
    candidates = Several(CandidateSerializer())
    mentions = Several(MentionSerializer())


class OptionSerializer(StrictSerializer):
    id = serializers.CharField()
    description = serializers.CharField()


class ReadingQuestionSerializer(StrictSerializer):
    """Something in the files that can be read in several ways."""

    key = serializers.CharField(help_text="Answer under this key in `meanings`.")
    place = serializers.CharField()
    text = serializers.CharField()
    options = Several(OptionSerializer())
    guess = serializers.CharField(allow_null=True, help_text="The option that holds unless it is answered.")
    answer = serializers.CharField(allow_null=True)


class UnderstandingSerializer(StrictSerializer):
    """How one table of a file was read."""

    sentences = serializers.ListField(child=serializers.CharField())
    examples = serializers.ListField(child=serializers.CharField(), help_text="Some of its rows, read back.")


class UnreadSerializer(StrictSerializer):
    """A file, sheet or column that was not read, though it looks as if it mattered."""

    name = serializers.CharField(help_text="Name it in `leave_out` to do without it.")
    left_out = serializers.BooleanField()


class RowChangeInWordsSerializer(StrictSerializer):
    change = serializers.ChoiceField(["added", "changed", "removed"])
    title = serializers.CharField()
    differences = serializers.CharField()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return dict(zip(self.fields, instance, strict=True))


class ImportedTableSerializer(TableChangesSerializer):
    rows = Several(RowChangeInWordsSerializer(), help_text="In a preview, the first changes in words.")


class ColumnReadersSerializer(StrictSerializer):
    """Who will read one of the files' columns."""

    table = serializers.CharField()
    column = serializers.CharField(allow_null=True, help_text="Null for a further column of a pupil list.")
    title = serializers.CharField(help_text="Its label, with the file's own headings.")
    readers = serializers.ListField(
        child=serializers.CharField(),
        help_text="Who reads it besides staff: `own` (whoever answers for the row), `participants`, "
        "`public`, or a word of the kind's own, such as `providers`.",
    )
    in_words = serializers.CharField()


class ImportSerializer(StrictSerializer):
    """Files, and what they do to the round. It is forgotten after a day."""

    id = serializers.IntegerField()
    url = Address("import", source="id")
    state = serializers.ChoiceField(
        list(STATES), help_text=" ".join(f"`{s}`: {m}" for s, m in STATES.items())
    )
    busy = serializers.BooleanField(help_text="While this is true, ask at its address again.")
    progress = serializers.CharField(allow_null=True, help_text="What a worker is doing, in words.")
    replace = serializers.BooleanField(source="review.replace")
    revision = serializers.IntegerField(
        source="review.revision",
        help_text="Of the round's tables, when it was previewed or once it was applied.",
    )
    refusal = serializers.CharField(allow_null=True)
    faults = Several(FaultSerializer())
    headings = Several(HeadingSerializer(), source="review.questions.headings")
    ambiguities = Several(AmbiguitySerializer(), source="review.questions.names")
    unread = Several(UnreadSerializer(), source="review.questions.unread")
    questions = Several(ReadingQuestionSerializer(), source="review.questions.readings")
    understood = Several(UnderstandingSerializer(), source="review.understood")
    needs_day_first = serializers.BooleanField(source="review.needs_day_order")
    tables = Several(ImportedTableSerializer(), source="review.tables")
    columns = Several(ColumnReadersSerializer(), source="review.readers")
    settings = serializers.DictField(
        child=serializers.CharField(), source="review.settings", help_text="Those that change, in words."
    )
    warnings = serializers.ListField(child=serializers.CharField(), source="review.warnings")
    answers_lost = serializers.IntegerField(
        source="review.answers_lost", help_text="Rows that participants entered, and that change or go."
    )
    plan_rows_lost = serializers.IntegerField(
        source="review.plan_rows_lost", help_text="Rows of existing plans that go with the removed rows."
    )
