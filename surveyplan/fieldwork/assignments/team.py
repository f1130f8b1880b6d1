"""The enumerators of a study, and moving work between them."""

from collections import Counter
from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.assignments.issuing import deal, move
from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.assignments.staffing import settle_shares
from surveyplan.models import Assignment, Enumerator, Study
from surveyplan.models.fieldwork import Share
from surveyplan.studies.audit import audit
from surveyplan.studies.bulk import slices
from surveyplan.studies.life import plan_of
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import is_site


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
        enumerator.refresh_from_db()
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
    with changing(study):
        to.refresh_from_db()
        if to.study_id != study.pk or not to.active:
            raise InputError(_("Choose an enumerator who is working on this study."))
        moving = assignments.filter(study=study, status=Assignment.Status.OPEN)
        if to.sites and (outside := moving.exclude(person__site__in=to.sites).first()):
            raise _lacks_roster(to, outside.person.site)
        moved = move(moving.exclude(enumerator=to), to)
        audit(study, by, "assignments.reassign", enumerator=to.pk, assignments=moved)
    return moved


def hand_over(enumerator: Enumerator, to: Enumerator, by: User | None) -> int:
    """Give another all of an enumerator's work, with the parts of sites on their offline phone."""
    with changing(enumerator.study):
        moved = reassign(enumerator.study, enumerator.assignments.all(), to, by)
        parts = Share.objects.filter(holder=enumerator).exclude(holder=to)
        if to.sites and (outside := parts.exclude(site__in=to.sites).first()):
            raise _lacks_roster(to, outside.site)
        parts.update(holder=to, token=None)
    return moved


def where_visits_go(enumerator: Enumerator) -> dict[Enumerator | None, int]:
    """Who would get this enumerator's open visits if they left. None stands for nobody."""
    study = enumerator.study
    refresh_assignments(study)
    held = enumerator.assignments.filter(status=Assignment.Status.OPEN)
    # Trying it and taking it back gives the answer of the very code that would do it.
    with changing(study):
        visits = list(held.values_list("pk", flat=True))
        update_enumerator(Enumerator.objects.get(pk=enumerator.pk), None, active=False)
        if (plan := plan_of(study)) and plan.by_site:
            settle_shares(plan)
        elif plan:
            deal(plan, dict(study.people.values_list("site").annotate(n=Count("*"))))
        heirs: Counter[int | None] = Counter()
        for part in slices(visits):
            heirs.update(
                Assignment.objects.filter(pk__in=part).values_list("enumerator", flat=True)
            )
        transaction.set_rollback(True)
    team = study.enumerators.in_bulk()
    return {team.get(pk): count for pk, count in heirs.most_common()}


def _lacks_roster(enumerator: Enumerator, site: str) -> InputError:
    words = _(
        "%(name)s does not work at %(site)s, so their phone lacks that roster. "
        "Add the site to them first."
    )
    return InputError(words % {"name": enumerator.name, "site": site or _("people with no site")})


def _take_back_undelivered(study: Study) -> None:
    study.assignments.filter(status=Assignment.Status.OPEN, delivered=False).exclude(
        enumerator=None
    ).update(enumerator=None)


def _checked_sites(study: Study, sites: Sequence[str]) -> list[str]:
    if sites and study.people.exists():
        for site in sites:
            if not is_site(study, site):
                raise InputError(
                    _("No one on the roster is at the site “%(site)s”.") % {"site": site}
                )
    return sorted(set(sites))
