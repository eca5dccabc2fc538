"""Options that bring several others together, for the tests of simulation and of the diagnostics."""

from options import option

EVERY_KIND = [
    "age-at-length",
    "length-settings-by-part",
    "composition-super-periods",
    "discard-numbers-lognormal",
    "mean-size-by-partition",
    "length-and-weight-at-age",
    "size-frequencies-in-length",
]


@option("data", needs=EVERY_KIND)
def every_kind_of_data(model):
    """With a name of a fleet that a model file has to quote."""
    model.fleets[1].name = "Hook&line"
