"""Works out the objective of small.dat under each entry of options.json, from the equations in docs/asap.md.

An entry replaces the values under some of the file's comments. Estimated parameters take the values in small.par.
Run it in this folder to write expected.json. It shares no code with Baranov.
"""

import json
import re
from math import lgamma, log, pi
from pathlib import Path

import numpy as np

HALF_LN_TAU = 0.5 * log(2 * pi)


def sections(text):
    parts = re.findall(r"^# (.*?):?\n([^#]*)", text, re.MULTILINE)
    return {label: np.array(values.split(), float) for label, values in parts}


def log_sd(cv):
    return np.sqrt(np.log1p(np.where(cv > 0, cv, 100.0) ** 2))


def normal(residuals, cv):
    """With one ln sd for each CV, however many residuals share it."""
    return np.log(log_sd(cv)).sum() + 0.5 * ((residuals / log_sd(cv)) ** 2).sum()


def work(dat, par):
    years, _, ages, fleets, _, indices = dat["dimensions"].astype(int)
    constants, age = dat["constants"][0], np.arange(1, ages + 1)
    names = "catch discards index age_composition discard_composition recruitment initial_numbers priors max_rate"
    terms = dict.fromkeys(names.split(), 0.0)
    order = "F", "F steps", "recruits", "N", "q", "q steps", "scaler", "steepness"
    active = dict(zip(order, dat["phases"] > 0, strict=True))

    def prior(weight, cv, residuals, guess=1.0):
        terms["priors"] += weight * (normal(residuals, cv) + constants * (HALF_LN_TAU + log(guess)))

    def curve(form, table, label, counter):
        rows = table.reshape(-1, 4)[{1: slice(ages), 2: slice(ages, ages + 2), 3: slice(ages + 2, None)}[form]]
        values = []
        for guess, phase, weight, cv in rows:
            estimate = par[f"{label}[{next(counter)}]"][0]
            fixed = (0.5 if form == 1 else ages / 2) if dat["ignore guesses"][0] else guess
            values.append(estimate if phase > 0 else fixed)
            if phase > 0:
                prior(weight, cv, log(estimate / guess), guess)
        if form == 1:
            return np.array(values)
        shape = 1 / (1 + np.exp((values[0] - age) / values[1]))
        if form == 3:
            shape = shape / (1 + np.exp((age - values[2]) / values[3]))
        return shape / shape.max()

    def multinomial(name, observed, expected, size, counted=True):
        shares = observed / observed.sum() if observed.sum() > 0 else 0 * observed
        expected = expected / expected.sum() if expected.sum() > 0 else expected
        terms[name] -= size * (counted * shares * np.log(np.maximum(expected, 1e-15))).sum()
        terms[name] += constants * (sum(lgamma(int(size * p + 0.5) + 1) for p in shares) - lgamma(int(size) + 1))

    counter = iter(range(1, 1000))
    blocks = [curve(form, dat[f"block {b + 1}"], "sel_params", counter) for b, form in enumerate(dat["block forms"])]
    selectivity = np.array(blocks)[dat["blocks"].astype(int).reshape(fleets, years) - 1]
    steps = par["log_Fmult_devs"].reshape(fleets, -1) * active["F steps"]
    rate = np.exp(np.column_stack([par["log_Fmult_year1"], steps]).cumsum(axis=1))
    for f, guess in enumerate(dat["first F"]):
        prior(*dat["first F penalty"][f::fleets], log(rate[f, 0] / guess), guess)
        if active["F steps"]:
            prior(*dat["F deviation penalty"][f::fleets], steps[f])
    terms["max_rate"] = 1000 * (np.maximum(rate * selectivity.max(axis=2) - dat["maximum F"][0], 0) ** 2).sum()
    released = dat["release proportions"].reshape(fleets, years, ages)
    landed = rate[..., None] * selectivity * (1 - released)
    discarded = rate[..., None] * selectivity * released * dat["release mortality"][:, None, None]
    natural, fishing = dat["natural mortality"].reshape(years, ages), (landed + discarded).sum(axis=0)
    total = natural + fishing

    def weights(pointer):
        return dat[f"weights {int(pointer)}"].reshape(years, ages)

    def survivorship(mortality):
        alive = np.exp(mortality - mortality.cumsum())
        return np.append(alive[:-1], alive[-1] / -np.expm1(-mortality[-1]))

    fecundity, time = dat["maturity"].reshape(years, ages), dat["spawning time"][0]
    fecundity = fecundity * (1 if dat["fecundity option"][0] else weights(dat["weight pointers"][-2]))
    per_recruit = survivorship(natural[-1]) @ (fecundity[-1] * np.exp(-time * natural[-1]))
    scaler, steepness = np.exp(par["log_SR_scaler"][0]), par["SR_steepness"][0]
    prior(*dat["scaler penalty"], log(scaler / dat["scaler"][0]), dat["scaler"][0])
    if active["steepness"]:
        prior(*dat["steepness penalty"], log(steepness / dat["steepness"][0]), dat["steepness"][0])
    else:
        steepness = (0.20001 + 1) / 2 if dat["ignore guesses"][0] else dat["steepness"][0]
    r0 = scaler if dat["scaler flag"][0] else scaler / per_recruit
    output, deviations = fecundity * np.exp(-time * total), par["log_recruit_devs"] * active["recruits"]
    numbers, expected = np.zeros((years, ages)), np.zeros(years)
    numbers[0, 1:] = dat["first N"][1:] * np.exp(par["log_N_year1_devs"] * active["N"])
    for y in range(years):
        depletion = numbers[max(y - 1, 0)] @ output[max(y - 1, 0)] / (r0 * per_recruit)
        expected[y] = 4 * steepness * r0 * depletion / (1 - steepness + (5 * steepness - 1) * depletion)
        numbers[y, 0] = expected[y] * np.exp(deviations[y])
        if y > 0:
            survivors = numbers[y - 1] * np.exp(-total[y - 1])
            numbers[y, 1:] = survivors[:-1]
            numbers[y, -1] += survivors[-1]
    if active["recruits"]:
        misfit = normal(deviations, dat["recruitment CVs"]) + constants * (HALF_LN_TAU + np.log(expected)).sum()
        terms["recruitment"] = dat["recruitment lambda"][0] * misfit
    if active["N"]:
        centre = expected[0] * survivorship(total[0]) if dat["first N flag"][0] == 1 else dat["first N"]
        weight, cv = dat["first N penalty"]
        misfit = normal(np.log(numbers[0] / centre), cv) + np.log(centre).sum() + constants * HALF_LN_TAU
        terms["initial_numbers"] = weight * misfit

    exposure = numbers * -np.expm1(-total) / total
    for f in range(fleets):
        seen = slice(int(dat["fleet ages"][f]) - 1, int(dat["fleet ages"][fleets + f]))
        kinds = ("catch", "catch", "age_composition", landed), ("discards", "discard", "discard_composition", discarded)
        for k, (name, label, composition, mortality) in enumerate(kinds):
            table, taken = dat[name].reshape(fleets, years, -1)[f], (mortality[f] * exposure)[:, seen]
            predicted = (taken * weights(dat["weight pointers"][2 * f + k])[:, seen]).sum(axis=1)
            misfit = normal(np.log((table[:, -1] + 1e-5) / (predicted + 1e-5)), dat[f"{label} CVs"][f::fleets])
            fixed = HALF_LN_TAU + np.log(table[table[:, -1] > 0, -1])
            terms[name] += dat[f"{label} lambdas"][f] * (misfit + constants * (fixed[-1:] if k else fixed).sum())
            for y, size in enumerate(dat[f"{label} sample sizes"][f::fleets]):
                counted = released[f, y, seen] > 0 if k else True
                multinomial(composition, table[y, seen] * (table[y, -1] > 0), taken[y], size, counted)

    counter, walk = iter(range(1, 1000)), iter(par["log_q_devs"] * active["q steps"])
    for i, ln_q in zip(np.flatnonzero(dat["indices in use"]), par["log_q_year1"], strict=True):
        own = curve(dat["index forms"][i], dat[f"index selectivity {i + 1}"], "index_sel_params", counter)
        link, month, table = int(dat["index links"][i]), dat["index months"][i], dat[f"index {i + 1}"]
        table, seen = (
            table.reshape(years, -1),
            slice(int(dat["index ages"][i]) - 1, int(dat["index ages"][indices + i])),
        )
        alive = exposure if month == -1 else numbers * np.exp(-total * (month - 1) / 12)
        alive, used = alive * (selectivity[link - 1] if link > 0 else own), np.flatnonzero(table[:, 1] > 0)
        in_units = {1: (alive * weights(dat["index weights"][i]))[:, seen], 2: alive[:, seen]}
        steps = np.array([0] + [next(walk) for _ in used[1:]])
        predicted = ln_q + steps.cumsum() + np.log(in_units[dat["index units"][i]][used].sum(axis=1))
        observed = np.log(table[used, 1])
        misfit = normal(observed - predicted, table[used, 2]) + constants * (HALF_LN_TAU + observed).sum()
        terms["index"] += dat["index lambdas"][i] * misfit
        prior(*dat["catchability penalty"][i::indices], ln_q - log(dat["catchability"][i]), dat["catchability"][i])
        if active["q steps"]:
            prior(*dat["catchability deviation penalty"][i::indices], steps)
        for y in used if dat["index proportions"][i] else []:
            multinomial("age_composition", table[y, 3:-1][seen], in_units[dat["index age units"][i]][y], table[y, -1])

    youngest, oldest, option = dat["average F"].astype(int)
    shares = [np.ones_like(numbers), numbers, numbers * weights(dat["weight pointers"][-1])][option - 1]
    mean = np.average(fishing[:, youngest - 1 : oldest], axis=1, weights=shares[:, youngest - 1 : oldest])
    series = {"spawning_biomass": (numbers * output).sum(axis=1), "fishing_mortality": mean}
    return {
        "objective": round(sum(terms.values()), 6),
        "components": {name: round(value, 6) for name, value in terms.items()},
        "last_year": {name: round(values[-1], 6) for name, values in series.items()},
    }


if __name__ == "__main__":
    base, estimates = (sections(Path(name).read_text()) for name in ("small.dat", "small.par"))
    lines = []
    for name, edits in json.loads(Path("options.json").read_text()).items():
        edited = base | {label: np.array(values.split(), float) for label, values in edits.items()}
        lines.append(f"{json.dumps(name)}: {json.dumps(work(edited, estimates))}")
    Path("expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
