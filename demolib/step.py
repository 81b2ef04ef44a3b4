"""One step of the cohort-component method, on plain arrays.

The last axis of every array is age. The one before it, where there is one, is sex
(female, male). Any axes before those are carried along, so many populations can
take the step at once.
"""

from typing import NamedTuple

import numpy as np

from demolib.checks import Floats


class Survival(NamedTuple):
    """The shares of people who live to the end of a step."""

    ratios: Floats  # of each age group; the last is for those already in the open group
    newborn: Floats  # of the children born during the step


class Step(NamedTuple):
    """The population at the end of a step, and the events that led to it."""

    population: Floats
    births: Floats
    deaths: Floats
    migration: Floats
    shortfall: Floats  # emigrants asked for who were not there to leave


def survival(Lx: Floats, n: int, radix: float, separate: bool = False) -> Survival:
    """Survival ratios from person-years in groups `n` years wide.

    With `separate`, `Lx` reaches one group further than the population, which lets
    the open group and the group before it survive at their own rates.
    """
    moving_up = _ratio(Lx[..., 1:], Lx[..., :-1])  # L(x+n) / L(x)
    open_group = _ratio(Lx[..., -1:], Lx[..., -2:-1] + Lx[..., -1:])  # T(ω) / T(ω-n)
    last = [open_group] if separate else [open_group, open_group]
    ratios = np.concatenate([moving_up[..., :-1], *last], axis=-1)
    return Survival(ratios, np.minimum(Lx[..., 0] / (n * radix), 1))


def advance(
    people: Floats,
    surviving: Survival,
    fertility: Floats,
    half: Floats,
    n: int,
    sex_ratio: float,
    set_births: float = 0.0,
    level: Floats | float = 1.0,
) -> tuple[Floats, Floats, Floats]:
    """Move `people` forward `n` years; `half`, of the same shape, is half the step's net migrants.

    Both arrays are overwritten, since a forecast would spend most of its time copying them.
    `fertility` may stop at the last age that has any, and `level` multiplies it for each
    population. `set_births` are born whatever the number of women. The result is the people at
    the end; the births; and the shortfall, or emigrants who were not there to leave.
    """
    shortfall, fertile = np.zeros(people.shape[:-2]), len(fertility)

    # Half the migrants move at the start. No more can leave than are there.
    people += half
    _stop_at_zero(people, shortfall)
    births = people[..., 0, :fertile] @ fertility

    # Some die. Survivors of the open group stay in it, and so go with those about to enter it.
    people *= surviving.ratios
    people[..., -2] += people[..., -1]

    # The survivors join the other half of the migrants, one group up. The rows are laid end to
    # end for speed; what spills into the first group is cleared, and it waits for the births.
    end, infants = np.ascontiguousarray(half), half[..., 0].copy()
    end.ravel()[1:] += people.ravel()[:-1]
    end[..., 0] = 0
    _stop_at_zero(end, shortfall)

    # Births come from the average number of women, each end with its half of the migrants.
    births += end[..., 0, :fertile] @ fertility
    births = births * (level * n / 2) + set_births
    infants += _by_sex(births, sex_ratio) * surviving.newborn
    _stop_at_zero(infants, shortfall)
    end[..., 0] = infants
    return end, births, shortfall


def step(
    population: Floats,
    surviving: Survival,
    fertility: Floats,
    migrants: Floats,
    n: int,
    sex_ratio: float,
    set_births: float = 0.0,
) -> Step:
    """`advance`, with its accounts and on copies; `migrants` are net, for the whole step."""
    start = np.maximum(population + migrants / 2, 0)
    end, births, shortfall = advance(
        population.astype(float), surviving, fertility, migrants / 2, n, sex_ratio, set_births
    )
    infant_deaths = _by_sex(births, sex_ratio) * (1 - surviving.newborn)
    deaths = _total(start * (1 - surviving.ratios)) + infant_deaths.sum(axis=-1)
    return Step(end, births, deaths, _total(migrants) + shortfall, shortfall)


def _stop_at_zero(counts: Floats, shortfall: Floats) -> None:
    """Raise negative counts to zero, and add what that took to each population's shortfall."""
    if counts.min() < 0:  # seldom, and then in few cells, so only those are written
        cells = np.flatnonzero(counts < 0)
        owners = cells // (counts.size // shortfall.size)
        np.subtract.at(shortfall.reshape(-1), owners, counts.flat[cells])
        counts.flat[cells] = 0


def _by_sex(births: Floats, sex_ratio: float) -> Floats:
    return np.dot(births[..., None], [[1 / (1 + sex_ratio), sex_ratio / (1 + sex_ratio)]])


def _total(counts: Floats) -> Floats:
    return counts.sum(axis=(-2, -1))


def _ratio(later: Floats, earlier: Floats) -> Floats:
    """`later / earlier`; 0 where nobody is left, and never above 1 through rounded inputs."""
    return np.minimum(later, earlier) / np.where(earlier > 0, earlier, 1)
