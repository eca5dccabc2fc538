//! Parameter lines: bounds, value, prior and phase.

use std::collections::BTreeMap;

use priors::{Bounds, Distribution, Form};

use super::Control;
use super::variation::Variation;
use crate::formats::ss3::tokens::Read;
use crate::stock::{Origin, Parameter, ParameterId, Prior, Scale, Shape};

/// The phase that asks for a value from `profilevalues.ss`.
const PROFILED: i32 = -9999;

/// The vectors in which SS3 keeps its parameters.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Biology,
    Recruitment,
    InitialFishing,
    Catchability,
    Selectivity,
    Deviations,
}

/// Numbers the parameters as `ss3.par` does: within each group, in the order of the control file.
#[derive(Default)]
pub(super) struct Labels(BTreeMap<Group, usize>);

impl Labels {
    pub fn next(&mut self, group: Group) -> String {
        let count = self.0.entry(group).or_default();
        *count += 1;
        let vector = match group {
            Group::Biology => "MGparm",
            Group::Recruitment => "SRparm",
            Group::InitialFishing => "init_F",
            Group::Catchability => "Q_parm",
            Group::Selectivity => "selparm",
            Group::Deviations => "parm_dev",
        };
        format!("{vector}[{count}]")
    }
}

/// A parameter as the file gives it.
#[derive(Clone)]
pub(super) struct Line {
    pub name: String,
    pub group: Group,
    pub label: String,
    pub bounds: Bounds,
    pub value: f64,
    pub prior_mean: f64,
    pub prior_sd: f64,
    pub prior_type: i32,
    pub phase: i32,
    pub variation: Variation,
    /// That of its value.
    pub origin: Origin,
}

impl Line {
    /// The place of another of its fields.
    pub fn field(&self, part: &str) -> Origin {
        self.origin.field(&format!("{part} of {}", self.name))
    }

    pub fn is_fixed_at_zero(&self) -> bool {
        self.value == 0.0 && self.phase < 0
    }
}

impl Control<'_> {
    /// A line of 7 values.
    pub fn short_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let tokens = &mut self.tokens;
        let field = |part: &str| format!("{part} of {name}");
        let bounds =
            Bounds { lower: tokens.number(&field("lower bound"))?, upper: tokens.number(&field("upper bound"))? };
        let (value, origin) = (tokens.number(&field("starting value"))?, tokens.here());
        let (prior_mean, prior_sd) = (tokens.number(&field("prior mean"))?, tokens.number(&field("prior SD"))?);
        let (prior_type, phase) = (tokens.integer(&field("prior type"))?, tokens.integer(&field("phase"))?);
        tokens.refuse_if(phase == PROFILED, "values from profilevalues.ss are")?;
        let (name, label, variation) = (name.to_owned(), self.labels.next(group), Variation::default());
        Ok(Line { name, group, label, bounds, value, prior_mean, prior_sd, prior_type, phase, variation, origin })
    }

    /// A line of 14 values, whose parameter may vary in time.
    pub fn long_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.short_line(group, name)?;
        Ok(Line { variation: self.variation(name)?, ..line })
    }

    /// A line of 14 values, whose parameter may not vary in time.
    pub fn constant_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.long_line(group, name)?;
        line.require_constant()?;
        Ok(line)
    }

    /// SS3 estimates a parameter of phase 0 from the start.
    pub fn phase(&self, given: i32) -> Option<u32> {
        (0..=self.starter.last_phase).contains(&given).then_some(given.max(1) as u32)
    }

    pub fn add(&mut self, line: &Line) -> Read<ParameterId> {
        self.add_on(line, Scale::Natural)
    }

    /// `scale` is that of the line's numbers.
    pub fn add_on(&mut self, line: &Line, scale: Scale) -> Read<ParameterId> {
        let parameter = self.parameter(line, scale)?;
        Ok(self.parameters.add(parameter))
    }

    /// Keeps a parameter that the population does not depend on only if it is estimated or adds to the objective.
    pub fn set_aside(&mut self, line: &Line) -> Read<()> {
        line.require_constant()?;
        let mut parameter = self.parameter(line, Scale::Natural)?;
        let penalised =
            parameter.prior.is_some_and(|prior| prior.distribution.penalty(line.value, Form::Kernel) != 0.0);
        if parameter.is_estimated() {
            self.tokens.note(&line.origin, format_args!("{} is estimated, but nothing depends on it", line.name));
        } else if !(penalised && self.starter.priors_on_fixed || parameter.soft_bounds && self.starter.soft_bounds) {
            return Ok(());
        }
        let key = line.name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        parameter.name = format!("unused.{key}");
        while self.unused.iter().any(|&id| self.parameters[id].name == parameter.name) {
            parameter.name.push('_');
        }
        self.unused.push(self.parameters.add(parameter));
        Ok(())
    }

    /// A series of deviations that starts at 0.
    pub fn series(&self, label: String, shape: Shape, bounds: Bounds, phase: i32, origin: Origin) -> Parameter {
        Parameter { label: Some(label), bounds, phase: self.phase(phase), ..Parameter::zeros(shape, origin) }
    }

    fn parameter(&mut self, line: &Line, scale: Scale) -> Read<Parameter> {
        let phase = self.phase(line.phase);
        let Bounds { lower, upper } = line.bounds;
        // A fixed parameter's bounds are often placeholders.
        let placeholders = phase.is_none() && !(lower < upper && line.bounds.contains(line.value));
        let soft_bounds = line.group == Group::Selectivity && line.phase > 0;
        Ok(Parameter {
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
        let (name, origin) = (&line.name, line.field("prior type"));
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
            Err(error) if counted => Err(line.field("prior").problem(format!("the prior of {name}: {error}"))),
            Err(error) => {
                self.tokens.note(&origin, format_args!("the prior of {name}, which is fixed, is dropped: {error}"));
                Ok(None)
            }
        }
    }
}
