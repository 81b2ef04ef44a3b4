"""One place in a probabilistic forecast: its inputs as arrays, and all its paths projected."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demolib import align, checks
from demolib.ages import group_width, merge
from demolib.checks import SEXES, Floats
from demolib.errors import InputError, notify
from demolib.fertility import total_fertility
from demolib.forecasts import Forecast
from demolib.lifespans import Family
from demolib.migration import migration_shares
from demolib.outlook import Outlook
from demolib.processes import Arima, NetMigration
from demolib.scenarios import Place
from demolib.step import Survival, advance, survival
from demolib.structure import sum_weights
from demolib.threads import in_threads

RESOLUTION = 0.02  # years: a path uses the life table nearest to its life expectancy
# Few enough for the arrays to stay in the processor's cache. Above 131,072 cells, the OpenBLAS
# under NumPy also starts threads of its own for the sums, which get in the way of the batches'.
CELLS_AT_ONCE, TABLES_AT_ONCE = 128_000, 250


class Region:
    """A place's inputs as arrays on one set of age groups."""

    def __init__(self, place: Place, outlook: Outlook, working_ages: tuple[float, float]) -> None:
        self.place, self.outlook, self.name = place, outlook, place.name
        self.start = checks.whole_number(place.year, "year")
        self.sex_ratio, self.working_ages = checks.boys_per_girl(place.sex_ratio), working_ages
        given, counts = checks.by_sex(place.population, "population")
        self.n = group_width(given, "population")
        target = outlook.target_mortality
        checks.by_sex(place.mortality, "mortality")
        if target is not None:
            checks.by_sex(target, "target_mortality")
        self.families = [
            Family(
                place.mortality[sex],
                None if target is None else target[sex],
                sex,
                place.infant_rule,
            )
            for sex in SEXES
        ]
        own = self.families[0]
        *_, open_age = align.read_person_years(
            own.ages, own.years_lived(np.zeros(1)), "mortality", 1, "pooled", self.n
        )
        self.ages = np.arange(0, min(given[-1], open_age) + 1, self.n)
        self.base = align.population_on(self.ages, given, counts, "population")
        self.weights = sum_weights(self.ages, working_ages, None)

        self.tfr = total_fertility(place.fertility)
        if self.tfr == 0:
            raise InputError(
                "fertility is 0 at every age, so it has no pattern to scale; give one."
            )
        self.fertility = align.fertility_on(self.ages, place.fertility, "fertility") / self.tfr
        self.own_migrants = align.migration_on(self.ages, place.net_migration, "net_migration")
        self.pattern = migration_shares(self.ages)
        if outlook.migrant_ages is not None:
            checks.by_sex(outlook.migrant_ages, "migrant_ages", signed=True)
            self.pattern = align.migration_on(self.ages, outlook.migrant_ages, "migrant_ages")
            if abs(self.pattern.sum() - 1) > 1e-6:
                raise InputError(f"migrant_ages sum to {self.pattern.sum():g}; give shares of 1.")

    def process(self, part: str) -> Arima | NetMigration:
        """The outlook's process for one component; a level that is certain has no spread."""
        given = getattr(self.outlook, part)
        if isinstance(given, Arima | NetMigration):
            return given
        if part == "migration":
            return NetMigration(self.own_migrants.sum() if given is None else given, 0)
        own = self.tfr if part == "tfr" else self.families[part == "male_e0"].e0
        return Arima(own if given is None else given, 0)

    def run(
        self, drawn: dict[str, Floats], keep_ages: bool, report: Callable[[float], None]
    ) -> Forecast:
        """Take every path through the projection step, a batch at a time."""
        n, count = self.n, drawn["tfr"].shape[1]
        by_step = [x if n == 1 else x.reshape(-1, n, count).mean(axis=1) for x in drawn.values()]
        tfr, women, men, _ = by_step
        if tfr.max() * self.fertility.max() > 1:
            raise InputError(
                f"tfr comes to an impossible {tfr.max():.3g} in some path; give it bounds."
            )
        tables = _LifeTables(self, women, men)

        years = pd.Index(self.start + n * np.arange(len(tfr) + 1), name="year")
        shortfalls = np.zeros(count)
        sums = np.empty((len(years), count, 4))
        people = np.empty((len(years), count, *self.base.shape), np.float32) if keep_ages else None
        weights, at_once = np.tile(self.weights.T, (2, 1)), max(CELLS_AT_ONCE // self.base.size, 1)

        def fill_batch(first: int) -> float:
            some = slice(first, min(first + at_once, count))
            batch = self._project(tables, *(values[:, some] for values in by_step))
            for t, (now, shortfall) in enumerate(batch):
                shortfalls[some] += shortfall
                np.matmul(now.reshape(len(now), -1), weights, out=sums[t, some])
                if people is not None:
                    people[t, some] = now
            return some.stop / count

        for share_done in in_threads(fill_batch, range(0, count, at_once)):
            report(share_done)

        if (emptied := np.mean(shortfalls > 0)) > 0.01:
            notify(
                f"in {emptied:.0%} of the paths, emigration empties some age group. Those "
                "groups stop at zero, so fewer leave than were drawn."
            )
        return Forecast(
            self.name, years, self.ages, self.working_ages, drawn, sums, people, np.arange(count)
        )

    def _project(
        self, tables: "_LifeTables", tfr: Floats, women: Floats, men: Floats, migrants: Floats
    ) -> Iterator[tuple[Floats, Floats]]:
        """Some paths' people and shortfall, at the start and after each step.

        Three arrays serve every step, so what is yielded holds only until the next.
        """
        count = tfr.shape[1]
        now, ratios, half = np.empty((3, count, *self.base.shape))
        now[:] = self.base
        yield now, np.zeros(count)

        # A path's migrants are so many times the pattern, or else once the place's own.
        shapes = self.n / 2 * np.stack([self.pattern.ravel(), self.own_migrants.ravel()])
        amounts = np.zeros((*migrants.shape, 2))
        if self.outlook.migration is None:
            amounts[..., 1] = 1
        else:
            amounts[..., 0] = migrants
        fertility = np.trim_zeros(self.fertility, "b")
        rows = tables.rows(women, men)
        for t, newborn in enumerate(tables.newborn.take(rows)):
            tables.ratios.take(rows[t], axis=0, out=ratios, mode="clip")  # "clip" spares a copy
            np.matmul(amounts[t], shapes, out=half.reshape(count, -1))
            inputs = (now, Survival(ratios, newborn), fertility, half, self.n, self.sex_ratio)
            end, _, shortfall = advance(*inputs, level=tfr[t])
            now, half = end, now
            yield now, shortfall


class _LifeTables:
    """Survival at every life expectancy that the paths pass: the women's rows, then the men's."""

    def __init__(self, region: Region, *lives: Floats) -> None:
        parts: list[Survival] = []
        self._origins: list[tuple[float, int]] = []  # each sex's own life expectancy, and its row
        for family, e0 in zip(region.families, lives, strict=True):
            ends = np.array([e0.min(), e0.max()])
            family.ways_to(ends, f"{family.sex}_e0")
            low, high = np.rint((ends - family.e0) / RESOLUTION).astype(int)
            self._origins.append((family.e0, sum(len(part.newborn) for part in parts) - low))
            levels = family.e0 + RESOLUTION * np.arange(low, high + 1)
            ways = family.ways_to(levels.clip(*ends), "e0")
            for first in range(0, len(ways), TABLES_AT_ONCE):
                Lx = family.years_lived(ways[first : first + TABLES_AT_ONCE])
                parts.append(
                    survival(merge(Lx, family.ages, region.ages, "mortality"), region.n, 1)
                )
        self.ratios, self.newborn = map(np.concatenate, zip(*parts, strict=True))

    def rows(self, *lives: Floats) -> NDArray[np.intp]:
        """The row nearest to each of the women's and men's life expectancies, with sex last."""
        rows = np.empty((*lives[0].shape, 2), np.intp)
        for sex, (e0, (own, row)) in enumerate(zip(lives, self._origins, strict=True)):
            rows[..., sex] = np.rint((e0 - own) / RESOLUTION) + row
        return rows
