from django.contrib.messages import get_messages
from django.urls import reverse


def person(field, roster_id):
    return field.study.people.get(roster_id=roster_id)


def counting(field, roster_id):
    report = person(field, roster_id).report
    return report and report.contacts


def said(response):
    """The last message that a form's answer leaves for the next page."""
    assert response.status_code == 302
    return str(list(get_messages(response.wsgi_request))[-1])


def act(client, field, roster_id, **form):
    url = reverse("change-person", args=[field.study.pk, person(field, roster_id).number])
    return said(client.post(url, form))
