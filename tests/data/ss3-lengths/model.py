"""A made-up stock, as the settings of a Stock Synthesis model. Numbers are that program's codes."""

from dataclasses import dataclass, field

from parameter import Parameter

FIRST_YEAR = 2006
LAST_YEAR = 2020
TRAWL = 1
LINE = 2
SURVEY = 3


@dataclass
class Curve:
    """Selectivity by length or by age. The lines are written in the order of the fields."""

    pattern: int = 0
    parameters: list = field(default_factory=list)
    special: int = 0
    discard_option: int = 0
    retention: list = field(default_factory=list)
    male_option: int = 0
    male: list = field(default_factory=list)


@dataclass
class CompositionSettings:
    tail_compression: float = -1
    added_constant: float = 0.0001
    combined_bins: int = 0
    merged_bins: int = 0
    likelihood: int = 0
    theta: int = 0
    minimum_sample_size: float = 0.01


@dataclass
class Fleet:
    name: str
    is_survey: bool
    by_length: Curve
    by_age: Curve = field(default_factory=Curve)
    area: int = 1
    catch_units: int = 1
    # The catch of the heaviest year, and that of the initial equilibrium.
    catch: float = 0
    initial_catch: float = 0
    index_units: int = 1
    index_errors: int = 0
    # The link, its information, and the switches of extra SD, bias adjustment and floating; then the parameters.
    # The line of a catch multiplier, if the fleet has one.
    multiplier: list = field(default_factory=list)
    catchability_options: tuple = (1, 0, 0, 0, 0)
    catchability: list = field(default_factory=lambda: [Parameter(-0.4, -12, 3, 1)])
    # A bycatch fleet's settings, after its number. A predator's parameters.
    bycatch: list = field(default_factory=list)
    predation: list = field(default_factory=list)
    lengths: CompositionSettings = field(default_factory=CompositionSettings)
    ages: CompositionSettings = field(default_factory=CompositionSettings)

    def type_and_timing(self):
        if self.predation:
            return [4, -1]
        return [3, 1] if self.is_survey else [2 if self.bycatch else 1, -1]


@dataclass
class Sample:
    """A composition or a row of sizes at age, whose values are made up when it is written. With one sex, `sex` is 0."""

    year: int
    month: float
    fleet: int
    sex: int = 3
    partition: int = 0
    size: float = 50
    ageing_error: int = 1
    length_range: tuple = (-1, -1)
    # Whether `sex` is written in a model with one sex too.
    keeps_sex: bool = False


def life_history(mortality, young_length, old_length, rate, weight_scale):
    """One sex's parameters, by section."""
    return {
        "mortality": [Parameter(mortality, 0.05, 0.8, 3)],
        "growth": [Parameter(young_length, 5, 40, 2), Parameter(old_length, 40, 90, 2), Parameter(rate, 0.05, 0.8, 2)],
        "spread": [Parameter(0.12, 0.01, 0.4, 3), Parameter(0.08, 0.01, 0.4, 3)],
        "weight": [Parameter(weight_scale, 0, 1), Parameter(3.05, 2, 4)],
    }


def logistic(inflection, width):
    return Curve(1, [Parameter(inflection, 10, 70, 2), Parameter(width, 0.5, 40, 2)])


class Model:
    """The base model: two sexes, one season, two fisheries and a survey, with lengths, ages and an index."""

    def __init__(self):
        self.season_months = [12]
        self.subseasons = 2
        self.spawning_month = 1
        self.settlement_month = 1
        self.settlement_age = 0
        self.distribution_method = 4
        # Rows of growth pattern, month, area and age, or a function of the model that gives them. With none, there is
        # one row, with the month and the age above.
        self.assignments = None
        # The parameters of the distribution of recruits.
        self.distribution = []
        self.areas = 1
        # Rows of season, growth pattern, source, destination and two ages, each with two of the parameters.
        self.movement = []
        self.first_moving_age = 1
        self.movement_parameters = []
        # The option, and then the season and the males' share if it is not 0.
        self.hermaphroditism = [0]
        self.sex_change = []
        self.sexes = 2
        self.plus_age = 12
        self.fleets = [
            Fleet("Trawl", False, logistic(36, 10), catch=900),
            Fleet("Line", False, logistic(46, 12), catch=250),
            Fleet("Survey", True, logistic(24, 9)),
        ]

        # The data file. A section that is given as rows is written as it stands.
        self.population_bins = [[2], [2, 8, 80]]
        self.length_bins = list(range(16, 69, 4))
        self.age_bins = list(range(1, 11))
        self.ageing_errors = [([-1] * 13, [round(0.3 + 0.06 * age, 2) for age in range(13)])]
        self.length_range_method = 3
        self.indices = [[year, 7, SURVEY, 9000 - 230 * (year - FIRST_YEAR), 0.2] for year in range(2007, 2021, 2)]
        self.lengths = [Sample(year, 7, fleet) for fleet in (TRAWL, LINE, SURVEY) for year in (2008, 2012, 2016, 2019)]
        self.ages = [Sample(year, 7, fleet) for fleet in (TRAWL, SURVEY) for year in (2011, 2018)]
        # Rows that replace the fleets' settings of lengths, in the layout of option 2.
        self.length_settings = None
        self.discard_fleets = []
        self.discards = []
        # The environmental variable from the first year on, in place of a made-up one.
        self.covariate = []
        self.mean_size_degrees = 30
        self.mean_sizes = []
        self.sizes_at_age = []
        # A function of the model, which gives the section's rows.
        self.size_frequencies = None
        # It gives the rows of both files.
        self.tags = None
        self.morphs = [[0]]

        # The control file.
        self.reads_weights = False
        # The growth patterns after the first. Each has the five attributes that `biology` takes from this model.
        self.other_patterns = []
        self.platoons = [[1]]
        self.platoon_parameters = []
        self.mortality_option = [[0]]
        self.growth_model = 1
        self.growth_ages = [1, 10]
        self.plus_group_decay = -999
        self.ages_of_k = []
        self.added_sd = 0
        self.spread_form = 0
        # A function of the model gives the rows of an option that has a table.
        self.maturity_option = [[1]]
        self.first_mature_age = 1
        self.fecundity_option = 1
        self.offset_method = 1
        self.female = life_history(0.22, 20, 62, 0.24, 8e-6)
        self.male = life_history(0.26, 19, 54, 0.3, 8.5e-6)
        self.maturity = [Parameter(42, 20, 60), Parameter(-0.3, -3, 0)]
        self.fecundity = [Parameter(1, -3, 3), Parameter(0, -3, 5)]
        self.cohort_growth = Parameter(1, 0.1, 10)
        self.ageing_parameters = []
        self.female_fraction = Parameter(0.5, 0.01, 0.99)
        self.seasonal_effects = [0] * 10
        self.seasonal_parameters = []
        self.stock_recruit_option = 3
        self.stock_recruit = [Parameter(8.6, 5, 14, 1), Parameter(0.75, 0.2, 1), Parameter(0.5, 0.1, 2)]
        self.stock_recruit += [Parameter(0, -5, 5), Parameter(0, -1, 1)]
        self.initial_on_curve = 0
        self.recruitment_cycle = []
        self.block_patterns = [[2010, 2014, 2015, LAST_YEAR], [2013, 2017]]
        self.sd_offset = 1
        self.f_method = [[3], [3], [4]]
        self.thetas = []
        self.selectivity_deviations = [[0]]
        self.variance_adjustments = []
        self.lambdas = []
        # Whether the model is evaluated at a par file, in which series of deviations are not 0.
        self.has_deviations = False

        # The starter and forecast files.
        self.retrospective_year = 0
        self.f_units = [[1]]
        self.compatibility = 0
        self.benchmark_years = [0, 0, 0, 0, -2, 0, -999, 0, -999, 0]
        self.forecast_years = [[0, 0, -2, 0, -999, 0], [0]]
        self.depletion_basis = 1
        self.benchmarks = 1
        self.msy = [[2]]
        self.biomass_limit = []
        self.forecast = 1
        self.forecast_recruitment = [0, 1]
        self.control_rule = 1
        self.control_levels = [0.4, 0.1]
        self.loops = [3, 3]
        self.implementation_error = 0
        self.area_caps = []
        self.catch_basis = 2
        self.fleet_caps = []
        self.allocation = [[-9999, -1]]
        self.fixed_catch_basis = 2
        self.fixed_catches = []

    def fleet(self, number):
        return self.fleets[number - 1]

    def each_sex(self):
        return [self.female, self.male][: self.sexes]

    def biology(self):
        """The parameters of the life history, in the control file's order."""
        lines = []
        patterns = [self, *self.other_patterns]
        for name in ["female", "male"][: self.sexes]:
            for pattern in patterns:
                sex = getattr(pattern, name)
                lines += sex["mortality"] + sex["growth"] + sex["spread"] + sex["weight"]
                if name == "female":
                    lines += pattern.maturity + pattern.fecundity
        lines += [*self.sex_change, *self.distribution, self.cohort_growth, *self.movement_parameters]
        lines += self.platoon_parameters
        predation = [line for fleet in self.fleets for line in fleet.predation]
        lines += self.ageing_parameters + [line for fleet in self.fleets for line in fleet.multiplier]
        return [*lines, *[pattern.female_fraction for pattern in patterns], *predation]

    def curves(self):
        return [fleet.by_length for fleet in self.fleets] + [fleet.by_age for fleet in self.fleets]

    def selectivity(self):
        lines = [line for curve in self.curves() for line in curve.parameters + curve.retention + curve.male]
        return lines + self.thetas
