//! Natural mortality, growth and recruitment.

use super::parameter::{parameter, varying};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::DEFAULT_CURVE;
use crate::stock::{
    BiasAdjustment, Compatibility, Growth, InitialNumbers, LateBasis, LateMean, MeanRecruitment, MortalityByAge,
    PlusGroupLength, Recruitment, Related, Sexed, SigmaRTerm, Stock,
};

/// Adds their sections to the root.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let initial = stock.initial_numbers.as_ref().map(|initial| initial_numbers(stock, initial));
    recruitment(stock, biology(stock, root)).with_some("initial_numbers", initial)
}

fn initial_numbers(stock: &Stock, initial: &InitialNumbers) -> Node {
    let ages = (InitialNumbers::FIRST_AGE..).zip(initial.numbers.iter().map(|&id| parameter(stock, id)));
    let penalty = initial.penalty.as_ref().map(|penalty| {
        let node = Node::table().with("log_sd", penalty.log_sd).unless("weight", penalty.weight, 1.0);
        node.with_some("medians", penalty.medians.as_deref())
            .with_some("common_median", penalty.common_median.map(|id| parameter(stock, id)))
    });
    Node::table().with_some("penalty", penalty).with("ages", ages.collect::<Node>())
}

fn biology(stock: &Stock, root: Node) -> Node {
    let biology = &stock.biology;
    let mortality = varying(stock, &biology.natural_mortality)
        .with_some("male", biology.male_mortality.as_ref().map(|male| related(stock, male)));
    let mortality = match &biology.mortality_by_age {
        MortalityByAge::Constant => mortality,
        MortalityByAge::Breaks { first_age, later } => {
            let breaks = (2..).zip(later.iter().map(|(age, value)| sexed(stock, value).with("age", *age)));
            mortality.with("age", *first_age).with("breaks", breaks.collect::<Node>())
        }
        MortalityByAge::Table { ages, .. } => mortality.with("table_ages", ages),
        MortalityByAge::Lorenzen(lorenzen) => mortality.with("lorenzen_ages", &lorenzen.ages).unless(
            "first_season_only",
            lorenzen.first_season_only,
            false,
        ),
    };
    root.with("natural_mortality", mortality)
        .with_some("growth", biology.growth.as_ref().map(|curve| growth(stock, curve)))
        .with_some("outside_recruitment", biology.movement.outside_recruitment.as_ref().map(|own| varying(stock, own)))
        .with_some("female_fraction", biology.female_fraction.as_ref().map(|fraction| varying(stock, fraction)))
}

fn related(stock: &Stock, related: &Related) -> Node {
    varying(stock, &related.parameter).with_some("log_ratio_to", related.basis)
}

fn sexed(stock: &Stock, sexed: &Sexed) -> Node {
    related(stock, &sexed.female).with_some("male", sexed.male.as_ref().map(|male| related(stock, male)))
}

fn growth(stock: &Stock, growth: &Growth) -> Node {
    let (plus_group_length, decay) = match growth.plus_group_length {
        PlusGroupLength::AtPlusAge => ("at_plus_age", None),
        PlusGroupLength::Curve { decay } => ("curve", Some(decay)),
        PlusGroupLength::Linear { decay } => ("linear", Some(decay)),
    };
    let node = Node::table()
        .with("settlement_length", growth.settlement_length)
        .with("young_age", growth.young_age)
        .with_some("old_age", growth.old_age)
        .with("plus_group_length", plus_group_length)
        .with_some("plus_group_decay", decay);
    growth.parts().into_iter().fold(node, |node, (key, part)| node.with(key, sexed(stock, part)))
}

fn recruitment(stock: &Stock, root: Node) -> Node {
    let recruitment = &stock.recruitment;
    let (series, adjustments) = (&recruitment.deviations, &recruitment.bias_adjustment);
    let series = [("early", series.early), ("main", series.main), ("late", series.late)];
    let series = series.into_iter().filter_map(|(name, id)| Some((name, parameter(stock, id?))));
    let adjustments = [("mode", &adjustments.mode), ("sampling", &adjustments.sampling)];
    let shape = recruitment.curve.keys().into_iter().zip(&recruitment.shape);
    shape
        .fold(
            root.with_some("ln_r0", recruitment.ln_r0.as_ref().map(|own| varying(stock, own))),
            |root, (key, part)| root.with(key, varying(stock, part)),
        )
        .with("sigma_r", parameter(stock, recruitment.sigma_r))
        .with_some("autocorrelation", recruitment.autocorrelation.map(|id| parameter(stock, id)))
        .with_some("regime", recruitment.regime.as_ref().map(|regime| varying(stock, regime)))
        .with_filled("recruitment", curve_settings(recruitment, &stock.compatibility))
        .with_some("mean_recruitment", recruitment.about_mean.as_ref().map(|own| mean_recruitment(stock, own)))
        .with_filled("recruitment_deviations", series.collect())
        .with("bias_adjustment", Node::from_iter(adjustments.map(|(name, given)| (name, bias_adjustment(given)))))
}

fn curve_settings(recruitment: &Recruitment, compatibility: &Compatibility) -> Node {
    Node::table()
        .unless("curve", recruitment.curve.word(), DEFAULT_CURVE.word())
        .with_years("renewal_years", &recruitment.renewal_years)
        .with_some("biology_year", recruitment.biology_year)
        .with_filled("relative_sd", recruitment.relative_sd.iter().map(|(year, &share)| (year, share.into())).collect())
        .unless("ln_expected_term", compatibility.ln_expected_term, false)
        .unless("initial_on_curve", recruitment.initial_on_curve, false)
        .unless("median_curve", recruitment.median_curve, false)
        .unless("late_penalty_twice", compatibility.late_penalty_twice, false)
        .unless("deviations_from_r0", recruitment.deviations_from_r0, false)
        .unless("sum_penalty", compatibility.sum_penalty, false)
        .with_some("late_mean", recruitment.late_mean.as_ref().map(late_mean))
        .unless("spawner_offset", compatibility.spawner_offset, 0.0)
        .unless("sigma_r_term", compatibility.sigma_r_term, SigmaRTerm::PerDeviation)
}

fn mean_recruitment(stock: &Stock, mean: &MeanRecruitment) -> Node {
    Node::table()
        .with("ln_mean", parameter(stock, mean.ln_mean))
        .with("sd", mean.sd)
        .with("curve_years", &mean.curve_years)
        .with_years("omitted_years", &mean.omitted_years)
        .unless("curve_weight", mean.curve_weight, 1.0)
        .unless("late_like_main", mean.late_like_main, false)
}

fn late_mean(late: &LateMean) -> Node {
    let basis: Node = match &late.basis {
        LateBasis::Curve => "curve".into(),
        LateBasis::Unfished => "unfished".into(),
        LateBasis::Years(years) => years.into(),
    };
    Node::table().with("from", late.from).with("basis", basis).unless("multiplier", late.multiplier, 1.0)
}

fn bias_adjustment(adjustment: &BiasAdjustment) -> Node {
    match adjustment {
        BiasAdjustment::Ramp(ramp) => {
            let rise = Node::table().with("start", ramp.start).with("full_from", ramp.full_from);
            let whole = rise.with("full_to", ramp.full_to).with("end", ramp.end).with("maximum", ramp.maximum);
            Node::table().with("ramp", whole)
        }
        BiasAdjustment::ByYear(shares) => {
            Node::table().with("by_year", Node::from_iter(shares.iter().map(|(year, &share)| (year, share.into()))))
        }
        word => word.clone().into(),
    }
}
