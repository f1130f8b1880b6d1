"""What a study amounts to, for comparing it before and after a backup or an upgrade."""

import json

from solver.survey import seed
from surveyplan.campaigns.tables import invitations_table, outcomes_table
from surveyplan.fieldwork.assignments.delivery import deliver, open_assignments
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.models import Study
from surveyplan.studies.questions.answers import all_column_values
from surveyplan.studies.revisions import changing


def findings():
    return json.loads(json.dumps({study.name: of(study) for study in Study.objects.all()}))


def of(study):
    # Forces a replay, so that the assignments come from this code and not only from the table.
    with changing(study):
        pass
    assignments = {
        enumerator.name: sorted(
            f"{entry['person']} wave {entry['wave']} positions {entry.get('positions', [])[:5]}"
            for entry in deliver(study, open_assignments(enumerator))
        )
        for enumerator in study.enumerators.all()
    }
    survey = current_survey(study)
    sketch, ids = survey.sketch(), survey.ids
    ties = zip(*sketch.ties(), strict=True)
    # Each only where there is any, so that what was recorded before they existed still holds.
    further = {
        "answers": all_column_values(study),
        "households": [str(household) for household in study.households.order_by("number")],
        "invitations": [list(map(str, row)) for row in invitations_table(study)[1]],
        "outcomes": [list(map(str, row)) for row in outcomes_table(study)[1]],
    }
    return {key: found for key, found in further.items() if found} | {
        "assignments": assignments,
        "initial": sorted(ids[person] for person in sketch.initial),
        "sketch": sorted(f"round {round}: {ids[a]} names {ids[b]}" for round, a, b in ties),
        "seeds": [ids[person] for person in seed(sketch, 3, exact=True)],
    }
