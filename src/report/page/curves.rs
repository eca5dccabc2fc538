//! Curves at age or at length: the last year's with its interval, over those of earlier years.

use crate::model::{ByYear, Predictions};
use crate::report::figure::{Axis, BLUE, Colour, GREY, Layer, Mark, Panel, RED};
use crate::report::shapes::band;
use crate::stock::{Dimension, Sex, Stock, Year};

pub(super) const LAST_YEAR_REMARK: &str = "In the last year. Any thin grey lines are the curves of earlier years.";

/// The colour of each sex, wherever a panel has both.
pub(super) fn colour_of(sex: Sex) -> Colour {
    if sex == Sex::Female { RED } else { BLUE }
}

/// The quantiles of one quantity. Of several seasons or settlements, the first is drawn.
#[derive(Clone, Copy)]
pub(super) struct Curves<'a> {
    stock: &'a Stock,
    lower: &'a ByYear,
    pub median: &'a ByYear,
    upper: &'a ByYear,
    /// The growth pattern that is drawn.
    pattern: usize,
}

impl<'a> Curves<'a> {
    /// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions. Absent if the model lacks the quantity.
    pub fn of(
        stock: &'a Stock,
        [lower, median, upper]: &'a [Predictions; 3],
        quantity: impl Fn(&Predictions) -> Option<&ByYear>,
    ) -> Option<Self> {
        Some(Self { stock, lower: quantity(lower)?, median: quantity(median)?, upper: quantity(upper)?, pattern: 0 })
    }

    /// The curves of each growth pattern, or one for all if they are shared.
    pub fn each_pattern(self) -> impl Iterator<Item = Self> {
        (0..self.median.shape.size(Dimension::GrowthPattern)).map(move |pattern| Self { pattern, ..self })
    }

    /// A title, with the growth pattern if the curves differ by pattern. The title may be empty.
    pub fn with_pattern(&self, title: &str) -> String {
        match title {
            _ if self.median.shape.size(Dimension::GrowthPattern) == 1 => title.to_owned(),
            "" => format!("Growth pattern {}", self.pattern + 1),
            _ => format!("{title}, growth pattern {}", self.pattern + 1),
        }
    }

    /// One sex's values of any quantity, for this growth pattern and the middle platoon.
    pub fn own<'v>(&self, values: &'v ByYear, year: Year, sex: usize) -> &'v [f64] {
        let pattern = self.pattern.min(values.shape.size(Dimension::GrowthPattern) - 1);
        let platoon = values.shape.size(Dimension::Platoon) / 2;
        values.at(year, &[(Dimension::GrowthPattern, pattern), (Dimension::Platoon, platoon), (Dimension::Sex, sex)])
    }

    pub fn x_axis(&self) -> Axis {
        if self.median.along() == Dimension::Length { Axis::lengths() } else { Axis::ages() }
    }

    /// The ages, or the middles of the population's length bins.
    fn xs(&self) -> Vec<f64> {
        let dimensions = &self.stock.dimensions;
        match self.median.along() {
            Dimension::Length => dimensions.length_midpoints(),
            _ => (0..dimensions.ages()).map(|age| age as f64).collect(),
        }
    }

    pub fn points(&self, year: Year, sex: usize) -> Vec<(f64, f64)> {
        self.xs().into_iter().zip(self.own(self.median, year, sex).iter().copied()).collect()
    }

    pub fn sexes_differ(&self) -> bool {
        let differ = |year: Year| self.points(year, 0) != self.points(year, 1);
        self.median.shape.size(Dimension::Sex) > 1 && self.stock.calendar.years().any(differ)
    }

    /// A thin line for each different curve of an earlier year.
    pub fn earlier(&self, sex: usize) -> Vec<Layer> {
        let calendar = &self.stock.calendar;
        let mut layers = Vec::new();
        for year in calendar.first_year..calendar.last_year {
            let points = self.points(year, sex);
            if points != self.points(year + 1, sex) {
                layers.push(Layer::new(format!("Until {year}"), Mark::Thin, GREY, points).unlisted());
            }
        }
        layers
    }

    /// The last year's 95% interval, unless the curve is known exactly.
    pub fn interval(&self, name: &str, colour: Colour, sex: usize) -> Option<Layer> {
        let year = self.stock.calendar.last_year;
        let lower = self.own(self.lower, year, sex);
        let upper = self.own(self.upper, year, sex);
        let ends = self.xs().into_iter().enumerate().map(|(place, x)| (x, [lower[place], upper[place]]));
        (lower != upper).then(|| band(name, colour, 0.25, ends))
    }

    /// One sex's curves, under a title that names the sex if `by_sex`.
    fn panel(&self, title: &str, y: &Axis, sex: usize, by_sex: bool) -> Panel {
        let year = self.stock.calendar.last_year;
        let mut layers = self.earlier(sex);
        layers.extend(self.interval("95% interval", BLUE, sex));
        layers.push(Layer::new(year.to_string(), Mark::Line, BLUE, self.points(year, sex)));
        let title = if by_sex { format!("{title}, {}", Sex::BOTH[sex].name()) } else { title.to_owned() };
        Panel::new(self.x_axis(), y.clone(), layers).titled(self.with_pattern(&title))
    }

    /// For each growth pattern, a panel for each sex, or one for both if they never differ.
    pub fn panels(&self, title: &str, y: &Axis) -> Vec<Panel> {
        let by_sex = self.sexes_differ();
        let sexes = if by_sex { self.stock.dimensions.sexes } else { 1 };
        let of_pattern = |curves: Self| (0..sexes).map(move |sex| curves.panel(title, y, sex, by_sex));
        self.each_pattern().flat_map(of_pattern).collect()
    }
}
