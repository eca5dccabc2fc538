//! Variance adjustments and lambdas.

use std::collections::BTreeMap;

use priors::Form;

use super::Control;
use crate::formats::ss3::tokens::{Read, unsupported};
use crate::stock::{ObjectiveSettings, Origin, PenaltyWeights};

/// SS3 adds this to abundance before it takes the logarithm.
const INDEX_OFFSET: f64 = 1e-6;

/// The components of the objective that a supported model can have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Component {
    Index(usize),
    Lengths(usize),
    Ages(usize),
    Catch(usize),
    EquilibriumCatch(usize),
    Recruitment,
    Priors,
    Deviations,
    Ballpark,
    InitialRegime,
}

struct Lambdas(BTreeMap<Component, f64>);

impl Lambdas {
    fn of(&self, component: Component) -> f64 {
        self.0.get(&component).copied().unwrap_or(1.0)
    }
}

impl Control<'_> {
    pub fn weighting(&mut self, late_recruitment: f64, ballpark: Option<Origin>) -> Read<ObjectiveSettings> {
        self.tokens.skip(1, "tag parameters")?;
        self.variance_adjustments()?;
        let last_phase = self.tokens.integer("last lambda phase")?.max(1);
        let log_sd_terms = self.tokens.flag("SD offset")?;
        let lambdas = self.lambdas(last_phase)?;
        if let Some(origin) = ballpark.filter(|_| lambdas.of(Component::Ballpark) != 0.0) {
            return Err(unsupported(&origin, "the F ballpark penalty is"));
        }
        (0..self.data.fleets.len()).try_for_each(|fleet| self.weigh_fleet(fleet, &lambdas))?;
        Ok(ObjectiveSettings {
            lognormal_form: Form::Kernel,
            prior_form: Form::Kernel,
            soft_bounds: self.starter.soft_bounds,
            series_tilt: true,
            priors_on_fixed: self.starter.priors_on_fixed,
            log_sd_terms,
            index_offset: INDEX_OFFSET,
            weights: PenaltyWeights {
                recruitment: lambdas.of(Component::Recruitment),
                late_recruitment,
                initial_regime: lambdas.of(Component::InitialRegime),
                priors: lambdas.of(Component::Priors),
                deviations: lambdas.of(Component::Deviations),
            },
        })
    }

    fn variance_adjustments(&mut self) -> Read<()> {
        let tokens = &mut self.tokens;
        let mut idle = Vec::new();
        while let Some(kind) = tokens.row("variance adjustment type", 3)? {
            tokens.require((1..=7).contains(&kind), "a value from 1 to 7")?;
            let place = tokens.count("variance adjustment fleet", 1..=self.data.fleets.len())? - 1;
            let (fleet, value) = (&mut self.data.fleets[place], tokens.number("variance adjustment")?);
            match (kind, &mut fleet.index, &mut fleet.compositions) {
                (1, Some(index), _) => index.added_sd = value,
                (5, _, Some(compositions)) => {
                    tokens.require(value >= 0.0, "a multiplier of 0 or more")?;
                    compositions.sample_size_multiplier = value;
                }
                _ => idle.push(tokens.this_line()),
            }
        }
        tokens.note_rows(&idle, "variance adjustments of data that are not fitted");
        Ok(())
    }

    fn lambdas(&mut self, last_phase: i32) -> Read<Lambdas> {
        let tokens = &mut self.tokens;
        let (mut lambdas, mut idle) = (Lambdas(BTreeMap::new()), Vec::new());
        while let Some(number) = tokens.row("lambda component", 5)? {
            let fleet = tokens.length("lambda fleet")?.checked_sub(1).filter(|&fleet| fleet < self.data.fleets.len());
            let phase = tokens.integer("lambda phase")?;
            let value = tokens.number("lambda")?;
            tokens.require(value >= 0.0, "a lambda of 0 or more")?;
            match component(number, fleet).filter(|_| phase <= last_phase) {
                Some(component) => {
                    tokens
                        .refuse_if(phase > 1 && value != lambdas.of(component), "lambdas that change with phase are")?;
                    lambdas.0.insert(component, value);
                }
                None => idle.push(tokens.this_line()),
            }
            tokens.skip(1, "lambda size frequency method")?;
        }
        tokens.note_rows(&idle, "lambdas for a component, fleet or phase that the model does not have");
        Ok(lambdas)
    }

    fn weigh_fleet(&mut self, place: usize, lambdas: &Lambdas) -> Read<()> {
        let fleet = &mut self.data.fleets[place];
        if let Some(origin) = &self.data.pending[place].lengths {
            if lambdas.of(Component::Lengths(place)) != 0.0 {
                return Err(unsupported(origin, "length compositions are"));
            }
            self.tokens.note(origin, format_args!("the lengths of \"{}\" have a lambda of 0", fleet.name));
        }
        let mut weights = Vec::new();
        if let Some(index) = &mut fleet.index {
            weights.push((&mut index.weight, Component::Index(place), "index", true));
        }
        if let Some(compositions) = &mut fleet.compositions {
            weights.push((&mut compositions.weight, Component::Ages(place), "age compositions", true));
        }
        if let Some(catches) = &mut fleet.catches {
            let present = !catches.initial.is_empty();
            weights.push((&mut catches.weight, Component::Catch(place), "catch", true));
            weights.push((
                &mut catches.equilibrium_weight,
                Component::EquilibriumCatch(place),
                "equilibrium catch",
                present,
            ));
        }
        for (weight, component, what, present) in weights {
            *weight = lambdas.of(component);
            if present && *weight == 0.0 {
                let message = format!("a lambda of 0 leaves the {what} of \"{}\" out of the likelihood", fleet.name);
                self.tokens.note(&Origin { line: None, ..self.tokens.this_line() }, message);
            }
        }
        Ok(())
    }
}

fn component(number: i32, fleet: Option<usize>) -> Option<Component> {
    match number {
        1 => fleet.map(Component::Index),
        4 => fleet.map(Component::Lengths),
        5 => fleet.map(Component::Ages),
        8 => fleet.map(Component::Catch),
        9 => fleet.map(Component::EquilibriumCatch),
        10 => Some(Component::Recruitment),
        11 => Some(Component::Priors),
        12 => Some(Component::Deviations),
        17 => Some(Component::Ballpark),
        18 => Some(Component::InitialRegime),
        _ => None,
    }
}
