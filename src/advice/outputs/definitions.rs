//! The names and definitions of the quantities whose meaning depends on the stock's settings.

use super::quantities::Quantities;
use super::quantity::{Unit, stored_name};
use crate::stock::{Dimension, FishingMeasure, Maximised, ReferenceRate, Stock};

impl Quantities {
    /// Reported only if the recruits of one spawning settle in different years.
    pub(super) const YEAR_CLASS: &str = "year_class";

    /// The series that holds each spawning's recruits, and how many years after the spawning it holds them.
    pub fn year_classes(stock: &Stock) -> (&'static str, crate::stock::Year) {
        stock.calendar.common_delay().map_or((Self::YEAR_CLASS, 0), |delay| ("recruitment", delay))
    }

    /// The name of the catch at the projection's rate before any control rule, which Stock Synthesis labels the OFL.
    pub fn uncontrolled_catch(stock: &Stock) -> &'static str {
        if stock.projection.rate.is_some() { "rate_catch" } else { "limit_catch" }
    }

    /// The name of what the search for MSY maximises, which Stock Synthesis labels the dead catch at MSY.
    pub fn maximised(stock: &Stock) -> &'static str {
        match stock.reference.economics.maximised {
            Maximised::Profit => "profit_msy",
            Maximised::RetainedCatch if stock.has_retention() => "retained_yield_msy",
            _ => "yield_msy",
        }
    }

    /// The stored name of a quantity in one area, as in `depletion_by_area.north`.
    pub fn in_area(stock: &Stock, name: &str, area: usize) -> String {
        stored_name(&format!("{name}_by_area"), &[(Dimension::Area, stock.dimensions.area_name(area))])
    }

    /// The name of a quantity at a reference rate, as in `f_msy`.
    pub fn reference_name(name: &str, rate: ReferenceRate) -> String {
        let ending = match rate {
            ReferenceRate::Spr => "spr",
            ReferenceRate::BiomassTarget => "target",
            ReferenceRate::F01 => "f01",
            ReferenceRate::Msy => "msy",
            ReferenceRate::Spr40 => "spr_40",
            ReferenceRate::BiomassLimit => "limit",
        };
        format!("{name}_{ending}")
    }

    /// What `fishing_mortality` measures for a stock.
    pub fn fishing_basis(stock: &Stock) -> String {
        let measure = Self::fishing_measure(stock);
        match stock.fishing.relative_to {
            Some(rate) => format!("{measure}, over its value {}", rate_in_words(rate)),
            None => measure,
        }
    }

    /// What `fishing_mortality` measures before any division by its value at a reference rate.
    pub fn fishing_measure(stock: &Stock) -> String {
        let first = stock.fishing.ages.start();
        let last = stock.fishing.ages.end();
        match stock.fishing.measure {
            FishingMeasure::BiomassExploitation => "catch in weight over summary biomass".into(),
            FishingMeasure::NumbersExploitation => "catch in numbers over summary numbers".into(),
            FishingMeasure::ApicalSum => "the fleets' summed F per year on fully selected ages".into(),
            FishingMeasure::WeightedMean => format!("mean F at ages {first} to {last}, weighted by numbers"),
            FishingMeasure::MeanRateByNumbers => {
                format!("mean F at ages {first} to {last}, weighted by numbers at the start of the year")
            }
            FishingMeasure::MeanRateByBiomass => {
                format!("mean F at ages {first} to {last}, weighted by biomass at the start of the year")
            }
            FishingMeasure::Mean => format!("mean F at ages {first} to {last}"),
        }
    }
}

/// The unit of [`Quantities::fishing_measure`].
pub fn fishing_unit(stock: &Stock) -> Unit {
    match stock.fishing.measure {
        FishingMeasure::BiomassExploitation | FishingMeasure::NumbersExploitation => Unit::Ratio,
        _ => Unit::PerYear,
    }
}

pub fn rate_in_words(rate: ReferenceRate) -> &'static str {
    match rate {
        ReferenceRate::Spr => "at the SPR target",
        ReferenceRate::BiomassTarget => "at the biomass target",
        ReferenceRate::F01 => "at F0.1",
        ReferenceRate::Msy => "at MSY",
        ReferenceRate::Spr40 => "at an SPR of 40%",
        ReferenceRate::BiomassLimit => "at the biomass limit",
    }
}
