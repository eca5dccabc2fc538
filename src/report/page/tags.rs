//! The fit to the recaptures of tags, and to morph compositions.

use super::bubbles::Bubbles;
use super::compositions::{predicted_layer, time_series};
use crate::diagnose::time_of;
use crate::model::{MorphSample, Predictions, TagPredictions};
use crate::report::Section;
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREY, Layer, Mark, Panel, Point};
use crate::stock::{RecaptureHistory, Stock, Tags};

/// Only so many groups get a panel of their own: those with the most recaptures.
const MOST_PANELS: usize = 60;
const PANELS_TO_A_FIGURE: usize = 15;

pub(super) fn section(stock: &Stock, fitted: &Predictions) -> Section {
    let mut section = Section::new("Fit to the tags");
    let groups = stock.counted_tags();
    let Some((tags, fit)) = stock.tags.as_ref().zip(fitted.tags.as_ref()).filter(|_| !groups.is_empty()) else {
        return section;
    };
    let shown = TagFit { stock, tags, fit, groups };
    section.add(shown.summary());
    section.add(shown.by_group());
    section.add(shown.by_period());
    section.add(shown.by_fleet());
    section.add(shown.residuals());
    for figure in shown.each_group() {
        section.add(figure);
    }
    section
}

struct TagFit<'a> {
    stock: &'a Stock,
    tags: &'a Tags,
    fit: &'a TagPredictions,
    /// Those that count in the posterior.
    groups: Vec<RecaptureHistory<'a>>,
}

/// The recaptures of one period at liberty.
#[derive(Clone, Copy, Default)]
struct Recaptures {
    observed: f64,
    expected: f64,
}

fn recaptures_axis() -> Axis {
    Axis::amount("Tags recaptured")
}

fn period_axis() -> Axis {
    Axis::whole("Seasons at liberty")
}

fn group_axis() -> Axis {
    Axis::whole("Release group, in the order of the table")
}

impl TagFit<'_> {
    fn summary(&self) -> String {
        let released: f64 = self.groups.iter().map(|group| group.release.released).sum();
        let observed: f64 = self.groups.iter().map(RecaptureHistory::fitted_total).sum();
        let expected: f64 = self.groups.iter().map(|group| self.fit.fitted_total(group)).sum();
        format!(
            "{} of the {} release groups are fitted. Of their {released:.0} tags, {observed:.0} were recaptured in the \
             fitted periods, and the model expects {expected:.0}.",
            self.groups.len(),
            self.tags.releases.len()
        )
    }

    /// A group's periods, up to the last that lies within the history or has recaptures.
    fn periods(&self, group: &RecaptureHistory<'_>) -> Vec<Recaptures> {
        let calendar = &self.stock.calendar;
        let is_shown = |&period: &usize| {
            group.total(period) > 0.0 || group.release.time_after(calendar, period).0 <= calendar.last_year
        };
        let count = (0..group.periods.len()).rfind(is_shown).map_or(0, |last| last + 1);
        let expected = &self.fit.totals[group.place];
        (0..count).map(|period| Recaptures { observed: group.total(period), expected: expected[period] }).collect()
    }

    fn by_group(&self) -> Figure {
        let number = |group: &RecaptureHistory<'_>| group.place as f64 + 1.0;
        let observed = self.groups.iter().map(|group| (number(group), group.fitted_total()));
        let expected = self.groups.iter().map(|group| (number(group), self.fit.fitted_total(group)));
        let layers = [
            Layer::new("Expected", Mark::Crosses, BLUE, expected),
            Layer::new("Observed", Mark::Dots, BLACK, observed),
        ];
        let panel = Panel::new(group_axis(), recaptures_axis(), layers);
        Figure::new("Recaptures by release group", "Summed over the fleets and the fitted periods.", [panel])
    }

    fn by_period(&self) -> Figure {
        let mut sums: Vec<Recaptures> = Vec::new();
        for periods in self.groups.iter().map(|group| self.periods(group)) {
            sums.resize(sums.len().max(periods.len()), Recaptures::default());
            for (sum, period) in sums.iter_mut().zip(periods) {
                sum.observed += period.observed;
                sum.expected += period.expected;
            }
        }
        let mut caption = "Summed over the fleets and the fitted groups.".to_owned();
        if let Some(last) = self.tags.max_periods.filter(|&last| last < sums.len()) {
            caption += &format!(" Season {last} also holds all later recaptures.");
        }
        caption += " A decline that the model does not follow points to mortality, tag loss or movement.";
        Figure::new("Recaptures by time at liberty", caption, [self.period_panel(&sums)])
    }

    fn period_panel(&self, periods: &[Recaptures]) -> Panel {
        let mixing = self.tags.mixing_periods;
        let observed = || periods.iter().enumerate().map(|(period, sum)| (period as f64, sum.observed));
        let expected = periods.iter().enumerate().map(|(period, sum)| Point::at(period as f64, sum.expected));
        let layers = [
            predicted_layer("Expected", BLUE, expected.collect()),
            Layer::new("Observed", Mark::Dots, BLACK, observed().skip(mixing)),
            Layer::new("Observed while mixing, and not fitted", Mark::Rings, GREY, observed().take(mixing)),
        ];
        Panel::new(period_axis(), recaptures_axis(), layers)
    }

    fn by_fleet(&self) -> Figure {
        let calendar = &self.stock.calendar;
        let last_year = self.tags.last_fitted_year(calendar).min(calendar.last_year);
        let mut observed = vec![vec![0.0; calendar.years().count()]; self.stock.fleets.len()];
        for row in self.tags.recaptures.iter().filter(|row| row.year <= last_year) {
            let Some(group) = self.groups.iter().find(|group| group.place == row.release) else { continue };
            if group.release.seasons_until(calendar, row.year, row.season) >= group.first_fitted as i64 {
                observed[row.fleet][calendar.place_of(row.year)] += row.recaptured;
            }
        }
        let first_year = self.groups.iter().map(|group| group.release.year).min().unwrap_or(last_year);
        let points = |by_year: &[f64]| -> Vec<Point> {
            (first_year..=last_year).map(|year| Point::at(year, by_year[calendar.place_of(year)])).collect()
        };
        let mut panels = Vec::new();
        for ((fleet, observed), expected) in self.stock.fleets.iter().zip(&observed).zip(&self.fit.by_fleet) {
            if observed.iter().chain(expected).any(|&recaptured| recaptured > 0.0) {
                let layers = [
                    predicted_layer("Expected", BLUE, points(expected)),
                    Layer::new("Observed", Mark::Dots, BLACK, points(observed)),
                ];
                panels.push(Panel::new(Axis::years(), recaptures_axis(), layers).titled(&fleet.name));
            }
        }
        time_series(
            "Recaptures by fleet",
            "By the year of recapture, summed over the fitted groups and periods.",
            panels,
        )
    }

    fn residuals(&self) -> Figure {
        let mut points = Vec::new();
        for group in &self.groups {
            for period in group.first_fitted..self.periods(group).len() {
                points.push(Point::at(group.place as f64 + 1.0, period as f64).sized(self.fit.residual(group, period)));
            }
        }
        let bubbles = Bubbles {
            title: "Residuals of the recaptures".into(),
            caption: "Pearson's residuals of each period's total, with the overdispersion",
            pattern: "a group or a time at liberty",
            x: group_axis(),
            y: period_axis(),
        };
        bubbles.figure(vec![(String::new(), points)])
    }

    fn each_group(&self) -> Vec<Figure> {
        let mut groups: Vec<&RecaptureHistory> = self.groups.iter().collect();
        groups.sort_by(|first, second| second.fitted_total().total_cmp(&first.fitted_total()));
        groups.truncate(MOST_PANELS);
        groups.sort_by_key(|group| group.place);
        let panel = |group: &&RecaptureHistory<'_>| {
            let title = format!("{}: {}, age {}", group.release.name, group.release.year, group.release.age);
            self.period_panel(&self.periods(group)).titled(title)
        };
        let mut caption =
            "Each title gives the group, and its year and age at release. Each panel has its own scale.".to_owned();
        if groups.len() < self.groups.len() {
            caption +=
                &format!(" These are the {MOST_PANELS} groups with the most recaptures; tag_recaptures.csv has all.");
        }
        let figure = |(part, number): (&[&RecaptureHistory<'_>], usize)| {
            let ending = if groups.len() > PANELS_TO_A_FIGURE { format!(", part {number}") } else { String::new() };
            Figure::new(format!("Recaptures of each release group{ending}"), &caption, part.iter().map(panel))
        };
        groups.chunks(PANELS_TO_A_FIGURE).zip(1..).map(figure).collect()
    }
}

pub(super) fn morphs(stock: &Stock, fitted: &Predictions) -> Section {
    let mut samples = MorphSample::all(stock);
    samples.retain(MorphSample::counts);
    samples.sort_by(|first, second| {
        let by_year = (first.seen.fleet, first.seen.year).cmp(&(second.seen.fleet, second.seen.year));
        by_year.then(first.seen.month.total_cmp(&second.seen.month))
    });
    let mut panels = Vec::new();
    for of_fleet in samples.chunk_by(|sample, next| sample.seen.fleet == next.seen.fleet) {
        let time = |sample: &MorphSample<'_>| {
            time_of(sample.seen.year, sample.seen.month, of_fleet.iter().map(|other| other.seen.month))
        };
        let mut layers = Vec::new();
        for pattern in 0..stock.dimensions.growth_patterns {
            let colour = Layer::colour(pattern);
            let expected = of_fleet.iter().map(|sample| Point::at(time(sample), sample.predicted(fitted)[pattern]));
            let observed = of_fleet.iter().map(|sample| (time(sample), sample.observed()[pattern]));
            layers.push(predicted_layer(
                format!("Growth pattern {}, expected", pattern + 1),
                colour,
                expected.collect(),
            ));
            layers.push(Layer::new(format!("Growth pattern {}, observed", pattern + 1), Mark::Dots, colour, observed));
        }
        let panel = Panel::new(Axis::years(), Axis::amount("Share of the fish"), layers);
        panels.push(panel.titled(&stock.fleets[of_fleet[0].seen.fleet].name));
    }
    let caption = "Each growth pattern's share of the fish that a fleet retains.";
    Section::of("Fit to the morph compositions", [time_series("Morph compositions", caption, panels)])
}
