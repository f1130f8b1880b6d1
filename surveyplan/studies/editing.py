"""Changing one person of the roster: their details, and whether they are on it."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.models import Assignment, Person
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing


def edit_person(
    person: Person,
    by: User | None,
    *,
    name: str | None = None,
    site: str | None = None,
    attributes: Mapping[str, str] | None = None,
) -> None:
    """Set the cells that are given. Unlike in an uploaded file, an empty one empties the cell."""
    with changing(person.study, roster=True) as revision:
        person.refresh_from_db()
        if person.withdrawn:
            raise InputError(_("This person is no longer on the roster."))
        person.name = person.name if name is None else name
        person.site = person.site if site is None else site
        cells = {**person.attributes, **(attributes or {})}
        person.attributes = {column: value for column, value in cells.items() if value}
        person.revision = revision
        person.save(update_fields=["name", "site", "attributes", "revision"])
        audit(person.study, by, "person.edit", person=person.number)


def remove_person(person: Person, by: User | None) -> None:
    """Take someone off the roster who should not be on it. Nothing is erased."""
    with changing(person.study, roster=True) as revision:
        person.refresh_from_db()
        if person.withdrawn:
            raise InputError(_("This person is no longer on the roster."))
        if person.merged_into_id or person.duplicates.exists():
            raise InputError(_("This person is part of a merge. Undo that first."))
        if person.state == Person.State.ANSWERED:
            raise InputError(
                _("This person has been interviewed. Void the interview first, on their page.")
            )
        Person.objects.filter(pk=person.pk).update(
            withdrawn=True,
            removed=True,
            unconfirmed=False,
            state=Person.State.UNREACHABLE,
            revision=revision,
        )
        Assignment.objects.filter(person=person, status=Assignment.Status.OPEN).update(
            status=Assignment.Status.RELEASED, delivered=False
        )
        audit(person.study, by, "person.remove", person=person.number)


def restore_person(person: Person, by: User | None) -> None:
    """Undo `remove_person`."""
    with changing(person.study, roster=True) as revision:
        person.refresh_from_db()
        if not person.removed:
            raise InputError(_("Only someone who was removed from the roster can be put back."))
        Person.objects.filter(pk=person.pk).update(
            withdrawn=False,
            removed=False,
            state=Person.State.UNREACHABLE if person.report_id else Person.State.UNSEEN,
            revision=revision,
        )
        audit(person.study, by, "person.restore", person=person.number)
