"""What an unreadable form, which is kept as text, says about someone who withdraws."""

import re

from surveyplan.models import Person

_ABOUT = re.compile(r"<([\w-]+-about)>.*?(?:</\1>|\Z)", re.DOTALL)


def erase_for(person: Person) -> None:
    for report in person.study.reports.filter(payload__has_key="xml").only("payload"):
        if f"-key>{person.number}<" in (xml := str(report.payload["xml"])):
            # Damaged XML cannot be trusted to show whom each answer is about, so all go.
            report.payload["xml"] = _ABOUT.sub("", xml)
            report.save(update_fields=["payload"])
