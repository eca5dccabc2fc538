//! Parameter lines: bounds, value, prior and phase.

use priors::{Bounds, Distribution, Form};

use super::variation::Variation;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::Slot;
use crate::formats::ss3::bounds::move_inside;
use crate::stock::{Origin, Parameter, ParameterId, ParameterShape, Prior, Scale, Varying};

/// The phase that asks for a value from `profilevalues.ss`.
const PROFILED: i32 = -9999;

/// The vectors in which SS3 keeps its parameters, in the order of `ss3.par`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Biology,
    Recruitment,
    RecruitmentDeviations,
    InitialFishing,
    Rates,
    Catchability,
    Selectivity,
    Tags,
    Deviations,
}

/// Every parameter so far, by its group.
#[derive(Default)]
pub(super) struct Slots([Vec<Slot>; Group::Deviations as usize + 1]);

impl Slots {
    /// Returns its label, which counts within its group in the order of the control file.
    pub fn add(&mut self, group: Group, titles: Vec<String>, values: Vec<f64>) -> String {
        let vector =
            ["MGparm", "SRparm", "", "init_F", "F_rate", "Q_parm", "selparm", "TG_parm", "parm_dev"][group as usize];
        let label = format!("{vector}[{}]", self.0[group as usize].len() + 1);
        self.push(group, Slot { label: label.clone(), titles, values, is_setting: false, is_fixed: false });
        label
    }

    /// Says that the parameter added last to a group has a negative phase.
    fn mark_fixed(&mut self, group: Group) {
        self.0[group as usize].last_mut().into_iter().for_each(|slot| slot.is_fixed = true);
    }

    pub fn push(&mut self, group: Group, slot: Slot) {
        self.0[group as usize].push(slot);
    }

    pub fn mark_setting(&mut self, label: &str) {
        self.0.iter_mut().flatten().filter(|slot| slot.label == label).for_each(|slot| slot.is_setting = true);
    }

    fn mark_unused(&mut self, label: &str) {
        self.0.iter_mut().flatten().filter(|slot| slot.label == label).for_each(|slot| slot.is_fixed = false);
    }

    pub fn in_order(self) -> Vec<Slot> {
        self.0.concat()
    }
}

/// Bounds, starting value, prior mean, SD and type, and phase.
pub(super) type Numbers = [f64; 7];

/// A parameter as the file gives it.
#[derive(Clone)]
pub(super) struct Line {
    /// Its title in SS3's reports.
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

    pub fn numbers(&self) -> Numbers {
        let Bounds { lower, upper } = self.bounds;
        [lower, upper, self.value, self.prior_mean, self.prior_sd, self.prior_type.into(), self.phase.into()]
    }

    pub fn is_fixed_at_zero(&self) -> bool {
        self.value == 0.0 && self.phase < 0
    }
}

impl Control<'_> {
    /// With the place of the starting value.
    pub fn numbers(&mut self, name: &str) -> Read<(Numbers, Origin)> {
        let tokens = &mut self.tokens;
        let field = |part: &str| format!("{part} of {name}");
        let (lower, upper) = (tokens.number(&field("lower bound"))?, tokens.number(&field("upper bound"))?);
        let (value, origin) = (tokens.number(&field("starting value"))?, tokens.here());
        let (mean, sd) = (tokens.number(&field("prior mean"))?, tokens.number(&field("prior SD"))?);
        let prior_type = tokens.truncated(&field("prior type"))?;
        let phase = tokens.truncated(&field("phase"))?;
        tokens.refuse_if(phase == PROFILED, "values from profilevalues.ss are");
        Ok(([lower, upper, value, mean, sd, prior_type.into(), phase.into()], origin))
    }

    /// Gives a parameter its place among SS3's.
    pub fn line(&mut self, group: Group, name: &str, numbers: Numbers, origin: Origin) -> Line {
        let [lower, upper, value, prior_mean, prior_sd, prior_type, phase] = numbers;
        let label = self.slots.add(group, vec![name.to_owned()], vec![value]);
        if phase <= -1.0 {
            self.slots.mark_fixed(group);
        }
        Line {
            name: name.to_owned(),
            group,
            label,
            bounds: Bounds { lower, upper },
            value,
            prior_mean,
            prior_sd,
            prior_type: prior_type as i32,
            phase: phase as i32,
            variation: Variation::default(),
            origin,
        }
    }

    /// A line of 7 values.
    pub fn short_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let (numbers, origin) = self.numbers(name)?;
        Ok(self.line(group, name, numbers, origin))
    }

    /// A line of 14 values, whose parameter may vary in time.
    pub fn long_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.short_line(group, name)?;
        Ok(Line { variation: self.variation(name)?, ..line })
    }

    pub fn long_lines(&mut self, group: Group, names: impl IntoIterator<Item = String>) -> Read<Vec<Line>> {
        names.into_iter().map(|name| self.long_line(group, &name)).collect()
    }

    /// A line of 14 values, whose request to vary in time SS3 passes over.
    pub fn constant_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.long_line(group, name)?;
        if line.varies() {
            self.tokens.warn(&line.origin, format_args!("SS3 does not let {name} vary in time, so it is constant"));
        }
        Ok(Line { variation: Variation::default(), ..line })
    }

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

    /// The same, for a line that has not been added yet.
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

    /// The same, where SS3 would follow a par file.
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
            Err(error) if counted => Err(line.field("prior").error(format!("the prior of {name}: {error}"))),
            Err(error) => {
                self.tokens.note(&origin, format_args!("the prior of {name}, which is fixed, is dropped: {error}"));
                Ok(None)
            }
        }
    }
}
