//! The sampler's coordinates as plain data, so that a stored run can go on in them, and a new one can learn from them.

use super::coordinates::{Block, Coordinates, Space};
use super::shear::Shear;
use super::stretch::Stretch;
use crate::stock::{ParameterId, Stock};

/// The choices behind [`Coordinates::for_sampling`], by the names of their parameters.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Layout {
    year_classes: Option<String>,
    /// With the partner and the factor.
    shears: Vec<(String, String, f64)>,
    /// With the centre and the scale.
    stretches: Vec<(String, f64, f64)>,
}

impl Coordinates {
    /// What sets the sampler's coordinates apart from the plain free ones.
    pub fn layout(&self, stock: &Stock) -> Layout {
        let name = |id: ParameterId| stock.parameters[id].name.clone();
        Layout {
            year_classes: self.by_year_class.map(name),
            shears: self.shears.iter().map(|shear| (name(shear.id), name(shear.partner), shear.factor)).collect(),
            stretches: self
                .blocks
                .iter()
                .filter_map(|block| Some((name(block.id), block.stretch?.centre, block.stretch?.scale)))
                .collect(),
        }
    }

    /// The sampler's coordinates again, unless the stock lacks a parameter that the layout names.
    pub fn with_layout(stock: &Stock, layout: &Layout) -> Option<Self> {
        let (mut own, id) =
            (Self::new(stock, Space::Free), |name: &str| Some(stock.ordered().find(|own| own.1.name == name)?.0));
        own.by_year_class = layout.year_classes.as_deref().map_or(Some(None), |name| id(name).map(Some))?;
        for (name, partner, factor) in &layout.shears {
            own.shears.push(Shear { id: id(name)?, partner: id(partner)?, factor: *factor });
        }
        for &(ref name, centre, scale) in &layout.stretches {
            own.blocks.iter_mut().find(|block| Some(block.id) == id(name))?.stretch = Some(Stretch { centre, scale });
        }
        Some(own)
    }

    /// A name for each coordinate, which another stock's shares only if it means the same.
    pub fn names(&self, stock: &Stock) -> Vec<String> {
        let of_block = |block: &Block| {
            let parameter = &stock.parameters[block.id];
            let kind = match self.shears.iter().any(|shear| shear.id == block.id) {
                true => "sheared".into(),
                false if self.by_year_class == Some(block.id) => "year class".into(),
                false => {
                    let sum = parameter
                        .shape
                        .years()
                        .filter(|_| block.sum_to_zero)
                        .map_or(String::new(), |years| format!(", sum over {years:?}"));
                    format!(
                        "{:?} within {:.6e} to {:.6e}{sum}",
                        parameter.scale, block.bounds.lower, block.bounds.upper
                    )
                }
            };
            parameter.value_names().into_iter().take(block.coordinates.len()).map(move |name| format!("{name}: {kind}"))
        };
        self.blocks.iter().flat_map(of_block).collect()
    }
}
