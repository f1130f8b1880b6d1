"""A study's questions out to an XLSForm and in from one, for the page and the API."""

from django.contrib.auth.models import User

from surveyplan.models import Study
from surveyplan.studies.audit import audit
from surveyplan.studies.questions.xlsform.reading import Imported, read_xlsform
from surveyplan.studies.questions.xlsform.writing import write_xlsform


def export_xlsform(study: Study, by: User | None) -> bytes:
    audit(study, by, "questionnaire.export")
    return write_xlsform(study.questionnaire, study.name)


def read_upload(study: Study, name: str, content: bytes) -> Imported:
    """What the file would make of the study's questions. Nothing is stored."""
    return read_xlsform(name, content, study.questionnaire, study.mode == Study.Mode.COINS)
