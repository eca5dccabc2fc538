//! The head of `forecast.ss`: the reference points, which SS3 calls benchmarks.

use super::data::Data;
use super::economics;
use super::forecast::{rate_of, resolve};
use super::starter::Starter;
use crate::formats::admb::tokens::{Read, Tokens};
use crate::stock::{
    Anchor, BiomassLevel, Calendar, CurveBiology, Economics, Origin, ReferenceRate, ReferenceSettings, RelativeF, Year,
    Years,
};

/// The key under which the place of the benchmarks' stock-recruit years is kept.
pub(super) const CURVE_YEARS: &str = "reference_points.curve_years";
/// Stands in for a target that SS3 does not use, and that has no meaning.
const USUAL_TARGET: f64 = 0.4;
/// The total F of MSY option 4. SS3's files call it the last year's F, but SS3 takes this value in any model.
const OPTION_4_RATE: f64 = 1.0;

pub(super) struct Benchmarks {
    pub reference: ReferenceSettings,
    /// The rate that stands in the place of the biomass target.
    pub target: ReferenceRate,
    /// Where relative F is asked to be the forecast's, if it is.
    pub shares_as_forecast: Option<Origin>,
    are_asked_for: bool,
}

impl Benchmarks {
    pub fn read(tokens: &mut Tokens, data: &Data, starter: &Starter) -> Read<Self> {
        let calendar = &data.calendar;
        let curve_biology = starter.curve_biology;
        let option = tokens.length_or_none("benchmarks")?;
        if option > 3 {
            tokens.read_as(1, "any value above 0 asks for the usual benchmarks");
        }
        let target = if option == 2 { ReferenceRate::F01 } else { ReferenceRate::BiomassTarget };
        tokens.note_if(option == 2, "SS3's search for F0.1 stops short, so its own may differ by about 0.3%");
        let msy = tokens.within("MSY option", 0..=5)?;
        if msy == 4 {
            let message = "as in SS3, MSY option 4 puts a total F of 1 in place of FMSY, and not the last year's F";
            tokens.warn(&tokens.here(), message);
        }
        let economics = if msy == 5 { economics::read(tokens, data)? } else { Economics::default() };
        // With benchmarks on, SS3 takes no request for MSY as one for the SPR target in its place.
        let msy = if option > 0 { msy.max(1) } else { msy };
        let spr_target = tokens.number("SPR target")?;
        tokens.mark("reference_points.spr_target");
        let biomass_target = tokens.number("biomass target")?;
        tokens.mark("reference_points.biomass_target");
        let biomass_limit = if option == 3 { biomass_limit(tokens, starter.depletion_anchor)? } else { None };
        // Under the other flag, the target is a share of the benchmarks' unfished biomass on any depletion basis.
        let target_anchor = Some(starter.depletion_anchor)
            .filter(|&anchor| anchor == Anchor::Unfished && curve_biology == CurveBiology::FirstYear);
        let biology_years = span(tokens, calendar, "benchmark biology years", "biology_years")?;
        let selectivity_years = span(tokens, calendar, "benchmark selectivity years", "selectivity_years")?;
        let relative_f_years = span(tokens, calendar, "benchmark relative F years", "relative_f_years")?;
        let distribution_years =
            span(tokens, calendar, "benchmark recruitment distribution years", "distribution_years")?;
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
            target_anchor,
            biomass_limit,
            msy_rate: (msy == 4).then_some(OPTION_4_RATE),
            fixed_steps_beside: Some(target).filter(|_| option == 2 || (option > 0 && matches!(msy, 2 | 5))),
            economics,
            biology_years,
            distribution_years: Some(distribution_years),
            selectivity_years,
            relative_f_years,
            curve_years: calendar.last_year..=calendar.last_year,
            curve_biology,
            msy_proxy: rate_of(msy, target).filter(|&rate| rate != ReferenceRate::Msy),
            relative_f: RelativeF::new(),
        };
        let shares_as_forecast = (basis != 1).then(|| tokens.here());
        Ok(Self { reference, target, shares_as_forecast, are_asked_for: option > 0 })
    }

    /// A forecast at a reference rate turns the benchmarks on.
    pub fn are_used(&self, forecast_option: i32) -> bool {
        self.are_asked_for || rate_of(forecast_option, self.target).is_some()
    }

    /// Reference points are always found here, so settings that SS3 does not use must have a meaning all the same.
    pub fn settle(&mut self, tokens: &mut Tokens, forecast_option: i32, calendar: &Calendar) {
        let are_used = self.are_used(forecast_option);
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
        if !are_used {
            reference.msy_rate = None;
            reference.distribution_years.take_if(|years| Years::is_empty(years));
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

/// A positive value is a share of BMSY, and a negative one of the unfished spawning biomass of the depletion basis.
fn biomass_limit(tokens: &mut Tokens, unfished: Anchor) -> Read<Option<BiomassLevel>> {
    let given = tokens.number("biomass limit")?;
    tokens.mark("reference_points.biomass_limit.share");
    let has_meaning = given != 0.0 && given > -1.0;
    tokens.note_if(!has_meaning, "no fishing rate reaches this biomass limit, so its benchmark is left out");
    let anchor = if given > 0.0 { Anchor::Msy } else { unfished };
    Ok(has_meaning.then_some(BiomassLevel { share: given.abs(), anchor }))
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
