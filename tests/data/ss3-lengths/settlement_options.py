"""Times of settlement, the distribution of recruits among them, and seasons that stand for years."""

from options import option
from parameter import Parameter

# The base model's table of weights has rows for one settlement time.
SEVERAL = ("settlement", "spawning", "weights")


def effect(value, phase=3):
    return Parameter(value, -5, 5, phase)


def settle(model, *times):
    """Method 3: each time is a month, an age and the effect on its share."""
    model.distribution_method = 3
    model.assignments = [[1, month, 1, age] for month, age, _ in times]
    model.distribution = [effect(value) for _, _, value in times]
    model.distribution[0].phase = -1


@option("structure", *SEVERAL)
def three_settlements(model):
    settle(model, (1, 0, 0), (4, 0, 0.4), (10, 0, -0.5))


@option("structure", *SEVERAL, "seasons")
def settlements_by_quarter(model):
    """Method 2, with a line for the growth pattern, one for the area, and one for each time."""
    model.season_months = [3, 3, 3, 3]
    model.distribution_method = 2
    model.assignments = [[1, month, 1, 0] for month in (1, 4, 8, 10)]
    model.distribution = [effect(0.3, -1), effect(-0.2, -1), effect(0, -1), effect(0.5), effect(-0.4), effect(0.2)]


@option("structure", *SEVERAL, "seasons")
def settlements_in_two_years(model):
    """Some recruits enter in the year of their spawning, and others in the next, at age 0 or 1."""
    model.season_months = [6, 6]
    model.spawning_month = 7
    settle(model, (9, 0, 0), (2, 0, -0.3), (1, 1, 0.2), (8, 1, -0.6))


@option("structure", "settlement", "spawning")
def settlement_at_age_two(model):
    model.settlement_age = 2


@option("structure", *SEVERAL)
def settlements_at_three_ages(model):
    settle(model, (1, 0, 0), (1, 1, -0.2), (5, 3, -0.7))


@option("structure", *SEVERAL)
def repeated_assignment(model):
    """The later of two rows for one time holds."""
    settle(model, (1, 0, 0), (7, 0, 0.8), (7, 0, -0.6))


@option("variation", "varying shares", needs=["three-settlements"])
def shares_with_deviations(model):
    model.distribution[1].with_deviations(0.6, link=2, years=(2006, 2020))


@option("variation", "varying shares", needs=["settlements-by-quarter"])
def shares_in_blocks_and_with_a_covariate(model):
    model.distribution[3].in_blocks(-0.5, 1.2)
    model.distribution[4].with_environment(0.7, link=2)


@option("advice", "averaged years", needs=["shares-with-deviations"])
def benchmark_years_of_shares(model):
    model.benchmark_years[6:8] = [2011, 2013]


@option("advice", "averaged years", "forecast recruitment", needs=["shares-with-deviations"])
def mean_recruitment_with_its_shares(model):
    model.forecast_years = [[0, 0, -2, 0, 2011, 2013], [0]]
    model.forecast_recruitment = [3, 1]


@option("advice", "averaged years", "forecast recruitment", needs=["shares-with-deviations"])
def mean_recruitment_without_its_shares(model):
    model.forecast_years = [[0, 0, -2, 0, 2011, 2013], [0]]
    model.forecast_recruitment = [4, 1]


@option("advice", "averaged years", "males", "female fraction", needs=["shares-with-deviations"])
def mean_shares_and_female_fraction(model):
    model.female_fraction.in_blocks(0.6, pattern=2)
    model.forecast_years = [[-12345], [4, 1, 2011, 2015], [10, 1, 0, 0], [11, 1, -2, 0], [-9999, -1, -1, -1]]


@option("structure", "seasons", "spawning", "settlement", "seasonal growth", "varying growth")
def seasons_as_years(model):
    """Each year lasts 3 months. Rates are per calendar year, so these fish live and grow fast."""
    model.season_months = [3]
    for sex in (model.female, model.male):
        sex["mortality"] = [Parameter(3 * sex["mortality"][0].value, 0.05, 2, 3)]
        sex["growth"][2] = Parameter(3 * sex["growth"][2].value, 0.05, 2, 2)


@option("structure", needs=["seasons-as-years"])
def late_settlement_in_short_years(model):
    model.spawning_month = 1.25
    model.settlement_month = 1.5
    model.settlement_age = 1
