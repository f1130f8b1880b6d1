"""Twelve villages, from the seeds to a learnt p and a trial's result, through the pages."""

import html
import re
from collections import Counter

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.learning import truth
from solver import Network
from surveyplan.files import RosterRow
from surveyplan.models.campaigns import Campaign
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from tests.campaigns.programme import ACCEPTS, DECLINES, Programme, body
from tests.field import Field

PEOPLE = [f"v{number // 60:02}-{number % 60:02}" for number in range(720)]
TRUE_P = 0.2


class Villages(Field):
    def contacts(self, person):
        return self.network.labels_of(self.network.influencers(PEOPLE.index(person)))


@pytest.fixture
def surveyed(coordinator):
    study, random = create_study(coordinator, "Villages"), np.random.default_rng(0)
    import_roster(study, [RosterRow(who, f"Name {who}", who[:3], {}) for who in PEOPLE], None)
    people = np.repeat(np.arange(720), 2)
    field = Villages.open(study, initial_nodes=180, rounds=1, cap=2)
    field.network = Network.from_indices(
        PEOPLE, people, people // 60 * 60 + random.integers(60, size=len(people))
    )
    field.finish()
    return field


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def records_of(adopted):
    rows = "".join(f"{who},{int(yes)}\n" for who, yes in zip(PEOPLE, adopted, strict=True))
    return f"id,adopted\n{rows}"


def test_p_is_learnt_and_one_click_carries_it_into_the_next_analysis(surveyed, api, browser_client):
    villages = Programme.analysed(surveyed, api, k=48, p=0.1, constraints={"quota": 4})
    study = f"/studies/{villages.study.pk}/"
    results = f"{study}analyses/{villages.analysis['id']}/"
    start = re.search(r'href="([^"]+)">Invite these seeds', browser_client.get(results).text)[1]
    assert "48 seeds" in words(browser_client.get(start))
    assert "To be asked" in words(browser_client.post(start, {"name": "bed nets"}, follow=True))
    villages.id = str(Campaign.objects.get().pk)
    marks = {"action": "mark", "state": "accepted"}
    marks["seeds"] = [seed["id"] for seed in villages.seeds().values()]
    browser_client.post(villages.page("change/"), marks)
    trained = browser_client.post(villages.page("change/"), {"action": "train_all"}, follow=True)
    assert "48 Trained" in words(trained)

    random, seeds = np.random.default_rng(1), np.isin(PEOPLE, villages.recommended)
    adopted = truth.cascade(villages.field.network, seeds, TRUE_P, random)
    adopted |= random.random(720) < 0.1
    sent = {"way": "records", "file": SimpleUploadedFile("sales.csv", records_of(adopted).encode())}
    follow_up = browser_client.post(villages.page("follow-ups/new/"), sent)["Location"]
    page = browser_client.post(f"{follow_up}learn/", follow=True)
    found = body(villages.api.get(f"/api/v1{follow_up}"))
    estimate, forecast = found["estimate"], villages.analysis["forecast"]["expected"]
    assert 0 < estimate["ci90"][0] < TRUE_P < estimate["ci90"][1]
    assert found["everyone"]["forecast"] == pytest.approx((forecast - 48) / 672, rel=0.15)
    assert f"{adopted[~seeds].mean():.0%} Adopted" in words(page)
    for shown in (page, browser_client.get(f"{results}report/")):
        assert estimate["summary"] in words(shown)
        assert "not drawn by lot" in words(shown) and "Tied to a seed" in words(shown)

    for button in ("Choose seeds with this", "Plan a survey with this"):
        link = html.unescape(re.search(rf'href="([^"]+)">\s*{button}', page.text)[1])
        form = browser_client.get(link).context["form"]
        assert {key: float(form[key].value()) for key in estimate["carry"]} == estimate["carry"]
    withdraw(villages.study.people.get(number=np.flatnonzero(~seeds)[0]), None)
    assert villages.study.jobs.get(kind="campaign_learning").result["inputs"] is None
    assert "have changed since" in words(browser_client.get(follow_up))


def test_a_trial_gives_each_arm_its_own_kind_of_seed_and_finds_a_real_gain(
    surveyed, api, browser_client
):
    villages = Programme.given(surveyed, api, PEOPLE[::15])
    start = villages.page(f"new/{villages.analysis['id']}/")
    url = f"/api/v1/studies/{villages.study.pk}/analyses/{villages.analysis['id']}/detectable/"
    promised = body(villages.api.get(url, {"asked": 56}))["detectable"]
    asked = {"name": "bed nets", "rival": "one_hop", "asked": 56, "adoption": 30, "alike": 0.05}
    beforehand = browser_client.post(start, asked, headers={"HX-Request": "true"})
    assert f"adoption of {100 * promised:.0f} percentage points" in words(beforehand)
    assert not Campaign.objects.exists()
    browser_client.post(start, asked)
    villages.id = str(Campaign.objects.get().pk)
    arms = villages.get()["trial"]["arms"]
    assert Counter(arms.values()) == {"recommended": 6, "one_hop": 6}

    first = villages.seeds()
    ours = {who for who in first if arms[who[:3]] == "recommended"}
    assert ours == {who for who in villages.recommended if arms[who[:3]] == "recommended"}
    lists = villages.study.reports.values_list("contacts", flat=True)
    assert first.keys() - ours <= {who for contacts in lists for who in contacts}
    leaving = [min(ours), min(first.keys() - ours)]
    villages.answer_all(lambda who: DECLINES if who in leaving else ACCEPTS)
    villages.run("rounds/")
    assert sorted(who[:3] for who in villages.visits()) == sorted(who[:3] for who in leaving)
    villages.run("rounds/", more=1)
    villages.answer_all(lambda who: ACCEPTS)
    serving = [seed for seed in villages.seeds().values() if seed["state"] == "accepted"]
    assert Counter((s["site"], s["method"]) for s in serving) == dict.fromkeys(arms.items(), 5)

    chances = np.array([0.6 if arms[who[:3]] == "recommended" else 0.2 for who in PEOPLE])
    follow_up = villages.records(records_of(np.random.default_rng(2).random(720) < chances))
    found = villages.get(follow_up)
    result = found["trial"]["result"]
    assert result["difference"] == pytest.approx(0.4, abs=0.12)
    assert result["p_value"] == pytest.approx(2 / 924)
    assert all(
        (row["forecast"] is None) == (row["method"] == "one_hop") for row in found["by_site"]
    )
    assert "recommended seeds did better" in words(browser_client.get(villages.page(follow_up)))
