"""Simulates the tables of this example. Run it with `python3 simulate_areas.py`."""

import csv
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

SEED = 1
YEARS = range(2005, 2025)
AGES = range(9)
AREAS = ["north", "south"]
OTHER_AREA = {"north": "south", "south": "north"}

NATURAL_MORTALITY = 0.3
STEEPNESS = 0.75
LN_R0 = 10.0
# The share of an area's fish, of age 1 and older, that leaves it at the end of each year.
LEAVING = {"north": 0.25, "south": 0.1}
CATCHABILITY = 0.6
SURVEY_LOG_SE = 0.15

INITIAL_LOSS = 0.1
CHRONIC_LOSS = 0.05
REPORTING = 0.7
RELEASE_YEARS = [2010, 2013, 2016, 2019]
RELEASE_AGE = 3
RELEASED = 800

WEIGHT = [round(2 * (1 - math.exp(-0.3 * (age + 1))) ** 3, 4) for age in AGES]
FECUNDITY = [weight if age >= 3 else 0 for age, weight in enumerate(WEIGHT)]
SELECTIVITY = [1 / (1 + math.exp(-math.log(19) * (age - 2.5) / 1.5)) for age in AGES]

Row = Sequence[object]
# By area, the numbers at age.
Numbers = dict[str, list[float]]


def fishing_mortality(area: str, year: int, age: int) -> float:
    """The north is fished ever harder, and the south ever less. There is no fishing before the first year."""
    if year < YEARS[0]:
        return 0
    progress = (year - YEARS[0]) / len(YEARS)
    return SELECTIVITY[age] * (0.1 + 0.4 * progress if area == "north" else 0.3 - 0.15 * progress)


def leaving(area: str, age: int) -> float:
    return LEAVING[area] if age >= 1 else 0


def a_year_later(numbers: Numbers, year: int) -> Numbers:
    """The fish die, then move, then grow a year older."""
    later = {area: [0.0] * len(AGES) for area in AREAS}
    for area in AREAS:
        for age in AGES:
            survivors = numbers[area][age] * math.exp(-NATURAL_MORTALITY - fishing_mortality(area, year, age))
            older = min(age + 1, AGES[-1])
            later[area][older] += survivors * (1 - leaving(area, age))
            later[OTHER_AREA[area]][older] += survivors * leaving(area, age)
    return later


def settle(numbers: Numbers, depletion: float) -> None:
    """Beverton-Holt recruits, half in each area."""
    recruits = 4 * STEEPNESS * math.exp(LN_R0) * depletion / (1 - STEEPNESS + (5 * STEEPNESS - 1) * depletion)
    for area in AREAS:
        numbers[area][0] = recruits / len(AREAS)


def spawning_biomass(numbers: Numbers) -> float:
    return sum(numbers[area][age] * FECUNDITY[age] for area in AREAS for age in AGES)


def history() -> Iterator[tuple[int, Numbers]]:
    numbers = {area: [0.0] * len(AGES) for area in AREAS}
    for year in range(YEARS[0] - 200, YEARS[0]):
        settle(numbers, 1)
        numbers = a_year_later(numbers, year)
    unfished = spawning_biomass(numbers)
    for year in YEARS:
        settle(numbers, spawning_biomass(numbers) / unfished)
        yield year, numbers
        numbers = a_year_later(numbers, year)


def recapture(rng: random.Random, area: str, released_in: int) -> tuple[int, str] | None:
    """The year and the area in which one tag is reported, if it ever is."""
    if rng.random() < INITIAL_LOSS:
        return None
    for year in range(released_in, YEARS[-1] + 1):
        age = min(RELEASE_AGE + year - released_in, AGES[-1])
        fishing = fishing_mortality(area, year, age)
        total = fishing + NATURAL_MORTALITY + CHRONIC_LOSS
        if rng.random() > math.exp(-total):
            return (year, area) if rng.random() < REPORTING * fishing / total else None
        if rng.random() < leaving(area, age):
            area = OTHER_AREA[area]
    return None


def write(name: str, header: Row, rows: Iterable[Row]) -> None:
    with Path(__file__).with_name(name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def write_catches_and_indices(rng: random.Random) -> None:
    catches: list[Row] = []
    indices: list[Row] = []
    for year, numbers in history():
        for area in AREAS:
            catch = 0.0
            surveyed = 0.0
            for age in AGES:
                fishing = fishing_mortality(area, year, age)
                total = fishing + NATURAL_MORTALITY
                biomass = numbers[area][age] * WEIGHT[age]
                catch += biomass * fishing / total * (1 - math.exp(-total))
                surveyed += biomass * SELECTIVITY[age] * math.exp(-total / 2)
            catches.append([year, f"{area}_trawl", round(catch)])
            index = CATCHABILITY * surveyed * math.exp(rng.gauss(0, SURVEY_LOG_SE))
            indices.append([year, 7, f"{area}_survey", round(index), SURVEY_LOG_SE])
    write("catches.csv", ["year", "fleet", "catch"], catches)
    write("indices.csv", ["year", "month", "fleet", "value", "log_se"], indices)


def write_tags(rng: random.Random) -> None:
    releases: list[Row] = []
    recaptures: list[Row] = []
    for released_in in RELEASE_YEARS:
        for area in AREAS:
            group = f"{released_in}-{area}"
            releases.append([group, released_in, area, RELEASE_AGE, RELEASED])
            counts = Counter(filter(None, (recapture(rng, area, released_in) for _ in range(RELEASED))))
            recaptures += [[group, year, f"{place}_trawl", count] for (year, place), count in sorted(counts.items())]
    write("tag_releases.csv", ["group", "year", "area", "age", "released"], releases)
    write("tag_recaptures.csv", ["group", "year", "fleet", "recaptured"], recaptures)


def main() -> None:
    rng = random.Random(SEED)
    write_catches_and_indices(rng)
    write_tags(rng)
    write("weights.csv", ["quantity", *AGES], [["population", *WEIGHT], ["fecundity", *FECUNDITY]])


if __name__ == "__main__":
    main()
