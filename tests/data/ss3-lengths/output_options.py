"""The model from which the tables and the report are tested."""

from dataclasses import replace

from options import option

RATE = 2
EVERY_KIND = [
    "eggs-as-a-power-of-length",
    "growth-in-blocks",
    "compositions-of-each-part",
    "age-at-length",
    "discard-numbers-lognormal",
    "mean-weight-and-length",
    "length-and-weight-at-age",
    "size-frequencies-in-weight",
]


@option("advice", needs=EVERY_KIND)
def every_kind_of_output(model):
    """The survey has a second year of age at length. Few parameters are estimated, so that a fit is quick."""
    conditional = [sample for sample in model.ages if sample.year == 2015]
    model.ages += [replace(sample, year=2019) for sample in conditional if sample.sex == 1]
    for parameter in model.biology() + model.selectivity():
        for line in [parameter, *parameter.block_lines]:
            line.phase = -1
    model.male["growth"][RATE].phase = 2
