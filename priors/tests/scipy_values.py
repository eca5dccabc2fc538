"""Prints scipy_values.txt, the expected values of distributions.rs. Needs SciPy."""

import numpy as np
from scipy import stats

FAMILIES = {
    "normal": stats.norm,
    "lognormal": lambda median, log_sd: stats.lognorm(log_sd, scale=median),
    "beta": lambda alpha, beta, lower, upper: stats.beta(alpha, beta, lower, upper - lower),
    "symmetric_beta": lambda shape, lower, upper: stats.beta(shape, shape, lower, upper - lower),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "uniform": lambda lower, upper: stats.uniform(lower, upper - lower),
}
CASES = [
    "normal 0.6 0.2",
    "lognormal 0.54 0.31",
    "beta 6.547 2.53 0.2 1",
    "beta 0.3 0.7 0 1",
    "beta 900 2000 0 1",
    "beta 2 5 -3 4",
    "symmetric_beta 3 0.2 1",
    "gamma 25 0.02",
    "gamma 0.2 3",
    "gamma 2000 1",
    "uniform -2 5",
]

for case in CASES:
    family, *arguments = case.split()
    prior = FAMILIES[family](*map(float, arguments))
    print(case)
    print("  moments", prior.mean(), prior.std(), prior.median())
    for p in [1e-30, 1e-12, 0.025, 0.4, 0.9, 1 - 1e-12]:
        print("  quantile", p, prior.ppf(p) if p < 0.5 else prior.isf(1 - p))
    for x in prior.ppf(np.array([1e-9, 0.1, 0.6, 0.999])):
        print("  point", x, prior.logpdf(x), prior.cdf(x), prior.sf(x))
