//! The names of the sampler's coordinates, and their order in time.

use super::catch_gap::Member;
use crate::model::parameters::map::{Block, ParameterMap};
use crate::stock::{Parameter, Stock, Year};

impl ParameterMap {
    /// The places of the coordinates that belong to a year, year by year, and then of those that belong to all years.
    pub fn order_in_time(&self, stock: &Stock) -> Vec<usize> {
        let mut years = Vec::with_capacity(self.dimension());
        for block in &self.blocks {
            let parameter = &stock.parameters[block.id];
            for (year, _) in parameter.shape.cells().into_iter().take(block.coordinates.len()) {
                years.push(year.or(year_in_name(parameter)).unwrap_or(Year::MAX));
            }
        }
        let mut order = Vec::from_iter(0..years.len());
        order.sort_by_key(|&place| years[place]);
        order
    }

    /// A name for each coordinate. Two stocks share a name only if the coordinate means the same in both.
    pub fn names(&self, stock: &Stock) -> Vec<String> {
        let mut names = Vec::with_capacity(self.dimension());
        for block in &self.blocks {
            let parameter = &stock.parameters[block.id];
            let transform = self.transform_name(block, parameter);
            for (place, name) in parameter.value_names().iter().take(block.coordinates.len()).enumerate() {
                let member = Member { id: block.id, place };
                let is_in_gap = self.catch_gaps.iter().any(|gap| gap.members.contains(&member));
                names.push(format!("{name}: {transform}{}", if is_in_gap { ", in a gap of the catch" } else { "" }));
            }
        }
        names
    }

    /// A new run matches these words against an earlier run's, so they must not change.
    fn transform_name(&self, block: &Block, parameter: &Parameter) -> String {
        if self.linear_combination_of(block.id).is_some() {
            return "sheared".into();
        }
        if self.is_selectivity_level(block.id) {
            return "level".into();
        }
        if self.centred_series == Some(block.id) {
            return "year class".into();
        }
        let summed_years = parameter.shape.years().filter(|_| block.sum_to_zero);
        let sum = summed_years.map_or(String::new(), |years| format!(", sum over {years:?}"));
        format!("{:?} within {:.6e} to {:.6e}{sum}", parameter.scale, block.bounds.lower, block.bounds.upper)
    }
}

/// The year that ends the name of an F parameter, or of a period's parameter.
fn year_in_name(parameter: &Parameter) -> Option<Year> {
    let name = &parameter.name;
    if !(name.starts_with("f.") || name.contains(".periods.")) {
        return None;
    }
    name.rsplit('.').next()?.parse().ok()
}
