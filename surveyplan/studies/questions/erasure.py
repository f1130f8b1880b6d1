"""What other respondents said about someone who withdraws. Their own answers go with the report."""

from surveyplan.models import Person


def erase_for(person: Person) -> None:
    # Not looked up by key in the database, which would take an id such as 7 for a list's index.
    for report in person.study.reports.filter(payload__has_key="about").only("payload").iterator():
        about = report.payload["about"]
        if isinstance(about, dict) and person.roster_id in about:
            del about[person.roster_id]
            report.save(update_fields=["payload"])
