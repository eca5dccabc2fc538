//! The sections that hold no parameters.

use super::removals::rate_penalty;
use crate::formats::native::tree::{NONE, Node};
use crate::formats::native::vocabulary::{DEFAULT_OBJECTIVE, default_fishing};
use crate::stock::{
    Anchor, Calendar, CatchBasis, ControlRule, CurveBiology, Fishing, FishingEquation, MAX_PROJECTED_YEARS,
    MAX_SEASONS, Management, ObjectiveSettings, PenaltyWeights, Problem, ProjectedRate, Projection, Ramp,
    ReferenceRate, ReferenceSettings, Rule, SardineConstants, Year, Years,
};

const DEFAULT_TARGET: f64 = 0.4;

/// Fleets' shares of fishing are noisy from year to year, so by default they are averaged over this many.
const RELATIVE_F_YEARS: Year = 5;

const MAX_SUBSEASONS: i32 = 1000;

fn last_years(calendar: &Calendar, count: Year) -> Years {
    calendar.first_year.max(calendar.last_year - count + 1)..=calendar.last_year
}

fn season_months(node: &Node) -> Result<Vec<f64>, Problem> {
    let months = node.numbers()?;
    if months.len() > MAX_SEASONS { Err(node.wrong(&format!("at most {MAX_SEASONS} seasons"))) } else { Ok(months) }
}

pub(super) fn calendar(node: &Node) -> Result<Calendar, Problem> {
    let times = ["first_year", "last_year", "season_months", "spawning_month", "settlement_month"];
    node.keys(
        &[&times[..], &["settlement_age", "subseasons", "sexes", "plus_age", "summary_age", "plus_group"]].concat(),
    )?;
    Ok(Calendar {
        first_year: node.required("first_year")?.year()?,
        last_year: node.required("last_year")?.year()?,
        season_months: node.or("season_months", season_months, vec![12.0])?,
        spawning_month: node.or("spawning_month", Node::number, 1.0)?,
        settlement_month: node.or("settlement_month", Node::number, 1.0)?,
        settlement_age: node.or("settlement_age", |age| age.whole(0, 1), 0)? as usize,
        subseasons: node.maybe("subseasons", |count| Ok(count.whole(1, MAX_SUBSEASONS)? as usize))?,
        sexes: node.or("sexes", |count| count.whole(1, 2), 1)? as usize,
        plus_age: node.required("plus_age")?.age()?,
        summary_age: node.or("summary_age", Node::age, 1)?,
    })
}

pub(super) fn fishing(node: &Node, calendar: &Calendar) -> Result<Fishing, Problem> {
    node.keys(&[
        "equation",
        "max_rate",
        "refinements",
        "measure",
        "relative_to",
        "ages",
        "ballpark",
        "penalty",
        "pull",
    ])?;
    let default = default_fishing(calendar, node.or("equation", Node::word, FishingEquation::Continuous)?);
    let ballpark =
        |node: &Node| Ok((node.keys(&["year", "rate"])?.required("year")?.year()?, node.required("rate")?.number()?));
    Ok(Fishing {
        equation: default.equation,
        max_rate: node.or("max_rate", Node::number, default.max_rate)?,
        refinements: node.or("refinements", Node::count, default.refinements)?,
        measure: node.or("measure", Node::word, default.measure)?,
        relative_to: node.maybe("relative_to", Node::word)?,
        ages: node.or("ages", Node::ages, default.ages)?,
        ballpark: node.maybe("ballpark", ballpark)?,
        penalty: node.maybe("penalty", rate_penalty)?,
        pull: node.or("pull", Node::weight, default.pull)?,
    })
}

pub(super) fn objective(node: &Node) -> Result<ObjectiveSettings, Problem> {
    let forms = ["lognormal_form", "prior_form", "series_tilt", "constants"];
    node.keys(&[&forms[..], &["soft_bounds", "priors_on_fixed", "log_sd_terms", "index_offset", "weights"]].concat())?;
    let (default, weights) = (DEFAULT_OBJECTIVE, node.section("weights"));
    weights.keys(&default.weights.by_key().map(|(key, _)| key))?;
    let constants = node.section("constants");
    let constants = constants.named()?.iter().map(|(name, value)| Ok((name.clone(), value.number()?)));
    Ok(ObjectiveSettings {
        constants: constants.collect::<Result<_, Problem>>()?,
        lognormal_form: node.or("lognormal_form", Node::word, default.lognormal_form)?,
        prior_form: node.or("prior_form", Node::word, default.prior_form)?,
        soft_bounds: node.or("soft_bounds", Node::flag, default.soft_bounds)?,
        series_tilt: node.or("series_tilt", Node::flag, default.series_tilt)?,
        priors_on_fixed: node.or("priors_on_fixed", Node::flag, default.priors_on_fixed)?,
        log_sd_terms: node.or("log_sd_terms", Node::flag, default.log_sd_terms)?,
        index_offset: node.or("index_offset", Node::number, default.index_offset)?,
        weights: PenaltyWeights {
            recruitment: weights.or("recruitment", Node::weight, default.weights.recruitment)?,
            late_recruitment: weights.or("late_recruitment", Node::weight, default.weights.late_recruitment)?,
            initial_regime: weights.or("initial_regime", Node::weight, default.weights.initial_regime)?,
            priors: weights.or("priors", Node::weight, default.weights.priors)?,
            deviations: weights.or("deviations", Node::weight, default.weights.deviations)?,
            ballpark: weights.or("ballpark", Node::weight, default.weights.ballpark)?,
            crash: weights.or("crash", Node::weight, default.weights.crash)?,
        },
    })
}

pub(super) fn reference(node: &Node, calendar: &Calendar) -> Result<ReferenceSettings, Problem> {
    let years = ["biology_years", "selectivity_years", "relative_f_years", "curve_years"];
    node.keys(&[&years[..], &["spr_target", "biomass_target", "curve_biology", "msy_proxy"]].concat())?;
    Ok(ReferenceSettings {
        spr_target: node.or("spr_target", Node::number, DEFAULT_TARGET)?,
        biomass_target: node.or("biomass_target", Node::number, DEFAULT_TARGET)?,
        biology_years: node.or("biology_years", Node::years, last_years(calendar, 1))?,
        selectivity_years: node.or("selectivity_years", Node::years, last_years(calendar, 1))?,
        relative_f_years: node.or("relative_f_years", Node::years, last_years(calendar, RELATIVE_F_YEARS))?,
        curve_years: node.or("curve_years", Node::years, last_years(calendar, 1))?,
        msy_proxy: node.maybe("msy_proxy", Node::word)?,
        curve_biology: node.or("curve_biology", Node::word, CurveBiology::FirstYear)?,
    })
}

/// With its fixed catches still empty.
pub(super) fn projection(node: &Node, calendar: &Calendar) -> Result<Projection, Problem> {
    node.keys(&[
        "years",
        "limit_rate",
        "rate",
        "selectivity_years",
        "relative_f_years",
        "control_rule",
        "catch_basis",
        "secant_passes",
    ])?;
    Ok(Projection {
        years: node.or("years", |years| years.whole(1, MAX_PROJECTED_YEARS as i32), 1)? as usize,
        limit_rate: node.or("limit_rate", Node::word, ReferenceRate::Spr)?,
        rate: node.maybe("rate", projected_rate)?,
        selectivity_years: node.or(
            "selectivity_years",
            |years| (!years.is_word(NONE)).then(|| years.years()).transpose(),
            Some(last_years(calendar, 1)),
        )?,
        relative_f_years: node.or("relative_f_years", Node::years, last_years(calendar, RELATIVE_F_YEARS))?,
        control_rule: node.maybe("control_rule", control_rule)?,
        secant_passes: node.or("secant_passes", |node| Ok(node.whole(0, 2)? as usize), 0)?,
        catch_basis: node.or("catch_basis", Node::word, CatchBasis::ActualRecruitment)?,
        fixed: Vec::new(),
    })
}

fn projected_rate(node: &Node) -> Result<ProjectedRate, Problem> {
    if node.is_word("recent") {
        return Ok(ProjectedRate::Recent);
    }
    node.number().map(ProjectedRate::Given).map_err(|_| node.wrong("a number or \"recent\""))
}

fn control_rule(node: &Node) -> Result<ControlRule, Problem> {
    node.keys(&["ramp", "upper", "lower", "buffer", "anchor"])?;
    Ok(ControlRule {
        ramp: node.or("ramp", Node::word, Ramp::Catch)?,
        upper: node.required("upper")?.number()?,
        lower: node.required("lower")?.number()?,
        buffer: node.or("buffer", Node::number, 1.0)?,
        anchor: node.or("anchor", Node::word, Anchor::Virgin)?,
    })
}

pub(super) fn management(node: &Node, notes: &mut Vec<String>) -> Result<Management, Problem> {
    let sardine = ["emsy", "sst", "distribution", "max_emsy", "cutoff", "min_fraction", "max_fraction", "max_catch"];
    node.keys(&[&["rule", "category", "pstar"][..], &sardine].concat())?;
    let rule = node.maybe("rule", Node::word)?;
    let idle = sardine.iter().filter_map(|name| node.optional(name)).filter(|_| rule != Some(Rule::Sardine));
    notes.extend(idle.map(|key| key.note("has no effect unless the rule is \"sardine\"")));
    let default = SardineConstants::default();
    Ok(Management {
        rule,
        category: node.maybe("category", |category| category.whole(1, 3))?.map(|category| category as u8),
        pstar: node.maybe("pstar", Node::number)?,
        emsy: node.maybe("emsy", Node::number)?,
        sst: node.maybe("sst", Node::number)?,
        sardine: SardineConstants {
            distribution: node.or("distribution", Node::number, default.distribution)?,
            max_emsy: node.or("max_emsy", Node::number, default.max_emsy)?,
            cutoff: node.or("cutoff", Node::number, default.cutoff)?,
            min_fraction: node.or("min_fraction", Node::number, default.min_fraction)?,
            max_fraction: node.or("max_fraction", Node::number, default.max_fraction)?,
            max_catch: node.or("max_catch", Node::number, default.max_catch)?,
        },
    })
}
