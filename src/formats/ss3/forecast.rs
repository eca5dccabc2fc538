//! `forecast.ss`: reference points and the projection.

use super::data::Data;
use super::tokens::{Read, Tokens};
use crate::stock::{
    Anchor, Calendar, CatchBasis, ControlRule, CurveBiology, FixedAmount, FixedFishing, LateBasis, MAX_PROJECTED_YEARS,
    Origin, ProjectedRate, Projection, Ramp, ReferenceRate, ReferenceSettings, Year, Years,
};

/// In place of a year, the model's first.
const FIRST_YEAR: Year = -999;
/// In place of the first year to average, announces a list of averages.
const LIST_OF_AVERAGES: Year = -12345;

pub(super) struct Forecast {
    pub reference: ReferenceSettings,
    pub projection: Projection,
    /// Whether SS3 itself goes past the history.
    pub projects: bool,
    /// What stands in for the curve after the main deviations, and its multiplier.
    pub late_mean: Option<(LateBasis, f64)>,
    /// Where biology is averaged for the forecast, which is refused if the control file lets it vary.
    pub mortality_averaged: Option<Origin>,
    pub shares_averaged: Option<Origin>,
}

pub(super) fn read(tokens: &mut Tokens, data: &Data, curve_biology: CurveBiology) -> Read<Forecast> {
    let reference = reference_points(tokens, &data.calendar, curve_biology)?;
    let shares_as_forecast = tokens.within("benchmark relative F basis", 1..=2)? == 2;
    let option = tokens.within("forecast option", -1..=5)?;
    let last_year = data.calendar.last_year..=data.calendar.last_year;
    // What SS3 assumes when it is asked for no forecast, and reads no further.
    let projection = Projection {
        years: 1,
        limit_rate: limit_rate(option),
        rate: matches!(option, -1 | 0 | 4).then_some(ProjectedRate::Recent),
        selectivity_years: Some(last_year.clone()),
        relative_f_years: last_year,
        control_rule: None,
        catch_basis: CatchBasis::ActualRecruitment,
        secant_passes: 1,
        fixed: Vec::new(),
    };
    tokens.note_if(
        projection.limit_rate == ReferenceRate::Spr40,
        "the forecast is at no reference rate, so the OFL is the catch at an SPR of 40%",
    );
    let mut forecast = Forecast {
        reference,
        projection,
        projects: option >= 0,
        late_mean: None,
        mortality_averaged: None,
        shares_averaged: None,
    };
    if option > 0 {
        settings(tokens, data, option, &mut forecast)?;
    }
    if shares_as_forecast {
        forecast.reference.relative_f_years = forecast.projection.relative_f_years.clone();
    }
    Ok(forecast)
}

fn settings(tokens: &mut Tokens, data: &Data, option: i32, forecast: &mut Forecast) -> Read<()> {
    forecast.projection.years = tokens.count("number of forecast years", 1..=MAX_PROJECTED_YEARS)?;
    let level = tokens.number("forecast F scalar")?;
    tokens.mark("projection.rate");
    let recruitment_years = averages(tokens, &data.calendar, forecast)?;
    let projection = &mut forecast.projection;
    if option == 5 {
        projection.rate = Some(ProjectedRate::Given(level));
    }
    projection.control_rule = control_rule(tokens)?;
    let Loops { catch_basis, secant_passes, only_limit } = loops(tokens, &data.calendar)?;
    (projection.catch_basis, projection.secant_passes) = (catch_basis, secant_passes);
    forecast.late_mean = late_mean(tokens, recruitment_years)?;
    let anchor = anchor(tokens)?;
    if let Some(rule) = projection.control_rule.as_mut().filter(|rule| rule.anchor != Anchor::Msy) {
        rule.anchor = anchor;
    }
    catch_adjustments(tokens)?;
    projection.fixed = fixed_fishing(tokens, data, projection.years)?;
    if let Some(origin) = only_limit.filter(|_| projection.control_rule.is_some() || !projection.fixed.is_empty()) {
        tokens.findings.refuse(&origin, "one forecast loop, which skips the control rule and fixed catches, is");
    }
    tokens.end()
}

fn reference_points(tokens: &mut Tokens, calendar: &Calendar, curve_biology: CurveBiology) -> Read<ReferenceSettings> {
    // A forecast at a reference rate turns benchmarks on, so 0 is as good as 1.
    let benchmarks = tokens.within("benchmarks", 0..=3)?;
    tokens.refuse_if(benchmarks == 2, "the F0.1 benchmark is");
    let msy = tokens.within("MSY option", 0..=5)?;
    tokens.stop_if(msy == 5, "maximum economic yield is")?;
    tokens.refuse_if(msy == 4, "the last year's F in place of FMSY is");
    let msy_proxy = [(1, ReferenceRate::Spr), (3, ReferenceRate::BiomassTarget)]
        .into_iter()
        .find(|&(option, _)| option == msy)
        .map(|(_, rate)| rate);
    let spr_target = tokens.number("SPR target")?;
    tokens.mark("reference_points.spr_target");
    let biomass_target = tokens.number("biomass target")?;
    tokens.mark("reference_points.biomass_target");
    if benchmarks == 3 {
        tokens.skip(1, "biomass limit")?;
        tokens.note(&tokens.here(), "the benchmark at the biomass limit is not computed");
    }
    let mut span = |name: &str, key: &str| {
        let years = span(tokens, calendar, name)?;
        tokens.mark(format!("reference_points.{key}"));
        Read::Ok(years)
    };
    let biology_years = span("benchmark biology years", "biology_years")?;
    let selectivity_years = span("benchmark selectivity years", "selectivity_years")?;
    let relative_f_years = span("benchmark relative F years", "relative_f_years")?;
    span("benchmark recruitment distribution years", "curve_years")?;
    let curve_years = span("benchmark stock-recruit years", "curve_years")?;
    Ok(ReferenceSettings {
        spr_target,
        biomass_target,
        biology_years,
        selectivity_years,
        relative_f_years,
        curve_years,
        curve_biology,
        msy_proxy,
    })
}

/// A year of 0 or less counts back from the last, and one outside the history moves to its nearer end.
fn resolve(year: Year, calendar: &Calendar) -> Year {
    let year = match year {
        FIRST_YEAR => calendar.first_year,
        ..=0 => calendar.last_year + year,
        _ => year,
    };
    year.clamp(calendar.first_year, calendar.last_year)
}

fn span(tokens: &mut Tokens, calendar: &Calendar, name: &str) -> Read<Years> {
    Ok(resolve(tokens.year(name)?, calendar)..=resolve(tokens.year(name)?, calendar))
}

fn limit_rate(option: i32) -> ReferenceRate {
    match option {
        1 => ReferenceRate::Spr,
        2 => ReferenceRate::Msy,
        3 => ReferenceRate::BiomassTarget,
        _ => ReferenceRate::Spr40,
    }
}

/// Returns the years of mean recruitment.
fn averages(tokens: &mut Tokens, calendar: &Calendar, forecast: &mut Forecast) -> Read<Years> {
    let first = tokens.year("forecast selectivity years")?;
    if first == LIST_OF_AVERAGES {
        return listed_averages(tokens, calendar, forecast);
    }
    let selectivity = resolve(first, calendar)..=resolve(tokens.year("forecast selectivity years")?, calendar);
    tokens.mark("projection.selectivity_years");
    forecast.projection.relative_f_years = span(tokens, calendar, "forecast relative F years")?;
    tokens.mark("projection.relative_f_years");
    let recruitment = span(tokens, calendar, "forecast recruitment years")?;
    tokens.mark("recruitment.late_mean");
    forecast.projection.selectivity_years =
        (tokens.integer("forecast selectivity option")? == 0).then_some(selectivity);
    Ok(recruitment)
}

fn listed_averages(tokens: &mut Tokens, calendar: &Calendar, forecast: &mut Forecast) -> Read<Years> {
    let list = tokens.here();
    let (mut recruitment, mut relative_f) = (calendar.last_year..=calendar.last_year, None);
    forecast.projection.selectivity_years = None;
    while let Some(factor) = tokens.row("forecast factor", 4)? {
        tokens.require((1..=12).contains(&factor), "a value from 1 to 12")?;
        let averaged = tokens.flag("forecast averaging method")?;
        let origin = tokens.here();
        let first = resolve(tokens.year("first year to average")?, calendar);
        let last = tokens.year("last year to average")?;
        let years = first..=if last == FIRST_YEAR { calendar.last_year } else { resolve(last, calendar).max(first) };
        match factor {
            1 => forecast.mortality_averaged = averaged.then_some(origin),
            4 => forecast.shares_averaged = averaged.then_some(origin),
            10 => forecast.projection.selectivity_years = averaged.then_some(years),
            11 => relative_f = averaged.then_some(years),
            12 => recruitment = years,
            // The others average what is constant here, or what SS3 does not average yet.
            _ => {}
        }
    }
    match relative_f {
        Some(years) => forecast.projection.relative_f_years = years,
        None => tokens.findings.refuse(&list, "a forecast with no years for relative F is"),
    }
    Ok(recruitment)
}

fn late_mean(tokens: &mut Tokens, years: Years) -> Read<Option<(LateBasis, f64)>> {
    let option = tokens.integer("forecast recruitment option")?;
    tokens.require(option <= 4, "a value up to 4")?;
    let multiplier = tokens.number("forecast recruitment multiplier")?;
    tokens.mark("recruitment.late_mean.multiplier");
    Ok(match option {
        1 if multiplier != 1.0 => Some((LateBasis::Curve, multiplier)),
        2 => Some((LateBasis::Unfished, multiplier)),
        3 => Some((LateBasis::Years(years), 1.0)),
        4 => Some((LateBasis::Years(years), multiplier)),
        _ => None,
    })
}

fn control_rule(tokens: &mut Tokens) -> Read<Option<ControlRule>> {
    let method = tokens.within("control rule method", 0..=4)?;
    tokens.refuse_if(method > 2, "a control rule whose buffer applies to catch (method 3 or 4) is");
    let upper = tokens.number("control rule upper level")?;
    tokens.mark("projection.control_rule.upper");
    let lower = tokens.number("control rule lower level")?;
    tokens.mark("projection.control_rule.lower");
    tokens.refuse_if(lower < 0.0, "a protection level in the control rule is");
    tokens.skip(usize::from(lower < 0.0), "control rule protection level")?;
    let buffer = tokens.number("control rule buffer")?;
    tokens.refuse_if(buffer < 0.0, "a buffer that changes by year is");
    if buffer < 0.0 {
        tokens.skip_list("buffer by year", 2)?;
    }
    tokens.note_if(method == 0 && buffer != 1.0, "the buffer has no effect without a control rule");
    // A negative upper level stands for BMSY.
    let (upper, anchor) = if upper < 0.0 { (1.0, Anchor::Msy) } else { (upper, Anchor::Unfished) };
    let ramp = if method == 1 { Ramp::Catch } else { Ramp::Rate };
    Ok((method > 0).then_some(ControlRule { ramp, upper, lower, buffer, anchor }))
}

struct Loops {
    catch_basis: CatchBasis,
    secant_passes: usize,
    /// The place where the forecast is cut to the loop at the limit rate, if it is.
    only_limit: Option<Origin>,
}

fn loops(tokens: &mut Tokens, calendar: &Calendar) -> Read<Loops> {
    let loops = tokens.within("number of forecast loops", 1..=3)?;
    let only_limit = (loops == 1).then(|| tokens.here());
    let first_random = tokens.integer("first loop with recruitment deviations")?;
    tokens.refuse_if(first_random > loops, "a forecast in which no loop has recruitment deviations is");
    // SS3 sets deviations aside in the early loops only if spawning opens its season.
    let expected = first_random == 3 && calendar.moment(calendar.spawning_month).elapsed < 1e-4;
    let catch_basis = if expected { CatchBasis::ExpectedRecruitment } else { CatchBasis::ActualRecruitment };
    Ok(Loops { catch_basis, secant_passes: loops as usize - 1, only_limit })
}

fn anchor(tokens: &mut Tokens) -> Read<Anchor> {
    match tokens.integer("control rule anchor")? {
        1 => Ok(Anchor::Virgin),
        ..=0 | 2 => Ok(Anchor::Unfished),
        3 => Ok(Anchor::Msy),
        _ => Err(tokens.invalid("1, 2 or 3")),
    }
}

fn catch_adjustments(tokens: &mut Tokens) -> Read<()> {
    tokens.skip(1, "first year of caps and allocations")?;
    let error = tokens.number("implementation error")?;
    tokens.refuse_if(error > 0.0, "implementation error is");
    let rebuilder = tokens.integer("rebuilder output")?;
    tokens.note_if(rebuilder != 0, "no file is written for the rebuilding analysis");
    tokens.skip(2, "rebuilder years")?;
    let shares = tokens.within("forecast relative F basis", 1..=2)?;
    tokens.refuse_if(shares == 2, "relative F given by fleet and season is");
    let basis = tokens.within("forecast catch basis", 2..=6)?;
    tokens.refuse_if(basis > 3, "a forecast that holds catch in numbers is");
    if shares == 2 {
        tokens.skip_list("relative F", 3)?;
    }
    let mut groups = 0;
    for (name, what) in [
        ("fleet catch cap", "catch caps are"),
        ("area catch cap", "catch caps are"),
        ("allocation group", "allocation groups are"),
    ] {
        groups = 0;
        while tokens.row(name, 2)?.is_some() {
            let value = tokens.number(name)?;
            tokens.refuse_if(value > 0.0, what);
            groups = groups.max(value as u16);
        }
    }
    if groups > 0 { tokens.skip_list("allocation", usize::from(groups) + 1) } else { Ok(()) }
}

/// Whether a basis is fishing mortality. With no discards, dead catch (2) and retained catch (3) are the same.
fn is_rate(tokens: &Tokens, basis: i32) -> Read<bool> {
    tokens.require(matches!(basis, 2 | 3 | 99), "2 or 3 for catch, or 99 for F")?;
    Ok(basis == 99)
}

fn fixed_fishing(tokens: &mut Tokens, data: &Data, years: usize) -> Read<Vec<FixedFishing>> {
    let basis = tokens.integer("basis of the fixed catches")?;
    let shared_basis = (basis != -1).then(|| is_rate(tokens, basis));
    let projected = data.calendar.last_year + 1..=data.calendar.last_year + years as Year;
    let (mut fixed, mut left_out) = (Vec::new(), Vec::new());
    while let Some(year) = tokens.row("year of a fixed catch", if shared_basis.is_some() { 4 } else { 5 })? {
        let origin = tokens.this_line();
        let season = tokens.count("season of a fixed catch", 1..=data.calendar.seasons())? - 1;
        let fleet = tokens.count("fleet of a fixed catch", 1..=data.fleets.len())? - 1;
        let value = tokens.number("fixed catch")?;
        let rate = match &shared_basis {
            Some(rate) => rate.clone()?,
            None => tokens.integer("basis of a fixed catch").and_then(|basis| is_rate(tokens, basis))?,
        };
        if projected.contains(&year) && data.fleets[fleet].catches.is_some() && value > -1.0 {
            let amount = if rate { FixedAmount::Rate(value) } else { FixedAmount::Catch(value) };
            fixed.push(FixedFishing { year, season, fleet, amount, origin });
        } else {
            left_out.push(origin);
        }
    }
    tokens.note_rows(&left_out, "fixed catches of -1, of a survey, or outside the forecast years");
    Ok(fixed)
}
