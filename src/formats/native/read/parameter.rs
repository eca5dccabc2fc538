//! Parameters: single ones and series.

use super::prior;
use crate::formats::Sources;
use crate::formats::native::tree::Node;
use crate::stock::{
    Calendar, Compatibility, Dimensions, InputError, Parameter, ParameterId, ParameterShape, Parameters, Scale,
    Varying, Year,
};

const KEYS: [&str; 10] =
    ["value", "bounds", "phase", "prior", "log_prior", "prior_at_mode", "fixed", "scale", "soft_bounds", "label"];

/// The keys by which a layer can narrow a parameter's range, or bring it into force.
const LIMITS: [&str; 5] = ["bounds", "prior", "log_prior", "phase", "scale"];

/// Far above real use.
const MAX_PHASE: i32 = 1000;

/// Reads the parts of a model that hold parameters, and collects those.
pub(super) struct Reader<'a> {
    pub calendar: &'a Calendar,
    pub dimensions: &'a Dimensions,
    pub last_projected_year: Year,
    /// Their names, in order.
    pub fleets: Vec<String>,
    /// The names of the selectivity blocks, once they are read.
    pub blocks: Vec<String>,
    pub parameters: Parameters,
    pub compatibility: Compatibility,
    pub sources: &'a mut Sources,
}

impl Reader<'_> {
    pub(super) fn scalar(&mut self, node: &Node) -> Result<ParameterId, InputError> {
        self.scalar_with(node, &[], Scale::Natural)
    }

    /// `extra` names the keys of its table that the caller reads.
    pub(super) fn scalar_with(&mut self, node: &Node, extra: &[&str], scale: Scale) -> Result<ParameterId, InputError> {
        check_keys(node, extra)?;
        self.parameter(node, ParameterShape::Scalar, scale)
    }

    /// A series by year, and by age too if `extra` has the key `ages`.
    pub(super) fn series(&mut self, node: &Node, extra: &[&str]) -> Result<ParameterId, InputError> {
        check_keys(node, &[extra, &["years", "values", "sum_to_zero"]].concat())?;
        let years = node.required("years")?.years()?;
        let by_age = extra.contains(&"ages");
        let shape = if by_age {
            ParameterShape::YearsByAges(years, node.required("ages")?.ages()?)
        } else {
            ParameterShape::Years(years)
        };
        self.parameters.check_room(&shape, &node.origin)?;
        self.parameter(node, shape, Scale::Natural)
    }

    pub(super) fn unused(&mut self, section: &Node) -> Result<Vec<Varying>, InputError> {
        let given = section.named()?.iter().filter_map(|(name, _)| section.optional(name));
        let read = |node: &Node| match (node.has("years"), node.has("ages")) {
            (false, _) => self.varying(node, &[]),
            (true, false) => self.series(node, &[]).map(Varying::from),
            (true, true) => self.series(node, &["ages"]).map(Varying::from),
        };
        given.map(read).collect()
    }

    fn parameter(&mut self, node: &Node, shape: ParameterShape, scale: Scale) -> Result<ParameterId, InputError> {
        let bounds = node.or("bounds", Node::bounds, priors::Bounds::NONE)?;
        let fixed =
            node.or("fixed", |fixed| fixed.flag().map_err(|_| fixed.wrong("a number, true or false")), false)?;
        let phase = node.or("phase", read_phase, 1)?;
        let mut parameter = Parameter {
            name: node.key.clone(),
            label: node.get("label").map(Node::text).transpose()?.map(str::to_owned),
            bounds,
            scale: node.or("scale", Node::word, scale)?,
            phase: (!fixed).then_some(phase),
            prior: prior::read(node, bounds)?,
            prior_at_mode: node.or("prior_at_mode", Node::flag, true)?,
            soft_bounds: node.or("soft_bounds", Node::flag, false)?,
            sum_to_zero: node.or("sum_to_zero", Node::flag, false)?,
            ..Parameter::zeros(shape, node.origin.clone())
        };
        self.start(node, &mut parameter)?;
        Ok(self.parameters.add(parameter))
    }

    /// Gives a parameter its values, and the origin at which a fault in them or in its range can be mended.
    fn start(&mut self, node: &Node, parameter: &mut Parameter) -> Result<(), InputError> {
        let given = match (node.get("value"), node.get("values")) {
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
                let floating = node.says("floating", true).then_some(1.0);
                parameter.values[0] =
                    floating.or_else(|| centre(parameter)).ok_or_else(|| no_start(node, parameter))?;
                return Ok(());
            }
        };
        let newer = LIMITS.iter().filter_map(|name| node.get(name)).filter(|limit| limit.layer > given.layer);
        match newer.min_by_key(|limit| std::cmp::Reverse(limit.layer)).filter(|_| parameter.is_estimated()) {
            Some(limit) => {
                parameter.origin = limit.origin.clone();
                self.restart(node, parameter);
            }
            None => parameter.origin = given.origin.clone(),
        }
        Ok(())
    }

    /// Moves inherited starting values that are not strictly inside the parameter's range.
    fn restart(&mut self, node: &Node, parameter: &mut Parameter) {
        let range = parameter.range();
        let outside = |value: &f64| !(range.lower < *value && *value < range.upper);
        let (Some(&old), Some(new)) = (parameter.values.iter().find(|value| outside(value)), centre(parameter)) else {
            return;
        };
        parameter.values.iter_mut().filter(|value| outside(value)).for_each(|value| *value = new);
        let remark =
            format!("starts at {new}, since the inherited {old} is not inside {} to {}", range.lower, range.upper);
        self.sources.notes.push(node.note(&remark));
    }
}

fn check_keys(node: &Node, extra: &[&str]) -> Result<(), InputError> {
    if !node.is_table() {
        return Err(node.wrong("a number or a table of keys"));
    }
    node.keys(&[&KEYS, extra].concat()).map(drop)
}

pub(super) fn read_phase(node: &Node) -> Result<u32, InputError> {
    let help = "to hold a parameter at its value, give fixed = true";
    node.whole(1, MAX_PHASE).map(|phase| phase as u32).map_err(|problem| problem.help(help))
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
