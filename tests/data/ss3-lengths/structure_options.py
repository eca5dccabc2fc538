"""Sexes, seasons and ways of fishing, which the other options are combined with."""

from options import option
from parameter import Parameter

from model import LINE, TRAWL


@option("structure")
def base(model):
    pass


@option("structure", "sexes", "males")
def one_sex(model):
    model.sexes = 1


@option("structure", "seasons")
def two_unequal_seasons(model):
    model.season_months = [5, 7]


@option("structure", "seasons", "spawning", "weights")
def quarters_with_late_spawning(model):
    model.season_months = [3, 3, 3, 3]
    model.spawning_month = 4
    model.settlement_month = 7


@option("structure", "spawning")
def spawning_within_a_season(model):
    model.spawning_month = 3
    model.settlement_age = 1


@option("structure", "f", "spawning")
def pope(model):
    """With spawning within a season, Stock Synthesis's forecast takes each age's mortality from the age below."""
    model.f_method = [[1], [0.9]]


@option("structure", "f")
def f_as_parameters(model):
    model.f_method = [[2], [3], [0.08, 1, 0]]


@option("structure", "initial")
def initial_fishing(model):
    model.fleet(TRAWL).initial_catch = 300


@option("structure", "catch units")
def catch_in_numbers(model):
    model.fleet(LINE).catch_units = 2


@option("structure", "stock-recruit")
def ricker_recruitment(model):
    model.stock_recruit_option = 2
    model.stock_recruit[1] = Parameter(1.2, 0.1, 3)


@option("structure", "weights")
def weights_from_a_table(model):
    model.reads_weights = True


@option("retention", "trawl retention")
def trawl_discards(model):
    """Logistic retention by length, with a discard mortality that falls with length."""
    curve = model.fleet(TRAWL).by_length
    curve.discard_option = 2
    curve.retention = [Parameter(34, 10, 60, 3), Parameter(3, 0.1, 15, 3), Parameter(3, -10, 10), Parameter(1, -9, 9)]
    curve.retention += [Parameter(30, 5, 60), Parameter(6, 0.1, 15), Parameter(0.4, 0, 1), Parameter(2, -9, 9)]
