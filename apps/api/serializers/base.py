"""What all serializers are made of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from apps.api import limits
from apps.api.errors import CODES
from apps.sheets.values.cells import suggesting
from apps.sheets.values.spelling import shortened
from apps.text import Names, Ref, Sayable, _, refs, say

if TYPE_CHECKING:
    from apps.api.endpoints import RoundEndpoint

Fields = dict[str, "serializers.Field[Any, Any, Any, Any]"]

LARGEST_INTEGER = 2**53
"""What every JSON reader, and every database, holds exactly."""


Place = tuple[str | int, ...]
"""The way to a value in a request: fields by name, and rows by their position from 0."""


def invalid(message: Sayable, *place: str | int) -> ValidationError:
    return all_invalid([(message, place)])


def all_invalid(faults: Iterable[tuple[Sayable, Place]], names: Names | None = None) -> ValidationError:
    details = []
    for message, place in faults:
        detail: Any = say(message, names)
        for step in reversed(place):
            detail = {step: detail}
        details.append(detail)
    return ValidationError(details)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know, so that a slip is never taken for an omission."""

    by_kind: ClassVar[bool] = False
    """Whether its own fields differ from kind to kind. The schema then names it after the kind."""

    @property
    def view(self) -> RoundEndpoint:
        view: RoundEndpoint = self.context["view"]
        return view

    @property
    def component(self) -> str:
        """What the schema calls it."""
        return type(self).__name__.removesuffix("Serializer")

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            message = _("There is no such field.")
            named = map(shortened, unknown[: limits.FAULTS])
            raise ValidationError({name: [say(suggesting(message, name, self.fields))] for name in named})
        return super().to_internal_value(data)


class Several(serializers.ListField):
    """A list of objects, which is refused unread if it is too long."""

    def __init__(self, child: StrictSerializer, **options: Any) -> None:
        super().__init__(child=child, **options)

    def run_child_validation(self, data: Any) -> list[Any]:
        if len(data) > limits.ROWS:
            raise limits.TooLarge(say(_("A list may have {limit} rows at most.", limit=limits.ROWS)))
        values, errors = [], dict[Any, Any]()
        for position, item in enumerate(data):
            try:
                values.append(self.child.run_validation(item))
            except ValidationError as error:
                errors[position] = error.detail
                if len(errors) == limits.FAULTS:
                    break
        if errors:
            raise ValidationError(errors)
        return values


class Ignored(serializers.CharField):
    """A field of a reply that a request may repeat, so that what was read can be sent back."""

    def __init__(self) -> None:
        super().__init__(read_only=True)


class Whole(serializers.IntegerField):
    """An id, a version or a count in a request."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": LARGEST_INTEGER, **options})


class SentenceField(serializers.CharField):
    """A sentence for people, in the reader's language and with today's names."""

    def to_representation(self, value: Any) -> str:
        return say(value, self.context["view"].names)


class Sentences(serializers.ListField):
    child = SentenceField()


class Address(serializers.URLField):
    """The address of the route `name`, for an object's own id."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(**{"source": "pk", **options})
        self.route = name

    def to_representation(self, value: Any) -> str:
        address: str = self.context["view"].address(self.route, value)
        return address


class ReferenceSerializer(StrictSerializer):
    """A person or a thing: one row of one table."""

    table = serializers.CharField()
    id = serializers.CharField(allow_null=True, help_text="Null once the row has been deleted.")
    key = serializers.CharField()
    name = serializers.CharField()

    def to_representation(self, instance: Ref) -> dict[str, Any]:
        id = self.view.ids.ids(instance.table).get(instance.id)
        return {"table": instance.table, "id": id, "key": instance.id, "name": say(instance, self.view.names)}


class About(serializers.ListField):
    """The people and things that a sentence names."""

    child = ReferenceSerializer()

    def to_representation(self, data: Any) -> list[Any]:
        tables = self.context["view"].kind.models
        return super().to_representation([ref for ref in dict.fromkeys(refs(data)) if ref.table in tables])


class FaultSerializer(StrictSerializer):
    message = serializers.CharField()
    origin = serializers.CharField(
        allow_null=True, help_text="The file, or the request's list, that it is in."
    )
    row = serializers.IntegerField(allow_null=True, help_text="The row of that file or list, counted from 1.")
    field = serializers.CharField(allow_null=True, help_text="The field, column or parameter.")


class ErrorSerializer(StrictSerializer):
    """A refusal. Nothing has been changed."""

    code = serializers.ChoiceField(list(CODES.values()))
    message = serializers.CharField()
    faults = Several(FaultSerializer())


class Query(StrictSerializer):
    """The parameters of a list. Every further field is a filter, whose `source` is its lookup."""

    orderings: Sequence[str] = ()
    """What the list can be ordered by. The first is the default."""

    limit = Whole(min_value=1, max_value=limits.LARGEST_PAGE, default=limits.PAGE, help_text="Rows per page.")
    offset = Whole(default=0, help_text="How many rows to skip.")

    def get_fields(self) -> Fields:
        fields = super().get_fields()
        if names := [name.removeprefix("-") for name in self.orderings]:
            fields["ordering"] = serializers.ChoiceField(
                [sign + name for name in names for sign in ("", "-")],
                default=self.orderings[0],
                help_text="What to order by. A minus reverses it.",
            )
        return fields


def search_field(lookup: str | None = None) -> serializers.CharField:
    return serializers.CharField(
        source=lookup, required=False, allow_blank=True, max_length=200, help_text="Words to look for."
    )
