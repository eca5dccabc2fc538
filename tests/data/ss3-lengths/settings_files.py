"""The starter, forecast and control files, as rows."""

import math

from data_file import ended
from parameter import Parameter

from model import FIRST_YEAR, LAST_YEAR


def starter_rows(model, from_par):
    rows = [["data.ss"], ["control.ss"], [int(from_par)], [0], [1], [0, 0, 0], [0], [1], [1], [10], [0, 1], [0]]
    rows += [[-1, -2, 0], [0.0001], [model.retrospective_year], [1], [model.depletion_basis, 1], [4]]
    rows += model.f_units
    return [*rows, [0], [0], [0], [-1], [model.compatibility], ["3.30"]]


def forecast_rows(model):
    rows = [[model.benchmarks], *model.msy, [0.5], [0.4, *model.biomass_limit], model.benchmark_years]
    rows += [[1], [model.forecast], [4], [0], *model.forecast_years]
    rows += [[model.control_rule], model.control_levels, [0.9], model.loops, model.forecast_recruitment]
    rows += [[2], [LAST_YEAR + 2], [model.implementation_error], [0, 0, 0], [1]]
    rows += [[model.catch_basis], *model.fleet_caps, [-9999, -1], *model.area_caps, [-9999, -1], *model.allocation]
    rows += [[model.fixed_catch_basis], *ended(model.fixed_catches, 5 if model.fixed_catch_basis < 0 else 4)]
    return [*rows, [999]]


def parameter_rows(parameters):
    return [line.long_line() for line in parameters] + [row for line in parameters for row in line.variation_lines()]


def settlement(model):
    rows = model.assignments(model) if callable(model.assignments) else model.assignments
    rows = rows or [[1, model.settlement_month, 1, model.settlement_age]]
    return [[model.distribution_method, 1], [len(rows), 0], *rows]


def movement(model):
    if model.areas == 1:
        return []
    return [[len(model.movement)], [model.first_moving_age], *model.movement] if model.movement else [[0]]


def biology(model):
    rows = [[int(model.reads_weights)], [1 + len(model.other_patterns)], *model.platoons]
    rows += settlement(model) + movement(model)
    rows += [[len(model.block_patterns)], [len(years) // 2 for years in model.block_patterns], *model.block_patterns]
    rows += [[1], [1] * 5]
    rows += model.mortality_option(model) if callable(model.mortality_option) else model.mortality_option
    rows += [[model.growth_model], [*model.growth_ages, model.plus_group_decay, 0]]
    rows += [[len(model.ages_of_k)], model.ages_of_k] if model.ages_of_k else []
    rows += [[model.added_sd, model.spread_form]]
    rows += model.maturity_option(model) if callable(model.maturity_option) else model.maturity_option
    rows += [[model.first_mature_age, model.fecundity_option], model.hermaphroditism, [model.offset_method]]
    rows += parameter_rows(model.biology())
    return [*rows, model.seasonal_effects, *[line.short_line() for line in model.seasonal_parameters]]


def recruitment(model):
    rows = [[model.stock_recruit_option], [model.initial_on_curve, 0], *parameter_rows(model.stock_recruit)]
    rows += [[2], [FIRST_YEAR, LAST_YEAR - 2, 2], [1], [-3, 3], [0, 1], [2001, 2008, 2016, 2020, 0.8]]
    rows += [[len(model.recruitment_cycle)], [-5, 5]]
    deviations = [[year, round(0.5 * math.sin(2.1 * year), 2)] for year in range(FIRST_YEAR - 3, LAST_YEAR + 1)]
    return [*rows, [len(deviations)], *parameter_rows(model.recruitment_cycle), *deviations]


def control_rows(model):
    rows = [*biology(model), *recruitment(model), [0.2, -2015], *model.f_method]
    for fleet in model.fleets:
        if fleet.initial_catch:
            rows += [Parameter(0.04, 0, 1, 1).short_line() for _ in model.season_months]
    indexed = sorted({abs(row[2]) for row in model.indices})
    rows += ended([[fleet, *model.fleet(fleet).catchability_options] for fleet in indexed], 6)
    rows += parameter_rows([line for fleet in indexed for line in model.fleet(fleet).catchability])
    rows += [[curve.pattern, curve.discard_option, curve.male_option, curve.special] for curve in model.curves()]
    rows += [*parameter_rows(model.selectivity()), *model.selectivity_deviations]
    rows += model.tags.control_rows(model) if model.tags else [[0]]
    return [*rows, *ended(model.variance_adjustments, 3), [1], [model.sd_offset], *ended(model.lambdas, 5), [0], [999]]
