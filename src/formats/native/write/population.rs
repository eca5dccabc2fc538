//! Natural mortality, recruitment and initial numbers.

use super::life_history;
use super::parameter::{parameter, varying};
use crate::formats::native::keys::{
    Setting, initial_numbers, initial_penalty, mean_recruitment, mortality, recruitment, recruitment_cycle,
    recruitment_deviations, related, top,
};
use crate::formats::native::tree::Node;
use crate::stock::{
    InitialNumbers, InitialPenalty, MeanRecruitment, MortalityByAge, RecruitmentCycle, Related, Sexed, Stock,
};

const RECRUITMENT_ORDER: [&str; 17] = [
    recruitment::CURVE.name,
    recruitment::RENEWAL_YEARS.name,
    recruitment::BIOLOGY_YEAR.name,
    recruitment::RELATIVE_SD.name,
    recruitment::LN_EXPECTED_TERM.name,
    recruitment::INITIAL_ON_CURVE.name,
    recruitment::MEDIAN_CURVE.name,
    recruitment::LATE_PENALTY_TWICE.name,
    recruitment::DEVIATIONS_FROM_R0.name,
    recruitment::SUM_PENALTY.name,
    recruitment::LATE_MEAN.name,
    recruitment::SPAWNER_OFFSET.name,
    recruitment::SPAWNER_MARGIN.name,
    recruitment::R0_WAITS_FOR_RENEWAL.name,
    recruitment::STEADY_R0.name,
    recruitment::REGIME_ONLY_EXPECTED.name,
    recruitment::SIGMA_R_TERM.name,
];

/// Adds the sections of the population to the root.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let initial = stock.initial_numbers.as_ref().map(|initial| initial_numbers(stock, initial));
    let root = super::growth_patterns::sections(stock, with_biology(stock, root));
    let root = super::areas::sections(stock, root);
    with_recruitment(stock, root).with_some(top::INITIAL_NUMBERS, initial)
}

fn initial_numbers(stock: &Stock, initial: &InitialNumbers) -> Node {
    let ages = (InitialNumbers::FIRST_AGE..).zip(initial.numbers.iter().map(|&id| parameter(stock, id)));
    Node::table()
        .with_some(initial_numbers::PENALTY, initial.penalty.as_ref().map(|penalty| initial_penalty(stock, penalty)))
        .with(initial_numbers::AGES, Node::from_iter(ages))
}

fn initial_penalty(stock: &Stock, penalty: &InitialPenalty) -> Node {
    Node::table()
        .put(initial_penalty::LOG_SD, &penalty.log_sd)
        .put(initial_penalty::WEIGHT, &penalty.weight)
        .put(initial_penalty::MEDIANS, &penalty.medians)
        .with_some(initial_penalty::COMMON_MEDIAN, penalty.common_median.map(|id| parameter(stock, id)))
}

fn with_biology(stock: &Stock, root: Node) -> Node {
    let biology = &stock.biology;
    let outside_share = biology.movement.outside_recruitment.as_ref();
    life_history::sections(stock, root.with(top::NATURAL_MORTALITY, natural_mortality(stock)))
        .with_some(top::OUTSIDE_RECRUITMENT, outside_share.map(|share| varying(stock, share)))
        .with_some(top::FEMALE_FRACTION, biology.female_fraction.as_ref().map(|fraction| varying(stock, fraction)))
}

fn natural_mortality(stock: &Stock) -> Node {
    let biology = &stock.biology;
    let node = varying(stock, &biology.natural_mortality)
        .with_some(mortality::MALE, biology.male_mortality.as_ref().map(|male| related(stock, male)));
    match &biology.mortality_by_age {
        MortalityByAge::Constant => node,
        MortalityByAge::Breaks { first_age, later } => {
            let breaks = (2..).zip(later.iter().map(|(age, value)| sexed(stock, value).put(mortality::AGE, age)));
            node.put(mortality::AGE, first_age).with(mortality::BREAKS, Node::from_iter(breaks))
        }
        MortalityByAge::Maturity(linked) => {
            let parts = linked.parts().into_iter().map(|(key, part)| (key, sexed(stock, part)));
            node.put(mortality::FIRST_MATURE_AGE, &linked.first_mature_age)
                .put(mortality::RELATIVE_TO_REFERENCE_LENGTH, &linked.relative_to_reference_length)
                .followed_by(parts.collect())
        }
        MortalityByAge::Table { ages, .. } => node.put(mortality::TABLE_AGES, &Some(ages.clone())),
        MortalityByAge::Lorenzen(lorenzen) => node
            .put(mortality::LORENZEN_AGES, &Some(lorenzen.ages.clone()))
            .put(mortality::FIRST_SEASON_ONLY, &lorenzen.first_season_only),
    }
}

fn related(stock: &Stock, related: &Related) -> Node {
    varying(stock, &related.parameter).put(related::LOG_RATIO_TO, &related.basis)
}

pub(super) fn sexed(stock: &Stock, sexed: &Sexed) -> Node {
    related(stock, &sexed.female).with_some(mortality::MALE, sexed.male.as_ref().map(|male| related(stock, male)))
}

fn with_recruitment(stock: &Stock, root: Node) -> Node {
    let recruitment = &stock.recruitment;
    let mut root = root.with_some(top::LN_R0, recruitment.ln_r0.as_ref().map(|ln_r0| varying(stock, ln_r0)));
    for (key, part) in recruitment.curve.keys().into_iter().zip(&recruitment.shape) {
        root.set(key, varying(stock, part));
    }
    root.with(top::SIGMA_R, parameter(stock, recruitment.sigma_r))
        .with_some(top::AUTOCORRELATION, recruitment.autocorrelation.map(|id| parameter(stock, id)))
        .with_some(top::REGIME, recruitment.regime.as_ref().map(|regime| varying(stock, regime)))
        .with_some(top::RECRUITMENT_CYCLE, recruitment.cycle.as_ref().map(|given| cycle(stock, given)))
        .with_some(top::IMPLIED_LN_R0, recruitment.implied_ln_r0.map(|id| parameter(stock, id)))
        .with_some(top::IMPLIED_STEEPNESS, recruitment.implied_steepness.map(|id| parameter(stock, id)))
        .with_filled(top::RECRUITMENT, recruitment_settings(stock))
        .with_some(top::MEAN_RECRUITMENT, recruitment.about_mean.as_ref().map(|mean| mean_recruitment(stock, mean)))
        .with_filled(top::RECRUITMENT_DEVIATIONS, deviation_series(stock))
        .with_filled(top::RECRUIT_DISTRIBUTION, super::settlement::distribution(stock))
        .with(top::BIAS_ADJUSTMENT, recruitment.bias_adjustment.write())
}

fn recruitment_settings(stock: &Stock) -> Node {
    let compatibility = &stock.compatibility;
    recruitment::write_fields(&stock.recruitment)
        .put(recruitment::CURVE, &stock.recruitment.curve)
        .put(recruitment::LN_EXPECTED_TERM, &compatibility.ln_expected_term)
        .put(recruitment::LATE_PENALTY_TWICE, &compatibility.late_penalty_twice)
        .put(recruitment::SUM_PENALTY, &compatibility.sum_penalty)
        .put(recruitment::SPAWNER_OFFSET, &compatibility.spawner_offset)
        .put(recruitment::SPAWNER_MARGIN, &compatibility.spawner_margin)
        .put(recruitment::R0_WAITS_FOR_RENEWAL, &compatibility.r0_waits_for_renewal)
        .put(recruitment::STEADY_R0, &compatibility.steady_r0)
        .put(recruitment::REGIME_ONLY_EXPECTED, &compatibility.regime_only_expected)
        .put(recruitment::SIGMA_R_TERM, &compatibility.sigma_r_term)
        .in_order(&RECRUITMENT_ORDER)
}

fn cycle(stock: &Stock, cycle: &RecruitmentCycle) -> Node {
    let all: Vec<usize> = (1..=cycle.shifts.len()).collect();
    let shifts = all.iter().zip(&cycle.shifts).map(|(number, &id)| (number, parameter(stock, id)));
    Node::table()
        .put_unless(recruitment_cycle::BALANCED, &cycle.balanced, &all)
        .with(recruitment_cycle::SHIFTS, Node::from_iter(shifts))
}

fn deviation_series(stock: &Stock) -> Node {
    let series = &stock.recruitment.deviations;
    Node::table()
        .with_some(recruitment_deviations::EARLY, series.early.map(|id| parameter(stock, id)))
        .with_some(recruitment_deviations::MAIN, series.main.map(|id| parameter(stock, id)))
        .with_some(recruitment_deviations::LATE, series.late.map(|id| parameter(stock, id)))
}

fn mean_recruitment(stock: &Stock, mean: &MeanRecruitment) -> Node {
    Node::table()
        .with(mean_recruitment::LN_MEAN, parameter(stock, mean.ln_mean))
        .put(mean_recruitment::SD, &mean.sd)
        .put(mean_recruitment::CURVE_YEARS, &mean.curve_years)
        .put(mean_recruitment::OMITTED_YEARS, &mean.omitted_years)
        .put(mean_recruitment::CURVE_WEIGHT, &mean.curve_weight)
        .put(mean_recruitment::LATE_LIKE_MAIN, &mean.late_like_main)
}
