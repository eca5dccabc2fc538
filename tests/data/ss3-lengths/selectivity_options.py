"""Selectivity by length, retention, discard mortality, and the advice that depends on them."""

from options import option
from parameter import Parameter

from model import LINE, SURVEY, TRAWL, Curve


def fixed(*values):
    return [Parameter(value, -2000, 2000) for value in values]


def free(*values):
    return [Parameter(value, value - 15, value + 20, 3) for value in values]


def set_curve(curve, pattern, parameters, special=0):
    curve.pattern = pattern
    curve.parameters = parameters
    curve.special = special
    return curve


def set_males(curve, male_option, parameters):
    curve.male_option = male_option
    curve.male = parameters


def set_retention(curve, discard_option, parameters=()):
    curve.discard_option = discard_option
    curve.retention = list(parameters)


def by_length(model, fleet):
    return model.fleet(fleet).by_length


def dome(first=-3, last=-0.5):
    """The parameters of a double normal."""
    return [*free(42, -1.5, 4.6, 5.1), *fixed(first, last)]


def spline_lines(code, knots, values, slopes=(0.2, -0.01)):
    return [Parameter(code, 0, 12), *free(*slopes), *fixed(*knots), *free(*values)]


# Patterns by length


@option("selectivity", "trawl lengths")
def double_normal(model):
    set_curve(by_length(model, TRAWL), 24, dome())


@option("selectivity", "line lengths", "survey lengths", "population bins")
def double_normal_with_codes(model):
    """Free ends, and a curve that covers bins 7 to 28."""
    set_curve(by_length(model, LINE), 24, dome(-999, -999))
    set_curve(by_length(model, SURVEY), 24, dome(-1007, -1028))


@option("selectivity", "line lengths", "survey ages")
def double_normal_with_codes_in_blocks(model):
    curve = set_curve(by_length(model, LINE), 24, dome(-999, 0.4))
    curve.parameters[4].in_blocks(-2, -999)
    curve.parameters[5].in_blocks(-999, pattern=2)
    by_age = set_curve(model.fleet(SURVEY).by_age, 20, [*free(3, -1, 1, 2), *fixed(-999, -999)])
    by_age.parameters[5].in_blocks(0.5, -999)
    for parameter in (*curve.parameters[4:], by_age.parameters[5]):
        for line in parameter.block_lines:
            line.phase = -1


@option("selectivity", "trawl lengths", "line lengths", "males")
def double_normal_with_offsets(model):
    """The two patterns differ in whether the scale multiplies the last value."""
    set_males(set_curve(by_length(model, TRAWL), 24, dome()), 3, free(-4, 0.3, -0.4, 0.7, 0.8))
    set_males(set_curve(by_length(model, LINE), 2, dome()), 4, free(3, -0.3, 0.4, -0.6, 0.7))


@option("selectivity", "line lengths", "line retention", "f")
def double_normal_with_a_plain_last_value(model):
    set_curve(by_length(model, LINE), 23, dome(last=1.2))


@option("selectivity", "line lengths")
def double_normal_without_joins(model):
    set_curve(by_length(model, LINE), 22, free(44, -1.2, 4.8, 4.4))


@option("selectivity", "trawl lengths", "survey lengths", "males")
def logistic_with_offsets(model):
    set_males(by_length(model, TRAWL), 3, free(-3, 2, 0.8))
    set_males(by_length(model, SURVEY), 4, free(2, -1, 0.9))


@option("selectivity", "trawl lengths", "line lengths", "males")
def doglegs_by_length(model):
    set_males(by_length(model, TRAWL), 1, free(40, 0.2, 0.5, -0.8))
    set_males(by_length(model, LINE), 2, free(51, -0.3, 0.1, -0.6))


@option("selectivity", "line lengths", "survey lengths", "population bins")
def mirrors_by_length(model):
    set_curve(by_length(model, LINE), 5, fixed(12, 30), TRAWL)
    set_curve(by_length(model, SURVEY), 15, [], TRAWL)


@option("selectivity", "survey lengths", "population bins")
def range_of_lengths(model):
    set_curve(by_length(model, SURVEY), 11, fixed(6, 27))


@option("selectivity", "line lengths", "survey lengths", "population bins")
def lines_of_log_selectivity(model):
    set_curve(by_length(model, LINE), 6, [*fixed(24, 66), *free(-4, -1.2, 0, -0.5)], 4)
    set_curve(by_length(model, SURVEY), 43, [*fixed(10, 20, 15, 61), *free(-2, -0.3, 0.2)], 3)


@option("selectivity", "line lengths", "population bins")
def lines_that_lose_their_last_knot(model):
    """Rounding carries the sum of the spacings past the last length."""
    set_curve(by_length(model, LINE), 6, [*fixed(20, 66), *free(-5, -3, -1.5, -0.6, 0, -2)], 6)


@option("selectivity", "line lengths", "population bins")
def lines_of_selectivity(model):
    set_curve(by_length(model, LINE), 21, [*free(25, 41, 63), *free(0.1, 0.95, 0.6)], 3)


@option("selectivity", "line lengths", "survey lengths")
def plateaus_by_length(model):
    set_curve(by_length(model, LINE), 8, free(44, 0.01, 0.6, -1.2, -0.8, 0.2, -1.4, 7))
    set_curve(by_length(model, SURVEY), 8, free(28, 0.05, 0.3, -1, 0.4, -0.2, -1.1, 6), 1)


@option("selectivity", "line lengths", "population bins")
def product_of_logistics(model):
    set_curve(by_length(model, LINE), 9, [*free(38, 0.3, 22, 0.15), *fixed(8, 1)])


@option("selectivity", "line lengths")
def exponential_logistic_by_length(model):
    set_curve(by_length(model, LINE), 25, free(0.25, 0.55, 0.2))


@option("selectivity", "line lengths", "survey lengths", "population bins")
def splines_by_length(model):
    """One is 0 below its first knot, and the other has a mean of 1 over some bins."""
    set_curve(by_length(model, LINE), 27, spline_lines(10, (22, 38, 50, 64), (-4, -1, 0, -0.4)), 4)
    set_curve(by_length(model, SURVEY), 42, [*fixed(9, 22), *spline_lines(0, (16, 30, 58), (-2, 0, -0.3))], 3)


@option("selectivity", "line lengths", "survey lengths", "population bins", "length bins")
def splines_with_placed_knots(model):
    set_curve(by_length(model, LINE), 27, spline_lines(1, (1, 2, 3, 4), (-3, -1, 0, -0.4)), 4)
    set_curve(by_length(model, SURVEY), 27, spline_lines(2, (1, 2, 3, 4, 5), (0, 0, 0, 0, 0)), 5)


@option("selectivity", "survey ages", "trawl ages", "seasons", "age bins", "length ranges")
def age_splines_with_placed_knots(model):
    set_curve(model.fleet(TRAWL).by_age, 27, spline_lines(11, (1, 2, 3), (-1, 0, -0.2)), 3)
    set_curve(model.fleet(SURVEY).by_age, 27, spline_lines(2, (1, 2, 3, 4), (0, 0, 0, 0)), 4)


@option("selectivity", "survey ages", "seasons", "age bins", "length ranges")
def age_spline_whose_scaling_age_places_knots(model):
    """Stock Synthesis takes the first line for the code, and writes knots over both slopes and three knots."""
    lines = [*fixed(1, 6, 0, 0, 0, 0, 0, 0, 9.5, 10.5), *free(-1, 0, -0.2, -0.4, 0)]
    set_curve(model.fleet(SURVEY).by_age, 42, lines, 5)


@option("selectivity", "trawl ages", "survey ages")
def repeated_ages_in_blocks(model):
    """A code of -999 repeats the age before, here in some years only."""
    steps = set_curve(model.fleet(TRAWL).by_age, 17, fixed(0, 0.6, 0, -999, 0.3, -0.2, -999), 6).parameters
    logits = set_curve(model.fleet(SURVEY).by_age, 14, fixed(-9, -7, -999, 0, 1, -6, *[-999] * 7)).parameters
    for parameter, values in [(steps[3], (0.4, -999)), (steps[5], (-999, 0.1)), (logits[5], (-999, -8))]:
        for line in parameter.in_blocks(*values).block_lines:
            line.phase = -1


@option("selectivity", "trawl ages", "survey ages")
def selectivity_by_length_and_age(model):
    """Stock Synthesis passes over the blocks on the range of ages."""
    set_curve(model.fleet(TRAWL).by_age, 20, [*free(3, -1, 1, 2.5), *fixed(-999, 0.5)])
    ages = set_curve(model.fleet(SURVEY).by_age, 11, fixed(1, 11))
    ages.parameters[0].in_blocks(3, pattern=2).block_lines[0].phase = -1


@option("selectivity", "trawl lengths", "line lengths")
def length_selectivity_in_time(model):
    by_length(model, TRAWL).parameters[0].in_blocks(33, 39)
    by_length(model, TRAWL).parameters[1].with_trend(14)
    by_length(model, LINE).parameters[0].with_deviations(0.08, years=(2010, 2020))
    model.has_deviations = True


@option("selectivity", "2D deviations", "population bins")
def deviations_by_year_and_length(model):
    sds = [Parameter(sd, 0, 4).short_line() for sd in (0.5, 0.3)]
    correlations = [Parameter(rho, -1, 1).short_line() for rho in (0.4, 0.3)]
    model.selectivity_deviations = [[1], [TRAWL, 2011, 2016, 12, 17, 12, 1, 1, 4, 0, 1], sds[0], *correlations]
    model.selectivity_deviations += [[SURVEY, 2012, 2014, 8, 11, 9, 0, 1, 4, 3, 0], *sds, [-9999, *[0] * 10]]
    model.has_deviations = True


# Retention


@option("retention", "line retention")
def retention_in_blocks(model):
    """All discards die, and the asymptote's code of 999 keeps every large fish."""
    set_retention(by_length(model, LINE), 1, [*free(40, 4), *fixed(999, 0)])
    by_length(model, LINE).retention[0].in_blocks(44, 47)


@option("retention", "line retention")
def domed_retention(model):
    set_retention(by_length(model, LINE), 4, [*free(38, 3, 2.5, 2, 64, 4, -5, 40, -7), *fixed(0.3, 3)])


@option("retention", "line retention")
def asymptote_of_retention_as_a_share(model):
    set_retention(by_length(model, LINE), 1, [*free(40, 4), Parameter(0.85, 0.01, 1, 3), *fixed(0)])


@option("retention", "line retention", needs=["trawl-discards"])
def mirrored_retention(model):
    set_retention(by_length(model, LINE), -TRAWL)


@option("retention", "line retention", "f", "catch basis", "fixed catches", "weights")
def everything_discarded(model):
    """The fleet's F is a parameter, and its catch is not fitted."""
    set_retention(by_length(model, LINE), 3)
    model.f_method = [[2], [3], [0.08, 1, 0]]
    model.lambdas += [[8, LINE, 1, 0, 1]]


def select_by_age(model, fleet):
    model.fleet(fleet).by_length = Curve()
    return set_curve(model.fleet(fleet).by_age, 12, free(2.5, 2))


@option("retention", "line lengths", "line retention", "line ages")
def retention_by_length_with_selectivity_by_age(model):
    """Discard mortality has a width of 0."""
    select_by_age(model, LINE)
    set_retention(by_length(model, LINE), 2, [*free(36, 3, 3, 1), *fixed(5, 0, 0.5, 0)])


# With any of these and retention by age, Stock Synthesis's objective is not that of its own report.
VARYING_WEIGHTS = ("weights", "varying growth", "varying weight")


@option("retention", "line lengths", "line retention", "line ages", *VARYING_WEIGHTS)
def retention_by_age(model):
    """Every line has a negative lower bound, since Stock Synthesis may take any of them for an asymptote."""
    curve = select_by_age(model, LINE)
    set_retention(curve, 2, [*free(3, 0.8, 2.5, 0.5, 2, 1.5), *fixed(0.4, -0.5)])
    curve.parameters[0].in_blocks(2, 3.2)
    curve.retention[0].in_blocks(4, pattern=2)


@option("retention", "line retention", "line ages", "line lengths", "weights")
def retention_by_age_with_selectivity_by_length(model):
    """Stock Synthesis applies it to the observations alone."""
    set_retention(model.fleet(LINE).by_age, 1, free(3, 0.8, 2.5, 0.5))


@option(
    "retention",
    "trawl lengths",
    "trawl retention",
    "trawl ages",
    "2D deviations",
    "survey lengths",
    needs=["retention-by-age"],
)
def mirrored_retention_by_age(model):
    """The mirrored fleet comes first, since Stock Synthesis would otherwise take its previous evaluation."""
    line = model.fleet(LINE).by_age
    trawl = select_by_age(model, TRAWL)
    set_retention(trawl, line.discard_option, line.retention)
    set_retention(line, -TRAWL)
    line.parameters[0].in_blocks(2.2, pattern=2)


# Advice


@option("advice", "averaged years", needs=["trawl-discards", "retention-in-blocks", "length-selectivity-in-time"])
def averaged_selectivity_and_retention(model):
    model.benchmark_years[2:4] = [2012, 2019]
    model.forecast_years[0][0:2] = [2009, 2017]


@option("advice", "averaged years", needs=["retention-by-age"])
def averaged_retention_by_age(model):
    model.benchmark_years[2:4] = [2012, 2019]
    model.forecast_years[0][0:2] = [2009, 2017]


@option("advice", "averaged years", needs=["retention-in-blocks"])
def forecast_with_varying_retention(model):
    model.forecast_years[1] = [1]


@option("advice", "fixed catches", needs=["trawl-discards"])
def fixed_dead_and_retained_catches(model):
    model.fixed_catch_basis = -1
    model.fixed_catches = [[2021, 1, TRAWL, 300, 3], [2021, 1, LINE, 60, 3], [2022, 1, TRAWL, 280, 2]]


@option("advice", "catch basis", needs=["trawl-discards"])
def caps_on_retained_weight(model):
    model.catch_basis = 3
    model.fleet_caps = [[TRAWL, 200]]
    model.control_rule = 3


@option("advice", "catch basis", needs=["trawl-discards"])
def allocation_of_retained_numbers(model):
    model.catch_basis = 6
    model.allocation = [[TRAWL, 1], [LINE, 2], [-9999, -1], [2021, 0.6, 0.4], [-9999, 0, 0]]


@option("advice", "catch basis", needs=["trawl-discards"])
def caps_on_dead_numbers(model):
    model.catch_basis = 5
    model.fleet_caps = [[TRAWL, 150]]
