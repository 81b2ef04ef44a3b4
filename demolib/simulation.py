"""Probabilistic forecasts: draw paths of the components, and project every one."""

import sys
from collections.abc import Callable, Mapping
from itertools import chain
from typing import Any

import numpy as np

from demolib import checks
from demolib.checks import Floats
from demolib.errors import InputError
from demolib.forecasts import Forecast
from demolib.outlook import Outlook
from demolib.processes import draw_together, mixing_for
from demolib.projection import check_steps
from demolib.region import Region
from demolib.scenarios import Place
from demolib.threads import in_threads

MAX_YEARS, MAX_BYTES = 300, 2e9
LONG_RUN = 1e8  # cells in all


def forecast(
    place: Place,
    outlook: Outlook,
    *,
    steps: int,
    paths: int = 1_000,
    seed: int = 0,
    keep_ages: bool = True,
    working_ages: tuple[float, float] = (15, 65),
    progress: bool | None = None,
) -> Forecast:
    """Project `place` once for each of many random paths of fertility, mortality and migration.

    The components are drawn for each year after `place.year`, independently of one another. A
    five-year step uses their mean over its five years.

    Parameters
    ----------
    steps : as in `project`; at most 300 years in all.
    paths : how many futures. The result must fit in 2 GB.
    seed : the same seed gives the same result.
    keep_ages : True keeps each age to seven figures. False keeps only the indicators.
    working_ages : as in `indicators`.
    progress : whether to report progress; by default only long runs do.

    >>> import demolib as dl
    >>> result = forecast(dl.country("Serbia", 2020), dl.country_outlook("Serbia"), steps=6)
    >>> result.quantiles("total").shape
    (7, 3)
    """
    options: dict[str, Any] = {"seed": seed, "keep_ages": keep_ages, "progress": progress}
    regions = {"": (place, outlook)}
    return forecast_regions(
        regions, steps=steps, paths=paths, working_ages=working_ages, **options
    )[""]


def forecast_regions(
    regions: Mapping[str, tuple[Place, Outlook]],
    *,
    steps: int,
    paths: int = 1_000,
    tfr_correlation: Any = 0.0,
    e0_correlation: Any = 0.0,
    migration_correlation: Any = 0.0,
    seed: int = 0,
    keep_ages: bool = True,
    working_ages: tuple[float, float] = (15, 65),
    progress: bool | None = None,
) -> dict[str, Forecast]:
    """Forecast several places with correlated shocks. Add the results with `+` for their sum.

    Each correlation is one number for every pair of regions, or a matrix in their order. For life
    expectancy the matrix has two rows for each region, women and then men, and so replaces the
    outlooks' `sex_correlation`. The other arguments are those of `forecast`.
    """
    if (
        not isinstance(regions, Mapping)
        or not regions
        or any(
            not isinstance(pair, tuple | list) or list(map(type, pair)) != [Place, Outlook]
            for pair in regions.values()
        )
    ):
        raise InputError("give a dl.Place and then a dl.Outlook for each place to be forecast.")
    models = {name: Region(*pair, working_ages) for name, pair in regions.items()}
    if len({(model.start, model.n) for model in models.values()}) > 1:
        raise InputError("regions must start in the same year, with age groups of the same width.")
    first, steps = next(iter(models.values())), check_steps(steps)
    years = range(first.start + 1, first.start + first.n * steps + 1)
    count = checks.whole_number(checks.number(paths, "paths", above=0), "paths")
    cells = sum(model.base.size for model in models.values()) * (steps + 1) * count
    _check_size(len(years), 4 * (cells * bool(keep_ages) + 24 * len(models) * len(years) * count))

    sexes = [
        mixing_for(model.outlook.sex_correlation, 2, "sex_correlation") for model in models.values()
    ]
    if checks.is_several(e0_correlation):
        lives = mixing_for(e0_correlation, 2 * len(models), "e0_correlation")
    else:
        between = mixing_for(e0_correlation, len(models), "e0_correlation")
        lives = np.vstack([np.kron(row, own) for row, own in zip(between, sexes, strict=True)])
    groups = {
        ("tfr",): mixing_for(tfr_correlation, len(models), "tfr_correlation"),
        ("female_e0", "male_e0"): lives,
        ("migration",): mixing_for(migration_correlation, len(models), "migration_correlation"),
    }
    # Each component has its own stream, so that changing one leaves the others' paths as they were.
    streams = np.random.default_rng(
        checks.whole_number(checks.non_negative(seed, "seed"), "seed")
    ).spawn(3)
    rngs = dict(zip(groups, streams, strict=True))

    def draw(parts: tuple[str, ...]) -> list[tuple[tuple[str, str], Floats]]:
        wanted = [(name, part) for name in models for part in parts]
        processes = {f"{name} {part}".strip(): models[name].process(part) for name, part in wanted}
        values = draw_together(processes, groups[parts], years, count, rngs[parts])
        return list(zip(wanted, values, strict=True))

    drawn: dict[str, dict[str, Floats]] = {name: {} for name in models}
    for (name, part), values in chain.from_iterable(in_threads(draw, groups)):
        drawn[name][part] = values

    show = cells > LONG_RUN if progress is None else progress
    return {
        name: model.run(drawn[name], keep_ages, _reporter(model.name) if show else lambda _: None)
        for name, model in models.items()
    }


def _check_size(years: int, size: float) -> None:
    if years > MAX_YEARS:
        raise InputError(f"steps come to {years:,} years; a forecast runs for at most {MAX_YEARS}.")
    if size > MAX_BYTES:
        raise InputError(
            f"this needs about {size / 1e9:,.1f} GB, and the limit is {MAX_BYTES / 1e9:g}; "
            "use fewer paths or steps, or pass keep_ages=False."
        )


def _reporter(name: str) -> Callable[[float], None]:
    """Prints the share done on one line, as each per cent is passed."""
    shown = set()

    def report(share: float) -> None:
        if (percent := int(100 * share)) not in shown:
            shown.add(percent)
            print(f"\r{name}: {percent}%", end="\n" * (share == 1), file=sys.stdout, flush=True)

    return report
