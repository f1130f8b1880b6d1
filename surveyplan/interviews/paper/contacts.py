"""From what a clerk types for the people named to their ids."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple
from uuid import UUID, uuid5

from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.interviews.paper.lookup import describe, find_person
from surveyplan.models import Person
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.roster import people_by_id


class Line(NamedTuple):
    """What an entry was taken to mean, for the clerk to check."""

    #: The line's number, or the position traced.
    number: int
    text: str
    problem: bool = False


@dataclass
class TypedContacts:
    respondent: Person
    #: Of the page. Newcomers' ids are made from it, so they hold while the clerk types.
    key: UUID
    added: dict[str, dict[str, str]] = field(default_factory=dict)
    understood: list[Line] = field(default_factory=list)
    described: dict[str, str] = field(default_factory=dict)

    def entries(self, text: str) -> list[str]:
        entries: list[str] = []
        for line in text.splitlines():
            # Several ids may share a line; a name or an id may also hold commas and spaces.
            parts = [part for part in re.split(r"[,;\s]+", line) if part]
            whole = len(parts) > 1 and people_by_id(self.respondent.study, [line.strip()])
            ids = all(part == "?" or re.search(r"\d", part) for part in parts)
            entries += parts if ids and not whole else [line.strip()]
        return entries

    def id_of(self, number: int, typed: str) -> str:
        """An empty id is someone who could not be identified."""
        try:
            roster_id, meaning = self._meaning(typed)
        except InputError as error:
            self.understood.append(Line(number, str(error), problem=True))
            raise
        self.understood.append(Line(number, meaning))
        self.described[roster_id] = meaning
        return roster_id

    def _meaning(self, typed: str) -> tuple[str, str]:
        study = self.respondent.study
        if typed == "?":
            return "", _("Not identified")
        if typed.startswith("+") and not people_by_id(study, [typed]):
            name = " ".join(typed[1:].split())
            if not 0 < len(name) <= NAME_LENGTH:
                message = _("After +, type a name of up to %(most)s characters.")
                raise InputError(message % {"most": NAME_LENGTH})
            new_id = f"new-{uuid5(self.key, name.casefold())}"
            self.added.setdefault(new_id, {"id": new_id, "name": name})
            return new_id, _("%(name)s · new to the roster") % {"name": name}
        person = find_person(study, typed, self.respondent.site)
        if person == self.respondent:
            raise InputError(_("“%(typed)s” is the respondent.") % {"typed": typed})
        return person.roster_id, describe(person)
