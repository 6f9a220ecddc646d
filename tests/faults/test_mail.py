import email.policy
import re
from contextlib import contextmanager

import pytest
from aiosmtpd.controller import Controller

from benchmarks.servers import PATIENCE, free_port, until
from tests.faults.sites import Person, words_in

pytestmark = pytest.mark.faults


class Inbox(list):
    def __init__(self, unknown):
        self.unknown, self.texts = unknown, []

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address == self.unknown:
            return f"550 No mailbox for {address}"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.extend(envelope.rcpt_tos)
        self.texts.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP).get_content())
        return "250 OK"


@contextmanager
def mail_server(port, unknown=None):
    inbox = Inbox(unknown)
    server = Controller(inbox, "127.0.0.1", port, server_hostname="localhost", ready_timeout=PATIENCE)
    server.start()
    try:
        yield inbox
    finally:
        server.stop()


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def site(embedded, port):
    embedded.environment["EMAIL_URL"] = f"smtp://127.0.0.1:{port}"
    embedded.serve()
    return embedded


def mails(site, **where):
    return site.inside("mails", **where)


def test_mail_waits_for_its_server_and_staff_see_that(site, port):
    owner = site.found("Hill", size=6, kind="teaching")
    owner.submits("answers/")
    everyone = mails(site)
    until(lambda: not mails(site, error=""), "every mail to fail")
    assert f"{len(everyone)} mails could not be sent." in owner.reads()
    assert owner.reads("outbox/").count("The mail server could not be reached.") == len(everyone) > 1
    assert site.health()["checks"]["mail_server"] is False

    with mail_server(port) as inbox:
        site.inside("skip_the_pause_of_mail")
        until(lambda: not mails(site, sent_at=None), "every mail to go out")
    assert sorted(inbox) == sorted(everyone)
    assert "could not be sent" not in owner.reads()
    assert site.health()["status"] == "ok"


def test_staff_need_not_wait_for_the_next_try(site, port):
    owner = site.found("Hill", size=6, kind="teaching")
    owner.submits("answers/")
    until(lambda: not mails(site, error=""), "every mail to fail")
    with mail_server(port) as inbox:
        owner.submits("outbox/")
        assert not mails(site, error__gt="")
        until(lambda: not mails(site, sent_at=None), "every mail to go out")
    assert sorted(inbox) == sorted(mails(site))


def test_an_unknown_address_is_given_up_at_once_and_stays_out_of_the_log(site, port):
    owner = site.found("Hill", size=0)
    with mail_server(port, unknown="nobody@example.org"):
        owner.submits("planners/", {"email": "nobody@example.org"})
        until(lambda: mails(site, error__gt="", job=None), "the mail to be given up")
    assert "No mailbox for nobody@example.org" in owner.reads("planners/")
    assert site.health()["status"] == "ok"
    assert site.logged("A mail was not sent: SMTPRecipientsRefused")
    assert "example.org" not in site.output


def test_who_asks_for_a_code_is_told_that_it_cannot_be_sent(site):
    site.found("Hill", size=0)
    answer = Person(site).request("POST", "/accounts/login/code/", data={"email": "hill@example.org"})
    assert "No mail can be sent just now." in words_in(answer)


def test_printed_mail_is_sent_once_there_is_a_server_with_links_that_work_then(embedded, port):
    site = embedded
    site.serve()
    owner = site.found("Hill", size=6, kind="teaching")
    owner.submits("answers/")
    everyone = mails(site)
    until(lambda: not mails(site, printed_at=None), "every mail to be printed")
    Person(site).submits(site.link_mailed_to(everyone[0]).removeprefix(site.url))
    assert owner.reads("outbox/").count("Not delivered") == len(everyone) > 1
    health = until(lambda: (now := site.health())["status"] == "ok" and now, "the workers")
    assert health["checks"]["mail_server"] is False

    site.server.terminate()
    site.server.wait(PATIENCE)
    site.environment |= {"EMAIL_URL": f"smtp://127.0.0.1:{port}", "PLACET_URL": ""}
    with mail_server(port) as inbox:
        site.serve()
        assert site.health()["checks"]["mail_server"] is True
        assert f"{len(everyone)} mails were not delivered" in owner.reads()
        assert not inbox
        owner.submits("outbox/")
        until(lambda: not mails(site, sent_at=None), "every mail to go out")
    assert sorted(inbox) == sorted(everyone)
    for text in inbox.texts:
        link = re.search(rf"{site.url}(/invitations/\S+)", text)[1]
        assert Person(site).submits(link).startswith(owner.home)
    assert "not delivered" not in owner.reads("outbox/").lower()
