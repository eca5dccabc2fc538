//! Mean length at age, on which Lorenzen natural mortality depends.

use autodiff::Array;

use super::natural_mortality::by_sex;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::{Calendar, Growth, PlusGroupLength};

pub struct GrowthCurve<'a, 'g> {
    calendar: &'a Calendar,
    growth: &'a Growth,
    young_length: Array<'g>,
    pub asymptote: Array<'g>,
    pub rate: Array<'g>,
}

impl<'a, 'g> GrowthCurve<'a, 'g> {
    pub fn new(calendar: &'a Calendar, growth: &'a Growth, values: &RecordedParameters<'g>, sex: usize) -> Self {
        let [young_length, old_length, rate] =
            growth.parts().map(|(_, part)| by_sex(values, part, calendar.first_year, None)[sex]);
        let asymptote = growth.old_age.map_or(old_length, |old_age| {
            young_length + (old_length - young_length) / (1.0 - (rate * (growth.young_age - old_age)).exp())
        });
        Self { calendar, growth, young_length, asymptote, rate }
    }

    /// Mean length at each age, `time` years into the year.
    pub fn length_at(&self, time: f64) -> Array<'g> {
        let calendar = self.calendar;
        let settlement = calendar.settlement_age as f64 + (calendar.settlement_month - 1.0) / 12.0;
        let mut lengths: Vec<Array> =
            (0..calendar.plus_age).map(|age| self.length((age as f64 + time - settlement).max(0.0))).collect();
        let shortfall = self.asymptote - self.length(calendar.plus_age as f64 - settlement);
        lengths.push(self.asymptote - shortfall * self.plus_group_share(calendar.plus_age) * (self.rate * -time).exp());
        self.rate.graph().concat(&lengths)
    }

    fn length(&self, age: f64) -> Array<'g> {
        let Growth { settlement_length, young_age, .. } = *self.growth;
        if age < young_age {
            return settlement_length + (self.young_length - settlement_length) * (age / young_age);
        }
        self.asymptote + (self.young_length - self.asymptote) * (self.rate * (young_age - age)).exp()
    }

    /// The plus group's mean distance from the asymptote, as a share of the plus age's.
    fn plus_group_share(&self, plus_age: usize) -> Array<'g> {
        let graph = self.rate.graph();
        let extra_years = |last: usize| graph.constant(&(0..=last).map(|year| year as f64).collect::<Vec<_>>());
        let (years, shares, decay) = match self.growth.plus_group_length {
            PlusGroupLength::AtPlusAge => return graph.scalar(1.0),
            PlusGroupLength::Curve { decay } => {
                let years = extra_years(2 * plus_age);
                (years, (-self.rate * years).exp(), decay)
            }
            PlusGroupLength::Linear { decay } => {
                let years = extra_years(plus_age);
                (years, 1.0 - years / plus_age as f64, decay)
            }
        };
        let numbers = (years * -decay).exp();
        numbers.dot(shares) / numbers.sum()
    }
}
