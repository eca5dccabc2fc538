"""Stock-recruit curves, their changes in time, and cycles."""

from options import option
from parameter import Parameter

from model import TRAWL

REGIME = -2


def set_curve(model, number, *shape):
    model.stock_recruit_option = number
    model.stock_recruit[1:2] = shape


@option("structure", "stock-recruit", "fecundity", "maturity", "weights")
def survivorship_curve(model):
    """There are few young for each recruit, so the survival of strong year classes nears its ceiling of 1."""
    set_curve(model, 7, Parameter(0.95, 0, 1, 3), Parameter(1.4, 0.2, 5, 3, (1, 0.5, 6)))
    model.fecundity[0].value = 1.3


@option("variation", "regime", "initial", "forecast recruitment", needs=["survivorship-curve"])
def survivorship_with_a_regime(model):
    """Stock Synthesis leaves the regime out of the recruits, and passes over the forecast's recruitment option."""
    model.stock_recruit[REGIME] = Parameter(0.1, -5, 5).in_blocks(0.3, -0.2)
    model.forecast_recruitment = [2, 0.8]
    model.initial_on_curve = 1
    model.fleet(TRAWL).initial_catch = 300


@option("structure", "stock-recruit")
def shepherd_curve(model):
    set_curve(model, 8, Parameter(0.6, 0.2, 1, 3), Parameter(1.3, 0.2, 4, 3))


@option("structure", "stock-recruit")
def ricker_power_curve(model):
    """A low power shows how Stock Synthesis treats a stock near its unfished size."""
    set_curve(model, 9, Parameter(0.7, 0.2, 3, 3), Parameter(0.4, 0.1, 4, 3))


@option("structure", "stock-recruit", "initial")
def ricker_power_with_steepness_at_the_start(model):
    set_curve(model, 9, Parameter(1.1, 0.2, 3, 3), Parameter(2.2, 0.1, 4, 3))
    model.initial_on_curve = 1


@option("structure", "stock-recruit")
def alpha_and_beta(model):
    """The priors of the first two lines are on the values that the curve implies."""
    steepness = Parameter(0.5, 0.2, 1, -1, (0.7, 0.1, 6))
    set_curve(model, 10, steepness, Parameter(1.9, -3, 5, 2), Parameter(-6.8, -12, 0, 1))
    model.stock_recruit[0] = Parameter(8, 5, 14, -1, (8.4, 0.3, 6))


@option("variation", "varying curve", needs=["alpha-and-beta"])
def alpha_in_blocks(model):
    model.stock_recruit[2].in_blocks(2.1, pattern=2)


@option("variation", "stock-recruit", "varying curve")
def r0_and_steepness_in_other_blocks(model):
    """Once steepness has changed, Stock Synthesis takes a new R0 only when steepness changes again."""
    model.stock_recruit[0].in_blocks(8.8, 8.5)
    model.stock_recruit[1].in_blocks(0.6, pattern=2)


@option("variation", "cycle")
def recruitment_cycle(model):
    """The third year has no prior SD, so Stock Synthesis does not balance it against the others."""
    model.recruitment_cycle = [Parameter(0.2, -2, 2, 3, (0, 0.5, 6)), Parameter(-0.27, -2, 2, 3, (0, 1, 0))]
    model.recruitment_cycle.append(Parameter(0.1, -2, 2, 3))


@option("variation", "varying mortality")
def density_link_that_does_nothing(model):
    """Stock Synthesis 3.30.24.2 reads a density-dependent link, and never applies it."""
    model.female["mortality"][0].with_environment(0.4).environment_code = -101


LINKED_PARTS = ("mortality", "varying mortality", "curve", "varying growth", "maturity", "varying weight", "weights")


@option("variation", *LINKED_PARTS, "trawl lengths", "regime", "stock-recruit", "loops", "averaged years")
def environment_that_is_the_density(model):
    """The variable is the log of the year before's spawning biomass over the initial one, as Stock Synthesis reports
    them once it has been run again and again on its own result. Density dependence must give the same model."""
    model.covariate = [0, 0.002102, -0.027169, -0.059038, -0.083757, -0.122665, -0.171059, -0.207495, -0.248046]
    model.covariate += [-0.276102, -0.27248, -0.26622, -0.248635, -0.215086, -0.198948, -0.193064, -0.187171]
    model.covariate += [-0.250206, -0.298634]
    linked = [
        model.female["mortality"][0].with_environment(0.3),
        model.female["growth"][1].with_environment(-0.1),
        model.maturity[0].with_environment(0.1),
        model.fleet(TRAWL).by_length.parameters[0].with_environment(0.2),
        model.stock_recruit[REGIME].with_environment(0.3, link=2),
    ]
    for parameter in linked:
        parameter.environment_lines[0].phase = -1
    model.forecast_years[1] = [1]
    model.loops = [3, 1]


@option("variation", "regime", needs=["growth-in-blocks", "curve-keeps-the-first-biology"])
def regime_that_moves_the_benchmarks_curve(model):
    """Stock Synthesis then gives the curve the benchmarks' biology, although the starter asks for the first year's."""
    model.stock_recruit[REGIME].in_blocks(0.2, -0.1)
