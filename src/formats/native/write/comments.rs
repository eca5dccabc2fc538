//! The comment above each section of a written model file. A stored run holds a hash of that file, so these stay as
//! they are.

use crate::formats::native::keys::top;
use crate::stock::{Stock, curve_parameters};

const COMMENTS: &[(&str, &str)] = &[
    (top::UNITS, "The model's units. A harvest rule's own constants are converted from tonnes to the unit of mass."),
    (
        top::CALENDAR,
        "Years, seasons and ages. Ages run from 0 to the plus age; summary biomass starts at the summary age.",
    ),
    (top::AREAS, "The areas. Each fleet fishes or observes in one."),
    (top::MOVEMENT, "Fish leave an area by each route in proportion to its weight. young and old are its logarithms."),
    (top::HERMAPHRODITISM, "The share of the fish that changes sex rises with age, as a cumulative normal."),
    (top::TABLES, "The data, in CSV files beside this one."),
    (top::FLEETS, "Fisheries take catch; surveys only observe."),
    (
        top::NATURAL_MORTALITY,
        "Natural mortality per year. With lorenzen_ages it falls with length, and this is its mean over them.",
    ),
    (top::GROWTH, "Von Bertalanffy growth, which gives the lengths for Lorenzen natural mortality."),
    (
        top::FEMALE_FRACTION,
        "With one sex, the share of the fish that spawning biomass counts. With two, that of the recruits.",
    ),
    (top::LN_R0, "The logarithm of unfished recruitment."),
    (
        top::MEAN_RECRUITMENT,
        "The main deviations are from a mean, and the curve is fitted to the recruits that they give.",
    ),
    (top::RECRUIT_DISTRIBUTION, "Effects on the logarithm of the share of recruits that each destination gets."),
    (top::OUTSIDE_RECRUITMENT, "The share of all recruits that settles outside the fished area."),
    (top::WEIGHT_MODEL, "A fishery's weights in the years ahead, from a growth curve with cohort and year effects."),
    (top::F_MEAN, "Fishing mortality per year as a median, and yearly deviations of its logarithm."),
    (top::AUTOCORRELATION, "The correlation of each recruitment deviation with the one before."),
    (
        top::F,
        "Fishing mortality per year as parameters, by fishery, season and year. Without one, it is solved from the \
         catch.",
    ),
    (
        top::F_WALK,
        "Fishing mortality per year as a random walk: its first value, and the yearly steps of its logarithm.",
    ),
    (top::DISCARDS, "The share of released fish that dies. The weights table has the share released at each age."),
    (top::INITIAL_NUMBERS, "The first year's numbers at each age after the recruits'."),
    (top::SELECTIVITY_BLOCKS, "Selectivity curves, which fleets take by name from some year on."),
    (top::CATCH_MULTIPLIER, "The recorded catch over the real one."),
    (top::PREDATION, "Each predator's mortality per year on a fully selected fish, with any multipliers by season."),
    (top::SIGMA_R, "The standard deviation of log recruitment about the curve."),
    (top::REGIME, "A shift in log recruitment. Its value in the year before the first scales the initial equilibrium."),
    (top::RECRUITMENT, "Details of the stock-recruit curve and its likelihood."),
    (top::RECRUITMENT_DEVIATIONS, "Log deviations from the curve, by year of spawning. Without values, they are 0."),
    (
        top::BIAS_ADJUSTMENT,
        "The share of sigma_r^2 / 2 that is taken off log recruitment, at the mode and in sampling.",
    ),
    (top::INITIAL_F, "Fishing mortality per year in the initial equilibrium, by fishery and season."),
    (
        top::CATCHABILITY,
        "Each index is catchability * abundance^exponent. A floating one takes the value that fits best.",
    ),
    (top::INDEX, "What each index measures, and what is added to its standard errors."),
    (
        top::SELECTIVITY,
        "Selectivity at age. A random walk's steps are the changes in log selectivity on reaching each age.",
    ),
    (top::COMPOSITION, "Age compositions are multinomial, or Dirichlet-multinomial with ln_theta."),
    (top::FISHING, "How fishing mortality is found from catch, and how it is reported."),
    (top::OBJECTIVE, "Where the objective differs from the plain log posterior, to match the model's source program."),
    (
        top::REFERENCE_POINTS,
        "The targets, as shares of the unfished state, and the years whose conditions are averaged.",
    ),
    (top::PROJECTION, "The years after the last, and how they are fished."),
    (top::MANAGEMENT, "The harvest rule and its inputs."),
    (top::LENGTHS, "The population's length bins, by their lower edges."),
    (top::WEIGHT_AT_LENGTH, "Weight is coefficient * length^exponent."),
    (top::MATURITY, "The share of females that is mature. A logistic curve rises if its slope is negative."),
    (top::FECUNDITY, "What a mature female adds to the spawning output."),
    (top::GROWTH_PATTERNS, "What each further growth pattern has in place of the first's values."),
    (top::PLATOONS, "Slow and fast growers: their shares of the recruits, and the SD within them over that between."),
    (top::LENGTH_SELECTIVITY, "Selectivity at length, which multiplies selectivity at age."),
    (top::RETENTION, "The share of the selected fish that each fleet keeps. Its catches are then its landings."),
    (top::DISCARD_MORTALITY, "The share of the discarded fish that dies. In a fleet that is not listed, all do."),
    (top::LENGTH_COMPOSITION, "Length compositions are multinomial, or Dirichlet-multinomial with ln_theta."),
    (top::SIZE_METHODS, "The bins of length or of weight into which the size compositions are sorted."),
    (top::SIZE_COMPOSITION, "The likelihood of size compositions, by fleet and method."),
    (top::TOTAL_DISCARDS, "The units of the observed discards, and their errors."),
    (top::MEAN_WEIGHT, "The errors of the observed mean weights and mean lengths."),
    (top::SIZE_AT_AGE, "The weighting of the observed mean sizes at age."),
    (top::AGEING_ERROR, "The bias and the SD of the age read, as curves of the true age."),
    (top::UNUSED, "Parameters that the population does not depend on, kept because they are estimated or have priors."),
];

pub(super) fn comment_on(section: &str, stock: &Stock) -> &'static str {
    if section == top::GROWTH && stock.biology.length_spread().is_some() {
        return "Mean length at age, and the spread of lengths about it. Ages count from settlement.";
    }
    let of_curves = curve_parameters().into_iter().map(|parameter| (parameter.key, parameter.meaning));
    COMMENTS.iter().copied().chain(of_curves).find(|&(key, _)| key == section).map_or("", |(_, comment)| comment)
}
