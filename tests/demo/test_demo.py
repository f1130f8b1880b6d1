"""`surveyplan demo`."""

import io
import json

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from surveyplan.models import Report, Study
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
    assert "synthetic" in first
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
