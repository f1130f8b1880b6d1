"""Everything that can be downloaded from a study, who may have it, and the record of it."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from solver import Network
from solver.errors import InputError
from surveyplan.campaigns import tables as campaign_tables
from surveyplan.exchange import sharing, tables
from surveyplan.exchange.labels import with_labels
from surveyplan.fieldwork import locations
from surveyplan.files import writing
from surveyplan.files.graphs.graphml import write_graphml
from surveyplan.models import Role, Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.from_survey.results import seed_table
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import among_current_people
from surveyplan.studies.questions import tables as question_tables
from surveyplan.studies.reference import current_reference, load_reference

CONTENT_TYPES = writing.CONTENT_TYPES | {
    "graphml": "application/graphml+xml",
    "geojson": "application/geo+json",
    "zip": "application/zip",
}
FORMAT_NAMES = {
    "xlsx": "Excel",
    "csv": "CSV",
    "dta": "Stata",
    "graphml": "GraphML",
    "geojson": "GeoJSON",
    "zip": "Zip",
}
_SHEETS = {"reference": "Reference network", "pseudonyms": "Key to the pseudonyms"}
PROGRAMME = _("For the programme")
SURVEY = _("The survey's data")
SHARING = _("For other researchers")


def _needs_roster(study: Study) -> str:
    return "" if study.people.exists() else gettext("The study has no roster yet.")


@dataclass(frozen=True)
class Export:
    title: Any
    about: Any
    #: The heading that it stands under on the page.
    group: Any
    table: Callable[[Study], tables.Table] | None
    #: What writes each format that is not a table.
    other: tuple[tuple[str, Callable[[Study], bytes]], ...] = ()
    #: Why there is nothing to export yet, or "".
    missing: Callable[[Study], str] = _needs_roster
    for_planners: bool = False

    @property
    def formats(self) -> tuple[str, ...]:
        return (*(("xlsx", "csv", "dta") if self.table else ()), *dict(self.other))


def _latest_analysis(study: Study) -> Analysis:
    return study.analyses.filter(job__status="done")[0]


def _needs_analysis(study: Study) -> str:
    is_done = study.analyses.filter(job__status="done").exists()
    return "" if is_done else gettext("No analysis has finished yet.")


def _needs_campaign(study: Study) -> str:
    return "" if study.campaigns.exists() else gettext("No campaign has begun yet.")


def _needs_reference(study: Study) -> str:
    return "" if current_reference(study) else gettext("No reference network is loaded.")


def _reference(study: Study) -> Network:
    reference = current_reference(study)
    assert reference is not None
    return among_current_people(study, load_reference(reference))


def _graphml(study: Study, network: Network) -> bytes:
    stored = {
        row[0]: row[1:] for row in study.people.values_list("roster_id", "name", "site", "state")
    }
    # Gephi shows "label"; igraph would take "name" for the id.
    details = {
        title: [stored[label][column] for label in network.labels]
        for column, title in enumerate(("label", "site", "state"))
    }
    return write_graphml(network, details)


EXPORTS = {
    "seeds": Export(
        _("Seeds"),
        _("Whom to seed, from the latest analysis."),
        PROGRAMME,
        # One row a person, so that the list reads back as a roster or as people already seeded.
        lambda study: seed_table(_latest_analysis(study), every_method=False),
        missing=_needs_analysis,
        for_planners=True,
    ),
    "invitations": Export(
        _("Invitations"),
        _("Whom each campaign invited, and what they answered."),
        PROGRAMME,
        campaign_tables.invitations_table,
        missing=_needs_campaign,
    ),
    "outcomes": Export(
        _("Follow-up"),
        _("Who had heard of the programme, and who took it up."),
        PROGRAMME,
        campaign_tables.outcomes_table,
        missing=_needs_campaign,
    ),
    "roster": Export(
        _("Roster"), _("Everyone, with all their columns."), SURVEY, tables.roster_table
    ),
    "assignments": Export(
        _("Assignments"),
        _("Who is to be interviewed, by whom, and how it stands."),
        SURVEY,
        tables.assignments_table,
    ),
    "reports": Export(
        _("Reports"), _("Every visit as it was reported."), SURVEY, tables.reports_table
    ),
    "answers": Export(
        _("Answers"),
        _("A row for each respondent, and a column for each question."),
        SURVEY,
        question_tables.answers_table,
    ),
    "nominations": Export(
        _("Who named whom"),
        _("Each name given, with its questions and what was said of that person."),
        SURVEY,
        question_tables.nominations_table,
    ),
    "codebook": Export(
        _("Codebook"),
        _("The wording and the choices of each question."),
        SURVEY,
        question_tables.codebook_table,
    ),
    "ties": Export(
        _("Ties"),
        _("The network that respondents reported."),
        SURVEY,
        lambda study: tables.ties_table(tables.reported_network(study)),
        (("graphml", lambda study: _graphml(study, tables.reported_network(study))),),
    ),
    "locations": Export(
        _("Locations"),
        _("Where each visit was recorded, and how far that is from the home."),
        SURVEY,
        locations.locations_table,
        (("geojson", lambda study: json.dumps(locations.locations_geojson(study)).encode()),),
    ),
    "reference": Export(
        _("Reference network"),
        _("The census or pilot in use."),
        SURVEY,
        lambda study: tables.ties_table(_reference(study)),
        (("graphml", lambda study: _graphml(study, _reference(study))),),
        _needs_reference,
    ),
    "shared": Export(
        _("Data without names"),
        _("People and ties under codes, with a codebook."),
        SHARING,
        None,
        (("zip", sharing.shared_archive),),
    ),
    "pseudonyms": Export(
        _("Key to the codes"),
        _("Which code is whom. Never share this."),
        SHARING,
        sharing.pseudonyms_table,
    ),
}
FILENAMES = [f"{name}.{suffix}" for name, entry in EXPORTS.items() for suffix in entry.formats]


def allowed(study: Study, name: str) -> bool:
    """`study.role` is empty for a command, which has the whole database in any case."""
    return EXPORTS[name].for_planners or study.role != Role.PLANNER


def export(study: Study, name: str, suffix: str, by: User | None) -> bytes:
    if f"{name}.{suffix}" not in FILENAMES:
        raise InputError(f"There is no export {name}.{suffix}. There are: {', '.join(FILENAMES)}.")
    if not allowed(study, name):
        raise PermissionDenied(gettext("Only a coordinator of this study can download that."))
    entry = EXPORTS[name]
    if reason := entry.missing(study):
        raise InputError(reason)
    if entry.table and suffix in writing.CONTENT_TYPES:
        header, rows = entry.table(study)
        # A script that reads a workbook may name its sheet, so that is never translated.
        title = _SHEETS.get(name, name.replace("_", " ").capitalize())
        content = writing.write_table(with_labels(header), rows, suffix, title=title)
    else:
        content = dict(entry.other)[suffix](study)
    audit(study, by, f"{name}.export", format=suffix)
    return content
