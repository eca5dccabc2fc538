"""Bycatch fleets, predators, and the units, links and errors of indices."""

import math

from options import option
from parameter import Parameter

from model import FIRST_YEAR, LAST_YEAR, LINE, SURVEY, TRAWL, Curve, Fleet, Sample

YEARS = range(FIRST_YEAR, LAST_YEAR + 1)
IN_YIELD, LEFT_OUT = 1, 2
SCALED, FIXED, MEAN = 1, 2, 3
EFFORT = 2
NORMAL = -1
# The parts of an option that adds a fleet, which rows of settings for each fleet would lack.
NEW_FLEET = ("fleets", "length settings", "tags")
BYCATCH = (*NEW_FLEET, "f", "weights", "discards", "indices")
PREDATOR = (*NEW_FLEET, "f", "discards", "indices")


def add_fleet(model, fleet):
    model.fleets.append(fleet)
    return len(model.fleets)


def add_killer(model, fleet):
    """The stock gets more recruits, so that it bears the same catches."""
    model.stock_recruit[0].value += 0.7
    return add_fleet(model, fleet)


def small_fish():
    """A double normal by length, which peaks among the young fish."""
    values = [(26, 10, 50), (-3, -9, 3), (4, -2, 9), (5, -2, 9), (-999, -1000, 9), (-999, -1000, 9)]
    return Curve(24, [Parameter(*value) for value in values])


def series(fleet, mean, error, years=YEARS):
    return [[year, 7, fleet, round(mean * (1 + 0.3 * math.sin(year)), 4), error] for year in years]


def add_bycatch(model, *settings):
    """A fleet that discards all, with an index of effort and totals of discards. Its F differs between two periods."""
    curve = small_fish()
    curve.discard_option = 3
    fleet = Fleet("Shrimp", False, curve, catch=40, index_units=EFFORT, bycatch=[*settings, 0])
    number = add_killer(model, fleet)
    model.indices += series(number, 0.08, 0.2)
    model.discard_fleets.append([number, 1, -2])
    model.discards += series(number, 150, 0.3, YEARS[::3])
    model.lengths.append(Sample(2014, 7, number, partition=1))
    # The phase of 3 is one that Stock Synthesis replaces with 1.
    model.f_method = [[4], [3], [number, 0.15, 3], [-9998, 0, 0], [4], [number, -2016, 1, 0.07, -999, 1], [-9999] * 6]
    return number


@option("data", *BYCATCH)
def bycatch_scaled(model):
    add_bycatch(model, IN_YIELD, SCALED, 0, 0)


@option("data", *BYCATCH)
def bycatch_scaled_and_left_out(model):
    add_bycatch(model, LEFT_OUT, SCALED, 0, 0)


@option("data", *BYCATCH)
def bycatch_at_a_fixed_f(model):
    add_bycatch(model, IN_YIELD, FIXED, 0.06, 0)


@option("data", *BYCATCH)
def bycatch_at_a_mean_f_and_left_out(model):
    add_bycatch(model, LEFT_OUT, MEAN, 2013, 2018)


@option("data", *BYCATCH, "initial")
def bycatch_in_the_initial_equilibrium(model):
    """Under F method 2, where every F is a parameter."""
    number = add_bycatch(model, IN_YIELD, MEAN, 1990, 2030)
    model.fleet(number).initial_catch = 20
    model.f_method = [[2], [3], [0.08, 1, 0]]


@option("data", *BYCATCH, "control rule")
def bycatch_beside_a_buffer_on_catch(model):
    add_bycatch(model, IN_YIELD, FIXED, 0.06, 0)
    model.control_rule = 3


@option("data", *BYCATCH, "catch basis", "fixed catches")
def bycatch_beside_retained_catches(model):
    number = add_bycatch(model, IN_YIELD, MEAN, 2013, 2018)
    model.catch_basis = 3
    model.fixed_catch_basis = -1
    model.fixed_catches = [[LAST_YEAR + 1, 1, TRAWL, 200, 3], [LAST_YEAR + 2, 1, number, 30, 2]]


@option("data", *NEW_FLEET, "f", "discards", "indices", needs=["weights-from-a-table"])
def bycatch_by_age(model):
    """With tables of weight, only a curve by age acts on the catch."""
    fleet = model.fleet(add_bycatch(model, LEFT_OUT, FIXED, 0.06, 0))
    fleet.by_length = Curve()
    fleet.by_age = Curve(11, [Parameter(1, 0, 9), Parameter(3, 0, 9)], discard_option=3)


def add_predator(model, name, mortality, by_length, by_age=None):
    """Stock Synthesis reads consumption only from a fleet that has a discard option."""
    by_length.discard_option = 3
    seasons = len(model.season_months)
    multipliers = [Parameter(0.6 + 0.3 * season, 0, 3) for season in range(seasons)] if seasons > 1 else []
    fleet = Fleet(name, False, by_length, by_age or Curve(), index_units=EFFORT, predation=[mortality, *multipliers])
    return add_killer(model, fleet)


@option("data", *PREDATOR)
def predator(model):
    """With its consumption in weight, an index of its mortality, and the lengths and ages of its prey."""
    number = add_predator(model, "Seal", Parameter(0.15, 0, 1, 3), small_fish())
    model.indices += series(number, 0.1, 0.2, YEARS[::2])
    model.discard_fleets.append([number, 1, -2])
    model.discards += series(number, 200, 0.3, YEARS[::3])
    model.lengths.append(Sample(2014, 7, number))
    model.ages.append(Sample(2015, 7, number))


@option("data", *NEW_FLEET, "areas", needs=["pope"])
def predator_under_popes_approximation(model):
    number = add_predator(model, "Seal", Parameter(0.15, 0, 1, 3).in_blocks(0.05, 0.25), small_fish())
    model.lengths.append(Sample(2014, 7, number))


@option("data", *PREDATOR, "benchmark years", "forecast years", "averaged years")
def predators_that_vary(model):
    """Their mortality and selectivity vary, and the benchmarks and the forecast take means over years."""
    curve = small_fish()
    curve.parameters[0].in_blocks(30, 23)
    seal = add_predator(model, "Seal", Parameter(0.15, 0, 1, 3).with_environment(0.4), curve)
    by_age = Curve(12, [Parameter(3, 0, 9), Parameter(2, 0.1, 9)])
    tide = add_predator(model, "Tide", Parameter(0.02, 0, 1, 3).in_blocks(0.1, pattern=2), Curve(), by_age)
    model.indices += series(tide, 0.03, 0.4, YEARS[::2])
    model.discard_fleets += [[seal, 3, 0], [tide, 2, -1]]
    model.discards += series(seal, 900, 0.3, YEARS[::3]) + series(tide, 300, 150, YEARS[::4])
    model.benchmark_years = [2012, 2019, 2008, 2011, -2, 0, -999, 0, -999, 0]
    model.forecast_years = [[-12345], [1, 1, 2012, 2016], [10, 1, 2012, 2018], [11, 1, 2018, 2020], [12, 1, 2006, 2020]]
    model.forecast_years += [[-9999, 0, 0, 0]]


@option("data", *NEW_FLEET, "discards")
def discards_of_a_survey(model):
    number = add_fleet(model, Fleet("Observer", True, Curve(discard_option=3)))
    model.discard_fleets.append([number, 1, -1])
    model.discards += series(number, 3, 2, YEARS[::5])


def add_index(model, units, mean, catchability=None):
    fleet = Fleet(f"Index{len(model.fleets)}", True, Curve(), index_units=units)
    fleet.catchability = catchability or [Parameter(0.1, -12, 3, 1)]
    model.indices += series(add_fleet(model, fleet), mean, 0.3, YEARS[1::2])
    return fleet


@option("data", *NEW_FLEET, "indices")
def indices_of_spawners_and_recruits(model):
    for units, mean in [(30, 3000), (31, 1), (32, 3000), (33, 4000), (34, 0.6)]:
        add_index(model, units, mean)
    # Depletion leaves the phases as they are.
    model.fleets[-1].catchability_options = (1, 2, 0, 0, 0)
    deviations = add_index(model, 36, 0.2, [Parameter(0.8, -3, 3, 1), Parameter(0.1, -1, 1, 2)])
    deviations.index_errors = NORMAL
    deviations.catchability_options = (5, 0, 0, 0, 0)


@option("data", *NEW_FLEET, "indices", "deviations")
def index_of_a_parameters_deviations(model):
    """The first series is the survey's catchability's, unless the biology has one."""
    model.has_deviations = True
    model.fleet(SURVEY).catchability[0].with_deviations(0.2, link=2)
    fleet = add_index(model, 35, 0.2, [Parameter(0.8, -3, 3, 1), Parameter(0.1, -1, 1, 2)])
    fleet.index_errors = NORMAL
    fleet.catchability_options = (5, 1, 0, 0, 0)


@option("data", "indices", "index units", "catchability")
def effort_with_a_power(model):
    line = model.fleet(LINE)
    line.index_units = EFFORT
    line.index_errors = 4
    line.catchability_options = (6, 0, 1, 0, 0)
    line.catchability += [Parameter(0.01, -1, 1, 2), Parameter(-0.2, -1, 1, 2), Parameter(0.05, 0, 1, 2)]
    model.indices += series(LINE, 0.08, 0.2)


@option("data", *NEW_FLEET, "indices", "catchability")
def prior_on_a_mirrored_catchability(model):
    fleet = add_index(model, 1, 9000, [Parameter(0, -3, 3, prior=(0.5, 0.4, 6)), Parameter(-0.2, -3, 3, 2)])
    fleet.catchability_options = (4, SURVEY, 0, 0, 0)


@option("data", *NEW_FLEET, "indices", "catchability")
def mirror_with_an_offset_under_normal_errors(model):
    first = add_index(model, 31, 1, [Parameter(0.9, 0, 3)])
    second = add_index(model, 31, 1.3, [Parameter(1, 0, 3), Parameter(0.3, -3, 3, 2)])
    second.catchability_options = (4, len(model.fleets) - 1, 0, 0, 0)
    first.index_errors = second.index_errors = NORMAL
