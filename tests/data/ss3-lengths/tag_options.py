"""Tag releases and recaptures, and morph compositions."""

import random
from dataclasses import dataclass, field

from options import option
from parameter import Parameter

from model import LAST_YEAR, LINE, SURVEY, TRAWL

# The phase of a line that takes the parameter before it. One that is n lower takes line n.
AS_BEFORE = -1000
# The year, the sex, the age and the number of each release. Sex 0 is both.
RELEASES = [(2008, 0, 3, 900), (2008, 1, 6, 400), (2011, 2, 4, 650), (2014, 0, 11, 120.5), (2019, 1, 5, 800)]


@dataclass
class Tags:
    mixing_periods: int = 0
    max_periods: int = 30
    min_recaptures: int | None = None
    # Whether the control file has lines for the parameters.
    has_lines: bool = True
    # The phases that differ from the usual ones, by section and place.
    phases: dict = field(default_factory=dict)
    # Rows of group, year, season, fleet and count, beside the made-up ones.
    more_recaptures: list = field(default_factory=list)

    def data_rows(self, model):
        releases = []
        for group, (year, sex, age, count) in enumerate(RELEASES, 1):
            area = 1 + group % model.areas
            season = 1 + group % len(model.season_months)
            releases.append([group, area, year, season, 0, sex if model.sexes == 2 else 0, age, count])
        recaptures = [row for release in releases for row in made_up_recaptures(model, release)] + self.more_recaptures
        settings = [len(releases), len(recaptures), self.mixing_periods, self.max_periods]
        if self.min_recaptures is None:
            return [[1], settings, *releases, *recaptures]
        return [[2], [*settings, self.min_recaptures], *releases, *recaptures]

    def control_rows(self, model):
        if not self.has_lines:
            return [[0]]
        groups = range(len(RELEASES))
        fisheries = range(sum(fleet.type_and_timing()[0] <= 2 for fleet in model.fleets))
        sections = {
            "initial": [Parameter(-2 + 0.25 * group, -10, 10, 3, (-2, 1, 6)) for group in groups],
            "chronic": [Parameter(-1.5 - 0.5 * group, -10, 10, -1, (-2, 2, 6)) for group in groups],
            "overdispersion": [Parameter(1.5 + group, 1, 20, 4) for group in groups],
            "reporting": [Parameter(1 - 0.75 * fishery, -10, 10, 3) for fishery in fisheries],
            "decay": [Parameter(-0.0625 * (1 + fishery), -4, 0, 4) for fishery in fisheries],
        }
        for (section, place), phase in self.phases.items():
            sections[section][place - 1].phase = phase
        return [[1], *[line.long_line() for lines in sections.values() for line in lines]]


def made_up_recaptures(model, release):
    """Counts that fall with time at liberty, with gaps."""
    group, _, first_year, first_season, *_, count = release
    noise = random.Random(group)
    seasons = len(model.season_months)
    rows = []
    for period in range(7 * seasons):
        years, season = divmod(first_season - 1 + period, seasons)
        for fleet, share in [(TRAWL, 0.04), (LINE, 0.012)]:
            recaptured = round(count * share / seasons * 0.55 ** (period / seasons) * 2 * noise.random())
            if recaptured > 0 and first_year + years <= LAST_YEAR:
                rows.append([group, first_year + years, season + 1, fleet, recaptured])
    return rows


@option("data", "tags")
def tags(model):
    """Each group and each fishery has its own parameters."""
    model.tags = Tags()


@option("data", "tags")
def tags_with_automatic_parameters(model):
    model.tags = Tags(has_lines=False)


@option("data", "tags")
def tags_that_mix_and_accumulate(model):
    model.tags = Tags(mixing_periods=1, max_periods=3)


@option("data", "tags")
def tags_with_mirrored_parameters(model):
    """The first group has no initial loss. A mirror of a mirror takes the value on that line, and a fishery's mirror
    counts from the first of all lines, here an initial loss."""
    phases = {("initial", 1): AS_BEFORE, ("initial", 3): AS_BEFORE, ("initial", 4): AS_BEFORE - 5}
    phases |= {("chronic", 2): AS_BEFORE, ("chronic", 4): AS_BEFORE - 2, ("chronic", 5): AS_BEFORE - 1}
    phases |= {("overdispersion", 1): AS_BEFORE, ("overdispersion", 3): AS_BEFORE, ("overdispersion", 5): AS_BEFORE - 2}
    phases |= {("reporting", 2): AS_BEFORE - 2, ("decay", 2): AS_BEFORE}
    model.tags = Tags(phases=phases)


@option("data", "tags")
def tags_with_a_minimum_of_recaptures(model):
    """The fourth group reaches the minimum only with its fractions, and the fifth takes the third's overdispersion."""
    fractions = [[4, 2016, 1, TRAWL, 0.9]] * 12
    phases = {("overdispersion", 5): AS_BEFORE}
    model.tags = Tags(mixing_periods=1, min_recaptures=10, phases=phases, more_recaptures=fractions)


@option("data", "tags")
def tags_with_unexpected_recaptures(model):
    """By a survey, after the last year, and in fractions."""
    rows = [[1, 2010, 1, SURVEY, 1], [5, LAST_YEAR + 2, 1, TRAWL, 2], [3, 2013, 1, LINE, 2.75]]
    model.tags = Tags(max_periods=80, more_recaptures=rows)


@option("data", "tags")
def tags_with_lambdas(model):
    model.tags = Tags()
    model.lambdas += [[15, 1, 1, 0.25, 1], [16, 1, 1, 2, 1], [16, 3, 1, 0, 1], [15, 5, 1, 0, 1], [16, 5, 1, 0, 1]]


@option("data", "morphs", needs=["two-growth-patterns"])
def morph_compositions(model):
    """One row is not fitted, and one lies before the first year."""
    rows = [[2009, 7, TRAWL, 0, 60, 41, 19], [2015, 7, TRAWL, 1, 45, 0.5, 0.5], [2018, 7, -LINE, 0, 30, 9, 21]]
    rows += [[2013, 7, SURVEY, 0, 25, 25, 0], [2019, 7, LINE, 0, 35, 12, 23], [2001, 7, TRAWL, 0, 50, 30, 20]]
    model.morphs = [[1], [len(rows), 2, 0.001], *rows]
    model.lambdas += [[14, 1, 1, 0.75, 1]]
