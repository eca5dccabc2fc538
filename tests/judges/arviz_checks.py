"""Checks that ArviZ finds a run's Bayesian checks under its own names.

Usage: python arviz_checks.py RUN
"""

import csv
import sys
from pathlib import Path

import arviz
import numpy

run = Path(sys.argv[1])
data = arviz.from_netcdf(run / "posterior.nc")

with (run / "diagnostics/leave-one-out-cross-validation.csv").open() as file:
    total = list(csv.DictReader(file))[-1]
assert abs(arviz.loo(data).elpd_loo - float(total["elpd"])) < 0.2

with (run / "tables/indices.csv").open() as file:
    indices = list(csv.DictReader(file))
observed = data.observed_data["index.Survey"]
assert observed.values.tolist() == [float(row["observed"]) for row in indices]
medians = data.posterior_predictive["index.Survey"].median(["chain", "draw"])
assert medians.dims == observed.dims
assert numpy.allclose(medians, [float(row["predicted"]) for row in indices], rtol=0.03)

# The model's prior on M is lognormal, with a log mean of -1.05 and a log SD of 0.2.
log = numpy.log(data.posterior["natural_mortality"])
rest = data.log_prior["natural_mortality"] + 0.5 * ((log + 1.05) / 0.2) ** 2 + log
assert float(rest.std()) < 1e-9
