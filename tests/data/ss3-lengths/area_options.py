"""Areas, movement between them, and fish that change sex."""

from options import option
from parameter import Parameter

from model import LINE, SURVEY, TRAWL

AS_FIRST = -9999
AS_YOUNG = -9998


def ln_weight(value):
    return Parameter(value, -9, 9, 4) if value > AS_YOUNG else Parameter(value, -9999, 9)


def recruit_to(model, *effects):
    """Method 3, with an effect on the share of each of the first areas."""
    model.distribution_method = 3
    areas = range(1, len(effects) + 1)
    model.assignments = lambda model: [[1, model.settlement_month, area, model.settlement_age] for area in areas]
    model.distribution = [Parameter(effect, -5, 5, 3 if place else -1) for place, effect in enumerate(effects)]


def move(model, source, destination, young, old, ages=(2, 8), season=None):
    """In the last season, unless another is given."""
    model.movement.append([season or len(model.season_months), 1, source, destination, *ages])
    model.movement_parameters += [ln_weight(young), ln_weight(old)]


@option("structure", "areas", "settlement")
def two_areas(model):
    model.areas = 2
    model.fleet(LINE).area = 2
    recruit_to(model, 0, -0.7)


@option("structure", "areas", "settlement", "movement")
def three_areas_with_a_nursery(model):
    """Recruits settle in two areas, and reach the third only by moving. It has the survey and no fishery."""
    model.areas = 3
    model.fleet(LINE).area = 2
    model.fleet(SURVEY).area = 3
    recruit_to(model, 0, -0.9)
    move(model, 1, 2, -2.5, -1.5, season=1)
    move(model, 1, 3, -1.2, -2.4, ages=(1, 12), season=1)
    move(model, 3, 1, -1, 0.2, ages=(2.5, 6.5), season=1)


@option("structure", "areas", "settlement")
def fisheries_in_one_of_two_areas(model):
    model.areas = 2
    model.fleet(TRAWL).area = model.fleet(LINE).area = 2
    recruit_to(model, 0, 1.4)


@option("biology", "movement", needs=["two-areas"])
def movement_by_age(model):
    move(model, 1, 2, -1, -2.2)
    move(model, 2, 1, -2, -0.4, ages=(3, 12))


@option("biology", "movement", needs=["two-areas"])
def movement_from_age_zero(model):
    """Recruits that are about to settle move too."""
    model.first_moving_age = 0
    for season in range(1, len(model.season_months) + 1):
        move(model, 1, 2, -0.6, -2, ages=(0, 5), season=season)
        move(model, 2, 1, -1.5, -0.8, ages=(0, 5), season=season)


@option("biology", "movement", needs=["two-areas", "two-unequal-seasons"])
def movement_in_each_season(model):
    model.first_moving_age = 2.4
    move(model, 1, 2, 0.2, -1, season=1)
    move(model, 2, 1, -0.5, 0.9, season=2)
    move(model, 1, 2, -2, -2.5, season=2)


@option("biology", "movement", needs=["two-areas"])
def movement_with_codes(model):
    """A later row replaces an earlier one, and a route within an area gives the weight of staying."""
    move(model, 1, 2, -1.6, AS_YOUNG)
    move(model, 2, 1, 1, 1)
    move(model, 2, 1, -0.7, AS_FIRST)
    move(model, 2, 2, AS_FIRST, 0.8, ages=(4, 4))


@option("retention", "movement by pattern", needs=["movement-by-age", "two-growth-patterns"])
def movement_by_growth_pattern(model):
    model.movement.append([1, 2, 2, 1, 1, 6])
    model.movement_parameters += [ln_weight(0.3), ln_weight(-1.4)]


@option("variation", "varying movement", needs=["movement-by-age"])
def movement_in_time(model):
    model.movement_parameters[0].in_blocks(-0.2, -1.9)
    model.movement_parameters[1].with_environment(0.5, link=2)
    model.movement_parameters[3].with_deviations(0.5, link=2, years=(2006, 2020))


@option("advice", "averaged years", needs=["movement-in-time"])
def mean_movement(model):
    model.benchmark_years[6:8] = [2016, 2019]
    model.forecast_years = [[-12345], [5, 1, 2011, 2015], [10, 1, 0, 0], [11, 1, -2, 0], [-9999, -1, -1, -1]]


@option("biology", "f", needs=["two-areas"])
def f_solved_in_one_area_and_estimated_in_another(model):
    """Method 4. A phase of 99 keeps a fleet's F solved from its catch."""
    model.f_method = [[4], [3], [TRAWL, 0.05, 99], [LINE, 0.12, 1], [-9999, 1, 1], [4]]


@option("advice", "reported f", needs=["movement-by-age"])
def f_from_survival_in_all_areas(model):
    model.f_units = [[4], [3, 8]]


@option("advice", "reported f", needs=["movement-by-age"])
def mean_f_at_age_in_all_areas(model):
    model.f_units = [[5], [2, 9]]


@option("data", "indices", "index units", "spawning", needs=["two-areas"])
def spawning_biomass_of_an_area(model):
    model.fleet(SURVEY).area = 2
    model.fleet(SURVEY).index_units = 30
    # A fleet with these units has no compositions.
    model.lengths = [sample for sample in model.lengths if sample.fleet != SURVEY]
    model.ages = [sample for sample in model.ages if sample.fleet != SURVEY]


def change_sex(model, direction, timing, male_share, female_fraction):
    model.hermaphroditism = [direction, timing, male_share]
    model.sex_change = [Parameter(6, 1, 12, 4), Parameter(2.5, 0.5, 8, 4), Parameter(0.3, 0.01, 1)]
    model.female_fraction = Parameter(female_fraction, 0.000001, 0.999999)


@option("biology", "sex change", "males", "female fraction")
def females_become_males(model):
    change_sex(model, 1, -1, 0, 0.999999)


@option("biology", "sex change", "males", "female fraction")
def males_become_females(model):
    """In the first season, from age 3 on, with some of the males' biomass among the spawners."""
    change_sex(model, -1, 1.3, 0.4, 0.2)


@option("biology", "sex change", "males", "female fraction")
def spawning_males(model):
    change_sex(model, 1, -1.2, 1, 0.9)


@option("variation", "varying sex change", "varying weight", needs=["spawning-males"])
def sex_change_in_time(model):
    model.sex_change[0].in_blocks(4, 8)
    model.sex_change[2].in_blocks(0.5, pattern=2)
