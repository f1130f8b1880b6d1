"""Where fieldwork stands against its whole share, and when it is likely to end."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from math import ceil

import numpy as np
from django.db.models import Count, Max, Min, Q
from django.utils import timezone

from solver.survey.sites import apportion
from surveyplan.fieldwork.assignments.progress import Progress, Tally, fieldwork_progress
from surveyplan.fieldwork.assignments.staffing import Member
from surveyplan.fieldwork.plans.shares import site_shares
from surveyplan.models import Person, Plan, Study, Token
from surveyplan.studies.life import plan_of
from surveyplan.studies.roster import current_people, site_sizes

#: The pace is that of a whole week, so that it allows for a team's days off.
PACE_DAYS = 7
#: A date further off than this would say only that work has all but stopped.
HORIZON_DAYS = 3650


@dataclass
class Stretch(Tally):
    """A site or a whole study. `pace` is in interviews a day, and None before the first."""

    share: int = 0
    left: int = 0
    pace: float | None = None
    #: None if nothing is left, or if the work has no pace to go by.
    finish: date | None = None
    #: Interviews received on each of the last days. The last is today.
    daily: list[int] = field(default_factory=lambda: [0] * (PACE_DAYS + 1))
    began: date | None = None


@dataclass
class Site(Stretch):
    stopped: bool = False
    exhausted: bool = False
    #: In a plan of two visits, how many lists it has had.
    lists: int = 0
    team: set[int] = field(default_factory=set)


@dataclass
class Outlook:
    counts: Progress
    plan: Plan | None
    whole: Stretch = field(default_factory=Stretch)
    sites: dict[str, Site] = field(default_factory=dict)
    #: The latest finish of the sites that have one, though others may have none.
    latest: date | None = None

    @property
    def days(self) -> list[tuple[date, int]]:
        return list(zip(_recent_days(), self.whole.daily, strict=True))


def outlook_of(study: Study) -> Outlook:
    """As of the last refresh of the assignments, in a fixed number of queries."""
    counts, plan = fieldwork_progress(study), plan_of(study)
    outlook = Outlook(counts, plan)
    if plan is None:
        return outlook
    sites = defaultdict(Site, {name: Site(**vars(t)) for name, t in counts.by_site.items()})
    (_share_by_site if plan.by_site else _share_by_waves)(plan, counts, sites)
    _read_days(plan, sites)
    outlook.sites = dict(sorted(sites.items()))
    outlook.whole = whole = _together(list(sites.values()))
    if counts.sites_to_come:
        # Their part of the limit is being kept for them.
        kept = max((plan.interview_limit or 0) - whole.share, 0)
        whole.share, whole.left = whole.share + kept, whole.left + kept
    for group in _sharing_a_team(list(sites.values())) if plan.by_site else [list(sites.values())]:
        finish = _finish(_together(group)) if study.is_open else None
        for site in group:
            site.pace, site.finish = _pace(site)[0], finish if site.left else None
    whole.pace = _pace(whole)[0]
    finishes = [site.finish for site in sites.values() if site.left]
    outlook.latest = max(filter(None, finishes), default=None)
    whole.finish = outlook.latest if all(finishes) and not counts.sites_to_come else None
    return outlook


def last_heard(study: Study) -> dict[int, datetime]:
    """By enumerator: a device's last sync, or a later report that came on paper or in a file."""
    tokens = Token.objects.filter(enumerator__study=study).exclude(last_sync_at=None)
    heard = dict(tokens.values_list("enumerator").annotate(at=Max("last_sync_at")))
    newest = study.reports.exclude(enumerator=None).values("enumerator").annotate(last=Max("pk"))
    latest = study.reports.filter(pk__in=newest.values("last"))
    for member, at in latest.values_list("enumerator", "received_at"):
        heard[member] = max(at, heard.get(member, at))
    return heard


def _share_by_site(plan: Plan, counts: Progress, sites: defaultdict[str, Site]) -> None:
    for name, share in site_shares(plan.study).items():
        site = sites[name]
        site.share, site.stopped, site.exhausted = share.size, share.stopped, share.exhausted
    for name, lists in plan.shares.filter(lists__gt=0).values_list("site", "lists"):
        sites[name].lists = lists
    for name, member in Member.objects.filter(share__plan=plan).values_list(
        "share__site", "enumerator"
    ):
        sites[name].team.add(member)
    for site in sites.values():
        site.share = max(site.share, site.interviewed)
        # After the second of two lists, nobody is replaced.
        no_more = counts.finished or (plan.way == Plan.Way.TWO_VISITS and site.lists == 2)
        site.left = site.open if no_more else max(site.share - site.interviewed, site.open)


def _share_by_waves(plan: Plan, counts: Progress, sites: defaultdict[str, Site]) -> None:
    """Such a plan has no shares, so the waves to come are taken to fall evenly on the roster."""
    coming = counts.held_back + sum(wave["size"] for wave in plan.extra_waves[plan.waves_drawn :])
    if plan.interview_limit:
        coming = min(coming, plan.interview_limit - counts.interviewed - counts.open)
    for site in sites.values():
        site.left = site.open
    if coming > 0 and not counts.finished:
        sizes = site_sizes(plan.study)
        room = [max(size - sites[name].total, 0) for name, size in sizes.items()]
        halves = np.full(len(sizes), 0.5)
        more = apportion(coming, list(sizes.values()), halves, [0] * len(sizes), room)
        for name, count in zip(sizes, more, strict=True):
            sites[name].left += count
    for site in sites.values():
        site.share = site.interviewed + site.left


def _recent_days() -> list[date]:
    return [timezone.localdate() - timedelta(days=ago) for ago in range(PACE_DAYS, -1, -1)]


def _read_days(plan: Plan, sites: defaultdict[str, Site]) -> None:
    # Compared with each midnight, since SQLite would work out each report's day in Python.
    midnights = [timezone.make_aware(datetime.combine(day, time.min)) for day in _recent_days()]
    since = [Count("pk", filter=Q(report__received_at__gte=start)) for start in midnights]
    answered = current_people(plan.study).filter(report__isnull=False, state=Person.State.ANSWERED)
    named = {f"since_{place}": count for place, count in enumerate(since)}
    rows = answered.values_list("site").annotate(first=Min("report__received_at"), **named)
    for name, first, *totals in rows:
        sites[name].daily = [a - b for a, b in zip(totals, [*totals[1:], 0], strict=True)]
        # An offline phone's first upload holds the work of all the days before it.
        began = plan.opened_at if plan.way == Plan.Way.OFFLINE else first
        sites[name].began = timezone.localdate(began)


def _together(sites: list[Site]) -> Stretch:
    summed = ("interviewed", "open", "no_response", "share", "left")
    together = Stretch(began=min(filter(None, (site.began for site in sites)), default=None))
    for site in sites:
        for name in summed:
            setattr(together, name, getattr(together, name) + getattr(site, name))
        together.daily = [a + b for a, b in zip(together.daily, site.daily, strict=True)]
    return together


def _sharing_a_team(sites: list[Site]) -> list[list[Site]]:
    """An enumerator takes their sites one after another, so those have one finish between them."""
    groups = {id(site): [site] for site in sites}
    first_of: dict[int, Site] = {}
    for site in sites:
        for member in site.team:
            ours, theirs = groups[id(site)], groups[id(first_of.setdefault(member, site))]
            if ours is not theirs:
                theirs += ours
                groups |= dict.fromkeys(map(id, ours), theirs)
    return list({id(group): group for group in groups.values()}.values())


def _pace(stretch: Stretch) -> tuple[float | None, int]:
    """Interviews a day, and those made today. Today is unfinished, so it counts only if it must."""
    *before, today = stretch.daily
    if stretch.began is None:
        return None, 0
    days = min((timezone.localdate() - stretch.began).days, PACE_DAYS)
    return sum(before) / days if days and any(before) else today / (days + 1), today


def _finish(stretch: Stretch) -> date | None:
    pace, today = _pace(stretch)
    if not pace:
        return None
    # A full day's work is still expected of today, less what has come in.
    days = max(ceil((stretch.left + min(today, pace)) / pace) - 1, 0)
    return timezone.localdate() + timedelta(days=min(days, HORIZON_DAYS))
