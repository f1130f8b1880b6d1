"""`surveyplan demo`."""

import io
import json
from statistics import fmean
from unittest.mock import patch

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from solver.diffusion import kernels
from surveyplan.demo import compiling
from surveyplan.models import Plan, Report, Study
from tests import needs

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture(autouse=True)
def home(settings, tmp_path):
    settings.HOME = tmp_path


def demo(*flags):
    printed = io.StringIO()
    call_command("demo", *flags, stdout=printed, stderr=io.StringIO())
    return json.loads(printed.getvalue()) if "--json" in flags else printed.getvalue()


def test_the_plain_demo_says_it_is_synthetic_and_a_second_run_changes_nothing():
    User.objects.create_user("demo", password="someone else's account")
    first = demo()
    reports = Report.objects.count()
    assert "synthetic" in first and "had adopted" in first
    assert Plan.objects.get().way == "rolling"
    lists = dict(Report.objects.values_list("roster_id", "contacts"))
    asked = [who in lists[named] for who in lists for named in lists[who] if named in lists]
    assert 0.15 < fmean(asked) < 0.55 and fmean(map(len, lists.values())) < 6
    assert "Edge queries" in first
    assert (demo(), Study.objects.count(), Report.objects.count()) == (first, 1, reports)
    assert User.objects.get(username="demo").check_password("someone else's account")
    assert User.objects.get(username="demo2").check_password(first.split("Password: ")[1].strip())


def test_a_real_village_is_surveyed_within_a_fifth_and_seeded_nearly_as_well_as_with_a_census():
    village = needs.shared("networks/karnataka_ind_v01.csv.gz")
    result = demo("--network", str(village), "--seed", "1", "--repeats", "2", "--json")
    assert 0 < result["interviews"] <= 841 * 0.2
    assert Report.objects.count() == 2 * result["interviews"]
    assert result["share"]["recommended"] >= 0.96 > result["share"]["random"]


def test_a_p_above_the_probe_probability_is_refused_before_any_fieldwork():
    with pytest.raises(CommandError, match="above the probe probability"):
        demo("--p", "0.3")
    assert not Study.objects.exists()


def test_respondents_can_give_their_own_rows_of_a_file(tmp_path):
    given = {f"p{n}": {f"p{(n + step) % 30}" for step in range(1, 2 + n % 3)} for n in range(30)}
    names, roster = tmp_path / "names.csv", tmp_path / "roster.csv"
    names.write_text("source,target\n" + "".join(f"{a},{b}\n" for a in given for b in given[a]))
    roster.write_text("id,site,age\n" + "".join(f"p{n},{'NS'[n // 15]},{n}\n" for n in range(30)))
    files = ("--network", str(names), "--roster", str(roster))
    demo(*files, "--answers", "given", "--k", "2", "--interviews", "12")
    reports = Report.objects.values_list("roster_id", "contacts", "person__site")
    assert len(reports) == 12 and all(set(named) == given[who] for who, named, _ in reports)
    assert {site for *_, site in reports} == {"N", "S"}
    assert Study.objects.get().ties == "mutual"


def test_the_second_process_runs_the_kernels_that_it_is_there_to_compile():
    with patch.object(kernels, "reverse_sets", wraps=kernels.reverse_sets) as last:
        compiling.compile_the_larger_half()
    assert last.called
