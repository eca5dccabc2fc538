"""Benchmarks and forecasts."""

from options import option
from parameter import Parameter

from model import LINE, TRAWL

END = [-9999, 0, 0, 0]


@option("advice", "msy", "stock-recruit")
def given_rate_as_msy(model):
    """The steepness is high, so that the stock persists at a total F of 1."""
    model.stock_recruit[1] = Parameter(0.97, 0.2, 1)
    model.msy = [[4]]
    model.forecast = 2


@option("advice", "msy")
def maximum_economic_yield(model):
    """The first row is for all fleets, and the second replaces it for one."""
    model.msy = [[5], [4], [-TRAWL, 900, 1.5, 1], [LINE, 400, 2.5, 1], END]


@option("advice", "msy")
def economic_yield_beside_a_held_fleet(model):
    model.msy = [[5], [4], [TRAWL, 700, 1.2, 1], [LINE, 300, 2, 0], END]


@option("advice", "msy", needs=["trawl-discards"])
def maximum_retained_yield(model):
    model.msy = [[5], [3], END]


@option("advice", "msy")
def biomass_limit_as_a_share_of_bmsy(model):
    """The biomass target stands in for MSY, since Stock Synthesis ends the search for that early."""
    model.benchmarks = 3
    model.msy = [[3]]
    model.biomass_limit = [0.6]


@option("advice", "msy", needs=["growth-in-blocks"])
def biomass_limit_as_a_share_of_virgin_biomass(model):
    model.benchmarks = 3
    model.biomass_limit = [-0.25]


@option("advice", "msy", "compatibility", needs=["growth-in-blocks"])
def targets_as_shares_of_unfished_biomass(model):
    model.compatibility = 1
    model.depletion_basis = 2
    model.benchmarks = 3
    model.biomass_limit = [-0.25]


@option("advice", "catch basis")
def protection_level_without_a_control_rule(model):
    model.control_rule = 0
    model.control_levels = [0.4, -0.1, 0.62]


@option("advice", "loops")
def no_loop_with_deviations(model):
    model.loops = [2, 3]
    model.has_deviations = True


@option("advice", "loops")
def implementation_error_with_two_loops(model):
    model.loops = [2, 2]
    model.implementation_error = 0.2
    model.has_deviations = True


@option("advice", "catch basis", needs=["movement-by-age"])
def catch_cap_in_one_area(model):
    model.area_caps = [[2, 120]]


@option("advice", "catch basis", needs=["fisheries-in-one-of-two-areas"])
def area_cap_after_a_fleet_cap(model):
    """The first area has a cap too, and no fishery."""
    model.fleet_caps = [[TRAWL, 400]]
    model.area_caps = [[1, 50], [2, 450]]


@option("advice", "msy", needs=["bycatch-scaled-and-left-out"])
def maximum_yield_with_all_bycatch(model):
    model.msy = [[5], [1], END]


@option("advice", "msy", needs=["bycatch-at-a-mean-f-and-left-out"])
def economic_yield_beside_bycatch(model):
    model.msy = [[5], [4], [-TRAWL, 900, 1.5, 1], END]
