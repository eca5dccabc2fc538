//! The habits of other programs, which Baranov repeats in order to reproduce their results.
//!
//! None of these is a statement about the fish. A model that is written for Baranov leaves them at
//! [`Compatibility::NONE`]. In a model file, each has a key of the same name, in the section that its comment names.

use std::collections::{BTreeMap, BTreeSet};

use priors::Form;

use super::{Definition, ParameterId, Year, Years};

/// "SS3" is Stock Synthesis 3.30, "ASAP" is ASAP 3, and "pollock" is the eastern Bering Sea pollock model.
#[derive(Clone, Debug, PartialEq)]
pub struct Compatibility {
    /// SS3, `[calendar]`: how the plus group is summed at equilibrium.
    pub plus_group: PlusGroup,
    /// SS3, `[calendar]`: each season has this many equal parts, and an observation sees new recruits only if they
    /// settled by the start of the observation's part.
    pub subseasons: Option<usize>,
    /// SS3, `[calendar]`: whether recruits that were spawned before the first year, and would settle after it, are lost.
    /// Only settlement at age 2 or more has such recruits.
    pub loses_waiting_recruits: bool,
    /// SS3, `[calendar]`: whether, where spawning opens a later season, the first year's spawners include the initial
    /// equilibrium's recruits of that season.
    pub first_spawning_counts_settlers: bool,

    /// SS3, `[growth]`: whether age-length keys and ageing errors take the normal distribution from formula 26.2.17 of
    /// Abramowitz and Stegun (1964).
    pub approximate_normal: bool,
    /// SS3, `[growth]`: whether, where growth varies, the fish that enter the plus group count as much in its mean
    /// length as those already in it, up to the last year. SS3 does so if there are several seasons.
    pub even_plus_group_length: bool,
    /// SS3, `[growth]`: whether, in the last of several seasons of a year of the history in which growth varies, fish
    /// that have just begun to grow by increments are seen and caught as if they had not grown since the year began.
    pub last_season_restarts_growth: bool,
    /// SS3, `[growth]`: whether, where seasons stand for years, the time within one is multiplied by its length twice. Fish
    /// then grow too slowly within it and, where growth varies, from each to the next.
    pub slow_growth_within_short_years: bool,
    /// SS3, `[growth]`: whether, in the projection, the cohort of the history's last year has the young length and the
    /// cohort multiplier of the last projected year.
    pub last_cohort_grows_as_projected: bool,
    /// SS3, `[growth]`: whether natural mortality follows growth only in the years in which its own parameters change.
    /// Lorenzen's form with one reference season then keeps the first year's length at the reference ages.
    pub mortality_keeps_lengths: bool,
    /// SS3, `[growth]`: whether the catch in the reference points has the last year's weight at length and, in a fleet
    /// that does not select by length, the last year's weight at age.
    pub last_year_catch_weights: bool,
    /// SS3, `[growth]`: whether, where growth varies, only the first area's middle platoon weights the plus group's
    /// mean length.
    pub plus_group_length_of_first_area: bool,
    /// SS3, `[growth]`: whether every settlement of a growth pattern has the CV or the standard deviation at age of
    /// its last, once growth has changed, in the projection and in the catch of the reference points.
    pub spread_of_last_settlement: bool,
    /// SS3, `[growth]`: whether, from the second year on, the age-length key at the start of the year has that spread
    /// even though growth has not changed.
    pub renews_first_key: bool,
    /// SS3, `[growth]`: whether it does so only in the results that stand for SS3's report, and not in the objective. See
    /// [`Stock::as_reported`](super::Stock::as_reported).
    pub report_renews_first_key: bool,
    /// SS3, `[growth]`: whether the reference points keep the virgin spawning biomass as the unfished one, and in their
    /// curve, although a renewed key changes fecundity. SS3 does so if no parameter of biology varies in time.
    pub renewal_keeps_virgin_stock: bool,
    /// SS3, `[growth]`: whether, with lognormal lengths, the spread between platoons is added to their mean lengths as
    /// if it were itself a length.
    pub platoons_add_log_sd: bool,
    /// SS3, `[growth]`: whether, under growth cessation that varies, the recruits of the year of the first change have
    /// the first year's young length, and all later ones a length of 0.
    pub cessation_starts_at_zero: bool,
    /// SS3, `[growth]`: whether, under growth cessation, the mean `m` of the seasons' multipliers of the rate acts on
    /// the growth from season to season, twice on the first year's lengths, and not at all within a season.
    pub cessation_takes_mean_multiplier: bool,

    /// SS3, `[areas]`: whether, in the history and the projection, the fish that open the next season move at the rates of
    /// the age that they then have. Recruits that were spawned earlier and are about to enter move with them.
    pub moves_at_new_age: bool,
    /// SS3, `[areas]`: the years whose mean movement serves the whole projection, apart from its last pass. In that pass it
    /// serves the first year, and each later year has the movement of the year before.
    pub stale_movement_years: Option<Years>,
    /// SS3, `[hermaphroditism]`: whether, in the history and the projection, the fish that open the next season change sex
    /// at the share of the age below theirs, and the plus group not at all.
    pub lagged_sex_change: bool,
    /// SS3, `[hermaphroditism]`: whether the reference points have the last year's sex change.
    pub last_year_sex_change: bool,
    /// SS3, `[hermaphroditism]`: whether the first year's sex change holds throughout, although its parameters vary.
    pub first_year_sex_change: bool,

    /// SS3, `[recruitment]`: added to spawning biomass in the curve, so that a vanished stock still has recruits.
    pub spawner_offset: f64,
    /// SS3, `[recruitment]`: above 0, spawning biomass in the curve stays below the unfished. It is bent away from that
    /// once it comes within this share of it.
    pub spawner_margin: f64,
    /// SS3, `[recruitment]`: whether a change in `ln_r0` takes effect only in the next of the renewal years.
    pub r0_waits_for_renewal: bool,
    /// SS3, `[recruitment]`: whether a curve with no `ln_r0` keeps, in all years, the R0 that its base values imply.
    pub steady_r0: bool,
    /// SS3, `[recruitment]`: whether the regime acts only on the initial equilibrium and on expected recruits.
    pub regime_only_expected: bool,
    /// SS3, `[recruitment]`: how many times `ln sigma_r` enters the objective.
    pub sigma_r_term: SigmaRTerm,
    /// SS3, `[recruitment]`: whether, under autocorrelation, the late deviations within the history also have their
    /// independent penalty.
    pub late_penalty_twice: bool,
    /// SS3, `[recruitment]`: whether the square of the sum of the departures from the curve is a penalty.
    pub sum_penalty: bool,
    /// ASAP, `[recruitment]`: whether the objective has the logarithm of each fitted year's expected recruits. The
    /// posterior never has it.
    pub ln_expected_term: bool,

    /// SS3, `[selectivity.FLEET.deviations]`: the series whose correlations act only on the constant of their density.
    /// A series is known by the parameter that holds its values.
    pub idle_correlations: BTreeSet<ParameterId>,
    /// SS3, `[selectivity.FLEET.deviations]`: for a series, the number of years in which the constant of its density
    /// counts. A series that is not listed has it in every year.
    pub normalised_years: BTreeMap<ParameterId, usize>,
    /// SS3, `[length_selectivity.FLEET.deviations]`: the series that have their density, and no effect on selectivity.
    pub idle_length_deviations: BTreeSet<ParameterId>,
    /// SS3, `[fishing]`: whether catches and fishing mortality leave out selectivity and retention by length, which then
    /// act only on observations.
    pub catch_by_age_only: bool,
    /// SS3, `[fishing]`: whether a catch that is selected by length leaves out retention by age, which then acts only on
    /// observations.
    pub catch_without_age_retention: bool,
    /// SS3, `[fishing]`: whether the yields at the SPR target, the biomass target and F0.1, and every retained yield,
    /// count the bycatch that is otherwise left out of the yield.
    pub all_bycatch_at_targets: bool,
    /// SS3, `[fishing]`: whether a predator kills every platoon as it selects the middle one.
    pub predation_by_middle_platoon: bool,
    /// SS3, `[fishing]`: whether a predator's consumption is summed over the fish of every area, although it kills only
    /// those of its own.
    pub consumption_in_all_areas: bool,
    /// SS3, `[fishing]`: the years in which every catch multiplier has its first year's value.
    pub first_year_multipliers: Vec<Year>,

    /// SS3, `[lengths]`: whether lines of log selectivity move on by at most one knot from a length bin to the next,
    /// and so run on past a knot where the knots are closer than the bins.
    pub one_line_per_bin: bool,
    /// SS3, `[lengths]`: whether each of the population's length bins is shared between at most two of the data's, and
    /// loses its share of the first data bin if it reaches into the second.
    pub two_bin_overlap: bool,
    /// SS3, `[lengths]`: whether a length bin of the population counts in full in a size frequency if its upper edge
    /// reaches the first bin's lower edge.
    pub whole_first_size_bin: bool,

    /// SS3, `[tags]`: whether the fish of a release group of one sex lose their tags if they change sex.
    pub sex_change_loses_tags: bool,

    /// SS3, `[objective]`: the form of lognormal priors. The kernel lacks the `ln x` term.
    pub lognormal_form: Form,
    /// SS3 and ASAP, `[objective]`: the form of all priors but the lognormal.
    pub prior_form: Form,
    /// SS3, `[objective]`: whether the parameters that ask for soft bounds get them.
    pub soft_bounds: bool,
    /// SS3, `[objective]`: whether the source program's sampler fattens the tails of bounded series of deviations.
    pub series_tilt: bool,
    /// SS3, `[objective]`: whether the priors of fixed parameters are counted.
    pub priors_on_fixed: bool,
    /// SS3 and pollock, `[objective]`: false leaves out the logarithms of index standard errors and of `sigma_r`.
    pub log_sd_terms: bool,
    /// SS3, `[objective]`: multiplies those logarithms where they count.
    pub log_sd_weight: f64,
    /// SS3, `[objective]`: added to abundance before an index with a catchability parameter takes its logarithm.
    pub index_offset: f64,
    /// SS3, `[objective]`: whether a total of discards is predicted as -1 for a survey or a season without
    /// landings, and as 0 if an earlier row has its year and month.
    pub unpredicted_discards: bool,
    /// SS3, `[objective]`: whether a truncated normal's density is multiplied by the share that lies within its limits,
    /// and not divided by it.
    pub truncation_multiplies: bool,
    /// SS3, `[objective]`: whether, with two sexes, a size frequency that is not joint has its constant added to a
    /// second set of bins too. Those are not fitted, so the observed proportions sum to less than 1.
    pub constant_in_unseen_sex: bool,
    /// SS3, `[objective]`: whether observations give all fish the first growth pattern's weight at length. With tables
    /// of weight, an index gives all females the first group's and all males the second group's, where the groups of
    /// females come first.
    pub first_pattern_weights: bool,
    /// ASAP and pollock, `[objective]`: added at the mode to each of the [`COMPONENTS`](super::COMPONENTS) that is
    /// named.
    pub constants: BTreeMap<String, f64>,

    /// SS3, `[projection]`: with 0, F is found from projected catches as in the history. With 1, it is found by the
    /// secant method, which also finds each year's F again from that year's catches, so that the ceiling on F acts on
    /// every fleet. With 2, it does so twice.
    pub secant_passes: usize,
    /// SS3, `[projection]`: whether the recruitment deviations of the projected years act only on the objective.
    pub idle_deviations: bool,
    /// SS3, `[projection]`: whether the errors in the projected catches act only on the objective.
    pub idle_catch_error: bool,
}

impl Compatibility {
    /// No program's habits: the objective is the plain negative log posterior.
    pub const NONE: Self = Self {
        plus_group: PlusGroup::Exact,
        subseasons: None,
        loses_waiting_recruits: false,
        first_spawning_counts_settlers: false,
        approximate_normal: false,
        even_plus_group_length: false,
        last_season_restarts_growth: false,
        slow_growth_within_short_years: false,
        last_cohort_grows_as_projected: false,
        mortality_keeps_lengths: false,
        last_year_catch_weights: false,
        plus_group_length_of_first_area: false,
        spread_of_last_settlement: false,
        renews_first_key: false,
        report_renews_first_key: false,
        renewal_keeps_virgin_stock: false,
        platoons_add_log_sd: false,
        cessation_starts_at_zero: false,
        cessation_takes_mean_multiplier: false,
        moves_at_new_age: false,
        stale_movement_years: None,
        lagged_sex_change: false,
        last_year_sex_change: false,
        first_year_sex_change: false,
        spawner_offset: 0.0,
        spawner_margin: 0.0,
        r0_waits_for_renewal: false,
        steady_r0: false,
        regime_only_expected: false,
        sigma_r_term: SigmaRTerm::PerDeviation,
        late_penalty_twice: false,
        sum_penalty: false,
        ln_expected_term: false,
        idle_correlations: BTreeSet::new(),
        normalised_years: BTreeMap::new(),
        idle_length_deviations: BTreeSet::new(),
        catch_by_age_only: false,
        catch_without_age_retention: false,
        all_bycatch_at_targets: false,
        predation_by_middle_platoon: false,
        consumption_in_all_areas: false,
        first_year_multipliers: Vec::new(),
        one_line_per_bin: false,
        two_bin_overlap: false,
        whole_first_size_bin: false,
        sex_change_loses_tags: false,
        lognormal_form: Form::Density,
        prior_form: Form::Density,
        soft_bounds: false,
        series_tilt: false,
        priors_on_fixed: false,
        log_sd_terms: true,
        log_sd_weight: 1.0,
        index_offset: 0.0,
        unpredicted_discards: false,
        truncation_multiplies: false,
        constant_in_unseen_sex: false,
        first_pattern_weights: false,
        constants: BTreeMap::new(),
        secant_passes: 0,
        idle_deviations: false,
        idle_catch_error: false,
    };
}

impl Definition {
    /// The year whose catch multipliers hold in `year`.
    pub fn year_of_multipliers(&self, year: Year) -> Year {
        if self.compatibility.first_year_multipliers.contains(&year) { self.calendar.first_year } else { year }
    }
}

/// How the plus group is summed at equilibrium. With one season of 12 months, and neither movement nor sex change,
/// the two agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlusGroup {
    /// The whole geometric series.
    Exact,
    /// As in SS3: past three times the plus age, the last season's mortality stands for the whole year's.
    LastSeasonTail,
}

/// How many times `ln sigma_r` enters the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SigmaRTerm {
    /// Once for each freely estimated deviation, as the normal density has it.
    PerDeviation,
    /// As in SS3: the sum of the bias adjustments (Methot and Taylor 2011).
    ByBiasAdjustment,
}
