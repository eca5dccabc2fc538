//! From parameter lines to the stock's parameters, with their phases and priors.

use priors::{Bounds, Distribution, Form};

use super::lines::Line;
use super::slots::Group;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;

use crate::formats::ss3::bounds::move_inside;
use crate::stock::{Origin, Parameter, ParameterId, ParameterShape, Prior, Scale, Varying};

impl Control<'_> {
    /// SS3 estimates a parameter of phase 0 from the start.
    pub fn phase(&self, given: i32) -> Option<u32> {
        let given = given + i32::from(given > 0 && self.depletion != DepletionPhase::None);
        (0..=self.last_phase()).contains(&given).then_some(given.max(1) as u32)
    }

    pub fn last_phase(&self) -> i32 {
        if self.depletion == DepletionPhase::Only { 1 } else { self.starter.last_phase }
    }

    pub fn add(&mut self, line: &Line) -> Read<ParameterId> {
        self.add_on(line, Scale::Natural)
    }

    /// `scale` is that of the line's numbers.
    pub fn add_on(&mut self, line: &Line, scale: Scale) -> Read<ParameterId> {
        let mut parameter = self.parameter(line, scale)?;
        // Moved at once, since a value such as -999 is then no longer a code. One from a par file is moved later.
        if self.starter.from_par.is_none() {
            self.tokens.sources.warnings.extend(move_inside(&mut parameter));
        }
        Ok(self.parameters.add(parameter))
    }

    /// Keeps a parameter that the population does not depend on only if it is estimated or adds to the objective.
    pub fn set_aside(&mut self, varying: Varying) {
        let base = self.parameters[varying.base].clone();
        let parts = varying.parameters();
        for label in parts.iter().filter_map(|&(_, id)| self.parameters[id].label.as_ref()) {
            self.slots.mark_unused(label);
        }
        let counts = |parameter: &Parameter| {
            let value = parameter.scale.apply(parameter.values[0]);
            let moved = self.starter.from_par.is_some();
            let penalised =
                parameter.prior.is_some_and(|prior| moved || prior.distribution.penalty(value, Form::Kernel) != 0.0);
            (penalised && self.starter.priors_on_fixed) || (parameter.soft_bounds && self.starter.soft_bounds)
        };
        if parts.iter().any(|&(_, id)| self.parameters[id].is_estimated()) {
            self.tokens.note(&base.origin, format_args!("{} is estimated, but nothing depends on it", base.name));
        } else if varying.deviations.is_none() && !parts.iter().any(|&(_, id)| counts(&self.parameters[id])) {
            return;
        }
        let words: Vec<_> = base
            .name
            .split(|character: char| !character.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        let mut name = format!("unused.{}", words.join("_"));
        while self.unused.iter().any(|other| self.parameters[other.base].name == name) {
            name.push('_');
        }
        self.parameters[varying.base].name = name;
        self.unused.push(varying);
    }

    /// Adds a line that the population does not depend on, and [sets it aside](Self::set_aside).
    pub fn idle(&mut self, line: &Line) -> Read<()> {
        let varying = self.varying(line, Scale::Natural)?;
        self.set_aside(varying);
        Ok(())
    }

    pub fn start_of(&self, varying: &Varying) -> f64 {
        self.parameters[varying.base].values[0]
    }

    /// The value of a parameter that is taken as an option, an age or a constant, with no derivative.
    pub fn constant(&mut self, given: &Varying) -> f64 {
        self.require_constant(given, "");
        self.set_aside(given.clone());
        self.start_of(given)
    }

    /// A [constant](Self::constant) that SS3 would take from a par file, which therefore must not change it.
    pub fn setting(&mut self, given: &Varying) -> f64 {
        self.slots.mark_setting(self.parameters[given.base].label.as_deref().unwrap_or_default());
        self.constant(given)
    }

    /// Refuses a parameter's variation in time, if it has any. `case` says when it cannot vary, and may be empty.
    pub fn require_constant(&mut self, varying: &Varying, case: &str) {
        let Parameter { name, origin, .. } = &self.parameters[varying.base];
        if varying.varies() {
            self.tokens.findings.refuse(origin, &format!("{case}time-varying {name} is"));
        }
    }

    /// A series of deviations that starts at 0.
    pub fn series(
        &self,
        label: String,
        shape: ParameterShape,
        bounds: Bounds,
        phase: i32,
        origin: Origin,
    ) -> Parameter {
        Parameter { label: Some(label), bounds, phase: self.phase(phase), ..Parameter::zeros(shape, origin) }
    }

    fn parameter(&mut self, line: &Line, scale: Scale) -> Read<Parameter> {
        let mut phase = self.phase(line.phase);
        let Bounds { lower, upper } = line.bounds;
        let has_no_room = lower == upper && line.value == lower;
        if has_no_room && phase.take().is_some() {
            self.tokens.warn(&line.origin, format_args!("{} has equal bounds, so it is fixed at them", line.name));
        }
        // A fixed parameter's bounds are often placeholders.
        let placeholders = phase.is_none() && !(lower < upper && line.bounds.contains(line.value));
        let soft_bounds = line.group == Group::Selectivity && line.phase > 0 && !has_no_room;
        Ok(Parameter {
            name: line.name.clone(),
            label: Some(line.label.clone()),
            bounds: if placeholders && !soft_bounds {
                Bounds::NONE
            } else {
                Bounds { lower: scale.undo(lower), upper: scale.undo(upper) }
            },
            scale,
            phase,
            prior: self.prior(line, phase.is_some())?.map(|distribution| Prior { distribution, scale }),
            soft_bounds,
            ..Parameter::fixed(scale.undo(line.value), line.origin.clone())
        })
    }

    fn prior(&mut self, line: &Line, estimated: bool) -> Read<Option<Distribution>> {
        let &Line { prior_mean: mean, prior_sd: sd, bounds: Bounds { lower, upper }, .. } = line;
        let name = &line.name;
        let origin = line.field("prior type");
        let counted = estimated || self.starter.priors_on_fixed;
        if (matches!(line.prior_type, 3 | 4) && lower <= 0.0) || (line.prior_type == 5 && lower < 0.0) {
            if counted {
                let message =
                    format!("{name} has no prior: SS3 skips one of this type when the lower bound is {lower}");
                self.tokens.warn(&origin, message);
            }
            return Ok(None);
        }
        let distribution = match line.prior_type {
            ..=0 => return Ok(None),
            1 => Distribution::symmetric_beta(sd + 1.0, lower, upper),
            2 => Distribution::beta_from_moments(mean, sd, lower, upper),
            3 => Distribution::Lognormal { log_median: mean, log_sd: sd }.checked(),
            4 => Distribution::Lognormal { log_median: mean - 0.5 * sd * sd, log_sd: sd }.checked(),
            5 => Distribution::gamma_from_moments(mean, sd),
            6 => Distribution::normal(mean, sd),
            other => {
                self.tokens.note(&origin, format_args!("there is no prior type {other}, so {name} has no prior"));
                return Ok(None);
            }
        };
        match distribution {
            Ok(distribution) => Ok(Some(distribution)),
            Err(error) if counted => Err(line.field("prior").error(format!("the prior of {name}: {error}"))),
            Err(error) => {
                self.tokens.note(&origin, format_args!("the prior of {name}, which is fixed, is dropped: {error}"));
                Ok(None)
            }
        }
    }
}
