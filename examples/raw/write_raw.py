"""Writes the raw tables of this example. Every number in them is simulated."""

import csv
import functools
import math
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

YEARS = range(2010, 2025)
AGES = range(6)
NATURAL_MORTALITY = 0.5
RECRUITS = 2_000_000  # thousands
SELECTIVITY = [1 / (1 + math.exp(-2 * (age - 1.5))) for age in AGES]
# The share of the year's catch that is landed in each month, and whether the port was sampled then.
MONTHS = {2: (0.2, True), 5: (0.35, True), 8: (0.35, True), 11: (0.1, False)}
# The share of the stock in US waters, which is all that the survey sees.
US_SHARE = 0.8

rng = random.Random(7)
tables: dict[str, list[Sequence[object]]] = {
    "samples": [("year", "month", "age", "weight")],
    "landings": [("year", "month", "landings")],
    "survey": [("year", "month", "core", "core_cv", "nearshore", "nearshore_cv")],
    "survey-aged": [("year", "age", "length")],
    "survey-lengths": [("year", "month", "length", "abundance", "sample_size")],
    "ratios": [("year", "us", "us_cv", "mexico", "mexico_cv")],
}


def mean_length(age: int) -> float:
    """In centimetres, at mid-year."""
    return 25 - 15 * math.exp(-0.45 * age)


@functools.cache
def condition(year: int, age: int) -> float:
    """A log factor on weight, which follows the year before at the same age and in the same cohort."""
    if year < YEARS[0] or age < 0:
        return 0
    return 0.4 * condition(year - 1, age) + 0.3 * condition(year - 1, age - 1) + rng.gauss(0, 0.1)


def weight(year: int, age: int, length: float) -> float:
    """In kilograms."""
    return 1e-5 * length**3 * math.exp(condition(year, age))


def noise(log_sd: float) -> float:
    return rng.lognormvariate(0, log_sd)


def fish(numbers: Sequence[float], count: int) -> Iterable[tuple[int, float]]:
    """The ages and lengths of a random sample."""
    return [(age, mean_length(age) * noise(0.07)) for age in rng.choices(AGES, numbers, k=count)]


def biomass(year: int, numbers: Sequence[float]) -> float:
    return sum(own * weight(year, age, mean_length(age)) for age, own in enumerate(numbers))


def record_fishery(year: int, caught: Sequence[float]) -> None:
    for month, (share, is_sampled) in MONTHS.items():
        is_late = (year, month) == (YEARS[-1], max(MONTHS))
        tables["landings"].append((year, month, "NA" if is_late else round(share * biomass(year, caught))))
        if is_sampled:
            for age, length in fish(caught, 50):
                tables["samples"].append((year, month, age, round(weight(year, age, length), 4)))


def record_survey(year: int, alive: Sequence[float]) -> None:
    seen = US_SHARE * biomass(year, alive)
    tables["survey"].append((year, 7, round(0.9 * seen * noise(0.2)), 0.2, round(0.1 * seen * noise(0.4)), 0.4))
    tables["survey-aged"] += [(year, age, round(length, 1)) for age, length in fish(alive, 40)]
    lengths = [round(length) for _, length in fish(alive, 300)]
    each = US_SHARE * sum(alive) / len(lengths)
    tables["survey-lengths"] += [(year, 7, own, round(each * lengths.count(own)), 20) for own in sorted(set(lengths))]
    if year > YEARS[-5]:
        outside = biomass(year, alive) - seen
        tables["ratios"].append((year, round(seen * noise(0.2)), 0.2, round(outside * noise(0.3)), 0.3))


def main() -> None:
    numbers = [RECRUITS * math.exp(-NATURAL_MORTALITY * age) for age in AGES]
    numbers[-1] /= 1 - math.exp(-NATURAL_MORTALITY)
    for year in YEARS:
        rates = [(0.1 + 0.03 * (year - YEARS[0])) * own for own in SELECTIVITY]
        survival = [math.exp(-NATURAL_MORTALITY - rate) for rate in rates]
        by_age = list(zip(numbers, rates, survival, strict=True))
        record_fishery(year, [own * rate / (NATURAL_MORTALITY + rate) * (1 - left) for own, rate, left in by_age])
        record_survey(year, [own * math.sqrt(left) for own, _, left in by_age])
        *younger, last, plus = [own * left for own, _, left in by_age]
        numbers = [RECRUITS * noise(0.5) * math.exp(-0.125), *younger, last + plus]
    for name, rows in tables.items():
        with (Path(__file__).parent / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
