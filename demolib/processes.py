"""Random paths for the TFR, life expectancy and net migration, one value a year.

A process turns standard normal shocks, with a row for each year and a column for each path,
into paths. `draw_together` supplies the shocks, correlated, and enforces the bounds.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from statistics import NormalDist

import numpy as np
import pandas as pd

from demolib import checks
from demolib.checks import Floats
from demolib.errors import InputError

ByYear = float | Mapping[int, float] | pd.Series
FEWEST_KEPT = 0.01  # bounds that a smaller share of paths can meet are refused
BATCH = 5_000


@dataclass(frozen=True)
class Arima:
    """A random walk in logarithms, whose steps may remember earlier steps and shocks.

    step(t) = constant + Σ ar[i] step(t-1-i) + shock(t) - Σ ma[j] shock(t-1-j)

    Note the minus sign, as in Nikitović (2008). Shocks are normal with standard deviation `sd`,
    so 0.04 is about 4% a year. Earlier steps start at their long-run mean and earlier shocks at 0.
    A path that leaves `bounds` in any year is drawn again whole.

    >>> [round(x, 2) for x in Arima(1.46, sd=0.044).interval(years=27, level=0.95)]
    [0.93, 2.29]
    """

    start: float
    sd: float
    constant: float = 0.0
    _: KW_ONLY
    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    bounds: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        checks.number(self.start, "start", above=0)
        if (
            checks.non_negative(self.sd, "sd") > 1
            or abs(checks.number(self.constant, "constant")) > 0.2
        ):
            raise InputError(
                "sd and constant are changes in the logarithm; give 0.04 for 4% a year."
            )
        for name in ("ar", "ma"):
            terms = (
                getattr(self, name)
                if checks.is_several(getattr(self, name))
                else [getattr(self, name)]
            )
            object.__setattr__(self, name, tuple(checks.number(term, name) for term in terms))
        if (np.abs(np.roots([1, *(-term for term in self.ar)])) > 1 - 1e-9).any():
            raise InputError(
                f"ar is {self.ar}, with which the steps never settle; use smaller terms."
            )
        if self.bounds is not None:
            if np.shape(self.bounds) != (2,):
                raise InputError("bounds must be two numbers, such as (0.5, 3.5).")
            low, high = (checks.number(bound, "each of bounds") for bound in self.bounds)
            if not low <= self.start <= high:
                raise InputError(
                    f"start is {self.start:g}, outside the bounds {low:g} to {high:g}."
                )

    @property
    def drift(self) -> float:
        """The mean step."""
        return self.constant / (1 - sum(self.ar))

    def paths(self, shocks: Floats, years: range) -> Floats:
        """The values that these shocks lead to, bounds aside."""
        logs = self.sd * self._steps(shocks) + self.drift
        for t in range(1, len(logs)):  # quicker than cumsum, which takes one path at a time
            logs[t] += logs[t - 1]
        return self.start * np.exp(np.minimum(logs, 50, out=logs), out=logs)

    def log_sd(self, years: int) -> float:
        """The standard deviation of the logarithm after so many years, bounds aside."""
        one_shock = np.eye(checks.whole_number(checks.number(years, "years", above=0), "years"), 1)
        return self.sd * float(np.linalg.norm(self._steps(one_shock).cumsum()))

    def interval(self, years: int, level: float = 0.8) -> tuple[float, float]:
        """The central interval after so many years, by formula and bounds aside."""
        reach, median = _z(level) * self.log_sd(years), self.start * math.exp(self.drift * years)
        return median * math.exp(-reach), median * math.exp(reach)

    def with_width(self, width: float, years: int, level: float = 0.95) -> "Arima":
        """A copy whose `sd` makes that interval `width` wide."""
        per_sd, median = (
            replace(self, sd=1).log_sd(years),
            self.start * math.exp(self.drift * years),
        )
        reach = math.asinh(checks.non_negative(width, "width") / (2 * median))
        return replace(self, sd=reach / (_z(level) * per_sd))

    def _steps(self, shocks: Floats) -> Floats:
        steps = shocks.copy()
        for lag, theta in enumerate(self.ma, 1):
            steps[lag:] -= theta * shocks[:-lag]
        for t in range(len(steps)):
            for lag, phi in enumerate(self.ar[:t], 1):
                steps[t] += phi * steps[t - lag]
        return steps


@dataclass(frozen=True, eq=False)
class NetMigration:
    """Net migrants a year: normal about `mean`, with standard deviation `sd`.

    Each of the two is a number, or values for some years, joined by straight lines and held level
    outside them. `correlation` links each year's departure from the mean to the last year's: 0
    makes the years independent, and 1 gives each path one shock for good. `ma` is instead the θ of
    shock(t) - θ shock(t-1), scaled so that the spread is still `sd`.
    """

    mean: ByYear
    sd: ByYear
    correlation: float = 0.0
    _: KW_ONLY
    ma: float = 0.0
    bounds = None

    def __post_init__(self) -> None:
        _by_year(self.mean, range(1), "mean")
        _by_year(self.sd, range(1), "sd")
        if abs(checks.number(self.correlation, "correlation")) > 1:
            raise InputError(f"correlation is {self.correlation:g}; give a number from -1 to 1.")
        if checks.number(self.ma, "ma") and self.correlation:
            raise InputError("correlation and ma are two models of the same thing; give only one.")

    def paths(self, shocks: Floats, years: range) -> Floats:
        """The values that these shocks lead to."""
        z, rho = shocks.copy(), self.correlation
        if self.ma:
            z[1:] = (shocks[1:] - self.ma * shocks[:-1]) / math.hypot(1, self.ma)
        for t in range(1, len(z) if rho else 0):
            z[t] = rho * z[t - 1] + math.sqrt(1 - rho**2) * shocks[t]
        mean, sd = (_by_year(getattr(self, name), years, name) for name in ("mean", "sd"))
        return mean[:, None] + sd[:, None] * z


def fit_walk(series: pd.Series, *, drift: bool = True) -> Arima:
    """The random walk in logarithms that fits a series by year, starting from its last value.

    The years may be unevenly spaced. Without `drift`, any trend counts as part of the spread.

    >>> walk = fit_walk(pd.Series({2000: 1.0, 2001: 1.1, 2002: 1.21}))
    >>> round(walk.constant, 4), round(walk.sd, 9)
    (0.0953, 0.0)
    """
    years, values = checks.counts_by_year(series, "series")
    if len(years) < 3:
        raise InputError(f"series has {len(years)} values; a spread needs at least three.")
    gaps, steps = np.diff(years), np.diff(np.log(values))
    mean = steps.sum() / gaps.sum() if drift else 0.0
    variance = ((steps - mean * gaps) ** 2 / gaps).sum() / (len(steps) - bool(drift))
    return Arima(float(values[-1]), math.sqrt(variance), float(mean))


def draw_together(
    processes: Mapping[str, Arima | NetMigration],
    mixing: Floats,
    years: range,
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """`count` paths of each process, by process, year and path.

    Independent shocks are multiplied by `mixing`. If any process leaves its bounds, that path
    is drawn again for all of them, which keeps them correlated.
    """
    result = np.empty((len(processes), len(years), count))
    done, tried, faults = 0, 0, dict.fromkeys(processes, 0)
    while done < count:
        size = min(BATCH, max(count - done, 200, tried // 2))
        paths = rng.standard_normal((len(mixing), len(years), size))
        if len(mixing) > 1:
            for t in range(len(years)):
                paths[:, t] = mixing @ paths[:, t]
        keep = np.ones(size, dtype=bool)
        for (name, process), values in zip(processes.items(), paths, strict=True):
            values[:] = process.paths(values, years)  # in place of its shocks
            if process.bounds is not None:
                inside = (values.min(axis=0) >= process.bounds[0]) & (
                    values.max(axis=0) <= process.bounds[1]
                )
                faults[name] += size - inside.sum()
                keep &= inside
        kept = np.flatnonzero(keep)[: count - done]
        result[..., done : done + len(kept)] = paths.take(kept, axis=-1)
        done, tried = done + len(kept), tried + size
        if done < count and tried >= 2_000 and done < FEWEST_KEPT * tried:
            worst = max(faults, key=faults.__getitem__)
            raise InputError(
                f"{worst}: only {done} of {tried:,} paths stay within the bounds "
                f"{processes[worst].bounds}; widen them, or lower the sd or the constant."
            )
    return result


def mixing_for(correlation: object, size: int, name: str) -> Floats:
    """A matrix that gives independent shocks this correlation: one number, or a whole matrix."""
    if checks.is_several(correlation):
        try:
            matrix = np.array(correlation, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"{name} must be one number, or a square table of numbers.") from None
    else:
        matrix = np.where(np.eye(size), 1, checks.number(correlation, name))
    if matrix.shape != (size, size):
        raise InputError(f"{name} has the shape {matrix.shape}; it must be {size} by {size}.")
    for wrong, rule in [
        (not (np.abs(matrix) <= 1).all(), "every entry must be from -1 to 1"),
        (not np.allclose(np.diag(matrix), 1), "its diagonal must be all 1"),
        (not np.allclose(matrix, matrix.T), "it must be symmetric"),
    ]:
        if wrong:
            raise InputError(f"{name} is not a correlation matrix: {rule}.")
    values, vectors = np.linalg.eigh(matrix)
    if values[0] < -1e-9:
        raise InputError(
            f"{name} is not a correlation matrix: no shocks can have all these correlations at "
            f"once (it has the eigenvalue {values[0]:.3f}). Two things that each follow a third "
            "closely must also follow each other."
        )
    return (vectors * np.sqrt(values.clip(0))) @ vectors.T  # its square root


def _by_year(given: object, years: range, name: str) -> Floats:
    read = checks.non_negative if name == "sd" else checks.number
    if not isinstance(given, Mapping | pd.Series):
        return np.full(len(years), read(given, name))
    known = checks.year_list(given.keys(), name)
    values = np.array([read(value, f"{name} in {year}") for year, value in given.items()])
    if known.has_duplicates:
        raise InputError(f"{name} has {known[known.duplicated()][0]} more than once; keep one.")
    return np.interp(years, known.sort_values(), values[known.argsort()])


def _z(level: float) -> float:
    if not 0 < checks.number(level, "level") < 1:
        raise InputError(f"level is {level:g}; give a number between 0 and 1, such as 0.8.")
    return NormalDist().inv_cdf((1 + level) / 2)
