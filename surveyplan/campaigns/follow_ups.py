"""Finding out who adopted: by a random sample, or from the programme's own records."""

from collections import Counter
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from solver.errors import InputError
from solver.learning.shares import draw_sample
from solver.randomness import stream_key
from surveyplan.campaigns.delivery import record, require_running
from surveyplan.campaigns.distances import steps_from
from surveyplan.campaigns.invitations import Invitation, invitations_of, sources
from surveyplan.campaigns.outcome_files import Outcomes, read_outcomes
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.visits.issuing import issue_visits, release_visits, still_to_make
from surveyplan.files.networks import stranger_message
from surveyplan.models.campaigns import Campaign, FollowUp, Observation
from surveyplan.models.visits import Visit
from surveyplan.studies.bulk import insert_rows
from surveyplan.studies.identity.people import stands_for
from surveyplan.studies.revisions import locked
from surveyplan.studies.roster import current_people
from surveyplan.studies.uploads import contents

NEAR, ELSEWHERE = "near", "elsewhere"


def draw_follow_up(campaign: Campaign, size: int, by: User | None) -> FollowUp:
    """Hand out visits to `size` people who are not seeds, or to all if there are fewer."""
    study, survey = campaign.study, current_survey(campaign.study)
    with locked(study):
        require_running(campaign)
        if still_to_make(study).filter(form=campaign.follow_up_form).exists():
            raise InputError(_("A follow-up is under way. Finish or close it first."))
        invitations = invitations_of(campaign)
        seeds = _seed_numbers(campaign, invitations)
        everyone = current_people(study).filter(number__lt=len(survey.ids)).order_by("number")
        rows = [row for row in everyone.values_list("number", "pk") if row[0] not in seeds]
        if not rows:
            raise InputError(_("Everyone is a seed, so there is no one to follow up."))
        numbers, keys = np.transpose(rows)
        near = steps_from(survey, sorted(seeds))[numbers] == 1
        strata = np.where(near, NEAR, ELSEWHERE).tolist()
        follow_up = _create(campaign, FollowUp.Source.SAMPLE, invitations, Counter(strata))
        stream = stream_key(campaign.seed, f"sample/{campaign.follow_ups.count()}")
        drawn = draw_sample(near, survey.sites[numbers], size, np.random.default_rng(stream))
        visits = issue_visits(campaign.follow_up_form, keys[drawn].tolist())
        insert_rows(
            Observation(follow_up=follow_up),
            ["person", "stratum", "visit"],
            [(v.person_id, strata[at], v.pk) for at, v in zip(drawn, visits, strict=True)],
        )
        record(campaign, by, "sample", follow_up=follow_up.pk, people=len(visits))
    return follow_up


def import_records(
    campaign: Campaign,
    by: User | None,
    *,
    file: "UploadedFile[Any]",
    only_adopters: bool = False,
    sheet: str = "",
) -> tuple[FollowUp, list[str]]:
    """Store a table of `id`, `adopted` and perhaps `heard`, all or nothing. Gives warnings too.

    With `only_adopters`, whoever is not in it has not adopted, and it needs no column but `id`.
    """
    study = campaign.study
    outcomes = read_outcomes(contents([file])[0], "adopted", "heard", sheet=sheet or None)
    with locked(study):
        invitations = invitations_of(campaign)
        seeds = _seed_numbers(campaign, invitations)
        answers = _answers(campaign, outcomes, only_adopters)
        people = [
            (pk, site, answers.get(pk, {"adopted": "no"} if only_adopters else {}))
            for pk, number, site in current_people(study).values_list("pk", "number", "site")
            if number not in seeds
        ]
        rows = [row for row in people if row[2].get("adopted")]
        adopted = sum(values["adopted"] == "yes" for _pk, _site, values in rows)
        if not rows:
            raise InputError(_("The file does not say of anyone but seeds whether they adopted."))
        if adopted == len(rows) < len(people):
            raise InputError(
                _(
                    "Everyone in this file has adopted. If it lists only adopters, say so, and "
                    "everyone else counts as not having adopted. Otherwise add those who have not."
                )
            )
        strata = Counter(site for _pk, site, _values in people)
        follow_up = _create(campaign, FollowUp.Source.RECORDS, invitations, strata)
        insert_rows(Observation(follow_up=follow_up), ["person", "stratum", "values"], rows)
        record(campaign, by, "import", follow_up=follow_up.pk, people=len(rows))
    warnings = list(outcomes.table.warnings)
    if outcomes.left_out:
        columns = ", ".join(outcomes.left_out)
        warnings.append(_("These columns were left out: %(columns)s.") % {"columns": columns})
    return follow_up, warnings


def _answers(campaign: Campaign, outcomes: Outcomes, only_adopters: bool) -> dict[int, Any]:
    """As a visit's values, by the key of the person whom each row stands for."""
    fields = "roster_id", "pk", "withdrawn", "merged_into"
    roster = {row[0]: stands_for(*row[1:]) for row in campaign.study.people.values_list(*fields)}
    if strangers := [at for at, who in enumerate(outcomes.ids) if who not in roster]:
        place = gettext("%(file)s, row %(row)s") % {
            "file": outcomes.table.name,
            "row": outcomes.table.row_numbers[strangers[0]],
        }
        who = outcomes.ids[strangers[0]]
        raise InputError(stranger_message(place, who, len(strangers), roster, "the roster"))
    if not only_adopters and "adopted" not in outcomes.columns:
        raise InputError(
            _(
                "The file has no column “adopted”. Give that heading to its column of 1 and 0, "
                "or say that it lists only adopters."
            )
        )
    columns = {"adopted": [True] * len(outcomes.ids)} | outcomes.columns
    answers: dict[int, Any] = {}
    for at, who in enumerate(outcomes.ids):
        if (person := roster[who]) is not None:
            values = answers.setdefault(person, {})
            for name, cells in columns.items():
                # Under two ids that were merged, a yes outweighs a no.
                if cells[at] is not None and values.get(name) != "yes":
                    values[name] = "yes" if cells[at] else "no"
    return answers


def _seed_numbers(campaign: Campaign, invitations: list[Invitation]) -> set[int]:
    if not (seeds := sources(campaign, invitations)):
        raise InputError(_("No seed has accepted yet, so there is nothing to follow up."))
    return {person.number for person in seeds}


def _create(
    campaign: Campaign, source: str, invitations: list[Invitation], strata: Counter[str]
) -> FollowUp:
    last = max(each.seed.round for each in invitations)
    return campaign.follow_ups.create(source=source, last_round=last, strata=dict(strata))


def close_follow_up(follow_up: FollowUp, by: User | None) -> None:
    """Give up on the visits not yet made. Imported records, which have none, are removed."""
    campaign = follow_up.campaign
    with locked(campaign.study):
        if follow_up.source == FollowUp.Source.RECORDS:
            record(campaign, by, "remove_records", follow_up=follow_up.pk)
            follow_up.delete()
        else:
            released = release_visits(Visit.objects.filter(observation__follow_up=follow_up))
            record(campaign, by, "close_sample", follow_up=follow_up.pk, visits=released)
