//! `forecast.ss`: reference points and the projection.

use super::benchmarks::Benchmarks;
use super::data::Data;
use super::forecast_catches::{control_rule, fixed_fishing, shares_and_limits};
use super::layouts::{NO_FORECAST_SELECTIVITY, RELATIVE_F_TABLE};
use super::starter::{RETROSPECTIVE_YEAR, Starter};
use super::versions::RECENT_RECRUITMENT;
use crate::formats::admb::tokens::{END_OF_LIST, Read, Tokens};
use crate::stock::{
    Anchor, Calendar, CatchBasis, CatchLimits, LateBasis, MAX_PROJECTED_YEARS, Origin, ProjectedRate, Projection,
    ReferenceRate, ReferenceSettings, YEAR_LIMIT, Year, Years,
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
    /// Whether SS3 itself finds the reference points.
    pub finds_benchmarks: bool,
    /// The forecast loops after the first.
    pub secant_passes: usize,
    /// What stands in for the curve after the main deviations, and its multiplier.
    pub late_mean: Option<(LateBasis, f64)>,
    /// The SD of implementation error, if it has any.
    pub catch_error: Option<(f64, Origin)>,
    /// The rate that SS3 reports in the place of its biomass target.
    pub target: ReferenceRate,
    /// Whether no loop of the forecast has recruitment deviations.
    pub idle_deviations: bool,
}

/// The layouts of the file, from the earliest. Only reading it to its end tells them apart.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Layout {
    /// With a table of relative F too.
    NoSelectivityOption,
    RelativeFTable,
    Present,
}

pub(super) fn read(tokens: &mut Tokens, data: &Data, starter: &Starter) -> Read<Forecast> {
    let layouts = [
        (Layout::Present, true),
        (Layout::RelativeFTable, RELATIVE_F_TABLE.is_possible(tokens)),
        (Layout::NoSelectivityOption, NO_FORECAST_SELECTIVITY.is_possible(tokens)),
    ];
    for (layout, _) in layouts.into_iter().filter(|&(_, is_possible)| is_possible) {
        if let Some(forecast) = tokens.attempt(|tokens| read_in(layout, tokens, data, starter)) {
            return Ok(forecast);
        }
    }
    // The fault to show is that in the layout of the release that the file names.
    let is_earliest = NO_FORECAST_SELECTIVITY.is_named(tokens);
    read_in(if is_earliest { Layout::NoSelectivityOption } else { Layout::Present }, tokens, data, starter)
}

fn read_in(layout: Layout, tokens: &mut Tokens, data: &Data, starter: &Starter) -> Read<Forecast> {
    let mut benchmarks = Benchmarks::read(tokens, data, starter)?;
    let option = tokens.integer("forecast option")?;
    tokens.require(option <= 5, "a value from -1 to 5")?;
    if option < -1 {
        tokens.read_as(-1, "any negative option asks for no forecast");
    }
    let option = option.max(-1);
    benchmarks.settle(tokens, option, &data.calendar);
    let finds_benchmarks = benchmarks.are_used(option);
    let Benchmarks { reference, target, shares_as_forecast, .. } = benchmarks;
    // What SS3 assumes when it is asked for no forecast, and reads no further.
    let projection = Projection {
        limit_rate: rate_of(option, target).unwrap_or(ReferenceRate::Spr40),
        rate: matches!(option, -1 | 0 | 4).then_some(ProjectedRate::Recent),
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
        finds_benchmarks,
        secant_passes: 1,
        late_mean: None,
        catch_error: None,
        target,
        idle_deviations: false,
    };
    if option > 0 {
        settings(layout, tokens, data, option, &mut forecast)?;
    }
    if let Some(origin) = shares_as_forecast {
        if option <= 0 {
            let message =
                "with no forecast to take relative F from, the benchmarks take the last year's; SS3 stops here";
            tokens.warn(&origin, message);
        }
        forecast.reference.relative_f_years = forecast.projection.relative_f_years.clone();
        forecast.reference.relative_f = forecast.projection.relative_f.clone();
    }
    warn_of_years_left_out(tokens, data, &forecast);
    Ok(forecast)
}

/// SS3 counts these years from the last year, whatever the retrospective year.
fn warn_of_years_left_out(tokens: &mut Tokens, data: &Data, forecast: &Forecast) {
    let Forecast { reference, projection, .. } = forecast;
    let spans = [
        ("reference_points.biology_years", Some(&reference.biology_years)),
        ("reference_points.selectivity_years", Some(&reference.selectivity_years)),
        ("reference_points.relative_f_years", Some(&reference.relative_f_years)),
        ("projection.selectivity_years", projection.selectivity_years.as_ref()),
        ("projection.relative_f_years", Some(&projection.relative_f_years)),
        ("projection.mortality_years", projection.mortality_years.as_ref()),
    ];
    let last = data.last_fitted_year;
    let moved = |(key, years): (&str, Option<&Years>)| {
        let years = years.filter(|years| *years.end() > last)?;
        let first = data.calendar.first_year.max(years.start() - (years.end() - last));
        Some(format!("--set '{key}=[{first},{last}]'"))
    };
    let settings: Vec<String> = spans.into_iter().filter_map(moved).collect();
    if let Some(origin) = tokens.findings.origins.get(RETROSPECTIVE_YEAR).cloned().filter(|_| !settings.is_empty()) {
        let message = format!(
            "as in SS3, the benchmarks and the forecast average years after the retrospective year, {last}; to move \
             them back with it, add {}",
            settings.join(" ")
        );
        tokens.warn(&origin, message);
    }
}

fn settings(layout: Layout, tokens: &mut Tokens, data: &Data, option: i32, forecast: &mut Forecast) -> Read<()> {
    let years = tokens.count("number of forecast years", 0..=MAX_PROJECTED_YEARS)?;
    if years == 0 {
        tokens.read_as(1, "a forecast has at least one year; SS3 stops here");
    }
    forecast.projection.years = years.max(1);
    let level = tokens.number("forecast F scalar")?;
    tokens.mark("projection.rate");
    let recruitment_years = averages(layout, tokens, &data.calendar, forecast)?;
    let projection = &mut forecast.projection;
    if option == 5 {
        projection.rate = Some(ProjectedRate::Given(level));
    }
    control_rule(tokens, data.calendar.last_year, projection)?;
    let Loops { catch_basis, secant_passes, idle_deviations, only_limit } = loops(tokens, &data.calendar)?;
    projection.catch_basis = catch_basis;
    forecast.secant_passes = secant_passes;
    forecast.idle_deviations = idle_deviations;
    forecast.late_mean = late_mean(tokens, recruitment_years, projection)?;
    let anchor = anchor(tokens)?;
    if let Some(rule) = projection.control_rule.as_mut().filter(|rule| rule.anchor != Anchor::Msy) {
        rule.anchor = anchor;
    }
    if let Some(closure) = projection.closure.as_mut().filter(|closure| closure.anchor != Anchor::Msy) {
        closure.anchor = anchor;
    }
    projection.limits.from = tokens.integer("first year of caps and allocations")?.clamp(-YEAR_LIMIT, YEAR_LIMIT);
    let error = tokens.number("implementation error")?;
    let origin = tokens.here();
    tokens.require(error <= 0.0 || error.powi(2).is_normal(), "an SD such as 0.1, or 0 for no error")?;
    forecast.catch_error = (error > 0.0).then_some((error, origin));
    let rebuilder = tokens.integer("rebuilder output")?;
    tokens.note_if(rebuilder != 0, "no file is written for the rebuilding analysis");
    tokens.skip(2, "rebuilder years")?;
    shares_and_limits(layout, tokens, data, projection)?;
    if !projection.relative_f.is_empty() {
        if option == 4
            && let Some(origin) = tokens.findings.origins.get("projection.relative_f").cloned()
        {
            tokens.warn(&origin, "recent F is shared among the fleets by the relative F given here; SS3 stops here");
        }
        if projection.relative_f_years.is_empty() {
            projection.relative_f_years = data.calendar.last_year..=data.calendar.last_year;
        }
    }
    projection.fixed = fixed_fishing(tokens, data, projection.years)?;
    let first = data.calendar.last_year + 1;
    if !projection.limits.apply_in(first + projection.years as Year - 1) {
        let CatchLimits { units, retained, .. } = projection.limits;
        projection.limits = CatchLimits { units, retained, ..CatchLimits::none(first) };
    }
    if let Some(origin) = only_limit
        .filter(|_| projection.is_controlled() || !projection.fixed.is_empty() || projection.limits.apply_in(Year::MAX))
    {
        tokens.warn(
            &origin,
            "with one forecast loop, the control rule, caps, allocation and fixed catches have no effect",
        );
        projection.control_rule = None;
        projection.closure = None;
        projection.fixed = Vec::new();
        projection.limits = CatchLimits::none(first);
    }
    if let Some(fixed) = projection.fixed.iter().find(|fixed| projection.limits.apply_in(fixed.year)) {
        tokens.warn(&fixed.origin, "as in SS3, caps and allocation apply to this fixed catch too, and can change it");
    }
    tokens.end()
}

/// A year of 0 or less counts back from the last, and one outside the history moves to its nearer end.
pub(super) fn resolve(year: Year, calendar: &Calendar) -> Year {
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
pub(super) fn rate_of(option: i32, target: ReferenceRate) -> Option<ReferenceRate> {
    [ReferenceRate::Spr, ReferenceRate::Msy, target].get(usize::try_from(option - 1).ok()?).copied()
}

/// Returns the years of mean recruitment.
fn averages(layout: Layout, tokens: &mut Tokens, calendar: &Calendar, forecast: &mut Forecast) -> Read<Years> {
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
    let lacks_option = NO_FORECAST_SELECTIVITY.applies(tokens, layout == Layout::NoSelectivityOption);
    let is_mean = lacks_option || tokens.integer("forecast selectivity option")? == 0;
    forecast.projection.selectivity_years = is_mean.then_some(selectivity);
    Ok(recruitment)
}

fn listed_averages(tokens: &mut Tokens, calendar: &Calendar, forecast: &mut Forecast) -> Read<Years> {
    let mut recruitment = calendar.last_year..=calendar.last_year;
    forecast.projection.selectivity_years = None;
    tokens.mark("recruitment.late_mean");
    while let Some(factor) = tokens.row("forecast factor", 4)? {
        if factor > 12 {
            tokens.read_as(END_OF_LIST, "any factor above 12 closes the list");
            tokens.skip(3, "closing row of the list")?;
            break;
        }
        tokens.require((1..=12).contains(&factor), "a value from 1 to 12")?;
        let averaged = tokens.switch("forecast averaging method")?;
        let first = resolve(tokens.year("first year to average")?, calendar);
        let last = tokens.year("last year to average")?;
        let years = first..=if last == FIRST_YEAR { calendar.last_year } else { resolve(last, calendar).max(first) };
        match factor {
            1 => forecast.projection.mortality_years = averaged.then_some(years),
            4 => forecast.projection.distribution_years = averaged.then_some(years),
            5 => forecast.projection.movement_years = averaged.then_some(years),
            10 => forecast.projection.selectivity_years = averaged.then_some(years),
            11 => forecast.projection.relative_f_years = years,
            12 => {
                recruitment = years;
                tokens.mark("recruitment.late_mean");
            }
            // The others average what is constant here, or what SS3 does not average yet.
            _ => {}
        }
    }
    Ok(recruitment)
}

fn late_mean(tokens: &mut Tokens, years: Years, projection: &mut Projection) -> Read<Option<(LateBasis, f64)>> {
    let option = tokens.integer("forecast recruitment option")?;
    tokens.require(option <= 4, "a value up to 4")?;
    let multiplier = tokens.number("forecast recruitment multiplier")?;
    tokens.mark("recruitment.late_mean.multiplier");
    if option == 3 {
        let origin = tokens.here();
        RECENT_RECRUITMENT.warn(tokens, &origin);
        // This option alone averages the shares of the recruits too, unless they have years of their own.
        projection.distribution_years.get_or_insert(years.clone());
    }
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
    idle_deviations: bool,
    /// The place where the forecast is cut to the loop at the limit rate, if it is.
    only_limit: Option<Origin>,
}

fn loops(tokens: &mut Tokens, calendar: &Calendar) -> Read<Loops> {
    let loops = tokens.within("number of forecast loops", 1..=3)?;
    let only_limit = (loops == 1).then(|| tokens.here());
    let first_random = tokens.integer("first loop with recruitment deviations")?;
    // SS3 sets deviations aside in the early loops only if spawning opens its season.
    let sets_aside = calendar.spawning().elapsed < 1e-4;
    let idle_deviations = sets_aside && first_random > loops;
    tokens.note_if(idle_deviations, "no forecast loop has recruitment deviations, so they act only on the objective");
    let expected = idle_deviations || (sets_aside && first_random == 3);
    let catch_basis = if expected { CatchBasis::ExpectedRecruitment } else { CatchBasis::ActualRecruitment };
    Ok(Loops { catch_basis, secant_passes: loops as usize - 1, idle_deviations, only_limit })
}

fn anchor(tokens: &mut Tokens) -> Read<Anchor> {
    match tokens.integer("control rule anchor")? {
        1 => Ok(Anchor::Virgin),
        ..=0 | 2 => Ok(Anchor::Unfished),
        3 => Ok(Anchor::Msy),
        _ => Err(tokens.invalid("1, 2 or 3")),
    }
}
