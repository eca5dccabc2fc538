//! What all parts of the translation share: the files, the parameters and the constants of the objective.

use std::collections::BTreeMap;
use std::fmt::Display;

use priors::Bounds;

use super::control::Control;
use super::data::Data;
use crate::formats::Sources;
use crate::formats::admb::{Cell, Row};
use crate::stock::{AgeRow, AgeTable, Origin, Parameter, ParameterId, ParameterShape, Parameters, Scale, Year};

/// What the program leaves unbounded stays this close to its start, on its own scale. Several likelihoods level off far
/// from the mode, as a catchability or a selectivity nears 0, and the posterior would otherwise be improper.
const REACH: f64 = 20.0;

pub(super) struct Builder<'a> {
    pub control: &'a Control,
    pub data: &'a Data,
    pub sources: &'a mut Sources,
    pub parameters: Parameters,
    /// By component of the objective.
    pub constants: BTreeMap<String, f64>,
}

/// The SD of a normal whose kernel is `weight` times a square: `1 / sqrt(2 weight)`.
pub(super) fn sd_of(weight: f64) -> f64 {
    (2.0 * weight).powf(-0.5)
}

impl<'a> Builder<'a> {
    pub fn new(control: &'a Control, data: &'a Data, sources: &'a mut Sources) -> Self {
        Self { control, data, sources, parameters: Parameters::default(), constants: BTreeMap::new() }
    }

    /// The origin of a value that is written into the program: the control file as a whole.
    pub fn origin(&self) -> Origin {
        Origin { line: None, field: None, ..self.control.sigma_r.origin.clone() }
    }

    pub fn fixed(&mut self, value: f64) -> ParameterId {
        self.parameters.add(Parameter::fixed(value, self.origin()))
    }

    pub fn scalar(&self, label: impl Into<String>, start: f64, phase: Option<u32>) -> Parameter {
        let bounds = Bounds { lower: start - REACH, upper: start + REACH };
        Parameter { label: Some(label.into()), phase, bounds, ..Parameter::fixed(start, self.origin()) }
    }

    pub fn add(&mut self, label: impl Into<String>, start: f64, phase: Option<u32>) -> ParameterId {
        self.parameters.add(self.scalar(label, start, phase))
    }

    /// Adds a parameter whose logarithm is estimated, and starts at `ln_start`.
    pub fn add_logarithmic(&mut self, label: impl Into<String>, ln_start: f64, phase: Option<u32>) -> ParameterId {
        let bounds = Bounds { lower: (ln_start - REACH).exp(), upper: (ln_start + REACH).exp() };
        self.parameters.add(Parameter { scale: Scale::Log, bounds, ..self.scalar(label, ln_start.exp(), phase) })
    }

    pub fn add_bounded(
        &mut self,
        label: &str,
        start: f64,
        [lower, upper]: [f64; 2],
        phase: Option<u32>,
    ) -> ParameterId {
        self.parameters.add(Parameter { bounds: Bounds { lower, upper }, ..self.scalar(label, start, phase) })
    }

    /// Zeros, within `limit` of 0.
    pub fn series(&self, label: impl Into<String>, shape: ParameterShape, limit: f64, phase: Option<u32>) -> Parameter {
        let bounds = Bounds { lower: -limit, upper: limit };
        Parameter { label: Some(label.into()), bounds, phase, ..Parameter::zeros(shape, self.origin()) }
    }

    /// A parameter that the control file starts. ADMB moves an estimated one that starts outside its bounds.
    pub fn started(&mut self, label: &str, start: &Cell, bounds: Bounds, phase: Option<u32>) -> Parameter {
        let value = if phase.is_some() { start.value.clamp(bounds.lower, bounds.upper) } else { start.value };
        if value != start.value {
            let message = format!("the starting value {} is out of bounds, and is moved to {value}", start.shown());
            self.warn(&start.origin, message);
        }
        Parameter { bounds, origin: start.origin.clone(), ..self.scalar(label, value, phase) }
    }

    pub fn warn(&mut self, origin: &Origin, message: impl Display) {
        self.sources.warnings.push(format!("{message} ({origin})"));
    }

    /// Records how many values a list of this model's `.par` file has.
    pub fn expect_in_par(&mut self, list: impl Into<String>, length: usize) {
        self.sources.par_lengths.insert(list.into(), length);
    }

    /// From rows that start at age 1. Age 0 holds no fish, and the earliest row also serves for the years before it.
    pub fn table(&self, rows: impl IntoIterator<Item = (Year, Row)>) -> AgeTable {
        let rows: BTreeMap<Year, Row> = rows.into_iter().collect();
        let mut table = AgeTable::default();
        for (place, (year, row)) in rows.into_iter().enumerate() {
            let year = if place == 0 { self.data.first_year } else { year };
            let values = [&[0.0], &row.values[..]].concat();
            table.rows.insert((0, year), AgeRow::new(values, row.origin));
        }
        table
    }
}
