//! A value for every parameter.

use crate::stock::{ParameterId, Stock};

/// The natural values of all of a stock's parameters.
#[derive(Clone, Debug)]
pub struct ParameterValues(pub Vec<Vec<f64>>);

impl ParameterValues {
    /// The values in the model's files.
    pub fn start(stock: &Stock) -> Self {
        Self(stock.parameters.ids().map(|id| stock.parameters[id].values.clone()).collect())
    }

    pub fn values(&self, id: ParameterId) -> &[f64] {
        &self.0[id.index()]
    }

    /// `values` has one for each of the parameter's.
    pub fn set_all(&mut self, id: ParameterId, values: &[f64]) {
        self.0[id.index()].copy_from_slice(values);
    }

    pub fn set(&mut self, id: ParameterId, value: f64) {
        self.0[id.index()].fill(value);
    }
}
