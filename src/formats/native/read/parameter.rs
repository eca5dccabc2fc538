//! Parameters: single ones and series.

use super::prior;
use crate::formats::Sources;
use crate::formats::native::keys::parameter::{
    BOUNDS, FIXED, LABEL, LOG_PRIOR, PHASE, PRIOR, PRIOR_AT_MODE, SCALE, SOFT_BOUNDS, VALUE,
};
use crate::formats::native::keys::{self, catchability, length_deviations, series, series_by_age};
use crate::formats::native::tree::Node;
use crate::stock::{
    Calendar, Compatibility, Dimensions, InputError, Parameter, ParameterId, ParameterShape, Parameters, Scale,
    SizeMethod, Varying, Year,
};

/// The keys by which a layer can narrow a parameter's range, or bring it into force.
const LIMITS: [&str; 5] = [BOUNDS.name, PRIOR, LOG_PRIOR, PHASE.name, SCALE.name];

/// Reads the parts of a model that hold parameters, and collects those. They are numbered in the order of reading.
pub(super) struct Reader<'a> {
    pub calendar: &'a Calendar,
    pub dimensions: &'a Dimensions,
    pub last_projected_year: Year,
    /// The names of the fleets, in order.
    pub fleets: Vec<String>,
    /// The names of the selectivity blocks, once they are read.
    pub blocks: Vec<String>,
    pub size_methods: Vec<SizeMethod>,
    pub parameters: Parameters,
    pub compatibility: Compatibility,
    pub sources: &'a mut Sources,
}

impl Reader<'_> {
    /// Leaves a note on a key of a table, if that key is given.
    pub(super) fn note_if_given(&mut self, table: &Node, name: &str, remark: &str) {
        if let Some(node) = table.get(name) {
            self.sources.notes.push(node.note(remark));
        }
    }

    pub(super) fn scalar(&mut self, node: &Node) -> Result<ParameterId, InputError> {
        self.scalar_with(node, &[], Scale::Natural)
    }

    /// `extra` names the keys of the parameter's table that the caller reads.
    pub(super) fn scalar_with(&mut self, node: &Node, extra: &[&str], scale: Scale) -> Result<ParameterId, InputError> {
        check_keys(node, extra)?;
        self.parameter(node, ParameterShape::Scalar, scale)
    }

    /// A series by year. `extra` names the keys of its table that the caller reads.
    pub(super) fn series(&mut self, node: &Node, extra: &[&str]) -> Result<ParameterId, InputError> {
        check_keys(node, &[extra, &series::names()].concat())?;
        self.shaped_series(node, ParameterShape::Years(node.read(series::YEARS)?))
    }

    /// A series by year and age. `extra` names the keys of its table that the caller reads.
    pub(super) fn series_by_age(&mut self, node: &Node, extra: &[&str]) -> Result<ParameterId, InputError> {
        check_keys(node, &[&series_by_age::names()[..], extra, &series::names()].concat())?;
        let years = node.read(series::YEARS)?;
        self.shaped_series(node, ParameterShape::YearsByAges(years, node.read(series_by_age::AGES)?))
    }

    /// A series by year and length bin. `extra` names the keys of its table that the caller reads.
    pub(super) fn series_by_length(&mut self, node: &Node, extra: &[&str]) -> Result<ParameterId, InputError> {
        check_keys(node, &[&length_deviations::names()[..], extra, &series::names()].concat())?;
        let years = node.read(series::YEARS)?;
        let bins = node.required(length_deviations::BINS)?.length_bins()?;
        self.shaped_series(node, ParameterShape::YearsByAges(years, bins))
    }

    fn shaped_series(&mut self, node: &Node, shape: ParameterShape) -> Result<ParameterId, InputError> {
        self.parameters.check_room(&shape, &node.origin)?;
        self.parameter(node, shape, Scale::Natural)
    }

    pub(super) fn unused(&mut self, section: &Node) -> Result<Vec<Varying>, InputError> {
        let mut unused = Vec::new();
        for (name, _) in section.named()? {
            let Some(node) = section.optional(name) else { continue };
            unused.push(if !node.has(series::YEARS.name) {
                self.varying(node, &[])?
            } else if node.has(series_by_age::AGES.name) {
                self.series_by_age(node, &[])?.into()
            } else {
                self.series(node, &[])?.into()
            });
        }
        Ok(unused)
    }

    fn parameter(&mut self, node: &Node, shape: ParameterShape, scale: Scale) -> Result<ParameterId, InputError> {
        let bounds = node.read(BOUNDS)?;
        let is_fixed = node.read(FIXED)?;
        let phase = node.read(PHASE)?;
        let mut parameter = Parameter {
            name: node.key.clone(),
            label: node.read_if_given(LABEL)?,
            bounds,
            scale: node.read_or(SCALE, scale)?,
            phase: (!is_fixed).then_some(phase),
            prior: prior::read(node, bounds)?,
            prior_at_mode: node.read(PRIOR_AT_MODE)?,
            soft_bounds: node.read(SOFT_BOUNDS)?,
            sum_to_zero: node.read(series::SUM_TO_ZERO)?,
            ..Parameter::zeros(shape, node.origin.clone())
        };
        self.start(node, &mut parameter)?;
        Ok(self.parameters.add(parameter))
    }

    /// Gives a parameter its values, and the origin at which a fault in them or in its range can be mended.
    fn start(&mut self, node: &Node, parameter: &mut Parameter) -> Result<(), InputError> {
        let given = match (node.get(VALUE.name), node.get(series::VALUES.name)) {
            (Some(_), Some(list)) => {
                return Err(list.origin.error(format!("{} has both value and values", node.key)));
            }
            (Some(value), None) => {
                parameter.values.fill(value.number()?);
                value
            }
            (None, Some(list)) => {
                parameter.values = list.numbers()?;
                list
            }
            (None, None) if parameter.shape != ParameterShape::Scalar => return Ok(()),
            (None, None) => {
                let start = if node.says(catchability::FLOATING.name, true) { Some(1.0) } else { centre(parameter) };
                parameter.values[0] = start.ok_or_else(|| no_start(node, parameter))?;
                return Ok(());
            }
        };
        let newer = LIMITS.iter().filter_map(|name| node.get(name)).filter(|limit| limit.layer > given.layer);
        match newer.min_by_key(|limit| std::cmp::Reverse(limit.layer)) {
            Some(limit) if parameter.is_estimated() => {
                parameter.origin = limit.origin.clone();
                self.restart(node, parameter);
            }
            _ => parameter.origin = given.origin.clone(),
        }
        Ok(())
    }

    /// Moves inherited starting values that are not strictly inside the parameter's range.
    fn restart(&mut self, node: &Node, parameter: &mut Parameter) {
        let range = parameter.range();
        let is_outside = |value: f64| !(range.lower < value && value < range.upper);
        let Some(old) = parameter.values.iter().copied().find(|&value| is_outside(value)) else { return };
        let Some(new) = centre(parameter) else { return };
        for value in &mut parameter.values {
            if is_outside(*value) {
                *value = new;
            }
        }
        let remark =
            format!("starts at {new}, since the inherited {old} is not inside {} to {}", range.lower, range.upper);
        self.sources.notes.push(node.note(&remark));
    }
}

fn check_keys(node: &Node, extra: &[&str]) -> Result<(), InputError> {
    if !node.is_table() {
        return Err(node.wrong("a number or a table of keys"));
    }
    node.keys(&[&keys::parameter::names()[..], extra].concat()).map(drop)
}

/// The prior's median, else that of the part of it within the bounds, else the middle of the bounds.
fn centre(parameter: &Parameter) -> Option<f64> {
    let range = parameter.range();
    let medians = parameter.prior.into_iter().flat_map(|prior| {
        let share = |bound| prior.distribution.cdf(prior.scale.apply(bound));
        let within = prior.distribution.quantile(share(range.lower).midpoint(share(range.upper)));
        [prior.distribution.median(), within].map(|median| prior.scale.undo(median))
    });
    let scale = parameter.scale;
    let middles =
        [scale.undo(scale.apply(range.lower).midpoint(scale.apply(range.upper))), range.lower.midpoint(range.upper)];
    medians.chain(middles).find(|&value| range.lower < value && value < range.upper)
}

fn no_start(node: &Node, parameter: &Parameter) -> InputError {
    let range = parameter.range();
    if range.lower < range.upper {
        return node.origin.error(format!("{} has no value", node.key)).help("give it a value, a prior or two bounds");
    }
    let problem = node.origin.error(format!("the bounds and the prior of {} allow no value", node.key));
    problem.help("give bounds = [lower, upper] that overlap the range of the prior")
}
