"""Blocks that overlap or are out of order, and selectivity whose knots or codes vary in time."""

from options import option
from parameter import Parameter
from selectivity_options import by_length, dome, fixed, free, set_curve, set_males, set_retention, spline_lines

from model import LINE, SURVEY, TRAWL, Curve


def new_pattern(model, *years):
    model.block_patterns.append(list(years))
    return len(model.block_patterns)


def in_fixed_blocks(parameter, *values, pattern=1):
    for line in parameter.in_blocks(*values, pattern=pattern).block_lines:
        line.phase = -1


@option("selectivity", "trawl lengths", "line lengths")
def blocks_within_blocks(model):
    """The second block cuts the first in two, and the steps of the third come before both."""
    pattern = new_pattern(model, 2011, 2020, 2014, 2016, 2008, 2009)
    by_length(model, TRAWL).parameters[0].in_blocks(33, 40, 30, pattern=pattern)
    by_length(model, LINE).parameters[0].in_blocks(-3, 5, -6, pattern=pattern, effect=3)


@option("variation", "stock-recruit", "varying curve", needs=["weight-and-maturity-in-blocks"])
def overlapping_blocks_of_r0(model):
    """The end of the hidden part of the first block renews the curve's biology too."""
    model.stock_recruit[0].in_blocks(8.8, 8.4, pattern=new_pattern(model, 2008, 2014, 2011, 2018))


@option("selectivity", "line lengths", "survey lengths", "trawl ages", "population bins")
def splines_with_moving_knots(model):
    line = set_curve(by_length(model, LINE), 27, spline_lines(10, (22, 38, 50, 64), (-4, -1, 0, -0.4)), 4)
    in_fixed_blocks(line.parameters[3], 28, 18)
    in_fixed_blocks(line.parameters[6], 58, pattern=2)
    lines = [*fixed(9, 22), *spline_lines(0, (16, 30, 58), (-2, 0, -0.3))]
    knot = set_curve(by_length(model, SURVEY), 42, lines, 3).parameters[6].with_deviations(0.1)
    knot.deviation_codes = (*knot.deviation_codes[:3], -4)
    ages = set_curve(model.fleet(TRAWL).by_age, 27, spline_lines(0, (1, 4, 8), (-1, 0, -0.2)), 3)
    in_fixed_blocks(ages.parameters[5], 6.5, 9.5)


@option("selectivity", "line lengths", "survey ages", "population bins")
def ends_of_a_double_normal_in_blocks(model):
    curve = set_curve(by_length(model, LINE), 24, dome(-1012, 0.4))
    in_fixed_blocks(curve.parameters[4], -2, -1015)
    in_fixed_blocks(curve.parameters[5], -1026, pattern=2)
    by_age = set_curve(model.fleet(SURVEY).by_age, 20, [*free(3, -1, 1, 2), *fixed(-999, -1009)])
    in_fixed_blocks(by_age.parameters[4], -1002, -3)
    in_fixed_blocks(by_age.parameters[5], -1007, pattern=2)


@option("selectivity", "trawl ages")
def unselected_ages_in_blocks(model):
    steps = set_curve(model.fleet(TRAWL).by_age, 17, fixed(-1000, 0, -1000, 0.5, 0.3, -0.2), 5).parameters
    in_fixed_blocks(steps[1], -1000, -1000)
    in_fixed_blocks(steps[2], 0.4, pattern=2)
    in_fixed_blocks(steps[4], -1000, 0.1)


@option("selectivity", "trawl ages", "males")
def dogleg_in_place_of_the_males_walk(model):
    lines = [*fixed(1, 2, 4), *free(0.2, 0.8, 0.3, -0.1, 0.5, 0.4, 0.2)]
    set_males(set_curve(model.fleet(TRAWL).by_age, 44, lines, 3), 1, free(4, 0.1, -0.2, -0.6))


@option("selectivity", "line lengths", "population bins")
def lines_that_no_bin_falls_in(model):
    set_curve(by_length(model, LINE), 6, [*fixed(40, 49), *free(-2, -1.7, -1.1, -0.9, -0.3, 0, 0.4)], 7)


@option("retention", "line lengths", "line retention", "line ages", "males", "weights")
def dogleg_on_size_pattern_zero(model):
    """Stock Synthesis applies it to the catch, and not to the samples."""
    model.fleet(LINE).by_length = Curve(male_option=1, male=free(45, 0.2, -0.3, -0.9))
    set_curve(model.fleet(LINE).by_age, 12, free(2.5, 2))
    set_retention(by_length(model, LINE), 1, free(36, 3, 3, 1))


@option(
    "retention",
    "2D deviations",
    "population bins",
    "survey lengths",
    needs=["retention-by-length-with-selectivity-by-age"],
)
def deviations_on_size_pattern_zero(model):
    """They act on the catch of a fleet with retention, and on nothing in the other fleet."""
    model.fleet(SURVEY).by_length = Curve()
    sd = Parameter(0.5, 0, 4).short_line()
    model.selectivity_deviations = [[1], [LINE, 2011, 2016, 16, 21, 16, 0, 1, 4, 0, 0], sd]
    model.selectivity_deviations += [[SURVEY, 2011, 2014, 8, 11, 8, 0, 1, 4, 0, 0], sd, [-9999, *[0] * 10]]
    model.has_deviations = True


@option("data", "index units")
def samples_of_a_survey_of_spawners(model):
    """With survey units of 30, Stock Synthesis leaves selectivity by size out of the compositions."""
    model.fleet(SURVEY).index_units = 30


@option("variation", "catch multiplier", "f", "seasons")
def catch_multiplier_that_goes_stale(model):
    """In the years after its deviations, Stock Synthesis goes back to the first year's value."""
    model.fleet(TRAWL).multiplier = [Parameter(1.1, 0.2, 3).with_deviations(0.2, years=(2006, 2012))]
    model.fleet(TRAWL).multiplier[0].in_blocks(0.1, pattern=new_pattern(model, 2006, 2008), effect=1)


@option("data", "sd offset")
def half_of_the_log_sd_terms(model):
    model.sd_offset = 0.5
