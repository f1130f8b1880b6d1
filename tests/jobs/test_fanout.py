import numpy as np
import pytest

from solver.errors import InputError
from surveyplan import jobs
from surveyplan.jobs import broker, fanout
from surveyplan.jobs.running import Cancelled
from surveyplan.models.jobs import Job, JobInput, JobPart

NUMBERS = np.arange(50_000)
PARTS = [(NUMBERS, factor) for factor in range(5)]
SUMS = [49_999 * 50_000 // 2 * factor for factor in range(5)]


def scaled_sum(part):
    numbers, factor = part
    if factor < 0:
        raise InputError("The factor is negative.")
    return int(numbers.sum()) * factor


@pytest.fixture
def job(db):
    return Job.objects.create(kind="test", status="running")


@pytest.fixture
def on_offer(monkeypatch):
    """Stands in for the other workers: `act(batch)` runs when the parts are offered."""
    return lambda act: monkeypatch.setattr(broker, "send", lambda _, batch, times: act(batch))


@pytest.mark.parametrize("helped", [0, 2, 5, 9])
def test_results_come_in_order_however_many_parts_others_take(job, on_offer, helped):
    def help_out(batch):
        assert JobInput.objects.count() == 1
        for _ in range(helped):
            fanout.help_with(batch)

    on_offer(help_out)
    assert fanout.map_across_workers(job, scaled_sum, PARTS) == SUMS
    assert not JobPart.objects.exists()
    assert not JobInput.objects.exists()


def test_a_part_whose_helper_went_silent_is_taken_over(job, on_offer):
    on_offer(lambda _: JobPart.objects.update(worker="elsewhere:1", seen_at="2020-01-01T00:00Z"))
    assert fanout.map_across_workers(job, scaled_sum, PARTS) == SUMS


def test_an_error_in_a_helper_reaches_the_job(job, on_offer):
    on_offer(fanout.help_with)
    with pytest.raises(InputError, match="negative"):
        fanout.map_across_workers(job, scaled_sum, [(NUMBERS, -1), (NUMBERS, 1)])


def test_a_result_signed_with_another_key_is_worked_out_again(job, on_offer, settings):
    def forge(batch):
        ours, settings.SECRET_KEY = settings.SECRET_KEY, "another key"
        JobPart.objects.update(worker="elsewhere:1", result=fanout._signed(b"I-1\n."))
        settings.SECRET_KEY = ours

    on_offer(forge)
    assert fanout.map_across_workers(job, scaled_sum, PARTS) == SUMS


def test_a_cancelled_job_withdraws_its_parts(job, on_offer):
    on_offer(lambda _: jobs.cancel(Job.objects.get()))
    with pytest.raises(Cancelled):
        fanout.map_across_workers(job, scaled_sum, PARTS)
    assert not JobPart.objects.exists()
