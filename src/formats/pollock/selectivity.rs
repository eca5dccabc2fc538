//! The selectivity of the fishery and of the two surveys, with the penalties on each.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::builder::{Builder, sd_of};
use super::control::Flag;
use super::data::{AGES, Sampled};
use crate::stock::{
    CurveShape, DeviationEffect, DeviationPenalty, Deviations, Parameter, ParameterId, ParameterShape, Roughness,
    Selectivity, SelectivityForm, Smoothing, Varying, Year, YearlyWalk,
};

/// The bound on every deviation.
const LIMIT: f64 = 5.0;
const LN_START: f64 = -0.1;
const LEVEL_WEIGHT: f64 = 10.0;
/// On the squared yearly steps of the trawl survey's slope and age at half selection, and of its age 1.
const LOGISTIC_STEP_WEIGHT: f64 = 50.0;
const AGE_ONE_STEP_WEIGHT: f64 = 8.0;
/// The ages at which the trawl survey's changes are penalised, if those of its parameters are not.
const TRAWL_AGES: RangeInclusive<usize> = 3..=14;

/// A penalty from the weights of single years, which add up. The commonest becomes the usual one.
fn penalty(
    kind: Roughness,
    ages: RangeInclusive<usize>,
    given: impl IntoIterator<Item = (Year, f64)>,
) -> Option<Smoothing> {
    let mut weights: BTreeMap<Year, f64> = BTreeMap::new();
    for (year, weight) in given {
        if weight > 0.0 {
            *weights.entry(year).or_default() += weight;
        }
    }
    let years = *weights.keys().next()?..=*weights.keys().next_back()?;
    let all = || years.clone().map(|year| (year, weights.get(&year).copied().unwrap_or(0.0)));
    let years_with = |weight: f64| all().filter(|&(_, other)| other == weight).count();
    let (_, weight) = all().max_by_key(|&(_, weight)| years_with(weight))?;
    Some(Smoothing {
        kind,
        ages,
        by_year: all().filter(|&(_, in_year)| in_year != weight).collect(),
        years,
        weight,
        from_one: false,
    })
}

/// The years listed for a gear, if its changes are estimated, with the weight on each squared change.
fn listed(gear: &Sampled, phase: Option<u32>) -> Vec<(Year, f64)> {
    gear.changes.iter().filter(|_| phase.is_some()).map(|(&year, sd)| (year, 0.5 / sd.value.powi(2))).collect()
}

impl Builder<'_> {
    /// A selectivity that changes on entering each of `years`.
    fn walk(
        &mut self,
        gear: &str,
        ages: RangeInclusive<usize>,
        years: &[Year],
        phase: Option<u32>,
        changes_phase: Option<u32>,
    ) -> YearlyWalk {
        let mut ln_at_age = BTreeMap::new();
        for (age, place) in ages.clone().zip(1..) {
            ln_at_age.insert(age, self.add(format!("sel_coffs_{gear}[{place}]"), LN_START, phase).into());
        }
        let mut changes = BTreeMap::new();
        let mut place = 1;
        for run in years.chunk_by(|year, next| year + 1 == *next) {
            let shape = ParameterShape::YearsByAges(run[0]..=run[run.len() - 1], ages.clone());
            let series = self.series(format!("sel_devs_{gear}[{place}]"), shape, LIMIT, changes_phase);
            place += series.values.len();
            changes.insert(run[0], self.parameters.add(series).into());
        }
        self.expect_in_par(format!("sel_coffs_{gear}"), ages.clone().count());
        if changes_phase.is_some() {
            self.expect_in_par(format!("sel_devs_{gear}"), years.len() * ages.count());
        }
        YearlyWalk { first_age: 1, ln_at_age, changes, change_sd: None, level_weight: LEVEL_WEIGHT }
    }

    /// A change takes effect in the year after that listed, though the listed year's own is what its SD weighs.
    pub fn fishery_selectivity(&mut self) -> Selectivity {
        let control = self.control;
        let data = self.data;
        let ages = 1..=control.fishery_last_age;
        let listed = listed(&data.fishery, control.phases.fishery_changes);
        let years: Vec<Year> = listed.iter().map(|(year, _)| year + 1).collect();
        let weight = control.flag(Flag::FisheryChanges) / control.flag(Flag::FisheryChangeDivisor).trunc();
        let walk = self.walk("fsh", ages.clone(), &years, Some(2), control.phases.fishery_changes);
        let change_sd = (weight > 0.0 && !years.is_empty()).then(|| sd_of(weight));
        let curvature = control.flag(Flag::FisheryCurvature) / listed.len().max(1) as f64;
        let curved = [data.first_year].into_iter().chain(listed.iter().map(|&(year, _)| year));
        let smoothing = [
            penalty(Roughness::Curvature, 1..=AGES, curved.map(|year| (year, curvature))),
            penalty(Roughness::Fall, ages, data.years().map(|year| (year, control.flag(Flag::FisheryFall)))),
            penalty(Roughness::Change, 1..=AGES, listed.iter().copied()),
        ];
        let form = SelectivityForm::YearlyWalk(YearlyWalk { change_sd, ..walk });
        Selectivity { smoothing: smoothing.into_iter().flatten().collect(), ..form.into() }
    }

    pub fn acoustic_selectivity(&mut self) -> Selectivity {
        let control = self.control;
        let data = self.data;
        let first = data.acoustic.first_year;
        let ages = 1 + usize::from(control.age_one_sd.is_some())..=control.acoustic_last_age;
        let listed = listed(&data.acoustic, control.phases.acoustic_changes);
        let years: Vec<Year> = listed.iter().map(|&(year, _)| year).collect();
        let walk = self.walk("ats", ages.clone(), &years, control.phases.acoustic, control.phases.acoustic_changes);
        let curved = (first == data.first_year).then_some(first).into_iter().chain(years);
        let smoothing = [
            penalty(Roughness::Curvature, 1..=AGES, curved.map(|year| (year, control.flag(Flag::AcousticCurvature)))),
            penalty(
                Roughness::Rise,
                ages,
                (first..=data.last_year).map(|year| (year, control.flag(Flag::AcousticRise))),
            ),
            penalty(Roughness::Change, 1..=AGES, listed),
        ];
        Selectivity { smoothing: smoothing.into_iter().flatten().collect(), ..SelectivityForm::YearlyWalk(walk).into() }
    }

    /// A parameter with yearly factors, if they have a phase. `weight` is on the squares of their steps.
    fn varied(&mut self, base: ParameterId, phase: Option<u32>, weight: Option<f64>) -> Varying {
        let sd = weight.map_or(1.0, sd_of);
        let years = self.data.trawl.first_year..=self.data.last_year;
        let label = format!("{}_dev * {}", self.parameters[base].label.as_deref().unwrap_or_default(), 1.0 / sd);
        let series =
            Parameter { sum_to_zero: true, ..self.series(label, ParameterShape::Years(years), LIMIT / sd, phase) };
        let deviations = phase.map(|_| Deviations {
            effect: DeviationEffect::Multiply,
            sd: self.fixed(sd),
            autocorrelation: None,
            penalty: if weight.is_some() { DeviationPenalty::Steps } else { DeviationPenalty::Free },
            continues: false,
            values: self.parameters.add(series),
        });
        Varying { deviations, ..base.into() }
    }

    pub fn trawl_selectivity(&mut self) -> Selectivity {
        let control = self.control;
        let data = self.data;
        let phases = &control.phases;
        let changes = phases.trawl_changes;
        let at_age = control.flag(Flag::TrawlChangesAtAge) > 0.0;
        let slope = self.add_bounded("sel_slp_bts", 1.0, [0.001, 5.0], phases.trawl);
        let age_50 = self.add_bounded("sel_a50_bts", 5.5, [0.1, 8.0], phases.trawl);
        // The program starts this at 0, where its yearly factors have no slope.
        let ln_first = self.add("sel_age_one_bts", -1.0, phases.trawl);
        let weight = (!at_age).then_some(LOGISTIC_STEP_WEIGHT);
        let parts = BTreeMap::from([
            ("slope", self.varied(slope, changes.map(|phase| phase + 1), weight)),
            ("age_50", self.varied(age_50, changes, weight)),
            ("ln_first", self.varied(ln_first, phases.trawl_age_one_changes, changes.map(|_| AGE_ONE_STEP_WEIGHT))),
            ("age_shift", self.fixed(0.5).into()),
        ]);
        let years = (data.trawl.first_year..=data.last_year).filter(|_| at_age && changes.is_some());
        let change = penalty(Roughness::Change, TRAWL_AGES, years.map(|year| (year, control.flag(Flag::TrawlChanges))));
        // Before the survey began, the program has a selectivity of 1.
        let change = change.map(|change| Smoothing { from_one: data.trawl.first_year > data.first_year, ..change });
        let form = SelectivityForm::Shaped { shape: CurveShape::SlopedLogistic, parts, ages: 1..=AGES, floor: 0.0 };
        Selectivity { smoothing: Vec::from_iter(change), ..form.into() }
    }
}
