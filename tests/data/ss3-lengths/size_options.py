"""Indices, discards, mean sizes, size frequencies and ageing error."""

from data_file import made_up_counts
from options import option
from parameter import Parameter

from model import LINE, SURVEY, TRAWL, Sample

ALL, DISCARDED, RETAINED = 0, 1, 2
LENGTH, WEIGHT = 1, 2
IN_BIOMASS, IN_NUMBERS = 1, 2
KILOGRAMS, POUNDS, CENTIMETRES, INCHES = 1, 2, 3, 4
DISCARDING = ["trawl-discards"]


@option("data", "index units")
def index_in_numbers(model):
    model.fleet(SURVEY).index_units = 0


@option("data", "indices", needs=DISCARDING)
def index_of_retained_fish(model):
    model.indices += [[year, 7, TRAWL, 5000 - 90 * (year - 2008), 0.25] for year in range(2008, 2020)]


@option("data", "indices")
def index_super_period(model):
    model.indices = [row for row in model.indices if not 2010 <= row[0] <= 2014]
    model.indices += [[2010, -7, -SURVEY, 1, 0.5], [2012, 7, SURVEY, 7700, 0.15], [2014, -7, -SURVEY, 1, 2]]
    model.variance_adjustments.append([1, SURVEY, 0.05])


def add_discards(model, units, errors, value, error):
    """With a row for each way of leaving one out: a negative fleet, value or year."""
    model.discard_fleets = [[TRAWL, units, errors]]
    for year in range(2009, 2020, 2):
        model.discards.append([year, 7, TRAWL, round(value * (1 + 0.1 * (year % 3)), 4), error])
    model.discards += [[2010, 7, -TRAWL, value, error], [2012, 7, TRAWL, -value, error]]
    model.discards.append([-2014, 7, TRAWL, value, error])


@option("data", "discards", needs=DISCARDING)
def discards_with_student_t(model):
    add_discards(model, 1, 4, 60, 0.2)
    model.variance_adjustments.append([2, TRAWL, 3])
    model.lambdas.append([2, TRAWL, 1, 0.6, 1])


@option("data", "discards", needs=DISCARDING)
def discard_fraction_with_a_cv(model):
    add_discards(model, 2, 0, 0.1, 0.3)


@option("data", "discards", needs=DISCARDING)
def discard_fraction_truncated(model):
    add_discards(model, 2, -3, 0.1, 0.9)


@option("data", "discards", needs=DISCARDING)
def discard_numbers_lognormal(model):
    add_discards(model, 3, -2, 200, 0.3)


@option("data", "discards", needs=DISCARDING)
def discards_of_a_catch_in_numbers(model):
    model.fleet(TRAWL).catch_units = 2
    add_discards(model, 1, -1, 150, 40)


@option("data", "discards", needs=DISCARDING)
def discard_super_period(model):
    model.discard_fleets = [[TRAWL, 1, -2]]
    model.discards = [[2010, -7, TRAWL, 70, 0.2], [2011, 7, -TRAWL, 1, 0.5], [2016, -7, -TRAWL, 1, 2]]
    model.discards.append([2018, 7, TRAWL, 90, 0.2])


@option("data", "discards", needs=DISCARDING)
def discards_given_twice(model):
    model.discard_fleets = [[TRAWL, 1, -1]]
    model.discards = [[2010, 7, TRAWL, 70, 30], [2010, 8, TRAWL, 50, 30], [2015, 7, TRAWL, 60, 30]]


@option("data", "discards", "initial", "catch basis", "fixed catches", needs=DISCARDING)
def discards_without_landings(model):
    model.fleet(TRAWL).catch = 0
    add_discards(model, 2, -1, 0.1, 0.5)


@option("data", "mean sizes")
def mean_weight_and_length(model):
    model.mean_size_degrees = 5
    model.mean_sizes = [[year, 7, LINE, ALL, WEIGHT, 1.3, 0.1] for year in (2009, 2014)]
    model.mean_sizes += [[2011, 3, SURVEY, ALL, LENGTH, 38, 0.05], [2014, 9, SURVEY, RETAINED, WEIGHT, 0.6, 0.2]]
    model.mean_sizes += [[2015, 7, SURVEY, ALL, LENGTH, 36, 0.05], [2016, 7, -LINE, ALL, WEIGHT, 9, 0.1]]
    model.variance_adjustments.append([3, LINE, 0.04])
    model.lambdas.append([3, SURVEY, 1, 2, 1])


@option("data", "mean sizes", needs=DISCARDING)
def mean_size_by_partition(model):
    for year in (2009, 2018):
        for part, weight, length in [(ALL, 0.9, 44), (DISCARDED, 0.4, 33), (RETAINED, 1.1, 47)]:
            model.mean_sizes.append([year, 7, TRAWL, part, WEIGHT, weight, 0.1])
            model.mean_sizes.append([year + 1, 7, TRAWL, part, LENGTH, length, 0.05])


@option("data", "sizes at age")
def length_and_weight_at_age(model):
    model.sizes_at_age = [Sample(2010, 7, SURVEY), Sample(2013, 3, SURVEY, ageing_error=-1), Sample(2017, 7, SURVEY)]
    model.sizes_at_age += [Sample(2012, 7, LINE), Sample(2014, 7, -LINE)]
    model.variance_adjustments.append([6, SURVEY, 0.3])
    model.lambdas.append([7, LINE, 1, 0.5, 1])


@option("data", "sizes at age", needs=DISCARDING)
def size_at_age_by_partition(model):
    model.sizes_at_age = [Sample(2010 + 3 * part, 7, TRAWL, partition=part) for part in (ALL, DISCARDED, RETAINED)]
    model.sizes_at_age.append(Sample(2019, 7, TRAWL, partition=RETAINED, ageing_error=-1))


@option("data", "sizes at age")
def size_at_age_super_period(model):
    model.sizes_at_age = [Sample(2008, -7, -SURVEY), Sample(2012, 7, SURVEY), Sample(2018, -7, -SURVEY)]


def size_frequency_row(model, number, bins, sample):
    sex = sample.sex if model.sexes == 2 else 0
    seeds = [abs(sample.year * 10 + sample.fleet) + 7 * place for place in range(model.sexes)]
    counts = [count for seed in seeds for count in made_up_counts(range(len(bins)), 0.45 * len(bins), 1.6, seed)]
    return [number, sample.year, sample.month, sample.fleet, sex, sample.partition, sample.size, *counts]


def set_size_frequencies(model, methods, likelihoods=()):
    """Each method is its units, its scale, its bins and its samples. `likelihoods` has SS3's two rows of codes."""

    def rows(model):
        units, scales, bins, samples = zip(*methods, strict=True)
        section = [[-1], [len(methods)]] if likelihoods else [[len(methods)]]
        section += [[len(edges) for edges in bins], units, scales, [0.002] * len(methods)]
        section += [[len(each) for each in samples], *likelihoods, *bins]
        for number, (edges, each) in enumerate(zip(bins, samples, strict=True), 1):
            section += [size_frequency_row(model, number, edges, sample) for sample in each]
        return section

    model.size_frequencies = rows


def of_each_sex(fleet):
    return [Sample(2009 + 2 * sex, 7, fleet, sex=sex) for sex in range(4)]


@option("data", "size frequencies")
def size_frequencies_in_length(model):
    unfitted = [Sample(2018, 7, -LINE), Sample(1990, 7, LINE)]
    in_centimetres = (IN_NUMBERS, CENTIMETRES, [25, 31, 36, 41, 47, 52, 60], of_each_sex(LINE) + unfitted)
    in_inches = (IN_NUMBERS, INCHES, [-11, 13, 15, 17, 19, 22], of_each_sex(LINE) + of_each_sex(SURVEY))
    set_size_frequencies(model, [in_centimetres, in_inches])
    model.variance_adjustments.append([7, LINE, 0.4])
    model.lambdas.append([6, LINE, 1, 0.5, 2])


@option("data", "size frequencies", "varying weight")
def size_frequencies_in_weight(model):
    larger_bins = [0.45, 0.75, 1.1, 1.5, 2]
    methods = [(IN_NUMBERS, KILOGRAMS, [0.2, *larger_bins], of_each_sex(LINE))]
    methods.append((IN_BIOMASS, KILOGRAMS, [-0.2, *larger_bins], of_each_sex(TRAWL)))
    methods.append((IN_BIOMASS, POUNDS, [0.5, 1, 1.7, 2.5, 3.5], of_each_sex(SURVEY)))
    methods.append((IN_NUMBERS, POUNDS, [-0.5, 1, 1.7, 2.5, 3.5], of_each_sex(SURVEY)))
    set_size_frequencies(model, methods)


@option("data", needs=["size-frequencies-in-weight"])
def size_frequencies_with_estimated_weight(model):
    model.female["weight"][1].phase = 4


@option("data", "size frequencies", needs=DISCARDING)
def size_frequencies_by_partition(model):
    samples = [Sample(2010 + 3 * part, 7, TRAWL, partition=part) for part in (ALL, DISCARDED, RETAINED)]
    set_size_frequencies(model, [(IN_NUMBERS, CENTIMETRES, [20, 26, 32, 38, 44, 50], samples)])


@option("data", "size frequencies")
def size_frequency_super_period(model):
    samples = [Sample(2008, -7, -LINE, size=2), Sample(2012, 7, LINE), Sample(2018, -7, -LINE, size=3)]
    samples.append(Sample(2019, 7, LINE))
    set_size_frequencies(model, [(IN_NUMBERS, CENTIMETRES, [25, 31, 36, 41, 47, 52], samples)])
    model.variance_adjustments.append([7, LINE, 0.4])


@option("data", "size frequencies", "thetas", "length settings")
def size_frequencies_dirichlet(model):
    """The third method shares the parameter of the trawl's lengths."""
    bins = [25, 31, 36, 41, 47, 52]
    methods = [(IN_NUMBERS, CENTIMETRES, bins, of_each_sex(LINE) + of_each_sex(SURVEY)) for _ in range(3)]
    model.fleet(TRAWL).lengths.likelihood = 1
    model.fleet(TRAWL).lengths.theta = 1
    set_size_frequencies(model, methods, [[1, 2, 1], [2, 3, 1]])
    model.thetas = [Parameter(value, -5, 9, 3) for value in (0.4, -0.3, 3)]


def ageing_from_parameters(model, values):
    model.ageing_errors[0] = ([-1] * (model.plus_age + 1), [-1] * (model.plus_age + 1))
    model.ageing_parameters = [Parameter(value, -9, 9) for value in values]
    return model.ageing_parameters


@option("data", "ageing error")
def estimated_ageing_error(model):
    lines = ageing_from_parameters(model, [2, 0.1, -0.6, 0.2, 0.4, 1.3, 0])
    for place in (2, 3, 5):
        lines[place].phase = 4


@option("data", "ageing error", needs=["length-and-weight-at-age"])
def ageing_error_in_blocks(model):
    lines = ageing_from_parameters(model, [1.5, 0, -0.4, 0, 0.35, 1.1, -0.1])
    lines[2].in_blocks(0.8, -1.2)
    lines[5].in_blocks(1.8, 0.9)
