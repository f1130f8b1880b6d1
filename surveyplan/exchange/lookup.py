"""Finding the study that a command means."""

from solver.errors import InputError
from surveyplan.files.sources import listed
from surveyplan.models import Study


def find_study(wanted: str) -> Study:
    """The study with this id or name."""
    studies = list(Study.objects.order_by("created_at"))
    found = [s for s in studies if wanted.casefold() in (str(s.pk), s.name.casefold())]
    if len(found) == 1:
        return found[0]
    choices = listed(f"{study.name[:20]} ({study.pk})" for study in found or studies)
    if found:
        raise InputError(f"Several studies are called “{wanted}”. Give the id of one: {choices}.")
    raise InputError(f"There is no study “{wanted}”. There are: {choices or 'none yet'}.")
