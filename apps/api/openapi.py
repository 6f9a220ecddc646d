"""Describes each `Operation` in OpenAPI's terms."""

from __future__ import annotations

import inspect
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension, OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import get_lib_doc_excludes
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from apps.api.endpoints import KEY_HEADER, Operation
from apps.api.serializers.base import ErrorSerializer, Query, StrictSerializer
from apps.api.serializers.cells import CellField, schema_of
from apps.api.tokens import BearerAuthentication

_REFUSALS = {
    400: "The input has faults.",
    401: "The token is missing, unknown or expired.",
    403: "The token or its member's role does not allow this.",
    404: "It does not exist for this token.",
    429: "Past a limit. `Retry-After`, if given, says how many seconds to wait.",
}
_REFUSED_WRITES = {409: "This cannot be done as things stand."}
_REFUSED_BODIES = {413: "The request is too large.", 415: "The body has another content type."}


class OperationSchema(AutoSchema):
    view: Any

    @property
    def declared(self) -> Operation:
        declared: Operation = self.view.operation_for(self.method)
        return declared

    @property
    def kind_name(self) -> str:
        return str(self.view.kind.planner.name) if self.view.kind else ""

    def get_operation_id(self) -> str:
        return "_".join(filter(None, (self.kind_name, self.declared.name.format(view=self.view))))

    def get_tags(self) -> list[str]:
        return [": ".join(filter(None, (self.kind_name, self.view.topic)))]

    def get_summary(self) -> str:
        return self._docstring()[0].removesuffix(".")

    def get_description(self) -> str:  # type: ignore[override]
        return "\n\n".join(filter(None, (self._docstring()[2], f"Who: {self.declared.who.value}")))

    def get_request_serializer(self) -> Any:
        return self.declared.takes and self._made(self.declared.takes)

    def map_parsers(self) -> list[Any]:
        return ["multipart/form-data" if self.declared.uploads else "application/json"]

    def map_renderers(self, attribute: str) -> list[Any]:
        return ["application/json" if attribute == "media_type" else "json"]

    def get_response_serializers(self) -> Any:
        declared, responses = self.declared, dict[Any, Any]()
        if declared.gives is None:
            responses[204] = OpenApiResponse(description="Done.")
        elif issubclass(declared.gives, bytes):
            responses[200, "*/*"] = OpenApiResponse(OpenApiTypes.BINARY, "The file.")
        else:
            reply = self._made(declared.gives, many=bool(declared.lists))
            responses[declared.status] = OpenApiResponse(reply, "Done.")
            if declared.may_wait:
                responses[202] = OpenApiResponse(
                    reply, "It takes longer. Ask at its address while it is `busy`."
                )
        refusals = _REFUSALS | ({} if self.method == "GET" else _REFUSED_WRITES)
        refusals |= _REFUSED_BODIES if declared.takes else {}
        return responses | {
            code: OpenApiResponse(ErrorSerializer, why) for code, why in sorted(refusals.items())
        }

    def get_override_parameters(self) -> list[Any]:
        declared = self.declared
        parameters: list[Any] = [
            OpenApiParameter(name, str, OpenApiParameter.PATH, enum=list(values))
            for name, values in self.view.choices().items()
        ]
        if declared.lists:
            parameters.append(self._made(declared.lists))
        if self.method != "GET":
            retry = (
                "A retry with the same key changes nothing more, and gets the first reply or the same run."
            )
            key = {"type": "string", "maxLength": 200}
            parameters.append(OpenApiParameter(KEY_HEADER, key, "header", description=retry))
        if declared.starts_run:
            parameters.append(
                OpenApiParameter("Location", str, "header", description="The run's address.", response=[202])
            )
        return parameters

    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        return (self.kind_name.title() if _varies(serializer) else "") + str(serializer.component)

    def _made(self, shape: type[StrictSerializer], *, many: bool = False) -> Any:
        return shape(many=many, context={"view": self.view})

    def _docstring(self) -> tuple[str, str, str]:
        written = inspect.getdoc(getattr(self.view, self.method.lower())) or ""
        return written.format(view=self.view).partition("\n\n")


def _varies(field: Any) -> bool:
    if isinstance(field, StrictSerializer):
        return field.by_kind or any(map(_varies, field.fields.values()))
    return isinstance(field, serializers.ListField) and _varies(field.child)


def undocumented() -> list[type]:
    """The bases whose docstrings are for readers of the code, and not of the schema."""
    return [*get_lib_doc_excludes(), StrictSerializer, Query]  # type: ignore[no-untyped-call]


class _Cells(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = CellField
    match_subclasses = True

    def map_serializer_field(self, auto_schema: AutoSchema, direction: Any) -> dict[str, Any]:
        schema = schema_of(self.target.cell)
        if "enum" in schema and self.target.allow_null:
            schema["enum"].append(None)
        return schema


class _Bearer(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "Made on the page “API tokens”."}
