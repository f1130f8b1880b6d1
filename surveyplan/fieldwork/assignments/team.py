"""The enumerators of a study, and moving work between them."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db.models import QuerySet

from solver.errors import InputError
from surveyplan.fieldwork.assignments.issuing import move
from surveyplan.models import Assignment, Enumerator, Study
from surveyplan.studies.audit import audit
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import site_sizes


def add_enumerator(
    study: Study, name: str, sites: Sequence[str] = (), by: User | None = None
) -> Enumerator:
    """A new enumerator for `sites`, or for any site. Work not yet delivered is shared anew."""
    with changing(study):
        enumerator = study.enumerators.create(name=name, sites=_checked_sites(study, sites))
        _take_back_undelivered(study)
        audit(study, by, "enumerator.add", enumerator=enumerator.pk)
    return enumerator


def update_enumerator(
    enumerator: Enumerator,
    by: User | None,
    *,
    name: str | None = None,
    sites: Sequence[str] | None = None,
    active: bool | None = None,
) -> None:
    """Change an enumerator. Work that they can no longer do goes to the others."""
    study = enumerator.study
    with changing(study):
        enumerator.name = name or enumerator.name
        if sites is not None and sorted(sites) != enumerator.sites:
            enumerator.sites = _checked_sites(study, sites)
        enumerator.active = enumerator.active if active is None else active
        enumerator.save()
        _take_back_undelivered(study)
        held = enumerator.assignments.filter(status=Assignment.Status.OPEN)
        if not enumerator.active:
            move(held, None)
        elif enumerator.sites:
            move(held.exclude(person__site__in=enumerator.sites), None)
        audit(study, by, "enumerator.change", enumerator=enumerator.pk, active=enumerator.active)


def reassign(
    study: Study, assignments: QuerySet[Assignment], to: Enumerator, by: User | None
) -> int:
    """Give those of `assignments` that are open to another enumerator. Returns how many."""
    if to.study_id != study.pk or not to.active:
        raise InputError("Choose an enumerator who is working on this study.")
    with changing(study):
        moving = assignments.filter(study=study, status=Assignment.Status.OPEN)
        if to.sites and (outside := moving.exclude(person__site__in=to.sites).first()):
            raise InputError(
                f"{to.name} does not work at {outside.person.site or 'people with no site'}, so "
                "their phone lacks that roster. Add the site to them first."
            )
        moved = move(moving.exclude(enumerator=to), to)
        audit(study, by, "assignments.reassign", enumerator=to.pk, assignments=moved)
    return moved


def _take_back_undelivered(study: Study) -> None:
    study.assignments.filter(status=Assignment.Status.OPEN, delivered=False).exclude(
        enumerator=None
    ).update(enumerator=None)


def _checked_sites(study: Study, sites: Sequence[str]) -> list[str]:
    if sites and study.people.exists():
        known = site_sizes(study)
        if unknown := [site for site in sites if site not in known]:
            raise InputError(f"No one on the roster is at the site “{unknown[0]}”.")
    return sorted(set(sites))
