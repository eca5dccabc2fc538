"""Compares a run's summary.csv with what ArviZ makes of its posterior.nc. Usage: arviz_summary.py RUN"""

import csv
import itertools
import sys
from pathlib import Path

import arviz as az
import numpy as np

run = Path(sys.argv[1])
data = az.from_netcdf(run / "posterior.nc")
assert data.sample_stats["diverging"].dtype == bool
assert {"lp", "energy", "tree_depth", "n_steps", "step_size"} <= set(data.sample_stats)
assert data.posterior["spawning_biomass"].dims == ("chain", "draw", "year")

with open(run / "summary.csv", newline="") as file:
    rows = {(row["quantity"], row["year"]): row for row in csv.DictReader(file)}


def key_of(name, cell):
    """The quantity and year under which summary.csv lists one cell of a variable."""
    year = ""
    for dimension, value in cell.items():
        if dimension.endswith("year"):
            year = str(value)
        else:
            name += f".age_{value}" if dimension.endswith("_age") else f".{value}"
    return name, year


for name, variable in data.posterior.items():
    dimensions = variable.dims[2:]
    for values in itertools.product(*(variable[dimension].values for dimension in dimensions)):
        cell = dict(zip(dimensions, values, strict=True))
        row, draws = rows.pop(key_of(name, cell)), variable.sel(cell).values
        expected = dict(zip(["q2.5", "q50", "q97.5"], np.quantile(draws, [0.025, 0.5, 0.975]), strict=True))
        if np.ptp(draws) > 1e-9 * abs(draws.mean()):
            expected |= az.summary(draws, round_to="none").iloc[0][["mean", "sd", "ess_bulk", "ess_tail"]].to_dict()
            expected |= {"rhat": az.rhat(draws), "mcse_q50": az.mcse(draws, method="median")}
        for column, value in expected.items():
            # ArviZ and R's posterior, which Baranov follows, cut the sum of autocorrelations slightly differently.
            tolerance = {"ess_bulk": 0.02, "ess_tail": 0.02, "mcse_q50": 0.1, "rhat": 1e-4}.get(column, 1e-9)
            np.testing.assert_allclose(float(row[column]), value, rtol=tolerance, err_msg=f"{name} {cell} {column}")

assert not rows, f"posterior.nc lacks {list(rows)}"
