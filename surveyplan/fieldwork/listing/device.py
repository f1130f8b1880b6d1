"""What a phone needs in order to list households."""

from typing import Any

from surveyplan.models import Enumerator
from surveyplan.studies.questions.definition import about_respondent
from surveyplan.studies.roster import sites_being_listed


def listing_for(enumerator: Enumerator) -> dict[str, Any] | None:
    """The enumerator's sites that are still being listed, and the questions to ask there."""
    study = enumerator.study
    sites = sites_being_listed(study)
    if enumerator.sites:
        sites &= set(enumerator.sites)
    if not sites or not study.is_open:
        return None
    chosen = study.listing_questions
    questions = [
        # A condition on a question that the listing leaves out could never hold.
        question | {"when": [w for w in question.get("when", ()) if w["question"] in chosen]}
        for question in about_respondent(study.questionnaire["questions"])
        if question["id"] in chosen
    ]
    return {"sites": sorted(sites), "questions": questions}
