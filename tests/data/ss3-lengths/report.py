"""The values that Stock Synthesis reports, under the keys of `baranov evaluate --json`."""

import re
from itertools import takewhile

COMPONENTS = {
    "Catch": "catch",
    "Equil_catch": "equilibrium_catch",
    "Survey": "index",
    "Discard": "discards",
    "Mean_body_wt": "mean_weight",
    "Length_comp": "length_composition",
    "Age_comp": "age_composition",
    "Size_at_age": "size_at_age",
    "SizeFreq": "size_composition",
    "Morphcomp": "morph_composition",
    "Tag_comp": "tag_composition",
    "Tag_negbin": "tag_recaptures",
    "Recruitment": "recruitment",
    "Forecast_Recruitment": "forecast_recruitment",
    "Parm_priors": "priors",
    "Parm_softbounds": "soft_bounds",
    "Parm_devs": "deviations",
}
DERIVED = r"SSB_(Virgin|unfished|Btgt|SPR)|annF_(Btgt|SPR)|Dead_Catch_(Btgt|SPR|MSY)|(Fore|OFL)Catch(ret)?_\d+"
YEARS = ("2006", "2013", "2020")


def table(report, title):
    """The rows of a table, as lists of words, up to the next table."""
    body = re.split(rf"^{title} report:\d+.*\n", report, flags=re.MULTILINE)[-1]
    body = re.split(r"^\S+ report:\d+", body, flags=re.MULTILINE)[0]
    return [line.split() for line in body.splitlines() if line.strip()]


def series(report):
    rows = table(report, "TIME_SERIES")
    header = next(row for row in rows if row[0] == "Area")
    records = [dict(zip(header, row, strict=False)) for row in rows]
    found = {"spawning_biomass": {}, "summary_biomass": {}, "recruitment": {}}
    for year in YEARS:
        seasons = [record for record in records if record.get("Yr") == year]
        found["spawning_biomass"][year] = sum(float(row["SpawnBio"]) for row in seasons if row["SpawnBio"] != "_")
        found["summary_biomass"][year] = sum(float(row["Bio_smry"]) for row in seasons if row["Seas"] == "1")
        # Recruits that settle in the year after spawning are not reported in the first year.
        if year != YEARS[0]:
            found["recruitment"][year] = sum(float(row["Recruit_0"]) for row in seasons)
    return found


def at_biomass_limit(folder):
    """The last step of the search for the biomass limit. Report.sso gives 0 for these values if there is a forecast."""
    _, found, search = (folder / "Forecast-report.sso").read_text().partition("Find_target_SSB/Blimit")
    if not found:
        return {}
    header, *steps = [line.split() for line in search.splitlines()[1:]]
    last = dict(zip(header, list(takewhile(lambda row: row and row[0].isdigit(), steps))[-1], strict=False))
    columns = {"SSB_Blim": "SSB", "annF_Blim": "ann_F", "Dead_Catch_Blim": "Tot_catch"}
    return {label: float(last[column]) for label, column in columns.items()}


def values(folder):
    report = (folder / "Report.sso").read_text()
    objective = re.search(r"Objective function value = (\S+)", (folder / "ss3.par").read_text())[1]
    components = {}
    for row in table(report, "LIKELIHOOD"):
        if row[0] in COMPONENTS:
            components.setdefault(COMPONENTS[row[0]], round(float(row[1]), 9))
    derived = {row[0]: float(row[1]) for row in table(report, "DERIVED_QUANTITIES") if re.fullmatch(DERIVED, row[0])}
    return {
        "objective": round(float(objective), 6),
        "components": components,
        "series": series(report),
        "derived": derived | at_biomass_limit(folder),
    }
