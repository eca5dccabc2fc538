"""Compositions of lengths and of ages, and age at length."""

from options import option
from parameter import Parameter

from model import LINE, SURVEY, TRAWL, Sample

DISCARDED = 1
RETAINED = 2


def new_theta(model, value):
    """Adds a parameter of the Dirichlet-multinomial, and gives its number."""
    model.thetas.append(Parameter(value, -5, 10, 3, prior=(0, 1.8, 6)))
    return len(model.thetas)


def ages_at_length(year, fleet, ranges, sexes=(1, 2), partition=0):
    return [Sample(year, 7, fleet, sex, partition, 12, length_range=ends) for sex in sexes for ends in ranges]


def super_period(years, fleet, fitted_year, **fields):
    """A negative month marks each end, and a negative fleet each row that only lends its weight."""
    samples = []
    for place, year in enumerate(years):
        month = -7 if year in (years[0], years[-1]) else 7
        is_fitted = year == fitted_year
        samples.append(
            Sample(year, month, fleet if is_fitted else -fleet, size=40 if is_fitted else place + 0.5, **fields)
        )
    return samples


@option("data", "length bins")
def uneven_length_bins(model):
    """Some edges fall within a bin of the population."""
    model.length_bins = [16, 20, 24, 27, 31, 36, 40.5, 44, 52, 61]


@option("data", "length bins")
def first_length_bin_cut(model):
    """Stock Synthesis loses the lower part of the population's bin from 24 to 26."""
    model.length_bins = list(range(21, 70, 4))


@option("data")
def compositions_of_each_sex_code(model):
    model.lengths += [Sample(2010 + sex, 7, LINE, sex) for sex in (0, 1, 2)]
    model.ages += [Sample(2013, 7, LINE, sex) for sex in (0, 1, 2)]


@option("data")
def compositions_through_the_year(model):
    """A month above 1000 takes a fishery's sample at that time, and not over the season."""
    model.lengths += [Sample(2010, 2, SURVEY), Sample(2014, 11.5, SURVEY), Sample(2007, 1003, LINE)]
    model.ages += [Sample(2010, 2, SURVEY), Sample(2007, 1003, LINE)]


@option("data", "composition bins")
def compressed_tails(model):
    for fleet in model.fleets:
        fleet.lengths.tail_compression = 0.02
        fleet.ages.tail_compression = 0.04
    model.fleet(LINE).lengths.tail_compression = 0
    model.fleet(SURVEY).lengths.added_constant = 0.01


@option("data", "composition bins")
def combined_and_merged_bins(model):
    for fleet in model.fleets:
        fleet.lengths.combined_bins = 4
        fleet.lengths.merged_bins = 2
        fleet.ages.combined_bins = 2
        fleet.ages.merged_bins = 3
    model.fleet(TRAWL).lengths.tail_compression = 0.005


@option("data", "sample sizes")
def adjusted_sample_sizes(model):
    model.variance_adjustments += [[4, TRAWL, 0.1], [4, SURVEY, 1.7], [5, TRAWL, 0.3]]
    model.fleet(TRAWL).lengths.minimum_sample_size = 8
    model.fleet(TRAWL).ages.minimum_sample_size = 20


@option("data", "composition lambdas")
def composition_lambdas(model):
    model.lambdas += [[4, TRAWL, 1, 0.4, 1], [4, LINE, 1, 0, 1], [5, SURVEY, 1, 2, 1]]


@option("data")
def unfitted_compositions(model):
    model.lengths += [Sample(2015, 7, -TRAWL), Sample(-2015, 7, LINE), Sample(2003, 7, SURVEY)]
    model.ages += [Sample(2015, 7, -SURVEY), Sample(-2015, 7, TRAWL)]


@option("data", "retrospective")
def compositions_past_the_retrospective_year(model):
    model.retrospective_year = -3


@option("data", "thetas", "length settings")
def dirichlet_lengths(model):
    """Two fleets' lengths and one fleet's ages share a parameter. The minimum sample size of lengths has no effect."""
    shared = new_theta(model, 0.4)
    for settings in (model.fleet(TRAWL).lengths, model.fleet(LINE).lengths, model.fleet(TRAWL).ages):
        settings.likelihood = 1
        settings.theta = shared
    model.fleet(LINE).lengths.minimum_sample_size = 70
    model.fleet(SURVEY).lengths.likelihood = 2
    model.fleet(SURVEY).lengths.theta = new_theta(model, 3.5)


@option("data", "thetas", "length settings")
def dirichlet_with_blocks(model):
    """Stock Synthesis reads the blocks' parameters, and leaves them out of the likelihood."""
    model.fleet(TRAWL).lengths.likelihood = 1
    model.fleet(TRAWL).lengths.theta = new_theta(model, 0.4)
    model.thetas[-1].in_blocks(1.5, -1)


@option("data", needs=["trawl-discards"])
def compositions_of_each_part(model):
    for partition in (DISCARDED, RETAINED):
        model.lengths += [Sample(year, 7, TRAWL, partition=partition) for year in (2009, 2017)]
        model.ages.append(Sample(2017, 7, TRAWL, partition=partition))


@option("data")
def retained_part_of_a_survey(model):
    model.lengths.append(Sample(2017, 7, SURVEY, partition=RETAINED))
    model.ages.append(Sample(2017, 7, SURVEY, partition=RETAINED))


@option("data", "thetas", "length settings", needs=["compositions-of-each-part"])
def length_settings_by_part(model):
    """A negative fleet fills every part of that fleet and of the later ones."""
    model.length_settings = [
        [-TRAWL, 0, -1, 0.0001, 0, 0, 0, 0, 0.01],
        [TRAWL, DISCARDED, 0.01, 0.002, 2, 0, 1, new_theta(model, 0.7), 90],
        [TRAWL, RETAINED, -1, 0.001, 0, 2, 0, 0, 0.01],
        [LINE, 0, 0, 0.001, 0, 0, 2, new_theta(model, 3), 0.01],
    ]


@option("data", "length ranges", "population bins")
def age_at_length(model):
    """The last range lies far beyond the males' lengths."""
    model.ages += ages_at_length(2015, SURVEY, [(length, length) for length in (20, 30, 40, 50, 78)])
    model.ages += ages_at_length(2016, TRAWL, [(-1, 34), (36, 42), (44, -1)], sexes=(0, 1, 3))


@option("data", "length ranges", "population bins")
def age_at_length_by_population_bin(model):
    model.length_range_method = 1
    model.ages += ages_at_length(2015, SURVEY, [(1, 8), (9, 9), (10, 18), (19, 99)])


@option("data", "length ranges", "population bins", "length bins")
def age_at_length_by_data_bin(model):
    """Even the rows that ask for all lengths then stop at the ends of the data's bins."""
    model.length_range_method = 2
    model.ages += ages_at_length(2015, SURVEY, [(2, 2), (3, 6), (7, 7)])


@option("data", "length ranges", "population bins", needs=["trawl-discards"])
def age_at_length_of_each_part(model):
    for partition in (DISCARDED, RETAINED):
        model.ages += ages_at_length(2014, TRAWL, [(24, 32), (34, 46)], sexes=(2, 3), partition=partition)


@option("data", "age bins")
def age_bins_between_whole_ages(model):
    model.age_bins = [0.5, 1, 1.5, 2.5, 3, 4.25, 6, 7, 8.5, 10]


@option("data")
def composition_super_periods(model):
    """A variance adjustment changes the weights of the lengths' years, and not those of the ages'."""
    model.lengths += super_period([2009, 2010, 2011], LINE, 2010)
    model.lengths += super_period([2013, 2014], LINE, 2013, sex=0)
    model.ages += super_period([2008, 2009, 2010, 2012], LINE, 2012)
    model.variance_adjustments += [[4, LINE, 0.6], [5, LINE, 0.5]]


@option("data", "length ranges", "population bins")
def super_period_of_age_at_length(model):
    """Each row lends its own lengths, and the fitted row's sex applies to all."""
    samples = super_period([2012, 2013, 2014], SURVEY, 2013, sex=1, length_range=(30, 36))
    samples[0].length_range = (38, 44)
    samples[2].sex = 2
    model.ages += samples
