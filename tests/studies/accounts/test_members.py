import re
from datetime import timedelta
from hashlib import sha256

import pytest
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from surveyplan.models.accounts import ResetLink
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import find_token, issue_token
from tests.field import client_with
from tests.studies.accounts.people import NEW_PASSWORD, PASSWORD, browser_of, log_in, member


@pytest.fixture
def root(study):
    return f"/api/v1/studies/{study.pk}"


@pytest.fixture
def planner(study):
    return member(study, "planner", "planner")


@pytest.fixture
def invite(api, root):
    def invite(role="planner", invitee="Ana", by=api):
        return by.post(f"{root}/invitations/", {"invitee": invitee, "role": role}).json()

    return invite


@pytest.fixture
def mail_server(settings, mailoutbox):
    settings.MAIL_LINKS_TO = "https://survey.example.org"
    return mailoutbox


def roles(study):
    return dict(study.memberships.values_list("user__username", "role"))


def path_in(mail):
    return re.search(r"https://survey\.example\.org(/\S+)", mail.body)[1]


def test_an_invitation_makes_one_account_with_no_mail_server(study, browser_client, mailoutbox):
    page = browser_client.post(
        reverse("members", args=[study.pk]), {"invitee": "ana@example.org", "role": "planner"}
    )
    link, guest = page.context["link"], Client()
    assert (
        b"already an account"
        in guest.post(link, {"username": "COORDINATOR", **NEW_PASSWORD}).content
    )
    assert (
        guest.post(link, {"username": "ana", **NEW_PASSWORD}, follow=True).context["study"] == study
    )
    assert Client().post(link, {"username": "bo", **NEW_PASSWORD}).status_code == 404
    assert roles(study) == {"coordinator": "coordinator", "ana": "planner"}
    assert mailoutbox == []


def test_an_existing_account_joins_only_by_its_own_click(study, invite, browser_client):
    link, ana = invite("coordinator")["link"], browser_of(User.objects.create_user("ana"))
    assert b"already a member" in browser_client.post(link).content
    ana.get(link)
    assert "ana" not in roles(study)
    ana.post(link)
    assert roles(study)["ana"] == "coordinator"


def test_an_invitation_ends_when_cancelled_expired_or_its_maker_leaves(study, api, root, invite):
    colleague = member(study, "colleague", "coordinator")
    cancelled, expired, kept = invite(), invite(), invite()
    orphaned = invite(by=client_with(issue_token(user=colleague)))
    api.delete(f"{root}/invitations/{cancelled['id']}/")
    study.invitations.filter(pk=expired["id"]).update(expires_at=timezone.now())
    api.delete(f"{root}/members/{colleague.pk}/")
    links = [invitation["link"] for invitation in (cancelled, expired, orphaned, kept)]
    assert [Client().get(link).status_code for link in links] == [404, 404, 404, 200]
    assert [entry["id"] for entry in api.get(f"{root}/members/").json()["invitations"]] == [
        kept["id"]
    ]


def test_a_study_keeps_a_coordinator(study, api, root, coordinator, planner):
    own = f"{root}/members/{coordinator.pk}/"
    assert api.delete(own).status_code == api.put(own, {"role": "planner"}).status_code == 400
    api.put(f"{root}/members/{planner.pk}/", {"role": "coordinator"})
    assert api.delete(own).status_code == 204
    assert roles(study) == {"planner": "coordinator"}
    assert api.get(f"{root}/").status_code == 404


def test_a_handed_over_reset_works_once_and_shuts_out_the_old_holder(
    study, browser_client, planner
):
    session, token = browser_of(planner), issue_token(user=planner)
    url = reverse("change-member", args=[study.pk, planner.pk])
    link = browser_client.post(url, {"action": "reset"}).context["link"]
    assert log_in("planner", PASSWORD) == 302
    assert (
        b"too common" in Client().post(link, {"password": "password", "again": "password"}).content
    )
    assert Client().post(link, NEW_PASSWORD).status_code == 302
    assert Client().post(link, NEW_PASSWORD).status_code == 404
    assert log_in("planner", NEW_PASSWORD["password"]) == 302
    assert find_token(token) is None and session.get("/account/").status_code == 302


def test_a_coordinator_cannot_reset_an_account_that_belongs_to_another_study(api, root, planner):
    url = f"{root}/members/{planner.pk}/reset-link/"
    made_before = api.post(url).json()["link"]
    create_study(planner, "Their own study")
    assert "do not coordinate" in api.post(url).json()["detail"]
    assert Client().post(made_before, NEW_PASSWORD).status_code == 404
    assert log_in("planner", PASSWORD) == 302


def test_a_reset_link_runs_out_and_a_new_one_replaces_it(api, root, planner, settings):
    url = f"{root}/members/{planner.pk}/reset-link/"
    first, second = (api.post(url).json()["link"] for _ in range(2))
    as_if_mailed = re.sub(r"/(\d+)\.\d+\.(?=\w+-)", r"/\1.0.", second)
    statuses = [Client().get(link).status_code for link in (first, as_if_mailed, second)]
    assert statuses == [404, 404, 200]
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert Client().get(second).status_code == 404


@pytest.mark.parametrize(("hours", "statuses"), [(1, [302, 404]), (-1, [404, 404])])
def test_a_link_stored_by_the_first_release_works_once(coordinator, planner, hours, statuses):
    ResetLink.objects.create(
        digest=sha256(b"old-secret").hexdigest(),
        user=planner,
        created_by=coordinator,
        expires_at=timezone.now() + timedelta(hours=hours),
    )
    assert [Client().post("/reset/old-secret/", NEW_PASSWORD).status_code for _ in "12"] == statuses


def test_links_are_mailed_where_there_is_a_mail_server(invite, mail_server):
    assert not invite(invitee="Ana")["mailed"]
    invitation = invite(invitee="ana@example.org")
    (mail,) = mail_server
    assert invitation["mailed"] and mail.to == ["ana@example.org"]
    assert invitation["link"].endswith(path_in(mail))


def test_a_failing_mail_server_leaves_the_link_to_hand_over(invite, mail_server, monkeypatch):
    def fail(*mail):
        raise ConnectionRefusedError

    monkeypatch.setattr("surveyplan.studies.accounts.mail.send_mail", fail)
    invitation = invite(invitee="ana@example.org")
    assert not invitation["mailed"] and Client().get(invitation["link"]).status_code == 200


def test_a_forgotten_password_is_mailed_without_telling_who_has_an_account(planner, mail_server):
    addresses = ["nobody@example.org", *["PLANNER@example.org"] * 5]
    answers = [Client().post("/reset/", {"email": address}, follow=True) for address in addresses]
    assert all(b"a link is on its way" in answer.content for answer in answers)
    assert [mail.to for mail in mail_server] == [["planner@example.org"]] * 3
    assert Client().post(path_in(mail_server[0]), NEW_PASSWORD).status_code == 302
    assert Client().get(path_in(mail_server[1])).status_code == 404


def test_the_audit_log_tells_who_did_what(study, api, root, planner, browser_client, monkeypatch):
    monkeypatch.setattr("api.accounts.EVENTS_A_PAGE", 2)
    api.delete(f"{root}/members/{planner.pk}/")
    assert (
        b"member.remove" in browser_client.get(reverse("download-audit", args=[study.pk])).content
    )
    events, url = [], f"{root}/audit/"
    while url:
        page = api.get(url).json()
        events, url = events + page["results"], page["next"]
    assert [(event["account"], event["action"]) for event in events] == [
        ("coordinator", action)
        for action in ("study.create", "roster.import", "member.remove", "audit.export")
    ]
    shown = browser_client.get(reverse("audit", args=[study.pk]), {"action": "member.remove"})
    assert [event.detail for event in shown.context["page"]] == [{"account": planner.pk}]
