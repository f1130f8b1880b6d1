"""Signs of careless or invented interviews, and the random sample that checks for them."""

import math
import random
from collections import defaultdict
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, F, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.fieldwork.reports.payloads import ANSWERED
from surveyplan.models import BackCheck, Enumerator, Report, Study
from surveyplan.studies.audit import audit

#: An interview is too short below a third of the study's median, and always below this.
LEAST_SECONDS = 60
#: An enumerator is flagged when all three hold: enough interviews, a mean at most this share of
#: the others', and a gap of this many standard errors.
FEWEST_INTERVIEWS, FEW_NAMES_SHARE, STANDARD_ERRORS = 5, 0.75, 3


@dataclass(frozen=True)
class Standing:
    enumerator: Enumerator
    interviews: int
    mean_named: float
    others_mean: float | None
    names_few: bool
    short: int


def interviews(study: Study) -> QuerySet[Report]:
    """What enumerators sent of people who answered."""
    return study.reports.filter(outcome__in=ANSWERED, enumerator__isnull=False, named__isnull=False)


def shortest_plausible(study: Study) -> int:
    """Seconds below which an interview counts as too short."""
    # The latest thousand give the median well enough, at a cost that does not grow.
    timed = interviews(study).exclude(seconds=None).order_by("-pk")[:1000]
    seconds = sorted(filter(None, timed.values_list("seconds", flat=True)))
    return max(LEAST_SECONDS, seconds[len(seconds) // 2] // 3 if seconds else 0)


def standings(study: Study, shortest: int) -> list[Standing]:
    """Each enumerator beside the rest of the team, those with a flag first."""
    rows = list(
        interviews(study)
        .values_list("enumerator")
        .annotate(
            count=Count("named"),
            total=Sum("named"),
            squares=Sum(F("named") * F("named")),
            short=Count("seconds", filter=Q(seconds__lt=shortest)),
        )
    )
    everyone, named, squares = (sum(row[at] for row in rows) for at in (1, 2, 3))
    team, found = study.enumerators.in_bulk(), []
    for pk, count, total, own_squares, short in rows:
        mean, rest, others_mean, few = total / count, everyone - count, None, False
        if rest:
            others_mean = (named - total) / rest
            variance = max((squares - own_squares) / rest - others_mean**2, 0)
            error = math.sqrt(variance * (1 / count + 1 / rest))
            few = (
                min(count, rest) >= FEWEST_INTERVIEWS
                and mean <= FEW_NAMES_SHARE * others_mean
                and others_mean - mean > STANDARD_ERRORS * error
            )
        found.append(Standing(team[pk], count, mean, others_mean, few, short))
    return sorted(found, key=lambda s: (not s.names_few, not s.short, s.enumerator.name))


def draw_back_checks(study: Study, share: float, by: User | None) -> int:
    """Bring each enumerator's sample up to `share` of their interviews, and count the new."""
    if not 0 < share <= 1:
        raise InputError("The share to check must be above 0% and at most 100%.")
    drawn: defaultdict[int, int] = defaultdict(int)
    left = defaultdict(list)
    for pk, enumerator, check in interviews(study).values_list("pk", "enumerator", "back_check"):
        if check:
            drawn[enumerator] += 1
        else:
            left[enumerator].append(pk)
    # Not from the plan's seed: no one should be able to know the sample in advance.
    chance, chosen = random.SystemRandom(), []
    for enumerator, reports in left.items():
        due = math.ceil(round(share * (len(reports) + drawn[enumerator]), 9)) - drawn[enumerator]
        chosen += chance.sample(reports, max(due, 0))
    with transaction.atomic():
        checks = [BackCheck(report_id=pk) for pk in chosen]
        BackCheck.objects.bulk_create(checks, batch_size=1000, ignore_conflicts=True)
        audit(study, by, "back_check.draw", share=share, drawn=len(chosen))
    return len(chosen)


@transaction.atomic
def record_back_check(check: BackCheck, result: str, by: User | None) -> None:
    if result not in BackCheck.Result.values:
        raise InputError(_("Choose what the check found."))
    check.result = result
    check.save()
    audit(check.report.study, by, "back_check.record", report=check.report_id, result=result)
