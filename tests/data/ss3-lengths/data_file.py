"""The data file and the weights at age, as rows. The observations are made up, and are only plausible."""

import math
import random
from dataclasses import astuple

from model import FIRST_YEAR, LAST_YEAR


def made_up_counts(bins, centre, spread, seed):
    """A noisy hump over some bins, with empty tails."""
    noise = random.Random(seed)
    return [
        round(30 * math.exp(-0.5 * ((edge - centre) / spread) ** 2) * (0.6 + 0.8 * noise.random())) for edge in bins
    ]


def typical_length(age):
    return 62 * (1 - math.exp(-0.26 * (age + 0.6)))


def leading_fields(model, sample):
    sex = sample.sex if model.sexes == 2 or sample.keeps_sex else 0
    return [sample.year, sample.month, sample.fleet, sex, sample.partition]


def by_sex(model, bins, centre, spread, sample):
    seed = abs(sample.year * 10 + sample.fleet) + sample.partition
    return [count for sex in range(model.sexes) for count in made_up_counts(bins, centre, spread, seed + 7 * sex)]


def length_row(model, sample):
    centre = 30 if sample.partition == 1 else {1: 44, 2: 50}.get(abs(sample.fleet), 36)
    return [*leading_fields(model, sample), sample.size, *by_sex(model, model.length_bins, centre, 8, sample)]


def age_row(model, sample):
    counts = by_sex(model, model.age_bins, 4, 2.2, sample)
    return [*leading_fields(model, sample), sample.ageing_error, *sample.length_range, sample.size, *counts]


def size_at_age_row(model, sample):
    """A negative ageing error asks for weights."""
    sizes = [typical_length(age + 0.5) for age in model.age_bins]
    if sample.ageing_error < 0:
        sizes = [8e-6 * length**3.05 for length in sizes]
    sizes = [round(size * (1 - 0.06 * sex), 3) for sex in range(model.sexes) for size in sizes]
    counts = by_sex(model, model.age_bins, 4, 1.8, sample)
    return [*leading_fields(model, sample), sample.ageing_error, 2, *sizes, *counts]


def ended(rows, width):
    return [*rows, [-9999] + [0] * (width - 1)]


def catches(model):
    rows = []
    for number, fleet in enumerate(model.fleets, 1):
        for season, months in enumerate(model.season_months, 1):
            if fleet.initial_catch:
                rows.append([-999, season, number, round(fleet.initial_catch * months / 12), 0.1])
            for year in range(FIRST_YEAR, LAST_YEAR + 1) if fleet.catch else []:
                share = 0.65 + 0.35 * math.sin(0.5 * (year - FIRST_YEAR) - number)
                rows.append([year, season, number, round(fleet.catch * share * months / 12), 0.05])
    return ended(rows, 5)


def lengths(model):
    if not model.lengths:
        return [[0]]
    settings = [[1], *[astuple(fleet.lengths) for fleet in model.fleets]]
    if model.length_settings:
        settings = [[2], *ended(model.length_settings, 9)]
    samples = ended([length_row(model, sample) for sample in model.lengths], 6 + model.sexes * len(model.length_bins))
    return [*settings, [len(model.length_bins)], model.length_bins, *samples]


def ages(model):
    columns = model.sexes * len(model.age_bins)
    rows = [[len(model.age_bins)], model.age_bins, [len(model.ageing_errors)]]
    rows += [row for error in model.ageing_errors for row in error]
    rows += [*[astuple(fleet.ages) for fleet in model.fleets], [model.length_range_method]]
    rows += ended([age_row(model, sample) for sample in model.ages], 9 + columns)
    if not model.sizes_at_age:
        return [*rows, [0]]
    return [*rows, [1], *ended([size_at_age_row(model, sample) for sample in model.sizes_at_age], 7 + 2 * columns)]


def data_rows(model):
    rows = [[FIRST_YEAR], [LAST_YEAR], [len(model.season_months)], model.season_months, [model.subseasons]]
    rows += [[model.spawning_month], [model.sexes], [model.plus_age], [model.areas], [len(model.fleets)]]
    for fleet in model.fleets:
        rows.append([*fleet.type_and_timing(), fleet.area, fleet.catch_units, len(fleet.multiplier), fleet.name])
    rows += [[number, *fleet.bycatch] for number, fleet in enumerate(model.fleets, 1) if fleet.bycatch]
    rows += catches(model)
    rows += [[number, fleet.index_units, fleet.index_errors, 0] for number, fleet in enumerate(model.fleets, 1)]
    rows += ended(model.indices, 5)
    rows += [[len(model.discard_fleets)], *model.discard_fleets]
    rows += ended(model.discards, 5) if model.discard_fleets else []
    rows += [[1], [model.mean_size_degrees], *ended(model.mean_sizes, 7)] if model.mean_sizes else [[0]]
    rows += model.population_bins + lengths(model) + ages(model)
    covariate = [[year, 1, round(math.sin(1.3 * year), 2)] for year in range(FIRST_YEAR, LAST_YEAR + 3)]
    if model.covariate:
        covariate = [[year, 1, value] for year, value in enumerate(model.covariate, FIRST_YEAR)]
    rows += [[1], *ended(covariate, 3)]
    rows += model.size_frequencies(model) if model.size_frequencies else [[0]]
    rows += model.tags.data_rows(model) if model.tags else [[0]]
    # No data on selectivity.
    return [*rows, *model.morphs, [0], [999]]


def weighed_groups(model):
    """The sex, the growth pattern and the place within its sex of each pattern's settlement times."""
    given = model.assignments(model) if callable(model.assignments) else model.assignments
    times = len({(month, age) for _, month, _, age in given}) if given else 1
    patterns = [pattern for pattern in range(1, 2 + len(model.other_patterns)) for _ in range(times)]
    return [(sex, pattern, place) for sex in range(1, model.sexes + 1) for place, pattern in enumerate(patterns)]


def weight_rows(model):
    """Each series, season and sex has rows for two periods. A negative year fills the later years."""
    rows = []
    seasons = len(model.season_months)
    for series in range(-2, len(model.fleets) + 1):
        for season in range(1, seasons + 1):
            for number, (sex, pattern, group) in enumerate(weighed_groups(model), 1):
                for year, factor in [(FIRST_YEAR, 1), (2014, 0.92)]:
                    time = (season - (1 if series in (-2, 0) else 0.5)) / seasons
                    scale = 8e-6 * factor * (1.1 - 0.1 * sex) * (1 + 0.02 * max(series, 0)) * (1 - 0.07 * group)
                    at_age = [scale * typical_length(age + time) ** 3.05 for age in range(model.plus_age + 1)]
                    if series == -2:
                        at_age = [weight / (1 + math.exp(6 - 1.5 * age)) for age, weight in enumerate(at_age)]
                    # Stock Synthesis counts off the groups as if each season had a settlement.
                    settlement = number - ((sex - 1) * (1 + len(model.other_patterns)) + pattern - 1) * seasons
                    weights = [round(value, 5) for value in at_age]
                    rows.append([-year, season, sex, pattern, settlement, series, *weights])
    return [[model.plus_age], *ended(rows, 7 + model.plus_age)]
