//! `forecast.ss`: reference points and the projection.

use super::data::Data;
use super::forecast_catches::{control_rule, fixed_fishing, shares_and_limits};
use super::tokens::{Read, Tokens};
use crate::stock::{
    Anchor, Calendar, CatchBasis, CatchLimits, CurveBiology, LateBasis, MAX_PROJECTED_YEARS, Origin, ProjectedRate,
    Projection, ReferenceRate, ReferenceSettings, RelativeF, Year, Years,
};

/// In place of a year, the model's first.
const FIRST_YEAR: Year = -999;
/// In place of the first year to average, announces a list of averages.
const LIST_OF_AVERAGES: Year = -12345;
/// The key under which the place of the benchmarks' stock-recruit years is kept.
pub(super) const CURVE_YEARS: &str = "reference_points.curve_years";

pub(super) struct Forecast {
    pub reference: ReferenceSettings,
    pub projection: Projection,
    /// Whether SS3 itself goes past the history.
    pub projects: bool,
    /// What stands in for the curve after the main deviations, and its multiplier.
    pub late_mean: Option<(LateBasis, f64)>,
    /// Where the female fraction is averaged for the forecast, which is refused if the control file lets it vary.
    pub shares_averaged: Option<Origin>,
    /// The SD of implementation error, if it has any.
    pub catch_error: Option<(f64, Origin)>,
    /// The rate that SS3 reports in the place of its biomass target.
    pub target: ReferenceRate,
}

pub(super) fn read(tokens: &mut Tokens, data: &Data, curve_biology: CurveBiology) -> Read<Forecast> {
    let (reference, target) = reference_points(tokens, &data.calendar, curve_biology)?;
    let shares_as_forecast = tokens.within("benchmark relative F basis", 1..=2)? == 2;
    let option = tokens.within("forecast option", -1..=5)?;
    // What SS3 assumes when it is asked for no forecast, and reads no further.
    let projection = Projection {
        limit_rate: rate_of(option, target).unwrap_or(ReferenceRate::Spr40),
        rate: matches!(option, -1 | 0 | 4).then_some(ProjectedRate::Recent),
        secant_passes: 1,
        selectivity_years: None,
        ..Projection::after(data.calendar.last_year)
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
        catch_error: None,
        target,
        shares_averaged: None,
    };
    if option > 0 {
        settings(tokens, data, option, &mut forecast)?;
    }
    if shares_as_forecast {
        forecast.reference.relative_f_years = forecast.projection.relative_f_years.clone();
        forecast.reference.relative_f = forecast.projection.relative_f.clone();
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
    projection.control_rule =
        control_rule(tokens, &(data.calendar.last_year + 1..=data.calendar.last_year + projection.years as Year))?;
    let Loops { catch_basis, secant_passes, only_limit } = loops(tokens, &data.calendar)?;
    (projection.catch_basis, projection.secant_passes) = (catch_basis, secant_passes);
    forecast.late_mean = late_mean(tokens, recruitment_years)?;
    let anchor = anchor(tokens)?;
    if let Some(rule) = projection.control_rule.as_mut().filter(|rule| rule.anchor != Anchor::Msy) {
        rule.anchor = anchor;
    }
    projection.limits.from = tokens.year("first year of caps and allocations")?;
    let (error, origin) = (tokens.number("implementation error")?, tokens.here());
    tokens.require(error <= 0.0 || error.powi(2).is_normal(), "an SD such as 0.1, or 0 for no error")?;
    forecast.catch_error = (error > 0.0).then_some((error, origin));
    let rebuilder = tokens.integer("rebuilder output")?;
    tokens.note_if(rebuilder != 0, "no file is written for the rebuilding analysis");
    tokens.skip(2, "rebuilder years")?;
    shares_and_limits(tokens, data, projection)?;
    projection.fixed = fixed_fishing(tokens, data, projection.years)?;
    let first = data.calendar.last_year + 1;
    if !projection.limits.apply_in(first + projection.years as Year - 1) {
        projection.limits = CatchLimits { units: projection.limits.units, ..CatchLimits::none(first) };
    }
    if let Some(origin) = only_limit.filter(|_| {
        projection.control_rule.is_some() || !projection.fixed.is_empty() || projection.limits.apply_in(Year::MAX)
    }) {
        tokens.warn(
            &origin,
            "with one forecast loop, the control rule, caps, allocation and fixed catches have no effect",
        );
        (projection.control_rule, projection.fixed, projection.limits) = (None, Vec::new(), CatchLimits::none(first));
    }
    tokens.end()
}

/// With the rate that stands in the place of the biomass target.
fn reference_points(
    tokens: &mut Tokens,
    calendar: &Calendar,
    curve_biology: CurveBiology,
) -> Read<(ReferenceSettings, ReferenceRate)> {
    // A forecast at a reference rate turns benchmarks on, so 0 is as good as 1.
    let benchmarks = tokens.within("benchmarks", 0..=3)?;
    let target = if benchmarks == 2 { ReferenceRate::F01 } else { ReferenceRate::BiomassTarget };
    tokens.note_if(benchmarks == 2, "SS3's search for F0.1 stops short, so its own may differ by about 0.3%");
    let msy = tokens.within("MSY option", 0..=5)?;
    tokens.stop_if(msy == 5, "maximum economic yield is")?;
    tokens.refuse_if(msy == 4, "the last year's F in place of FMSY is");
    // With benchmarks on, SS3 takes no request for MSY as one for the SPR target in its place.
    let msy = if benchmarks > 0 { msy.max(1) } else { msy };
    let msy_proxy = rate_of(msy, target).filter(|&rate| rate != ReferenceRate::Msy);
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
    tokens.skip(2, "benchmark recruitment distribution years")?;
    // SS3 takes the last year's curve, whichever years are asked for.
    tokens.skip(2, "benchmark stock-recruit years")?;
    tokens.mark(CURVE_YEARS);
    let settings = ReferenceSettings {
        fishable_in_population_weight: false,
        spr_target,
        biomass_target,
        biology_years,
        selectivity_years,
        relative_f_years,
        curve_years: calendar.last_year..=calendar.last_year,
        curve_biology,
        msy_proxy,
        relative_f: RelativeF::new(),
    };
    Ok((settings, target))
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

/// The options for MSY and for the forecast number the rates alike.
fn rate_of(option: i32, target: ReferenceRate) -> Option<ReferenceRate> {
    [ReferenceRate::Spr, ReferenceRate::Msy, target].get(usize::try_from(option - 1).ok()?).copied()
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
    let mut recruitment = calendar.last_year..=calendar.last_year;
    forecast.projection.selectivity_years = None;
    while let Some(factor) = tokens.row("forecast factor", 4)? {
        tokens.require((1..=12).contains(&factor), "a value from 1 to 12")?;
        let averaged = tokens.flag("forecast averaging method")?;
        let origin = tokens.here();
        let first = resolve(tokens.year("first year to average")?, calendar);
        let last = tokens.year("last year to average")?;
        let years = first..=if last == FIRST_YEAR { calendar.last_year } else { resolve(last, calendar).max(first) };
        match factor {
            1 => forecast.projection.mortality_years = averaged.then_some(years),
            4 => forecast.shares_averaged = averaged.then_some(origin),
            10 => forecast.projection.selectivity_years = averaged.then_some(years),
            11 => forecast.projection.relative_f_years = years,
            12 => recruitment = years,
            // The others average what is constant here, or what SS3 does not average yet.
            _ => {}
        }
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
