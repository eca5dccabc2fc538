"""Samples whose sex code or partition does not suit the model, or the rest of their super-period."""

from options import option
from size_options import CENTIMETRES, IN_NUMBERS, RETAINED, set_size_frequencies

from model import LINE, SURVEY, TRAWL, Sample

COMBINED, FEMALES, MALES, JOINT = range(4)
BINS = [25, 31, 36, 41, 47, 52]


@option("data", "thetas", "length settings", needs=["one-sex"])
def males_in_a_model_with_one_sex(model):
    model.lengths.append(Sample(2010, 7, TRAWL, sex=MALES, keeps_sex=True))
    model.ages.append(Sample(2010, 7, TRAWL, sex=MALES, keeps_sex=True))


@option("data", "thetas", "length settings")
def own_tails_of_retained_lengths_without_retention(model):
    model.lengths += [Sample(year, 7, SURVEY, partition=RETAINED) for year in (2009, 2017)]
    model.length_settings = [
        [-TRAWL, 0, -1, 0.0001, 0, 0, 0, 0, 0.01],
        [SURVEY, RETAINED, 0.02, 0.0001, 0, 5, 0, 0, 0.01],
    ]


@option("data", "size frequencies", "males")
def size_frequency_super_period_of_several_sexes(model):
    samples = [Sample(2008, -7, -LINE, FEMALES, size=2), Sample(2010, 7, -LINE, MALES, size=1)]
    samples += [Sample(2012, 7, LINE, JOINT), Sample(2013, -7, -LINE, COMBINED, size=3)]
    samples += [Sample(2015, -7, LINE, MALES), Sample(2017, -7, -LINE, JOINT, size=2)]
    set_size_frequencies(model, [(IN_NUMBERS, CENTIMETRES, BINS, samples)])
