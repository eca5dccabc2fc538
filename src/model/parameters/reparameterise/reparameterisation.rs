//! The sampler's coordinates as plain data, so that a stored run can go on in them, and a new one can learn from them.

use super::catch_gap::CatchGap;
use super::linear_combination::LinearCombination;
use super::r0_tail::R0Tail;
use super::selectivity_levels::SelectivityLevels;
use crate::model::parameters::map::{Block, ParameterMap, Space};
use crate::stock::{Parameter, ParameterId, Stock, Year};

/// The choices behind [`ParameterMap::for_sampling`], by the names of their parameters.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Reparameterisation {
    year_classes: Option<String>,
    /// With the partner and the factor.
    shears: Vec<(String, String, f64)>,
    /// With the centre and the scale.
    stretches: Vec<(String, f64, f64)>,
    /// Each step with its centre.
    ladders: Vec<Vec<(String, f64)>>,
    /// Each member with its place in its series.
    #[serde(default)]
    catch_gaps: Vec<Vec<(String, usize)>>,
}

impl ParameterMap {
    /// What sets the sampler's coordinates apart from the plain free ones.
    pub fn layout(&self, stock: &Stock) -> Reparameterisation {
        let name = |id: ParameterId| stock.parameters[id].name.clone();
        Reparameterisation {
            year_classes: self.by_year_class.map(name),
            shears: self.shears.iter().map(|shear| (name(shear.id), name(shear.partner), shear.factor)).collect(),
            ladders: self
                .ladders
                .iter()
                .map(|own| own.0.iter().map(|&(id, centre)| (name(id), centre)).collect())
                .collect(),
            catch_gaps: self
                .catch_gaps
                .iter()
                .map(|gap| gap.0.iter().map(|&(id, place)| (name(id), place)).collect())
                .collect(),
            stretches: self
                .blocks
                .iter()
                .filter_map(|block| Some((name(block.id), block.stretch?.centre, block.stretch?.scale)))
                .collect(),
        }
    }

    /// The sampler's coordinates again, unless the stock lacks a parameter that the layout names.
    pub fn with_layout(stock: &Stock, layout: &Reparameterisation) -> Option<Self> {
        let (mut own, id) = (Self::new(stock, Space::Unconstrained), |name: &str| {
            Some(stock.ordered().find(|own| own.1.name == name)?.0)
        });
        own.by_year_class = layout.year_classes.as_deref().map_or(Some(None), |name| id(name).map(Some))?;
        for (name, partner, factor) in &layout.shears {
            own.shears.push(LinearCombination { id: id(name)?, partner: id(partner)?, factor: *factor });
        }
        for &(ref name, centre, scale) in &layout.stretches {
            own.blocks.iter_mut().find(|block| Some(block.id) == id(name))?.stretch = Some(R0Tail { centre, scale });
        }
        for rungs in &layout.ladders {
            own.ladders.push(SelectivityLevels(
                rungs.iter().map(|(name, centre)| Some((id(name)?, *centre))).collect::<Option<_>>()?,
            ));
        }
        for members in &layout.catch_gaps {
            let member = |(name, place): &(String, usize)| {
                id(name).filter(|&id| *place < stock.parameters[id].values.len()).map(|id| (id, *place))
            };
            own.catch_gaps.push(CatchGap(members.iter().map(member).collect::<Option<_>>()?));
        }
        Some(own)
    }

    /// The places of the coordinates that belong to a year, year by year, and then of those that belong to all.
    pub fn order_in_time(&self, stock: &Stock) -> Vec<usize> {
        let of_block = |block: &Block| {
            let Parameter { name, shape, .. } = &stock.parameters[block.id];
            let is_dated = name.starts_with("f.") || name.contains(".periods.");
            let named = name.rsplit('.').next().and_then(|last| last.parse().ok()).filter(|_| is_dated);
            shape
                .cells()
                .into_iter()
                .take(block.coordinates.len())
                .map(move |(year, _)| year.or(named).unwrap_or(Year::MAX))
        };
        let years: Vec<Year> = self.blocks.iter().flat_map(of_block).collect();
        let mut order = Vec::from_iter(0..years.len());
        order.sort_by_key(|&place| years[place]);
        order
    }

    /// A name for each coordinate, which another stock's shares only if it means the same.
    pub fn names(&self, stock: &Stock) -> Vec<String> {
        let of_block = |block: &Block| {
            let parameter = &stock.parameters[block.id];
            let kind = match self.shears.iter().any(|shear| shear.id == block.id) {
                true => "sheared".into(),
                false if self.is_rung(block.id) => "level".into(),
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
            let id = block.id;
            let name = move |(place, name): (usize, String)| {
                let is_in_gap = self.catch_gaps.iter().any(|gap| gap.0.contains(&(id, place)));
                format!("{name}: {kind}{}", if is_in_gap { ", in a gap of the catch" } else { "" })
            };
            parameter.value_names().into_iter().take(block.coordinates.len()).enumerate().map(name)
        };
        self.blocks.iter().flat_map(of_block).collect()
    }
}
