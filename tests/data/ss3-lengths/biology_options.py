"""Growth, weight, maturity, fecundity and natural mortality."""

import math

from options import option
from parameter import Parameter

from model import SURVEY, TRAWL, Curve, Sample

YOUNG_LENGTH, OLD_LENGTH, RATE = range(3)


def add_to_curve(model, female, male, low, high):
    """Gives each sex's growth curve more parameters."""
    model.female["growth"] += [Parameter(value, low, high, 3) for value in female]
    model.male["growth"] += [Parameter(value, low, high, 3) for value in male]


def set_section(model, section, female, male, low, high):
    model.female[section] = [Parameter(value, low, high, 3) for value in female]
    model.male[section] = [Parameter(value, low, high, 3) for value in male]


def seasonal(model, place, size):
    """Adds an effect for each season. Call it in the order of the places."""
    model.seasonal_effects[place] = 1
    seasons = range(len(model.season_months))
    model.seasonal_parameters += [
        Parameter(round(size * math.cos(2 * season + place), 3), -2, 2, 4) for season in seasons
    ]


@option("biology", "curve")
def richards_growth(model):
    model.growth_model = 2
    add_to_curve(model, [0.6], [1.4], 0.1, 3)


@option("biology", "curve")
def richards_growth_with_negative_shape(model):
    model.growth_model = 2
    add_to_curve(model, [-0.5], [-0.8], -3, -0.1)


@option("biology", "curve")
def k_multiplied_upwards(model):
    model.growth_model = 3
    model.ages_of_k = [3, 6]
    add_to_curve(model, [0.8, 1.3], [1.1, 0.7], 0.1, 3)


@option("biology", "curve")
def k_multiplied_downwards(model):
    model.growth_model = 4
    model.ages_of_k = [5, 2]
    add_to_curve(model, [1.2, 0.8], [0.9, 1.3], 0.1, 3)


@option("biology", "curve")
def k_at_single_ages(model):
    model.growth_model = 5
    model.ages_of_k = [4, 3, 0]
    add_to_curve(model, [1.4, 0.6, 1.2], [0.7, 1.1, 0.9], 0.1, 3)


@option("biology", "curve", "growth ages", "varying growth", "seasonal growth")
def growth_cessation(model):
    model.growth_model = 8
    model.growth_ages = [0, 999]
    for sex, rate in ((model.female, 9), (model.male, 8)):
        sex["growth"][YOUNG_LENGTH].value = 11
        sex["growth"][RATE] = Parameter(rate, 1, 30, 2)
    add_to_curve(model, [0.9], [1.2], 0.1, 5)


@option("biology", "growth ages")
def long_linear_growth_to_an_asymptote(model):
    model.growth_ages = [2.3, 999]


@option("biology", "growth ages")
def curve_from_settlement_past_the_plus_age(model):
    model.growth_ages = [0, 16]


@option("biology", "plus group")
def plus_group_along_the_curve(model):
    model.plus_group_decay = 0.15


@option("biology", "plus group")
def plus_group_at_the_plus_age(model):
    model.plus_group_decay = -998


@option("biology", "spread")
def cv_by_age_with_added_sd(model):
    model.spread_form = 1
    model.added_sd = 0.4


@option("biology", "spread")
def sd_by_length(model):
    model.spread_form = 2
    set_section(model, "spread", [2.5, 5], [2.2, 4.1], 0.5, 9)


@option("biology", "spread")
def sd_by_age(model):
    model.spread_form = 3
    set_section(model, "spread", [2.5, 5], [2.2, 4.1], 0.5, 9)


@option("biology", "spread")
def lognormal_lengths(model):
    model.spread_form = 4
    model.added_sd = 0.01


@option("biology", "subseasons")
def six_subseasons(model):
    model.subseasons = 6
    model.lengths += [Sample(2014, 3.5, SURVEY), Sample(2017, 11.5, SURVEY)]


@option("biology", "subseasons")
def three_subseasons(model):
    model.subseasons = 3
    model.lengths += [Sample(2014, 10, SURVEY)]


@option("biology", "population bins")
def uneven_population_bins(model):
    edges = [6, 9, 12, 14, *range(16, 69, 2), 71, 75, 80]
    model.population_bins = [[3], [len(edges)], edges]


@option("biology", "population bins", "length bins")
def population_bins_of_the_data(model):
    model.population_bins = [[1]]


@option("biology", "seasonal growth", needs=["two-unequal-seasons"])
def seasonal_effects_on_biology(model):
    """Those on the two maturity parameters and on the young length have no effect."""
    for place, size in ((0, 0.1), (1, 0.01), (2, 0.1), (6, 0.15), (7, 0.02), (8, 0.1), (9, 0.4)):
        seasonal(model, place, size)


@option("biology", "maturity")
def maturity_logistic_in_age(model):
    model.maturity_option = [[2]]
    model.maturity = [Parameter(3.6, 1, 9), Parameter(-1.4, -3, 0)]
    model.first_mature_age = 2


def rising(values, midpoint, slope):
    return [round(1 / (1 + math.exp(slope * (midpoint - value))), 3) for value in values]


@option("biology", "maturity")
def maturity_at_age(model):
    model.maturity_option = lambda model: [[3], rising(range(model.plus_age + 1), 3, 1)]
    model.first_mature_age = 2


@option("biology", "maturity")
def fecundity_at_age(model):
    model.maturity_option = lambda model: [[4], [round(0.02 * age * age, 2) for age in range(model.plus_age + 1)]]
    model.first_mature_age = 3


@option("biology", "maturity", "population bins")
def maturity_at_length(model):
    model.maturity_option = [[6], rising(range(8, 81, 2), 38, 0.2)]


def set_fecundity(model, code, first, second):
    model.fecundity_option = code
    model.fecundity = [Parameter(first, -99, 99), Parameter(second, -9, 9)]


@option("biology", "fecundity")
def eggs_per_weight(model):
    set_fecundity(model, 1, 0.7, 0.3)


@option("biology", "fecundity")
def eggs_as_a_power_of_length(model):
    set_fecundity(model, 2, 2e-6, 3.5)


@option("biology", "fecundity")
def eggs_as_a_power_of_weight(model):
    set_fecundity(model, 3, 1.5, 1.2)


@option("biology", "fecundity")
def eggs_linear_in_length(model):
    set_fecundity(model, 4, -4, 0.1)


@option("biology", "fecundity")
def eggs_linear_in_weight(model):
    set_fecundity(model, 5, -0.9, 1.4)


@option("biology", "mortality")
def mortality_between_breaks(model):
    model.mortality_option = [[1], [2], [1, 5]]
    set_section(model, "mortality", [0.35, 0.2], [0.4, 0.25], 0.05, 0.8)


@option("biology", "mortality", "varying mortality")
def mortality_at_age(model):
    at_age = [round(0.2 + 0.3 / (age + 1), 3) for age in range(model.plus_age + 1)]
    model.mortality_option = [[4], *[at_age] * model.sexes]
    set_section(model, "mortality", [], [], 0, 0)


@option("biology", "mortality", "varying mortality")
def lorenzen_at_one_age(model):
    model.mortality_option = [[2], [5]]


@option("biology", "mortality", "varying mortality")
def lorenzen_over_ages(model):
    model.mortality_option = [[6], [4], [15]]


def link_mortality_to_maturity(model, suboption, female, male):
    model.mortality_option = [[5], [suboption]]
    set_section(model, "mortality", [0.3, -1.1, 35, 0.2, *female], [0.33, -0.8, 32, 0.25, *male], -5, 60)


@option("biology", "mortality", "varying mortality", "varying growth", "varying weight", "maturity", "offsets")
def mortality_linked_to_maturity(model):
    link_mortality_to_maturity(model, 1, [], [])


@option("biology", "mortality", "varying mortality", "offsets")
def mortality_with_its_own_maturity(model):
    link_mortality_to_maturity(model, 3, [36, -0.25], [31, -0.4])


def as_offset(parameter, basis):
    """Makes a parameter the logarithm of its value over `basis`."""
    parameter.value = round(math.log(parameter.value / basis), 3)
    parameter.low = -3
    parameter.high = 3


def offset_males(model):
    """The multipliers of K are never offsets."""
    for section in ("mortality", "growth", "spread"):
        count = 3 if section == "growth" and model.ages_of_k else None
        for female, male in zip(model.female[section][:count], model.male[section], strict=False):
            as_offset(male, female.value)


@option("variation", "offsets", "males")
def males_as_offsets(model):
    model.offset_method = 2
    offset_males(model)


@option("variation", "offsets", "males")
def males_and_old_fish_as_offsets(model):
    model.offset_method = 3
    offset_males(model)
    for section in ("mortality", "spread"):
        for sex, offset in ((model.female, -0.3), (model.male, -0.2)):
            sex[section][1:] = [Parameter(offset, -3, 3, 3) for _ in sex[section][1:]]


@option("variation", "offsets", "males")
def males_left_at_zero(model):
    """A male parameter that is fixed at 0 stands for the females'."""
    model.male["growth"][YOUNG_LENGTH] = Parameter(0, -1, 1)
    model.male["growth"][RATE] = Parameter(0, -1, 1)
    model.male["spread"][1] = Parameter(0, -1, 1)


@option("variation", "varying growth")
def growth_in_blocks(model):
    """The first block's asymptote is below the length of the oldest fish."""
    model.female["growth"][OLD_LENGTH].in_blocks(55, 66)
    model.female["growth"][YOUNG_LENGTH].in_blocks(23, pattern=2)


@option("variation", "varying growth")
def growth_with_a_trend(model):
    model.female["growth"][RATE].with_trend(0.33)


@option("variation", "varying growth")
def growth_with_deviations(model):
    model.female["growth"][RATE].with_deviations(0.2)
    model.female["growth"][YOUNG_LENGTH].with_deviations(0.1, years=(2006, 2012))


@option("variation", "varying growth")
def growth_with_a_covariate(model):
    model.female["growth"][OLD_LENGTH].with_environment(0.05)


@option("variation", "varying growth")
def growth_by_cohort(model):
    model.cohort_growth.with_deviations(0.15, years=(2006, 2016))


@option("variation", "varying weight")
def weight_and_maturity_in_blocks(model):
    model.female["weight"][0].in_blocks(9e-6, 7.5e-6)
    model.maturity[0].in_blocks(0.9 * model.maturity[0].value, pattern=2)


@option("variation", "varying mortality")
def mortality_in_blocks(model):
    model.female["mortality"][0].in_blocks(0.28, 0.19)


@option("selectivity", "trawl lengths", "trawl retention", "trawl ages")
def trawl_selects_by_age_alone(model):
    """Its catch then has the population's weights at mid-season."""
    model.fleet(TRAWL).by_length = Curve()
    model.fleet(TRAWL).by_age = Curve(12, [Parameter(3, 0, 9, 2), Parameter(2, 0.1, 9, 2)])


@option("advice", "averaged years")
def benchmarks_with_mean_biology(model):
    model.benchmark_years[:2] = [2009, 2016]


@option("advice", "compatibility")
def curve_keeps_the_first_biology(model):
    model.compatibility = 1


@option("variation", "varying growth")
def young_length_in_a_block_to_the_last_year(model):
    model.female["growth"][YOUNG_LENGTH].in_blocks(18, 24)


@option("variation", "varying growth")
def growth_by_cohort_to_the_last_year(model):
    model.cohort_growth.with_deviations(0.15, years=(2014, 2020))


@option("variation", needs=["growth-cessation", "plus-group-at-the-plus-age"])
def growth_cessation_in_blocks(model):
    """The cohorts that start at a length of 0 would make the forecast's plus group depend on each pass's numbers."""
    model.female["growth"][RATE].in_blocks(8, 10.5)
    model.female["growth"][YOUNG_LENGTH].in_blocks(12, pattern=2)


@option("biology", needs=["growth-cessation", "two-unequal-seasons"])
def growth_cessation_by_season(model):
    seasonal(model, 9, 0.2)


@option("variation", "offsets", "males", "mortality", needs=["mortality-with-its-own-maturity"])
def linked_mortality_as_a_chain_of_offsets(model):
    """Each parameter of mortality is relative to the one before it, which keeps all of them positive."""
    males_and_old_fish_as_offsets(model)
    for sex, offsets in ((model.female, [-0.5, 5.2, -5, 5.1, -6]), (model.male, [-0.7, 5.3, -4.8, 4.9, -5.5])):
        sex["mortality"][1:] = [Parameter(offset, -9, 9, 3) for offset in offsets]
