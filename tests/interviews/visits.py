"""A visit that is no interview, for the channels' tests."""

from surveyplan.fieldwork.visits.issuing import issue_visits
from tests.studies.questions.examples import ARABIC, ENGLISH, after, asked, options, said

FOLLOW_UP = {
    "languages": [ENGLISH, ARABIC],
    "consent": said("A short question?"),
    "questions": [
        asked("heard", "Have you heard?", type="one", choices=options("Yes", "No"), required=True),
        asked("source", "From whom?", type="person", when=after("heard", any_of=["yes"])),
    ],
}


def send_out(field, *people):
    study = field.study
    form = study.visit_forms.create(kind="follow_up", title="Follow-up", questionnaire=FOLLOW_UP)
    return issue_visits(form, [study.people.get(roster_id=person).pk for person in people])
