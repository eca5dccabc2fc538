"""Simulates the tables of this example. Run it with `python3 simulate.py`."""

import csv
import math
import random
from collections.abc import Iterable, Sequence
from pathlib import Path

SEED = 1
YEARS = range(2000, 2025)
AGES = range(13)

NATURAL_MORTALITY = 0.3
STEEPNESS = 0.7
LN_R0 = 11.0
SIGMA_R = 0.5
CATCHABILITY = 0.8

SURVEY_MONTH = 7
SURVEY_LOG_SE = 0.15
FISHERY_SAMPLE = 100
SURVEY_SAMPLE = 60

Row = Sequence[object]


def logistic(age_50: float, width: float) -> list[float]:
    """50% at `age_50`, and 95% `width` years later."""
    return [1 / (1 + math.exp(-math.log(19) * (age - age_50) / width)) for age in AGES]


def times(*columns: Sequence[float]) -> list[float]:
    return [math.prod(values) for values in zip(*columns, strict=True)]


FISHERY_SELECTIVITY = logistic(3.5, 1.5)
SURVEY_SELECTIVITY = logistic(2.0, 1.5)
WEIGHT = [round(2 * (1 - math.exp(-0.25 * (age + 1))) ** 3, 4) for age in AGES]
MATURITY = [0.0, *logistic(3.0, 1.5)[1:]]
FECUNDITY = [round(value, 4) for value in times(WEIGHT, MATURITY)]


def fishing_mortality(year: int) -> float:
    """Rises for 15 years, then is cut back: the contrast informs the model."""
    elapsed = year - YEARS[0]
    if elapsed < 15:
        return 0.04 * (elapsed + 1)
    return max(0.2, 0.6 - 0.1 * (elapsed - 14))


def unfished_numbers() -> list[float]:
    numbers = [math.exp(LN_R0 - NATURAL_MORTALITY * age) for age in AGES]
    numbers[-1] /= 1 - math.exp(-NATURAL_MORTALITY)
    return numbers


def beverton_holt(depletion: float) -> float:
    numerator = 4 * STEEPNESS * math.exp(LN_R0) * depletion
    return numerator / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)


def sample_ages(rng: random.Random, numbers: Sequence[float], size: int) -> list[int]:
    drawn = rng.choices(AGES, weights=numbers, k=size)
    return [drawn.count(age) for age in AGES]


def write(name: str, header: Row, rows: Iterable[Row]) -> None:
    with Path(__file__).with_name(name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def main() -> None:
    rng = random.Random(SEED)
    catches: list[Row] = []
    indices: list[Row] = []
    compositions: list[Row] = []
    truth: list[Row] = []
    numbers = unfished_numbers()
    unfished = sum(times(numbers, FECUNDITY))
    for year in YEARS:
        spawners = sum(times(numbers, FECUNDITY))
        deviation = rng.gauss(0, SIGMA_R) - SIGMA_R**2 / 2
        numbers[0] = beverton_holt(spawners / unfished) * math.exp(deviation)
        rate = fishing_mortality(year)
        truth.append([year, round(spawners), round(numbers[0]), round(rate, 2)])

        fishing = [rate * selected for selected in FISHERY_SELECTIVITY]
        total = [NATURAL_MORTALITY + f for f in fishing]
        caught = times(numbers, fishing, [(1 - math.exp(-z)) / z for z in total])
        catches.append([year, "trawl", round(sum(times(caught, WEIGHT)))])
        ages = sample_ages(rng, caught, FISHERY_SAMPLE)
        compositions.append([year, 7, "trawl", FISHERY_SAMPLE, *ages])

        alive = [math.exp(-z * (SURVEY_MONTH - 1) / 12) for z in total]
        seen = times(numbers, alive, SURVEY_SELECTIVITY)
        error = math.exp(rng.gauss(0, SURVEY_LOG_SE))
        index = round(CATCHABILITY * sum(times(seen, WEIGHT)) * error)
        indices.append([year, SURVEY_MONTH, "survey", index, SURVEY_LOG_SE])
        ages = sample_ages(rng, seen, SURVEY_SAMPLE)
        compositions.append([year, SURVEY_MONTH, "survey", SURVEY_SAMPLE, *ages])

        survivors = times(numbers, [math.exp(-z) for z in total])
        numbers = [0.0, *survivors[:-2], survivors[-2] + survivors[-1]]

    weights: list[Row] = [["population", *WEIGHT], ["fecundity", *FECUNDITY]]
    write("catches.csv", ["year", "fleet", "catch"], catches)
    write("indices.csv", ["year", "month", "fleet", "value", "log_se"], indices)
    header = ["year", "month", "fleet", "sample_size", *AGES]
    write("compositions.csv", header, compositions)
    write("weights.csv", ["quantity", *AGES], weights)
    write("truth.csv", ["year", "spawning_biomass", "recruitment", "apical_f"], truth)


if __name__ == "__main__":
    main()
