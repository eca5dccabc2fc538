//! The reference points and the projection.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::tree::{NONE, Node};
use crate::stock::{
    Anchor, CatchError, CatchLimits, ControlRule, CurveBiology, Fill, FutureRecruits, InputError, MAX_FLEETS,
    MAX_PROJECTED_YEARS, MAX_SEASONS, ProjectedRate, Projection, Ramp, ReferenceSettings, YEAR_LIMIT, Year, Years,
};

/// Fleets' shares of fishing are noisy from year to year, so by default they are averaged over this many.
const RELATIVE_F_YEARS: Year = 5;

const FISHING_KEYS: [&str; 7] = ["years", "limit_rate", "rate", "control_rule", "catch_basis", "secant_passes", "fill"];
const CONDITION_KEYS: [&str; 5] =
    ["selectivity_years", "relative_f_years", "relative_f", "mortality_years", "recruitment"];
const CATCH_KEYS: [&str; 7] =
    ["catch_units", "limits_from", "caps", "total_cap", "groups", "allocation", "catch_error"];

pub(super) fn years(projection: &Node) -> Result<usize, InputError> {
    Ok(projection.or("years", |years| years.whole(1, MAX_PROJECTED_YEARS as i32), 1)? as usize)
}

impl Reader<'_> {
    fn last_years(&self, count: Year) -> Years {
        self.calendar.first_year.max(self.calendar.last_year - count + 1)..=self.calendar.last_year
    }

    /// A table whose keys are fleets, by their places.
    fn by_fleet<T>(
        &self,
        node: &Node,
        read: fn(&Node) -> Result<T, InputError>,
    ) -> Result<BTreeMap<usize, T>, InputError> {
        node.only("fleet", &self.fleets)?;
        let given = self.fleets.iter().enumerate().filter_map(|(place, name)| Some((place, node.optional(name)?)));
        given.map(|(place, node)| Ok((place, read(node)?))).collect()
    }

    pub(super) fn reference(&self, node: &Node) -> Result<ReferenceSettings, InputError> {
        let years = ["biology_years", "selectivity_years", "relative_f_years", "curve_years"];
        node.keys(
            &[
                &years[..],
                &[
                    "spr_target",
                    "biomass_target",
                    "relative_f",
                    "curve_biology",
                    "msy_proxy",
                    "fishable_in_population_weight",
                ],
            ]
            .concat(),
        )?;
        Ok(ReferenceSettings {
            spr_target: node.or("spr_target", Node::number, ReferenceSettings::USUAL_TARGET)?,
            biomass_target: node.or("biomass_target", Node::number, ReferenceSettings::USUAL_TARGET)?,
            biology_years: node.or("biology_years", Node::years, self.last_years(1))?,
            selectivity_years: node.or("selectivity_years", Node::years, self.last_years(1))?,
            relative_f_years: node.or("relative_f_years", Node::years, self.last_years(RELATIVE_F_YEARS))?,
            relative_f: self.by_fleet(&node.section("relative_f"), by_season)?,
            curve_years: node.or("curve_years", Node::years, self.last_years(1))?,
            fishable_in_population_weight: node.or("fishable_in_population_weight", Node::flag, false)?,
            msy_proxy: node.maybe("msy_proxy", Node::word)?,
            curve_biology: node.or("curve_biology", Node::word, CurveBiology::FirstYear)?,
        })
    }

    /// With its fixed catches still empty.
    pub(super) fn projection(&mut self, node: &Node) -> Result<Projection, InputError> {
        node.keys(&[&FISHING_KEYS[..], &CONDITION_KEYS, &CATCH_KEYS].concat())?;
        let default = Projection::after(self.calendar.last_year);
        let unless_none = |years: &Node| (!years.is_word(NONE)).then(|| years.years()).transpose();
        let catch_error = node.maybe("catch_error", |node| {
            Ok(CatchError { values: self.series(node, &["sd"])?, sd: node.required("sd")?.number()? })
        })?;
        Ok(Projection {
            years: years(node)?,
            limit_rate: node.or("limit_rate", Node::word, default.limit_rate)?,
            rate: node.maybe("rate", projected_rate)?,
            selectivity_years: node.or("selectivity_years", unless_none, default.selectivity_years)?,
            relative_f_years: node.or("relative_f_years", Node::years, self.last_years(RELATIVE_F_YEARS))?,
            relative_f: self.by_fleet(&node.section("relative_f"), by_season)?,
            mortality_years: node.maybe("mortality_years", Node::years)?,
            recruitment: node.maybe("recruitment", recruitment)?,
            fill: node.maybe("fill", fill)?,
            limits: self.limits(node, default.limits)?,
            catch_error,
            control_rule: node.maybe("control_rule", control_rule)?,
            catch_basis: node.or("catch_basis", Node::word, default.catch_basis)?,

            fixed: Vec::new(),
        })
    }

    fn limits(&self, node: &Node, default: CatchLimits) -> Result<CatchLimits, InputError> {
        Ok(CatchLimits {
            units: node.or("catch_units", Node::word, default.units)?,
            from: node.or("limits_from", Node::year, default.from)?,
            fleet_caps: self.by_fleet(&node.section("caps"), Node::number)?,
            total_cap: node.maybe("total_cap", Node::number)?,
            groups: self
                .by_fleet(&node.section("groups"), |group| Ok(group.whole(1, MAX_FLEETS as i32)? as usize - 1))?,
            allocation: by_year(&node.section("allocation"), Node::numbers)?,
        })
    }
}

pub(super) fn by_year<T>(
    node: &Node,
    read: fn(&Node) -> Result<T, InputError>,
) -> Result<BTreeMap<Year, T>, InputError> {
    node.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)?.into_iter().map(|(year, node)| Ok((year, read(node)?))).collect()
}

fn by_season(node: &Node) -> Result<Vec<f64>, InputError> {
    node.number().map(|only| vec![only]).or_else(|_| node.numbers())
}

fn projected_rate(node: &Node) -> Result<ProjectedRate, InputError> {
    if node.is_word("recent") {
        return Ok(ProjectedRate::Recent);
    }
    node.number().map(ProjectedRate::Given).map_err(|_| node.wrong("a number or \"recent\""))
}

fn recruitment(node: &Node) -> Result<FutureRecruits, InputError> {
    if node.text().is_err() {
        return node.years().map(FutureRecruits::Recent);
    }
    Ok(if node.one_of(&["model", "curve"])? == "curve" { FutureRecruits::Curve } else { FutureRecruits::Model })
}

fn fill(node: &Node) -> Result<Fill, InputError> {
    node.keys(&["since", "mean", "from_season"])?;
    Ok(Fill {
        since: node.required("since")?.year()?,
        by_rate: node.or("mean", |mean| mean.one_of(&["catch", "rate"]), "catch")? == "rate",
        from_season: node.maybe("from_season", |season| Ok(season.whole(1, MAX_SEASONS as i32)? as usize - 1))?,
    })
}

fn control_rule(node: &Node) -> Result<ControlRule, InputError> {
    node.keys(&["ramp", "upper", "lower", "buffer", "buffers", "buffer_on_catch", "closure", "anchor"])?;
    Ok(ControlRule {
        ramp: node.or("ramp", Node::word, Ramp::Catch)?,
        upper: node.required("upper")?.number()?,
        lower: node.required("lower")?.number()?,
        buffer: node.or("buffer", Node::number, 1.0)?,
        buffers: by_year(&node.section("buffers"), Node::number)?,
        buffer_on_catch: node.or("buffer_on_catch", Node::flag, false)?,
        closure: node.maybe("closure", Node::number)?,
        anchor: node.or("anchor", Node::word, Anchor::Virgin)?,
    })
}
