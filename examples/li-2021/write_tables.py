"""Writes this folder's tables and its patterns of fishing, from the settings of Li et al. (2021)."""

import math
from pathlib import Path

YEARS = range(1, 31)
AGES = range(1, 13)
# One set of deviations in log F serves every replicate: rnorm(30, 0, 0.2) after set.seed(9924) in R.
DEVIATIONS = """
-0.055601 0.166497 0.218826 0.213032 -0.250147 0.146369 -0.00195954 0.606745 -0.0520017 0.0366323
0.0657256 0.0450644 -0.360344 -0.0629261 -0.0709877 -0.247654 0.359158 0.100037 0.0360506 -0.0294026
0.249307 -0.115336 0.338606 0.104621 0.0574947 -0.0718828 -0.129715 0.171251 -0.138863 0.247812
"""


def write(name: str, lines: list[str]) -> None:
    (Path(__file__).parent / name).write_text("".join(f"{line}\n" for line in lines))


def cells(values: list[float]) -> str:
    return ",".join(f"{value:.8g}" for value in values)


def line(first: float, last: float, count: int) -> list[float]:
    return [first + (last - first) * step / (count - 1) for step in range(count)]


def write_biology() -> None:
    weights = [2.5e-8 * (800 * (1 - math.exp(-0.18 * (age + 1.36)))) ** 3 for age in AGES]
    spawning = [weight / (1 + math.exp(-3 * (age - 2.25))) for age, weight in zip(AGES, weights, strict=True)]
    header = f"quantity,0,{cells(list(AGES))}"
    write("weights.csv", [header, f"population,0,{cells(weights)}", f"fecundity,0,{cells(spawning)}"])


def write_rows(surveys: list[str], ending: str) -> None:
    """Only the dates, errors and sample sizes count. A replicate replaces the values."""
    log_se = math.sqrt(math.log(1 + 0.1**2))
    indices = [f"{year},1,{survey},1,{log_se:.6f}" for survey in surveys for year in YEARS]
    write(f"indices{ending}.csv", ["year,month,fleet,value,log_se", *indices])
    ages = [f"{year},1,{fleet},200,{cells([1] * len(AGES))}" for fleet in ["fishery", *surveys] for year in YEARS]
    write(f"compositions{ending}.csv", [f"year,month,fleet,sample_size,{cells(list(AGES))}", *ages])


def write_fishing(name: str, rates: list[str]) -> None:
    (Path(__file__).parent / "fishing").mkdir(exist_ok=True)
    rows = [f"{year} = {rate}" for year, rate in zip(YEARS, rates, strict=True)]
    write(f"fishing/{name}.toml", ['base = "../truth.toml"', "", "[f.fishery.1]", *rows])


def main() -> None:
    write_biology()
    write("catches.csv", ["year,fleet,catch,log_se", *(f"{year},fishery,1000,0.005" for year in YEARS)])
    write_rows(["survey1"], "")
    write_rows(["survey1", "survey2"], "-two-surveys")
    rising = line(0.01, 0.39, 30)
    steps = {name: [0.01] * 5 + [level] * 25 for name, level in [("low", 0.08), ("msy", 0.19), ("high", 0.39)]}
    for name, shape in {"rising": rising, "up-and-down": line(0.01, 0.39, 24) + line(0.39, 0.08, 6), **steps}.items():
        pairs = zip(shape, DEVIATIONS.split(), strict=True)
        write_fishing(name, [f"{rate * math.exp(float(deviation)):.6g}" for rate, deviation in pairs])
    write_fishing("random", [f"{{ prior.lognormal = {{ median = {rate:.6g}, log_sd = 0.2 }} }}" for rate in rising])


if __name__ == "__main__":
    main()
