"""The projection step on plain arrays: many populations at once, against a loop over ages."""

import numpy as np
import pytest

from demolib.step import Survival, advance, step

N, SEX_RATIO = 5, 1.05


def by_hand(people, ratios, newborn, fertility, migrants):
    """One population's people at the end, births and shortfall."""
    half = migrants / 2
    wanted = people + half
    start, end = wanted.clip(0), half.copy()
    last = people.shape[1] - 1
    for age in range(last + 1):
        end[:, min(age + 1, last)] += start[:, age] * ratios[:, age]
    births = N * (start[0] @ fertility + end[0, 1:].clip(0) @ fertility[1:]) / 2
    end[:, 0] += births * np.array([1, SEX_RATIO]) / (1 + SEX_RATIO) * newborn
    return end.clip(0), births, -wanted.clip(max=0).sum() - end.clip(max=0).sum()


def inputs(groups, order="C"):
    """Twelve populations. Emigration empties no group of the first, and most of the last."""
    rng = np.random.default_rng(groups)
    people, ratios = rng.uniform(50, 100, (12, 2, groups)), rng.random((12, 2, groups))
    migrants = rng.normal(0, 1, people.shape) - np.linspace(-5, 250, 12)[:, None, None]
    people, ratios, migrants = (np.asarray(x, order=order) for x in (people, ratios, migrants))
    return people, ratios, rng.random((12, 2)), rng.uniform(0, 0.1, groups), migrants


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("groups", [2, 3, 18])
def test_many_populations_each_take_their_own_step(groups, order):
    people, ratios, newborn, fertility, migrants = inputs(groups, order)
    taken = step(people, Survival(ratios, newborn), fertility, migrants, N, SEX_RATIO)
    for k in range(len(people)):
        end, births, shortfall = by_hand(people[k], ratios[k], newborn[k], fertility, migrants[k])
        assert taken.population[k] == pytest.approx(end, rel=1e-12)
        assert (taken.births[k], taken.shortfall[k]) == pytest.approx((births, shortfall))
    assert taken.shortfall[0] == 0 and taken.shortfall[-1] > 0
    change = (taken.population - people).sum(axis=(1, 2))
    assert change == pytest.approx(taken.births - taken.deaths + taken.migration)


def test_step_leaves_its_inputs_as_they_were():
    given = people, ratios, newborn, fertility, migrants = inputs(18)
    step(people, Survival(ratios, newborn), fertility, migrants, N, SEX_RATIO)
    assert all(map(np.array_equal, given, inputs(18)))


def test_fertility_may_stop_early_and_have_a_level_for_each_population():
    people, ratios, newborn, fertility, migrants = inputs(18)
    levels, rates = np.linspace(0.5, 2, 12), np.where(np.arange(18) < 10, fertility, 0)
    arrays = people.copy(), Survival(ratios, newborn), fertility[:10], migrants / 2
    end, *_ = advance(*arrays, N, SEX_RATIO, level=levels)
    for k, level in enumerate(levels):
        expected, *_ = by_hand(people[k], ratios[k], newborn[k], level * rates, migrants[k])
        assert end[k] == pytest.approx(expected, rel=1e-12)
