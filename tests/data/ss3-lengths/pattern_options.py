"""Growth patterns and platoons."""

import copy
import math
from types import SimpleNamespace

from options import option
from parameter import Parameter

YOUNG_LENGTH, OLD_LENGTH, RATE = range(3)


@option("structure", "platoons", "weights")
def three_platoons(model):
    model.platoons = [[3], [0.7], [0.2, 0.5, 0.25]]


@option("structure", "platoons", "weights")
def five_platoons_with_an_estimated_ratio(model):
    """A negative ratio asks for a parameter, and a negative share for the usual shares."""
    model.platoons = [[5], [-1], [-1, 1, 1, 1, 1]]
    model.platoon_parameters = [Parameter(0.9, 0.1, 3, 4)]


def scale(line, factor):
    line.value = float(f"{line.value * factor:.4g}")


def scaled_sex(model, name, factors):
    """One sex's parameters in a further pattern: the first pattern's, times a factor for each section."""
    sex = copy.deepcopy(getattr(model, name))
    for section, factor in factors.items():
        for place, line in enumerate(sex[section]):
            is_multiplier = section == "growth" and place > RATE and model.ages_of_k
            is_of_older_fish = model.offset_method == 3 and section in ("mortality", "spread") and place > 0
            if model.offset_method == 1 or section == "weight" or is_multiplier or is_of_older_fish:
                scale(line, factor if section != "weight" or place == 0 else 1)
            else:
                offset = math.log(factor) + (line.value if name == "male" else 0)
                sex[section][place] = Parameter(round(offset, 3), -3, 3, 3)
    return sex


def add_pattern(model, size, female_fraction):
    """A pattern whose fish are `size` times as long as the first's."""
    factors = {"mortality": 1 / size, "growth": size, "spread": 1.1, "weight": 2 - size}
    pattern = SimpleNamespace(
        female=scaled_sex(model, "female", factors),
        male=scaled_sex(model, "male", factors),
        maturity=copy.deepcopy(model.maturity),
        fecundity=copy.deepcopy(model.fecundity),
        female_fraction=Parameter(female_fraction, 0.01, 0.99),
    )
    scale(pattern.maturity[0], size)
    scale(pattern.fecundity[0], 1.05)
    model.other_patterns.append(pattern)


def with_rows_by_pattern(model, setting, codes):
    """The setting, with each row of its table given for each pattern, if its option is one of `codes`."""
    head, *rows = setting(model) if callable(setting) else setting
    if head[0] not in codes:
        return setting
    factors = [1 - 0.1 * place for place in range(1 + len(model.other_patterns))]
    return [head, *[[round(value * factor, 4) for value in row] for row in rows for factor in factors]]


def share_recruits(model):
    """Gives each pattern the first's settlements, and its own rows of any tables."""
    given = model.assignments(model) if callable(model.assignments) else model.assignments
    given = given or [[1, model.settlement_month, 1, model.settlement_age]]
    patterns = range(1, 2 + len(model.other_patterns))
    model.assignments = [[pattern, *row[1:]] for pattern in patterns for row in given]
    model.distribution_method = 3
    model.distribution = [Parameter(round(0.3 * math.sin(place), 2), -5, 5) for place in range(len(model.assignments))]
    model.mortality_option = with_rows_by_pattern(model, model.mortality_option, (3, 4))
    model.maturity_option = with_rows_by_pattern(model, model.maturity_option, (3, 4, 6))


# The patterns are made from the first once its biology and its variation are settled.
@option("selectivity", "patterns")
def two_growth_patterns(model):
    add_pattern(model, 0.88, 0.42)
    share_recruits(model)


@option("selectivity", "patterns")
def three_growth_patterns(model):
    add_pattern(model, 0.88, 0.5)
    add_pattern(model, 1.07, 0.5)
    share_recruits(model)


@option("retention", "offsets", "males", "mortality", needs=["two-growth-patterns"])
def second_pattern_left_to_the_first(model):
    """A negative M, and a spread of 0, stand for the first pattern's females'. A male's 0 takes its own females'."""
    [second] = model.other_patterns
    second.male["mortality"][0] = Parameter(-1, -3, 3)
    second.male["growth"][OLD_LENGTH] = Parameter(0, -1, 1)
    second.female["spread"][0] = Parameter(0, -1, 1)
    second.male["spread"][1] = Parameter(0, -1, 1)


@option("retention", "offsets", "varying growth", "varying weight", needs=["two-growth-patterns"])
def second_pattern_varies_alone(model):
    [second] = model.other_patterns
    second.female["growth"][OLD_LENGTH].in_blocks(51, 58)
    second.female["growth"][YOUNG_LENGTH].in_blocks(20, pattern=2)
    second.female["weight"][0].in_blocks(9.5e-6, 8e-6)
    second.maturity[0].in_blocks(0.9 * second.maturity[0].value, pattern=2)
