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

    /// A parameter's values on the scale on which it is estimated.
    pub(super) fn scaled(&self, stock: &Stock, id: ParameterId) -> Vec<f64> {
        let scale = stock.parameters[id].scale;
        self.values(id).iter().map(|&value| scale.apply(value)).collect()
    }

    /// `values` must be as long as the parameter.
    pub fn set_all(&mut self, id: ParameterId, values: &[f64]) {
        self.0[id.index()].copy_from_slice(values);
    }

    /// Gives each of a parameter's values the same number.
    pub fn set(&mut self, id: ParameterId, value: f64) {
        self.0[id.index()].fill(value);
    }
}
