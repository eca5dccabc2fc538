//! `forecast.ss`: reference points and the projection.

use super::data::Data;
use super::tokens::{Read, Tokens, unsupported};
use crate::stock::{
    Anchor, Calendar, CatchBasis, ControlRule, CurveBiology, FixedAmount, FixedFishing, MAX_PROJECTED_YEARS, Origin,
    Projection, Ramp, ReferenceRate, ReferenceSettings, Year, Years,
};

/// In place of a year, the model's first.
const FIRST_YEAR: Year = -999;
/// In place of the first year to average, announces a list of averages.
const LIST_OF_AVERAGES: Year = -12345;

pub(super) struct Forecast {
    pub reference: ReferenceSettings,
    pub projection: Projection,
    pub if_varying: IfVarying,
}

/// Settings that matter, and are refused, only if the control file lets something vary in time.
#[derive(Default)]
pub(super) struct IfVarying {
    pub selectivity_not_averaged: Option<Origin>,
    pub mortality_averaged: Option<Origin>,
}

struct Averages {
    selectivity: Years,
    relative_f: Years,
    if_varying: IfVarying,
}

pub(super) fn read(tokens: &mut Tokens, data: &Data, curve_biology: CurveBiology) -> Read<Forecast> {
    let mut reference = reference_points(tokens, &data.calendar, curve_biology)?;
    let shares_as_forecast = tokens.within("benchmark relative F basis", 1..=2)? == 2;
    let limit_rate = limit_rate(tokens)?;
    let years = tokens.count("number of forecast years", 1..=MAX_PROJECTED_YEARS)?;
    tokens.skip(1, "forecast F scalar")?;
    let averages = averages(tokens, &data.calendar)?;
    if shares_as_forecast {
        reference.relative_f_years = averages.relative_f.clone();
    }
    let mut control_rule = control_rule(tokens)?;
    let Loops { catch_basis, secant_passes, only_limit } = loops(tokens, &data.calendar)?;
    let anchor = anchor(tokens)?;
    if let Some(rule) = control_rule.as_mut().filter(|rule| rule.anchor != Anchor::Msy) {
        rule.anchor = anchor;
    }
    catch_adjustments(tokens)?;
    let fixed = fixed_fishing(tokens, data, years)?;
    if let Some(origin) = only_limit.filter(|_| control_rule.is_some() || !fixed.is_empty()) {
        return Err(unsupported(&origin, "one forecast loop, which skips the control rule and fixed catches, is"));
    }
    tokens.end()?;
    let Averages { selectivity: selectivity_years, relative_f: relative_f_years, if_varying } = averages;
    let projection = Projection {
        years,
        limit_rate,
        selectivity_years,
        relative_f_years,
        control_rule,
        catch_basis,
        secant_passes,
        fixed,
    };
    Ok(Forecast { reference, projection, if_varying })
}

fn reference_points(tokens: &mut Tokens, calendar: &Calendar, curve_biology: CurveBiology) -> Read<ReferenceSettings> {
    // A forecast at a reference rate turns benchmarks on, so 0 is as good as 1.
    let benchmarks = tokens.within("benchmarks", 0..=3)?;
    tokens.refuse_if(benchmarks == 2, "the F0.1 benchmark is")?;
    let msy = tokens.integer("MSY option")?;
    tokens.refuse_if(msy != 2, "an MSY option other than 2 (search for FMSY) is")?;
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
    tokens.skip(4, "benchmark recruitment years")?;
    Ok(ReferenceSettings {
        spr_target,
        biomass_target,
        biology_years,
        selectivity_years,
        relative_f_years,
        curve_biology,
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

fn limit_rate(tokens: &mut Tokens) -> Read<ReferenceRate> {
    match tokens.within("forecast option", -1..=5)? {
        1 => Ok(ReferenceRate::Spr),
        2 => Ok(ReferenceRate::Msy),
        3 => Ok(ReferenceRate::BiomassTarget),
        4 => Err(tokens.refusal("a forecast at recent F is")),
        5 => Err(tokens.refusal("a forecast at a given F is")),
        _ => Err(tokens.refusal("a model without a forecast is")),
    }
}

fn averages(tokens: &mut Tokens, calendar: &Calendar) -> Read<Averages> {
    let first = tokens.year("forecast selectivity years")?;
    if first == LIST_OF_AVERAGES {
        return listed_averages(tokens, calendar);
    }
    let selectivity = resolve(first, calendar)..=resolve(tokens.year("forecast selectivity years")?, calendar);
    tokens.mark("projection.selectivity_years");
    let relative_f = span(tokens, calendar, "forecast relative F years")?;
    tokens.mark("projection.relative_f_years");
    tokens.skip(2, "forecast recruitment years")?;
    let selectivity_not_averaged = (tokens.integer("forecast selectivity option")? != 0).then(|| tokens.here());
    Ok(Averages {
        selectivity,
        relative_f,
        if_varying: IfVarying { selectivity_not_averaged, mortality_averaged: None },
    })
}

fn listed_averages(tokens: &mut Tokens, calendar: &Calendar) -> Read<Averages> {
    let list = tokens.here();
    let mut if_varying = IfVarying { selectivity_not_averaged: Some(list.clone()), mortality_averaged: None };
    let (mut selectivity, mut relative_f) = (calendar.last_year..=calendar.last_year, None);
    while let Some(factor) = tokens.row("forecast factor", 4)? {
        tokens.require((1..=12).contains(&factor), "a value from 1 to 12")?;
        let averaged = tokens.flag("forecast averaging method")?;
        let origin = tokens.here();
        let first = resolve(tokens.year("first year to average")?, calendar);
        let last = tokens.year("last year to average")?;
        let years = first..=if last == FIRST_YEAR { calendar.last_year } else { resolve(last, calendar).max(first) };
        match factor {
            1 => if_varying.mortality_averaged = averaged.then_some(origin),
            10 => (selectivity, if_varying.selectivity_not_averaged) = (years, (!averaged).then_some(origin)),
            11 => relative_f = averaged.then_some(years),
            // The others average what is constant here, or what SS3 does not average yet.
            _ => {}
        }
    }
    let relative_f = relative_f.ok_or_else(|| unsupported(&list, "a forecast with no years for relative F is"))?;
    Ok(Averages { selectivity, relative_f, if_varying })
}

fn control_rule(tokens: &mut Tokens) -> Read<Option<ControlRule>> {
    let method = tokens.within("control rule method", 0..=4)?;
    tokens.refuse_if(method > 2, "a control rule whose buffer applies to catch (method 3 or 4) is")?;
    let upper = tokens.number("control rule upper level")?;
    tokens.mark("projection.control_rule.upper");
    let lower = tokens.number("control rule lower level")?;
    tokens.mark("projection.control_rule.lower");
    tokens.refuse_if(lower < 0.0, "a protection level in the control rule is")?;
    let buffer = tokens.number("control rule buffer")?;
    tokens.refuse_if(buffer < 0.0, "a buffer that changes by year is")?;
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
    tokens.refuse_if(first_random > loops, "a forecast in which no loop has recruitment deviations is")?;
    let recruitment = tokens.integer("forecast recruitment option")?;
    tokens.refuse_if(recruitment > 1, "forecast recruitment that does not follow the stock-recruit curve is")?;
    let multiplier = tokens.number("forecast recruitment multiplier")?;
    tokens.refuse_if(recruitment == 1 && multiplier != 1.0, "a multiplier on forecast recruitment is")?;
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
    tokens.refuse_if(error > 0.0, "implementation error is")?;
    let rebuilder = tokens.integer("rebuilder output")?;
    tokens.note_if(rebuilder != 0, "no file is written for the rebuilding analysis");
    tokens.skip(2, "rebuilder years")?;
    let shares = tokens.within("forecast relative F basis", 1..=2)?;
    tokens.refuse_if(shares == 2, "relative F given by fleet and season is")?;
    let basis = tokens.within("forecast catch basis", 2..=6)?;
    tokens.refuse_if(basis > 3, "a forecast that holds catch in numbers is")?;
    for (name, what) in [
        ("fleet catch cap", "catch caps are"),
        ("area catch cap", "catch caps are"),
        ("allocation group", "allocation groups are"),
    ] {
        while tokens.row(name, 2)?.is_some() {
            let value = tokens.number(name)?;
            tokens.refuse_if(value > 0.0, what)?;
        }
    }
    Ok(())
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
