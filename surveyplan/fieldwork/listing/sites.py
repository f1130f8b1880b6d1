"""The sites to be listed, and what is asked there."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db.models import Count, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.listing.duplicates import pending
from surveyplan.fieldwork.plans.shares import add_site
from surveyplan.files.cells import clean
from surveyplan.files.spelling import similar
from surveyplan.models import Study
from surveyplan.models.listing import Site
from surveyplan.models.studies import NAME_LENGTH
from surveyplan.studies.audit import audit
from surveyplan.studies.life import has_plan, update_study
from surveyplan.studies.questions.definition import about_respondent
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import site_names

#: What a listing records of a home. Whoever visits it later needs the same.
HOME_COLUMNS = ("directions", "latitude", "longitude")


def sites_of(study: Study) -> QuerySet[Site]:
    return study.listing_sites.annotate(household_count=Count("households")).order_by("name")


def start_listing(study: Study, names: Sequence[str], by: User | None) -> None:
    """Have the team list these sites. One that was finished can be taken up again."""
    names = list(dict.fromkeys(filter(None, map(clean, names))))
    if not names:
        raise InputError(_("Name at least one site."))
    with changing(study):
        known, drawn = site_names(study), set()
        if has_plan(study):
            drawn = set(study.assignments.values_list("person__site", flat=True))
        if not study.listing_sites.exists():
            columns = sorted({*study.phone_columns, *HOME_COLUMNS})
            update_study(study, by, phone_columns=columns)
        for name in names:
            _check(name, known, drawn)
            study.listing_sites.update_or_create(name=name, defaults={"listed_at": None})
            known.append(name)
        audit(study, by, "listing.start", sites=len(names))


def _check(name: str, known: Sequence[str], drawn: set[str]) -> None:
    if len(name) > NAME_LENGTH:
        raise InputError(_("A site's name is too long. Put each site on a line of its own."))
    if like := similar(name, known):
        message = _(
            "“%(name)s” looks like the site “%(like)s”. Spell them alike, or tell them apart."
        )
        raise InputError(message % {"name": name, "like": like})
    if name in drawn:
        message = _("Interviews have begun at %(name)s. Add anyone missing on the Roster page.")
        raise InputError(message % {"name": name})


def finish_listing(site: Site, by: User | None) -> None:
    """Everyone at the site is listed. It joins the plan, if one is open."""
    study = site.study
    with changing(study):
        # Someone who stands twice would be twice as likely to be drawn.
        if pending(study).filter(person__site=site.name).exists():
            raise InputError(_("Settle this site's likely duplicates first."))
        site.listed_at = timezone.now()
        site.save(update_fields=["listed_at"])
        add_site(study, site.name, by)
        audit(study, by, "listing.finish", site=site.pk)


def choose_questions(study: Study, ids: Sequence[str], by: User | None) -> None:
    """Have a listing ask these of the study's questions about each member."""
    offered = {question["id"] for question in about_respondent(study.questionnaire["questions"])}
    if unknown := sorted(set(ids) - offered):
        message = _("“%(id)s” is not one of the study's questions about a respondent.")
        raise InputError(message % {"id": unknown[0]})
    with changing(study):
        study.listing_questions = list(ids)
        study.save(update_fields=["listing_questions"])
        audit(study, by, "listing.questions", questions=list(ids))
