//! The head of `forecast.ss`: the reference points, which SS3 calls benchmarks.

use super::forecast::{rate_of, resolve};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{Calendar, CurveBiology, Origin, ReferenceRate, ReferenceSettings, RelativeF, Year, Years};

/// The key under which the place of the benchmarks' stock-recruit years is kept.
pub(super) const CURVE_YEARS: &str = "reference_points.curve_years";
/// Stands in for a target that SS3 does not use, and that has no meaning.
const USUAL_TARGET: f64 = 0.4;

pub(super) struct Benchmarks {
    pub reference: ReferenceSettings,
    /// The rate that stands in the place of the biomass target.
    pub target: ReferenceRate,
    /// Where relative F is asked to be the forecast's, if it is.
    pub shares_as_forecast: Option<Origin>,
    are_asked_for: bool,
    /// Where the last year's F is asked for in place of FMSY, if it is.
    last_year_as_msy: Option<Origin>,
}

impl Benchmarks {
    pub fn read(tokens: &mut Tokens, calendar: &Calendar, curve_biology: CurveBiology) -> Read<Self> {
        let option = tokens.length_or_none("benchmarks")?;
        if option > 3 {
            tokens.read_as(1, "any value above 0 asks for the usual benchmarks");
        }
        let target = if option == 2 { ReferenceRate::F01 } else { ReferenceRate::BiomassTarget };
        tokens.note_if(option == 2, "SS3's search for F0.1 stops short, so its own may differ by about 0.3%");
        let msy = tokens.within("MSY option", 0..=5)?;
        tokens.stop_if(msy == 5, "maximum economic yield is")?;
        let last_year_as_msy = (msy == 4).then(|| tokens.here());
        // With benchmarks on, SS3 takes no request for MSY as one for the SPR target in its place.
        let msy = if option > 0 { msy.max(1) } else { msy };
        let spr_target = tokens.number("SPR target")?;
        tokens.mark("reference_points.spr_target");
        let biomass_target = tokens.number("biomass target")?;
        tokens.mark("reference_points.biomass_target");
        if option == 3 {
            tokens.skip(1, "biomass limit")?;
            tokens.note(&tokens.here(), "the benchmark at the biomass limit is not computed");
        }
        let biology_years = span(tokens, calendar, "benchmark biology years", "biology_years")?;
        let selectivity_years = span(tokens, calendar, "benchmark selectivity years", "selectivity_years")?;
        let relative_f_years = span(tokens, calendar, "benchmark relative F years", "relative_f_years")?;
        tokens.skip(2, "benchmark recruitment distribution years")?;
        // SS3 takes the last year's curve, whichever years are asked for.
        tokens.skip(2, "benchmark stock-recruit years")?;
        tokens.mark(CURVE_YEARS);
        let basis = tokens.integer("benchmark relative F basis")?;
        if !matches!(basis, 1 | 2) {
            tokens.read_as(2, "under any basis but 1, the benchmarks take the forecast's relative F");
        }
        let reference = ReferenceSettings {
            fishable_in_population_weight: false,
            spr_target,
            biomass_target,
            biology_years,
            selectivity_years,
            relative_f_years,
            curve_years: calendar.last_year..=calendar.last_year,
            curve_biology,
            msy_proxy: rate_of(msy, target).filter(|&rate| rate != ReferenceRate::Msy),
            relative_f: RelativeF::new(),
        };
        let shares_as_forecast = (basis != 1).then(|| tokens.here());
        Ok(Self { reference, target, shares_as_forecast, are_asked_for: option > 0, last_year_as_msy })
    }

    /// Reference points are always found here, so settings that SS3 does not use must have a meaning all the same.
    pub fn settle(&mut self, tokens: &mut Tokens, forecast_option: i32, calendar: &Calendar) {
        // A forecast at a reference rate turns the benchmarks on.
        let are_used = self.are_asked_for || rate_of(forecast_option, self.target).is_some();
        match &self.last_year_as_msy {
            Some(origin) if are_used => tokens.findings.refuse(origin, "the last year's F in place of FMSY is"),
            Some(origin) => tokens.warn(origin, "SS3 finds no benchmarks for this model, so MSY is the true one"),
            None => {}
        }
        let reference = &mut self.reference;
        let targets = [
            ("spr_target", &mut reference.spr_target, are_used),
            ("biomass_target", &mut reference.biomass_target, are_used && self.target != ReferenceRate::F01),
        ];
        for (key, target, is_used) in targets {
            if !is_used && (*target <= 0.0 || *target >= 1.0) {
                warn_of_stand_in(tokens, key, &USUAL_TARGET.to_string());
                *target = USUAL_TARGET;
            }
        }
        let spans = [
            ("biology_years", &mut reference.biology_years),
            ("selectivity_years", &mut reference.selectivity_years),
            ("relative_f_years", &mut reference.relative_f_years),
        ];
        for (key, years) in spans.into_iter().filter(|(_, years)| !are_used && years.is_empty()) {
            warn_of_stand_in(tokens, key, "the last year");
            *years = calendar.last_year..=calendar.last_year;
        }
    }
}

fn warn_of_stand_in(tokens: &mut Tokens, key: &str, stand_in: &str) {
    let key = format!("reference_points.{key}");
    let origin = tokens.findings.origins.get(&key).cloned().unwrap_or_else(|| tokens.here());
    tokens.warn(
        &origin,
        format_args!("{key} has no meaning as given, and SS3 does not use it; it is read as {stand_in}"),
    );
}

fn span(tokens: &mut Tokens, calendar: &Calendar, name: &str, key: &str) -> Read<Years> {
    let years = year(tokens, calendar, name)?..=year(tokens, calendar, name)?;
    tokens.mark(format!("reference_points.{key}"));
    Ok(years)
}

fn year(tokens: &mut Tokens, calendar: &Calendar, name: &str) -> Read<Year> {
    let given = tokens.integer(name)?;
    let year = resolve(given, calendar);
    if given > 0 && given != year {
        tokens.read_as(year, "the years of the benchmarks lie within the model's");
    }
    Ok(year)
}
