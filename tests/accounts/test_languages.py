import pytest
from django.test import Client

from apps.accounts.models import User
from apps.accounts.services import add_member, invite_owner
from apps.rounds.kinds import kind_of
from apps.rounds.people.services import invite_participants
from tests.support import deliver_all, sample_round, words_on

pytestmark = pytest.mark.usefixtures("marked_languages")


def language_of(reply):
    return reply.headers["Content-Language"]


def test_a_stranger_gets_the_browsers_language_until_they_choose_another(owner):
    client = Client(headers={"Accept-Language": "de-CH,de;q=0.9"})
    assert language_of(client.get("/accounts/login/")) == "de"
    back = client.post("/language/", {"language": "fr", "next": "/accounts/login/?next=/x/"}, follow=True)
    assert back.redirect_chain == [("/accounts/login/?next=/x/", 302)]
    assert '<html lang="fr">' in back.text
    assert "English Français Deutsch" in words_on(back)


def test_the_choice_follows_its_person_to_another_browser(signed_in, owner):
    signed_in(owner).post("/language/", {"language": "de"})
    assert language_of(signed_in(owner).get("/", headers={"Accept-Language": "fr"})) == "de"


def test_whoever_first_signs_in_keeps_the_language_in_which_they_came(owner):
    for language in ("fr", "de"):
        client = Client(headers={"Accept-Language": language})
        client.post("/accounts/login/", {"login": owner.email, "password": "a long password"})
        assert language_of(client.get("/")) == "fr"


def test_the_switcher_takes_no_other_language_and_leads_to_no_other_site(staff):
    assert staff.post("/language/", {"language": "xx", "next": "https://example.org/"}).url == "/"
    assert User.objects.get().language == ""


def test_mail_is_in_its_readers_language_or_else_the_organisations(organisation, owner, mailoutbox):
    organisation.language = "de"
    organisation.save()
    User.objects.create_user("fanny@example.org", language="fr")
    for email in ("fanny@example.org", "new@example.org"):
        invite_owner(organisation=organisation, email=email, by=owner)
    deliver_all()
    for message, language in zip(mailoutbox, ("fr", "de"), strict=True):
        assert message.subject == f"<{language}>Join Lakeside on Placet"
        assert f"<{language}>This link is for you alone" in message.body
        assert "<en-gb>" not in message.body


def test_one_invitation_reaches_each_participant_in_their_own_language(organisation, owner, mailoutbox):
    round = sample_round(organisation, "teaching")
    audience = kind_of(round).audience
    first = audience.participants(round)[0].email
    User.objects.filter(pk=add_member(organisation=organisation, email=first).user_id).update(language="fr")
    invite_participants(round=round, audience=audience, note="", by=owner)
    deliver_all()
    assert len(mailoutbox) > 1
    for message in mailoutbox:
        own, other = ("<fr>", "<en-gb>") if message.to == [first] else ("<en-gb>", "<fr>")
        assert own in message.subject
        assert other not in message.subject + message.body


def test_a_sign_in_code_is_in_the_accounts_language_whoever_asks_for_it(client, owner, mailoutbox):
    User.objects.update(language="de")
    client.post("/accounts/login/code/", {"email": owner.email}, headers={"Accept-Language": "fr"})
    assert "<de>" in mailoutbox[0].body
    assert "<fr>" not in mailoutbox[0].body
