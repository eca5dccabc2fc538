//! Checks of selectivity at length, of retention and of discard mortality.

use std::ops::RangeInclusive;

use super::parameters::series_within;
use super::require::Allowed::{NotNegative, Positive};
use super::require::*;
use super::settings::setting;
use crate::stock::{
    DiscardMortality, LengthCurve, LengthForm, LengthSelectivity, LengthSexDifference, Origin, ParameterShape, Parts,
    Retention, RetentionForm, SelectivityDeviations, Stock, Varying,
};

pub(super) fn check(stock: &Stock) -> Checked {
    for (place, fleet) in stock.fleets.iter().enumerate() {
        let at = |section: &str| FleetCheck { stock, fleet: place, table: format!("{section}.{}", fleet.name) };
        let table = if fleet.length_selectivity.is_some() { at("length_selectivity") } else { at("retention") };
        ensure(!fleet.depends_on_length() || stock.dimensions.length_bins.len() > 1, || {
            table.whole().error("a curve by length needs a growth curve, with its spread and two or more length bins")
        })?;
        let releases = fleet.catches.as_ref().is_some_and(|catches| catches.discards.is_some());
        ensure(!releases || (fleet.length_selectivity.is_none() && fleet.retention.is_none()), || {
            table.whole().error("a fleet with a table of released shares has no retention or selectivity by length")
        })?;
        if let Some(selectivity) = &fleet.length_selectivity {
            table.selectivity(selectivity)?;
        }
        if let Some(retention) = &fleet.retention {
            at("retention").retention(retention)?;
            at("discard_mortality").mortality(retention)?;
        }
    }
    Ok(())
}

/// One of a fleet's tables in a model file.
struct FleetCheck<'a> {
    stock: &'a Stock,
    fleet: usize,
    table: String,
}

impl FleetCheck<'_> {
    fn whole(&self) -> Origin {
        self.stock.locate(&self.table)
    }

    fn origin(&self, name: &str) -> Origin {
        self.stock.locate(&format!("{}.{name}", self.table))
    }

    fn selectivity(&self, selectivity: &LengthSelectivity) -> Checked {
        self.form(&selectivity.form)?;
        if let Some((sex, difference)) = &selectivity.other_sex {
            let origin = self.origin(sex.name());
            ensure(self.stock.dimensions.sexes == 2, || origin.error("selectivity by sex needs two sexes"))?;
            if let LengthSexDifference::Offsets(offsets) = difference {
                let allowed = match &selectivity.form {
                    LengthForm::Shaped { shape, .. } => shape.offsets(),
                    _ => &[],
                };
                if let Some(key) = offsets.keys().find(|key| !allowed.contains(key)) {
                    return Err(origin.error(format!("this form of selectivity takes no offset to {key}")));
                }
            }
        }
        selectivity.deviations.as_ref().map_or(Ok(()), |deviations| self.deviations(deviations))
    }

    fn form(&self, form: &LengthForm) -> Checked {
        match form {
            LengthForm::Fixed(values) => self.fixed(values),
            LengthForm::Mirror { fleet, bins } => {
                let is_earlier = *fleet < self.fleet && self.stock.fleets[*fleet].length_selectivity.is_some();
                ensure(is_earlier, || {
                    self.origin("fleet").error("selectivity at length can mirror only an earlier fleet that has it")
                })?;
                bins.as_ref().map_or(Ok(()), |bins| self.bins(bins))
            }
            LengthForm::Shaped { shape, parts, bins, floor } => {
                self.widths(*shape, parts)?;
                setting(self.stock, &format!("{}.floor", self.table), floor.unwrap_or(0.0), NotNegative)?;
                ensure(!(parts.contains_key("last") && parts.contains_key("last_logit")), || {
                    self.origin("last").error("a double normal takes last or last_logit, and not both")
                })?;
                self.bins(bins)
            }
            LengthForm::Lines { knots, values } => {
                let start = |knot: &Varying| self.stock.parameters[knot.base].values[0];
                let knots: Vec<f64> = knots.iter().map(start).collect();
                let is_rising = knots.is_sorted() && knots.first().is_some_and(|&first| first >= 0.0);
                ensure(is_rising && knots.len() == values.len(), || {
                    self.origin("knot").error("the lines need knots in rising order from 0, and a value at each")
                })
            }
            LengthForm::LogLines { knots, values, mean_bins } => {
                self.knots(knots, values.len())?;
                mean_bins.as_ref().map_or(Ok(()), |bins| self.bins(bins))
            }
            LengthForm::Spline(spline) => {
                self.knots(&spline.knots, spline.values.len())?;
                self.bins(&(spline.first_age..=spline.first_age))?;
                self.bins(&spline.anchor_ages)
            }
        }
    }

    fn fixed(&self, values: &[f64]) -> Checked {
        let bins = self.stock.dimensions.length_bins.len();
        let origin = self.origin("values");
        ensure(values.len() == bins, || {
            origin.error(format!("selectivity has {} values, for the population's {bins} length bins", values.len()))
        })?;
        for &value in values {
            NotNegative.check(value, "a selectivity", &origin)?;
        }
        Positive.check(values.iter().sum(), "the sum of the selectivities", &origin)
    }

    fn bins(&self, bins: &RangeInclusive<usize>) -> Checked {
        let count = self.stock.dimensions.length_bins.len();
        ensure(!bins.is_empty() && *bins.end() < count, || {
            self.whole().error(format!("a range of length bins must run forwards, within the population's {count}"))
        })
    }

    fn knots(&self, knots: &[f64], values: usize) -> Checked {
        let is_rising = knots.iter().all(|knot| knot.is_finite()) && knots.is_sorted_by(|a, b| a < b);
        ensure(is_rising && knots.len() > 1 && knots.len() == values, || {
            self.origin("knots").error("selectivity needs two or more knots in rising order, and a value at each")
        })
    }

    fn widths(&self, shape: LengthCurve, parts: &Parts) -> Checked {
        for id in parts.iter().filter(|(key, _)| shape.divides_by(key)).flat_map(|(_, part)| part.levels()) {
            let width = &self.stock.parameters[id];
            ensure(width.values[0] != 0.0, || width.origin.error(format!("{} is 0", width.name)))?;
        }
        Ok(())
    }

    fn deviations(&self, deviations: &SelectivityDeviations) -> Checked {
        let stock = self.stock;
        let parameter = &stock.parameters[deviations.values];
        let count = stock.dimensions.length_bins.len();
        series_within(parameter, &(stock.calendar.first_year..=stock.last_projected_year()))?;
        let fits = |bins: &RangeInclusive<usize>| {
            *bins.start() >= 1 && *bins.end() <= count && deviations.older_sd.len() < bins.clone().count()
        };
        ensure(matches!(&parameter.shape, ParameterShape::YearsByAges(_, bins) if fits(bins)), || {
            let name = &parameter.name;
            parameter.origin.error(format!("the bins of {name} must lie from 1 to {count}, with at most one SD each"))
        })
    }

    fn retention(&self, retention: &Retention) -> Checked {
        match &retention.form {
            RetentionForm::Logistic(parts) => {
                self.limb(parts, "")?;
                self.limb(parts, "fall_")
            }
            RetentionForm::Mirror(other) => {
                self.mirror(retention, *other, |source| !matches!(source.form, RetentionForm::Mirror(_)))
            }
            RetentionForm::Nothing => Ok(()),
        }
    }

    fn mortality(&self, retention: &Retention) -> Checked {
        match &retention.mortality {
            DiscardMortality::Logistic(parts) => {
                for id in parts.get("asymptote").into_iter().flat_map(Varying::levels) {
                    let asymptote = &self.stock.parameters[id];
                    let value = asymptote.values[0];
                    ensure(value <= 1.0, || asymptote.origin.error(format!("{} is above 1", asymptote.name)))?;
                }
                self.limb(parts, "")
            }
            DiscardMortality::Mirror(other) => {
                self.mirror(retention, *other, |source| !matches!(source.mortality, DiscardMortality::Mirror(_)))
            }
            DiscardMortality::All => Ok(()),
        }
    }

    /// The parameters of a logistic, whose keys have this `prefix`.
    fn limb(&self, parts: &Parts, prefix: &str) -> Checked {
        let [inflection, width, offset] = ["inflection", "width", "male_offset"].map(|key| format!("{prefix}{key}"));
        let has = |key: &str| parts.contains_key(key);
        ensure(has(&inflection) == has(&width) && (has(&inflection) || !has(&offset)), || {
            self.whole().error(format!("{inflection} and {width} go together, and {offset} needs both"))
        })?;
        ensure(!has(&offset) || self.stock.dimensions.sexes == 2, || {
            self.origin(&offset).error("an offset for males needs two sexes")
        })
    }

    fn mirror(&self, retention: &Retention, other: usize, is_own: impl Fn(&Retention) -> bool) -> Checked {
        let source = self.stock.fleets.get(other).and_then(|fleet| fleet.retention.as_ref());
        ensure(source.is_some_and(|source| source.by == retention.by && is_own(source)), || {
            self.origin("fleet").error("the mirrored fleet needs a curve of its own, also by length or also by age")
        })
    }
}
