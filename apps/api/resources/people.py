from __future__ import annotations

from typing import Any

from django.db.models import F, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from apps.accounts import services as accounts
from apps.accounts.models import Membership, Organisation
from apps.api.endpoints import Endpoint, Operation, RoundEndpoint, Who
from apps.api.models import Token
from apps.api.serializers import people as shapes
from apps.api.serializers.plans import NameSerializer
from apps.api.serializers.publishing import SentSerializer
from apps.edits.authors import update
from apps.rounds.kinds import Audience
from apps.rounds.models import Role
from apps.rounds.people import services
from apps.rounds.people.selectors import respondents
from apps.sheets.values.spelling import folded


def _members(organisation: Organisation) -> QuerySet[Membership]:
    return organisation.memberships.select_related("user").annotate(email=F("user__email"))


class _OfOrganisation(Endpoint):
    topic = "organisation"


class ThisToken(_OfOrganisation):
    @Operation("read_token", Who.MEMBERS, gives=shapes.TokenSerializer)
    def get(self) -> Token:
        """Tell whose token this is, and what it may do."""
        return self.token


class ThisOrganisation(_OfOrganisation):
    @Operation("read_organisation", Who.MEMBERS, gives=shapes.OrganisationSerializer)
    def get(self) -> Organisation:
        """Read the token's organisation."""
        return self.member.organisation

    @Operation("rename_organisation", Who.OWNERS, NameSerializer, shapes.OrganisationSerializer)
    def patch(self) -> Organisation:
        """Rename the organisation."""
        update(self.member.organisation, self.body)
        return self.member.organisation


class Members(_OfOrganisation):
    @Operation("list_members", Who.OWNERS, gives=shapes.MemberSerializer, lists=shapes.MemberQuery)
    def get(self) -> list[Membership]:
        """List the organisation's members."""
        return self.listed(_members(self.member.organisation))


class OneMember(_OfOrganisation):
    @Operation("remove_member", Who.OWNERS)
    def delete(self, member_id: int) -> None:
        """Remove a member, with their roles and their tokens."""
        services.remove_member(
            membership=get_object_or_404(self.member.organisation.memberships, pk=member_id)
        )


class Owners(_OfOrganisation):
    @Operation("invite_owner", Who.OWNERS, shapes.InvitationSerializer, shapes.InvitedSerializer, status=201)
    def post(self) -> Membership:
        """Make somebody an owner, and tell them by mail."""
        return accounts.invite_owner(organisation=self.member.organisation, by=self.user, **self.body)


class _OfPeople(RoundEndpoint):
    topic = "people"

    @property
    def planners(self) -> QuerySet[Role]:
        return Role.objects.filter(round=self.round, name=Role.Name.PLANNER)

    @property
    def audience(self) -> Audience:
        if self.kind.audience is None:
            raise Http404
        return self.kind.audience


class Planners(_OfPeople):
    @Operation("list_planners", gives=shapes.MemberSerializer, lists=shapes.MemberQuery)
    def get(self) -> list[Membership]:
        """List who may plan this round, besides the owners."""
        return self.listed(
            _members(self.round.organisation).filter(pk__in=self.planners.values("membership"))
        )

    @Operation(
        "invite_planner", Who.OWNERS, shapes.InvitationSerializer, shapes.InvitedSerializer, status=201
    )
    def post(self) -> Membership:
        """Make somebody a planner of this round, and tell them by mail."""
        services.invite_planner(round=self.round, by=self.user, **self.body)
        return accounts.add_member(organisation=self.round.organisation, **self.body)


class OnePlanner(_OfPeople):
    @Operation("remove_planner", Who.OWNERS)
    def delete(self, member_id: int) -> None:
        """Take a planner's role away."""
        services.remove_planner(role=get_object_or_404(self.planners, membership__pk=member_id), by=self.user)


class Participants(_OfPeople):
    @Operation(
        "list_participants", Who.MEMBERS, gives=shapes.ParticipantSerializer, lists=shapes.ParticipantQuery
    )
    def get(self) -> list[Any]:
        """List who is asked, and who has answered. A participant finds only those whom they answer for."""
        search = folded(self.query.pop("search", ""))
        return self.listed(
            [
                {
                    "subject": person.subject,
                    "name": person.name,
                    "email": person.email or None,
                    "invited": each.is_invited,
                    "removed": each.removed,
                    "mail_printed": each.mail_printed,
                    "language": each.language or None,
                    "answered": each.has_answered,
                    "answered_at": each.answer.at if each.answer and each.has_answered else None,
                }
                for each in respondents(self.round, self.audience)
                if self.access.may_see((person := each.participant).subject)
                and search in folded(f"{person.name} {person.email}")
            ]
        )


class Language(_OfPeople):
    @Operation("set_language", takes=shapes.LanguageSerializer)
    def patch(self, subject: str) -> None:
        """Set the language of a participant's mail. One that they choose themselves comes first."""
        language = self.body["language"] or ""
        services.set_language(round=self.round, audience=self.audience, subject=subject, language=language)


class Invitations(_OfPeople):
    @Operation("invite_participants", takes=shapes.NoteSerializer, gives=SentSerializer)
    def post(self) -> dict[str, int]:
        """Invite those who have an address and no invitation yet. The first invitations open the round."""
        send = services.invite_participants
        return {"count": send(round=self.round, audience=self.audience, by=self.user, **self.body)}


class Reminders(_OfPeople):
    @Operation("remind_participants", takes=shapes.NoteSerializer, gives=SentSerializer)
    def post(self) -> dict[str, int]:
        """Remind those who are invited and have not answered."""
        send = services.remind_participants
        return {"count": send(round=self.round, audience=self.audience, by=self.user, **self.body)}
