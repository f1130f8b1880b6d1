import numpy as np
import pytest
from scipy import stats

from solver import InputError
from solver.learning.shares import draw_sample, share_of
from solver.learning.trial import compare_arms, detectable_difference, draw_lot, lots_like, p_value


def test_a_share_of_a_large_population_has_wilsons_interval():
    share = share_of([1] * 12 + [0] * 28, [1e6] * 40)
    wilson = stats.binomtest(12, 40).proportion_ci(0.9, "wilson")
    assert (share.value, share.low, share.high) == pytest.approx((0.3, *wilson), abs=1e-4)


def test_a_census_leaves_no_doubt_and_no_answers_give_no_share():
    share = share_of([1, 0, 0, 0], [1] * 4)
    assert share.low == share.value == share.high == 0.25
    assert share_of([], []) is None


def test_a_sample_gives_everyone_of_a_group_the_same_chance_and_each_site_its_part():
    near, sites, random = np.arange(200) % 5 == 0, np.arange(200) // 50, np.random.default_rng(0)
    samples = np.array([draw_sample(near, sites, 40, random) for _ in range(1000)])
    chances = np.bincount(samples.ravel(), minlength=200) / 1000
    assert chances == pytest.approx(np.where(near, 20 / 40, 20 / 160), abs=0.06)
    assert all(np.bincount(sites[sample]).tolist() == [10] * 4 for sample in samples)
    assert draw_sample(near, sites, 500, random).tolist() == list(range(200))
    assert draw_sample(near, sites, 1, random).shape == (1,)


def test_the_randomisation_test_agrees_with_scipys():
    shares = np.array([0.42, 0.31, 0.55, 0.38, 0.47, 0.22, 0.35, 0.18, 0.29, 0.33])
    first = np.arange(10) < 5

    def scipys(shift):
        def welch(a, b, axis):
            return stats.ttest_ind(a, b, equal_var=False, axis=axis).statistic

        return stats.permutation_test((shares[:5] - shift, shares[5:]), welch).pvalue

    found = compare_arms(shares, first)
    assert (found.difference, found.p_value) == pytest.approx((0.152, scipys(0)))
    low, high = found.ci95
    assert min(scipys(low), scipys(high)) > 0.05 >= max(scipys(low - 1e-3), scipys(high + 1e-3))


def test_sites_that_are_all_alike_show_no_difference():
    assert compare_arms([0.3] * 20, np.arange(20) < 10).p_value == 1


def test_false_alarms_and_power_are_as_promised():
    random, promised = np.random.default_rng(1), detectable_difference(10, 30, 0.4, 0.05)
    found = {0: [], promised: []}
    for gain, results in found.items():
        for _ in range(500):
            first = draw_lot(10, random)
            means = 0.4 + gain * (first - 0.5)
            shares = random.binomial(30, random.beta(19 * means, 19 * (1 - means))) / 30
            results.append(p_value(shares, first, lots_like(first)) <= 0.05)
    assert np.mean(found[0]) <= 0.08
    assert 0.7 <= np.mean(found[promised]) <= 0.9


def test_too_few_sites_make_no_trial():
    with pytest.raises(InputError, match="at least 8 sites"):
        draw_lot(7, np.random.default_rng(0))
    assert compare_arms(np.arange(7) / 10, np.arange(7) < 4) is None
