//! The sampler's coordinates as plain data, so that a stored run can go on in them, and a new one can learn from them.

use super::catch_gap::{CatchGap, Member};
use super::linear_combination::LinearCombination;
use super::r0_tail::R0Tail;
use super::selectivity_levels::{SelectivityLevels, Step};
use crate::model::parameters::map::{ParameterMap, Space};
use crate::stock::{ParameterId, Stock};

/// The choices behind [`ParameterMap::for_sampling`], by the names of their parameters. The keys and the tuples are
/// part of the format of `sampler.json`.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Reparameterisation {
    #[serde(rename = "year_classes")]
    centred_series: Option<String>,
    /// Each parameter, its partner and the factor.
    #[serde(rename = "shears")]
    linear_combinations: Vec<(String, String, f64)>,
    /// Each parameter, with the tail's centre and scale.
    #[serde(rename = "stretches")]
    r0_tails: Vec<(String, f64, f64)>,
    /// For each fleet, each step with the centre of its level.
    #[serde(rename = "ladders")]
    selectivity_levels: Vec<Vec<(String, f64)>>,
    /// For each gap, each member's parameter with the member's place in it.
    #[serde(default)]
    catch_gaps: Vec<Vec<(String, usize)>>,
}

impl ParameterMap {
    /// What sets the sampler's coordinates apart from the plain unconstrained ones.
    pub fn reparameterisation(&self, stock: &Stock) -> Reparameterisation {
        let name = |id: ParameterId| stock.parameters[id].name.clone();
        let mut stored = Reparameterisation {
            centred_series: self.centred_series.map(name),
            linear_combinations: Vec::new(),
            r0_tails: Vec::new(),
            selectivity_levels: Vec::new(),
            catch_gaps: Vec::new(),
        };
        for combination in &self.linear_combinations {
            stored.linear_combinations.push((name(combination.id), name(combination.partner), combination.factor));
        }
        for block in &self.blocks {
            if let Some(tail) = block.r0_tail {
                stored.r0_tails.push((name(block.id), tail.centre, tail.scale));
            }
        }
        for levels in &self.selectivity_levels {
            stored.selectivity_levels.push(levels.steps.iter().map(|step| (name(step.id), step.centre)).collect());
        }
        for gap in &self.catch_gaps {
            stored.catch_gaps.push(gap.members.iter().map(|member| (name(member.id), member.place)).collect());
        }
        stored
    }

    /// The sampler's coordinates again, unless the stock lacks a parameter that `stored` names.
    pub fn reparameterised(stock: &Stock, stored: &Reparameterisation) -> Option<Self> {
        let id_of = |name: &str| stock.ordered().find(|(_, parameter)| parameter.name == name).map(|(id, _)| id);
        let mut map = Self::new(stock, Space::Unconstrained);
        if let Some(name) = &stored.centred_series {
            map.centred_series = Some(id_of(name)?);
        }
        for (name, partner, factor) in &stored.linear_combinations {
            map.linear_combinations.push(LinearCombination {
                id: id_of(name)?,
                partner: id_of(partner)?,
                factor: *factor,
            });
        }
        for (name, centre, scale) in &stored.r0_tails {
            let id = id_of(name)?;
            let block = map.blocks.iter_mut().find(|block| block.id == id)?;
            block.r0_tail = Some(R0Tail { centre: *centre, scale: *scale });
        }
        for stored_steps in &stored.selectivity_levels {
            let mut steps = Vec::new();
            for (name, centre) in stored_steps {
                steps.push(Step { id: id_of(name)?, centre: *centre });
            }
            map.selectivity_levels.push(SelectivityLevels { steps });
        }
        for stored_members in &stored.catch_gaps {
            let mut members = Vec::new();
            for (name, place) in stored_members {
                let id = id_of(name).filter(|&id| *place < stock.parameters[id].values.len())?;
                members.push(Member { id, place: *place });
            }
            map.catch_gaps.push(CatchGap { members });
        }
        Some(map)
    }
}
