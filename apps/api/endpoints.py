"""What every address shares. `Operation` declares it once, for the checks, the reply and the schema."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, wraps
from typing import Any, ClassVar

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext
from django_scopes import scope
from rest_framework.exceptions import PermissionDenied
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import SAFE_METHODS
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from apps.accounts.models import Membership, User
from apps.api import errors, limits
from apps.api.models import Token
from apps.api.serializers.base import Query, StrictSerializer, invalid
from apps.api.tokens import BearerAuthentication
from apps.edits.authors import acting_as
from apps.edits.receipts import KeyReused, Submission
from apps.rounds.ids import OwnIds
from apps.rounds.kinds import Kind
from apps.rounds.locking import locked
from apps.rounds.models import Round
from apps.rounds.names import RoundNames
from apps.rounds.permissions import Access, access_to
from apps.text import Names, _
from apps.ui.listings import order
from apps.ui.refusals import Refused

KEY_HEADER = "Idempotency-Key"


class Who(Enum):
    MEMBERS = "Any member, for what is their own."
    STAFF = "The round's planners, and owners."
    OWNERS = "Owners only."


@dataclass(frozen=True)
class Operation:
    name: str
    who: Who = Who.STAFF
    takes: type[StrictSerializer] | None = None
    gives: type[StrictSerializer] | type[bytes] | None = None
    """`bytes` stands for a file."""
    lists: type[Query] | None = None
    """Makes the reply a page of what it `gives`, chosen by these parameters."""
    status: int = 200
    uploads: bool = False
    starts_run: bool = False
    may_wait: bool = False
    """Whether the reply is 202 in place of `status` while what it `gives` is `busy`."""

    def __call__(self, handler: Callable[..., Any]) -> Callable[..., HttpResponseBase]:
        """The handler gets the ids in its address, finds the rest on its view, and returns a plain value."""

        @wraps(handler)
        def handle(view: Endpoint, request: Request, round_id: int = 0, **ids: Any) -> HttpResponseBase:
            view.query = view.checked(self.lists or StrictSerializer, request.query_params.dict())
            data = request.data if self.takes else {}

            def reply() -> HttpResponseBase:
                view.body = view.checked(self.takes, data) if self.takes else {}
                return self._reply(view, handler(view, **ids))

            if request.method in SAFE_METHODS:
                return reply()
            key = (
                "" if self.starts_run else view.idempotency_key
            )  # a run keeps its key for as long as it lasts
            with transaction.atomic(), view.lock(), acting_as(view.user):
                return view.once(key, data, reply) if key else reply()

        vars(handle)["operation"] = self
        return handle

    def _reply(self, view: Endpoint, result: Any) -> HttpResponseBase:
        if isinstance(result, HttpResponse):
            return result
        if self.gives is None or issubclass(self.gives, bytes):
            return Response(status=204)
        shape = self.gives(context={"view": view})
        if self.lists:
            return view.paginator.get_paginated_response([shape.to_representation(each) for each in result])
        data = shape.to_representation(result)
        status = 202 if self.may_wait and data["busy"] else self.status
        located = status in (201, 202) and "url" in data
        return Response(data, status, headers={"Location": data["url"]} if located else None)


class Pagination(LimitOffsetPagination):
    default_limit = limits.PAGE

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """The framework's own spells null as OpenAPI 3.0 did."""
        page = {"type": ["string", "null"], "format": "uri"}
        count = {"type": "integer", "description": "Of all pages together."}
        fields = {"count": count, "next": page, "previous": page, "results": schema}
        return {"type": "object", "required": list(fields), "properties": fields}


class Endpoint(APIView):
    """Acts as a token's member, in the scope of their organisation."""

    authentication_classes = (BearerAuthentication,)
    permission_classes = ()
    metadata_class = None
    pagination_class = Pagination

    topic: ClassVar[str]
    """Its heading in the reference."""

    kind: Kind = None  # type: ignore[assignment]  # `as_view` sets it for the addresses of a kind
    names: Names | None = None
    query: dict[str, Any]
    body: dict[str, Any]

    def choices(self) -> Mapping[str, Sequence[str]]:
        """The values that parts of the address can have, where there are only a few."""
        return {}

    def operation_for(self, method: str) -> Operation | None:
        handler = getattr(self, method.lower(), None) if method.lower() in self.http_method_names else None
        return getattr(handler, "operation", None)

    @property
    def token(self) -> Token:
        assert isinstance(self.request.auth, Token)
        return self.request.auth

    @property
    def member(self) -> Membership:
        return self.token.membership

    @property
    def user(self) -> User:
        return self.member.user

    def admits(self, who: Who) -> bool:
        return who is Who.MEMBERS or self.member.is_owner

    def lock(self) -> AbstractContextManager[None]:
        """Is held throughout a write, so that what the handler reads is still so when it saves."""
        return nullcontext()

    @property
    def idempotency_key(self) -> str:
        key = self.request.headers.get(KEY_HEADER, "")
        if len(key) > 200 or not key.isprintable():
            raise invalid(_("A key is text of 200 characters at most."), KEY_HEADER)
        return key

    def once(self, key: str, data: Any, reply: Callable[[], Any]) -> HttpResponseBase:
        """The receipt is written in the request's own transaction, so it exists just if the write does."""
        request = self.request
        secret = request.headers["Authorization"].split()[-1]
        submission = Submission(f"{secret} {key}", request.method, request.path, data)
        try:
            if first := submission.claim():
                return first.again()
        except KeyReused:
            raise Refused(gettext("This idempotency key has been used for a different request.")) from None
        response = self.finalize_response(request, reply())
        submission.settle(response.render())
        return response

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self.surroundings:
            response = super().dispatch(request, *args, **kwargs)
        add_never_cache_headers(response)
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        """Everything that can be refused without reading the body."""
        super().initial(request, *args, **kwargs)
        limits.count_request(self.member)
        self.surroundings.enter_context(scope(organisation=self.member.organisation))
        declared = self.operation_for(request.method or "")
        if declared is None:
            return
        if not self.admits(declared.who):
            raise PermissionDenied(gettext("Your role does not allow this."))
        if self.token.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied(gettext("This token may only read."))
        if any(kwargs[name] not in values for name, values in self.choices().items()):
            raise Http404
        request.parsers = [MultiPartParser() if declared.uploads else limits.JsonParser()]
        largest = limits.UPLOAD_BYTES if declared.uploads else limits.JSON_BYTES
        limits.check_length(request.META.get("CONTENT_LENGTH", ""), largest)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> tuple[BaseRenderer, str]:
        """Whatever a client says it accepts: one that asks for a CSV file is refused in JSON too."""
        return JSONRenderer(), "application/json"

    def handle_exception(self, exc: Exception) -> Response:
        return errors.reply_to(exc, self.request._request, self.names)

    def checked(self, shape: type[StrictSerializer], data: Any) -> dict[str, Any]:
        serializer = shape(data=data, context={"view": self})
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    @cached_property
    def paginator(self) -> Pagination:
        return Pagination()

    def paged(self, items: Any) -> list[Any]:
        return self.paginator.paginate_queryset(items, self.request) or []

    def listed(self, items: QuerySet[Any] | Sequence[Mapping[str, Any]]) -> list[Any]:
        """The page that the request's filters and ordering ask for."""
        filters = {name: value for name, value in self.query.items() if name not in ("limit", "offset")}
        ordering = filters.pop("ordering", "")
        if isinstance(items, QuerySet):
            return self.paged(items.filter(**filters).order_by(ordering or "pk", "pk"))
        found = [item for item in items if all(item[name] == value for name, value in filters.items())]
        if name := ordering.removeprefix("-"):
            found.sort(key=lambda item: order(item[name], None), reverse=name != ordering)
        return self.paged(found)

    def address_in(self, round: Round, route: str, *ids: Any) -> str:
        return self.request.build_absolute_uri(reverse(f"api:{round.kind}:{route}", args=[round.pk, *ids]))


class RoundEndpoint(Endpoint):
    """Within one round. To a token of another organisation, or without a role, the round does not exist."""

    access: Access

    @property
    def round(self) -> Round:
        return self.access.round

    def admits(self, who: Who) -> bool:
        access = access_to(self.kwargs["round_id"], self.user)
        wanted = (self.member.organisation_id, self.kind.planner.name)
        if access is None or (access.round.organisation_id, access.round.kind) != wanted:
            raise Http404
        if "subject" in self.kwargs and not access.may_see(self.kwargs["subject"]):
            raise Http404
        self.access, self.names = access, RoundNames(access.round)
        self.surroundings.enter_context(timezone.override(access.round.time_zone))
        return {Who.MEMBERS: True, Who.STAFF: access.is_staff, Who.OWNERS: access.is_owner}[who]

    def lock(self) -> AbstractContextManager[None]:
        return locked(self.round, even_archived=True)

    @cached_property
    def ids(self) -> OwnIds:
        return OwnIds(self.round)

    def known_keys(self, table: str) -> Mapping[str, str]:
        """By id, the permanent keys of the rows that this request may name."""
        return self.ids.keys(table)

    def address(self, route: str, *ids: Any) -> str:
        return self.address_in(self.round, route, *ids)


Route = tuple[str, type[RoundEndpoint], str]
"""An address below a round, with its view and its name."""
