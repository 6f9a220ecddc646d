from __future__ import annotations

from django.conf import settings
from rest_framework import serializers

from apps.api.models import Token
from apps.api.serializers.base import Address, Query, Sentences, Several, StrictSerializer, search_field
from apps.api.serializers.cells import CellField
from apps.api.serializers.desk import OutcomeSerializer
from apps.api.serializers.publishing import MailingSerializer
from apps.sheets.values.cells import Email


class OrganisationSerializer(StrictSerializer):
    id = serializers.IntegerField()
    name = serializers.CharField()


class MemberSerializer(StrictSerializer):
    id = serializers.IntegerField()
    name = serializers.CharField(source="__str__", help_text="Their address, until they have signed in.")
    email = serializers.CharField(source="user.email")
    owner = serializers.BooleanField(source="is_owner")
    joined_at = serializers.DateTimeField(allow_null=True)


class InvitedSerializer(MemberSerializer, MailingSerializer):
    """A member who has just been invited."""


class MemberQuery(Query):
    orderings = ("id", "email")

    search = search_field("email__mentions")
    owner = serializers.BooleanField(source="is_owner", required=False)


class TokenSerializer(StrictSerializer):
    name = serializers.CharField()
    can_write = serializers.SerializerMethodField()
    expires_at = serializers.DateTimeField(allow_null=True)
    member = MemberSerializer(source="membership")
    organisation = OrganisationSerializer(source="membership.organisation")

    def get_can_write(self, token: Token) -> bool:
        return not token.read_only


class InvitationSerializer(StrictSerializer):
    email = CellField(Email(), "")


class NoteSerializer(StrictSerializer):
    note = serializers.CharField(
        default="", allow_blank=True, max_length=2_000, help_text="Added to the mail."
    )


class ParticipantSerializer(StrictSerializer):
    """Somebody who answers: a family, a professor, a teacher or a lecturer."""

    subject = serializers.CharField(help_text="What stands for them in addresses.")
    name = serializers.CharField()
    email = serializers.CharField(allow_null=True)
    invited = serializers.BooleanField()
    removed = serializers.BooleanField(help_text="An owner has removed them, so they get no mail.")
    mail_printed = serializers.BooleanField(help_text="Mail to them was only printed, and not delivered.")
    language = serializers.CharField(allow_null=True, help_text="What staff have set for their mail.")
    answered = serializers.BooleanField()
    answered_at = serializers.DateTimeField(allow_null=True)
    wishes_url = Address("wishes", source="subject")
    result_url = Address("result", source="subject")


class LanguageSerializer(StrictSerializer):
    language = serializers.ChoiceField([code for code, _name in settings.LANGUAGES], allow_null=True)


class ParticipantQuery(Query):
    orderings = ("name", "email")

    search = search_field()
    invited = serializers.BooleanField(required=False)
    answered = serializers.BooleanField(required=False)


class ResultSerializer(StrictSerializer):
    """What the published plan means for one participant."""

    publication = serializers.IntegerField(help_text="Its number.")
    published_at = serializers.DateTimeField()
    summary = Sentences(help_text="The lines of their mail.")
    outcomes = Several(OutcomeSerializer())
