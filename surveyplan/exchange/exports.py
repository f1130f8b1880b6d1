"""Everything that can be downloaded from a study, who may have it, and the record of it."""

from dataclasses import dataclass

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied

from solver import Network
from solver.errors import InputError
from surveyplan.exchange import sharing, tables
from surveyplan.files import writing
from surveyplan.files.graphs.graphml import write_graphml
from surveyplan.models import Role, Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.from_survey.results import seed_table
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import among_current_people
from surveyplan.studies.reference import current_reference, load_reference

CONTENT_TYPES = writing.CONTENT_TYPES | {
    "graphml": "application/graphml+xml",
    "zip": "application/zip",
}
FORMAT_NAMES = {"xlsx": "Excel", "csv": "CSV", "graphml": "GraphML", "zip": "Zip"}
_TABLE = ("xlsx", "csv")


@dataclass(frozen=True)
class Export:
    title: str
    about: str
    formats: tuple[str, ...] = _TABLE
    for_planners: bool = False


EXPORTS = {
    "seeds": Export("Seeds", "Whom to seed, from the latest analysis.", for_planners=True),
    "roster": Export("Roster", "Everyone, with all their columns."),
    "assignments": Export("Assignments", "Who is to be interviewed, by whom, and how it stands."),
    "reports": Export("Reports", "Every visit as it was reported."),
    "ties": Export("Ties", "The network that respondents reported.", (*_TABLE, "graphml")),
    "reference": Export("Reference network", "The census or pilot in use.", (*_TABLE, "graphml")),
    "shared": Export(
        "Pseudonymised data",
        "People and ties under codes, with a codebook, for sharing with other researchers.",
        ("zip",),
    ),
    "pseudonyms": Export("Key to the pseudonyms", "Which code is whom. Never share this."),
}
FILENAMES = [f"{name}.{suffix}" for name, entry in EXPORTS.items() for suffix in entry.formats]


def allowed(study: Study, name: str) -> bool:
    """`study.role` is empty for a command, which has the whole database in any case."""
    return EXPORTS[name].for_planners or study.role != Role.PLANNER


def missing(study: Study, name: str) -> str:
    """Why there is nothing to export yet, or ""."""
    if name == "seeds":
        return "" if _latest_analysis(study) else "No analysis has finished yet."
    if name == "reference":
        return "" if current_reference(study) else "No reference network is loaded."
    return "" if study.people.exists() else "The study has no roster yet."


def export(study: Study, name: str, suffix: str, by: User | None) -> bytes:
    if f"{name}.{suffix}" not in FILENAMES:
        raise InputError(f"There is no export {name}.{suffix}. There are: {', '.join(FILENAMES)}.")
    if not allowed(study, name):
        raise PermissionDenied("Only a coordinator of this study can download that.")
    if reason := missing(study, name):
        raise InputError(reason)
    if name == "shared":
        content = sharing.shared_archive(study)
    elif suffix == "graphml":
        content = _graphml(study, _network(study, name))
    else:
        content = writing.write_table(*_table(study, name), suffix, title=EXPORTS[name].title)
    audit(study, by, f"{name}.export", format=suffix)
    return content


def _latest_analysis(study: Study) -> Analysis | None:
    return study.analyses.filter(job__status="done").first()


def _table(study: Study, name: str) -> tables.Table:
    if name == "seeds" and (analysis := _latest_analysis(study)):
        # One row a person, so that the list reads back as a roster or as people already seeded.
        return seed_table(analysis, every_method=False)
    if name in ("ties", "reference"):
        return tables.ties_table(_network(study, name))
    return {
        "roster": tables.roster_table,
        "assignments": tables.assignments_table,
        "reports": tables.reports_table,
        "pseudonyms": sharing.pseudonyms_table,
    }[name](study)


def _network(study: Study, name: str) -> Network:
    if name == "reference" and (reference := current_reference(study)):
        return among_current_people(study, load_reference(reference))
    return tables.reported_network(study)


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
