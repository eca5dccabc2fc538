//! Checks of compositions: a missing age, a mistyped cell or sample size, a row that was meant to drop another.

use super::suspect_value::{SuspectValue, figure, median, times};
use crate::diagnose::composition_set::CompositionSet;
use crate::stock::{Composition, Compositions, ObservationKind, Origin, Stock};

/// A lone bin of more ages than this is taken to be meant, as when 15 is followed by 20.
const WIDEST_LONE_BIN: usize = 3;
/// A row's total is met if it is this close, as a share, to what it should be.
const ROUNDING: f64 = 0.02;
/// Rows that lack a column fall short of their totals by this share or more on average.
const LEAST_SHORTFALL: f64 = 0.003;
/// Rows whose median shortfall is above this share were never meant to meet the total.
const MOST_SHORTFALL: f64 = 0.4;
/// A row that exceeds its total by less than this share hardly changes if it is put right.
const LEAST_EXCESS: f64 = 0.3;
/// At a yearly survival `s`, a plus group is `1 / (1 - s)` times one age. This is that factor at a survival of 0.29.
const PLUS_GROUP_EXCESS: f64 = 1.4;
/// Fewer rows than this can fall short together by chance.
const FEWEST_ROWS: usize = 5;
/// Hake, with the largest of the assessments tried, has under 1,500.
const LARGEST_SAMPLE_SIZE: f64 = 10_000.0;
/// A sample size is suspect at this many times the largest of the fleet's others.
const OVER_OTHER_SIZES: f64 = 8.0;
/// The SD of the age read is suspect at this many years more than the true age.
const AGEING_SD_OVER_AGE: f64 = 3.0;

/// What the rows of a table commonly sum to.
#[derive(Clone, Copy)]
enum Total {
    One,
    Hundred,
    SampleSize,
}

impl Total {
    const ALL: [Self; 3] = [Self::SampleSize, Self::One, Self::Hundred];

    /// The share of this total that a row sums to.
    fn reached(self, row: &Composition) -> f64 {
        row.amounts.iter().sum::<f64>() / self.of(row)
    }

    fn of(self, row: &Composition) -> f64 {
        match self {
            Self::One => 1.0,
            Self::Hundred => 100.0,
            Self::SampleSize => row.sample_size,
        }
    }

    fn is_met(self, row: &Composition) -> bool {
        (self.reached(row) - 1.0).abs() <= ROUNDING
    }

    /// The total that most of the rows meet.
    fn usual(rows: &[&Composition]) -> Option<Self> {
        Self::ALL.into_iter().find(|total| 2 * rows.iter().filter(|row| total.is_met(row)).count() > rows.len())
    }

    fn words(self) -> &'static str {
        match self {
            Self::One => "1",
            Self::Hundred => "100",
            Self::SampleSize => "their sample sizes",
        }
    }
}

/// One fleet's compositions of one kind that are fitted.
struct FleetCompositions<'a> {
    name: &'a str,
    /// What one row is called.
    noun: &'static str,
    /// What the bins are of.
    quantity: &'static str,
    bins: &'a [f64],
    settings: &'a Compositions,
    rows: Vec<&'a Composition>,
}

impl<'a> FleetCompositions<'a> {
    fn new(stock: &'a Stock, set: &CompositionSet<'a>) -> Self {
        Self {
            name: set.fleet_name,
            noun: set.noun(),
            quantity: set.quantity(),
            bins: set.observed.bins(stock),
            settings: set.settings,
            rows: set.samples.iter().map(|sample| sample.seen).collect(),
        }
    }
}

pub(super) fn check(stock: &Stock) -> Vec<SuspectValue> {
    let mut ages = Vec::new();
    let mut sizes = Vec::new();
    for set in CompositionSet::fitted(stock) {
        let of_kind = if set.observed.kind() == ObservationKind::Ages { &mut ages } else { &mut sizes };
        of_kind.push(FleetCompositions::new(stock, &set));
    }
    let mut suspects = missing_ages(stock, &ages);
    for fleet in ages.iter().chain(&sizes) {
        suspects.extend(fleet.large_cells());
        suspects.extend(fleet.sample_sizes());
        suspects.extend(fleet.repeats());
    }
    suspects.extend(ageing_errors(stock, &ages));
    suspects
}

/// The ageing errors in use whose SD is far beyond what readers of otoliths have.
fn ageing_errors(stock: &Stock, fleets: &[FleetCompositions]) -> Vec<SuspectValue> {
    let is_used = |place: usize| fleets.iter().flat_map(|fleet| &fleet.rows).any(|row| row.ageing_error == Some(place));
    let mut suspects = Vec::new();
    for (place, error) in stock.ageing.errors.iter().enumerate() {
        if !is_used(place) {
            continue;
        }
        let first_too_large = error.sd.iter().enumerate().find(|&(age, &sd)| sd > age as f64 + AGEING_SD_OVER_AGE);
        if let Some((age, &sd)) = first_too_large {
            let finding = format!("the ageing error \"{}\" has an SD of {} at age {age}", error.name, figure(sd));
            suspects.push(SuspectValue::new(finding, "give it in years, and not as a percentage", &error.origin));
        }
    }
    suspects
}

/// A missing column shows as a gap in the bins or, at either end, as rows that fall short of their totals.
fn missing_ages(stock: &Stock, fleets: &[FleetCompositions]) -> Vec<SuspectValue> {
    let Some(first) = fleets.first() else { return Vec::new() };
    let table = Origin { line: None, ..first.rows[0].origin.clone() };
    if stock.ageing.bins.iter().any(|edge| edge.fract() != 0.0) {
        return Vec::new();
    }
    let bins: &[usize] = &stock.ageing.bins.iter().map(|&edge| edge as usize).collect::<Vec<_>>();
    let mut suspects = gaps_in_bins(bins, &table);
    let plus_age = stock.dimensions.plus_age;
    let lacks_an_end = bins.first() != Some(&0) || bins.last() < Some(&plus_age);
    if suspects.is_empty() && lacks_an_end {
        suspects.extend(fleets.iter().find_map(|fleet| fleet.shortfall(bins, plus_age, &table)));
    }

    // Totals may have been taken after the loss. Only ageing error gives a reason for a last bin just short of the
    // plus age.
    let is_exact = |fleet: &FleetCompositions| fleet.rows.iter().all(|row| row.ageing_error.is_none());
    if suspects.is_empty()
        && bins.last() == Some(&(plus_age - 1))
        && fleets.iter().all(is_exact)
        && !ends_in_plus_group(fleets, bins.len())
    {
        let finding = format!("the compositions have no column for age {plus_age}, the model's plus age");
        let remedy = format!("add it, unless the column of age {} holds those fish too", plus_age - 1);
        suspects.push(SuspectValue::new(finding, &remedy, &table));
    }
    suspects
}

/// Whether the last bin holds more fish than the decline over the two bins before it would leave.
fn ends_in_plus_group(fleets: &[FleetCompositions], bins: usize) -> bool {
    let mut totals = vec![0.0; bins];
    for row in fleets.iter().flat_map(|fleet| &fleet.rows) {
        let row_total: f64 = row.amounts.iter().sum();
        for (bin, amount) in (0..bins).cycle().zip(&row.amounts) {
            totals[bin] += amount / row_total;
        }
    }
    let [.., before_previous, previous, last] = totals[..] else { return false };
    last * before_previous > PLUS_GROUP_EXCESS * previous * previous
}

/// Bins that are meant to hold several ages widen with age.
fn gaps_in_bins(bins: &[usize], table: &Origin) -> Vec<SuspectValue> {
    let widths: Vec<usize> = bins.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let wide_bins = widths.iter().filter(|&&width| width > 1).count();
    let mut suspects = Vec::new();
    for (place, &width) in widths.iter().enumerate() {
        let narrows_again = widths[place + 1..].contains(&1);
        let is_lone = wide_bins == 1 && width <= WIDEST_LONE_BIN && widths.len() > 2;
        if width > 1 && (narrows_again || is_lone) {
            let age = bins[place];
            let missing =
                if width > 2 { format!("ages {} to {}", age + 1, age + width - 1) } else { format!("age {}", age + 1) };
            let finding = format!("the compositions have no column for {missing}");
            let remedy = format!("add what is missing, unless the column of age {age} holds those fish too");
            suspects.push(SuspectValue::new(finding, &remedy, table));
        }
    }
    suspects
}

impl FleetCompositions<'_> {
    fn describe(&self, row: &Composition) -> String {
        format!("the {} of \"{}\" in {}", self.noun, self.name, row.year)
    }

    /// The mean share by which the rows fall short of a total, if they do so as a lost column would make them.
    ///
    /// Rounding leaves rows above their total as often as below it. A lost column leaves them only below, each by
    /// a different amount.
    fn mean_shortfall(&self, total: Total) -> Option<f64> {
        let shortfalls: Vec<f64> = self.rows.iter().map(|row| 1.0 - total.reached(row)).collect();
        let mean = shortfalls.iter().sum::<f64>() / shortfalls.len() as f64;
        let short_rows = shortfalls.iter().filter(|&&shortfall| shortfall >= LEAST_SHORTFALL).count();
        let none_exceeds = shortfalls.iter().all(|&shortfall| shortfall > -0.5 * mean.min(ROUNDING));
        let varies = shortfalls.iter().any(|shortfall| (shortfall - mean).abs() >= LEAST_SHORTFALL);
        let is_near = median(shortfalls)? <= MOST_SHORTFALL;
        (short_rows >= FEWEST_ROWS && mean >= LEAST_SHORTFALL && none_exceeds && varies && is_near).then_some(mean)
    }

    /// Rows that fall short of their totals, as if the column of the youngest or the oldest age were lost.
    fn shortfall(&self, bins: &[usize], plus_age: usize, table: &Origin) -> Option<SuspectValue> {
        let is_met_by_all =
            |total: &Total| self.rows.iter().all(|row| (total.reached(row) - 1.0).abs() < LEAST_SHORTFALL);
        if Total::ALL.iter().any(is_met_by_all) {
            return None;
        }
        let (total, mean) = Total::ALL.into_iter().find_map(|total| Some((total, self.mean_shortfall(total)?)))?;
        let finding = format!(
            "the compositions of \"{}\" sum to {}% less than {} on average, as if an age were missing",
            self.name,
            figure(100.0 * mean),
            total.words()
        );
        let older =
            bins.last().filter(|&&oldest| oldest < plus_age).map(|oldest| format!("age {} and older", oldest + 1));
        let younger = bins.first()?.checked_sub(1).map(|age| format!("age {age} and younger"));
        let ends: Vec<String> = older.into_iter().chain(younger).collect();
        let remedy = format!("check for a lost column for {}", ends.join(", or for "));
        Some(SuspectValue::new(finding, &remedy, table))
    }

    /// A cell whose decimal point, moved to the left, would give its row the total that the fleet's other rows have.
    fn large_cells(&self) -> Vec<SuspectValue> {
        let Some(total) = Total::usual(&self.rows) else { return Vec::new() };
        let mut suspects = Vec::new();
        for row in &self.rows {
            let largest_cell = row.amounts.iter().enumerate().max_by(|(_, first), (_, second)| first.total_cmp(second));
            let Some((place, &largest)) = largest_cell else { continue };
            let rest = row.amounts.iter().sum::<f64>() - largest;
            let restores = |factor: f64| ((rest + largest / factor) / total.of(row) - 1.0).abs() <= ROUNDING;
            let is_sound = Total::ALL.iter().any(|other| other.is_met(row)) || total.reached(row) < 1.0 + LEAST_EXCESS;
            if is_sound || ![10.0, 100.0, 1000.0].into_iter().any(restores) {
                continue;
            }
            let Some(bin) = self.bins.iter().cycle().nth(place) else { continue };
            let finding = format!(
                "{} has {} at {} {bin}, where its other rows sum to {}",
                self.describe(row),
                figure(largest),
                self.quantity,
                total.words()
            );
            suspects.push(SuspectValue::new(finding, "check its decimal point", &row.origin));
        }
        suspects
    }

    fn sample_sizes(&self) -> Vec<SuspectValue> {
        if !self.settings.distribution().uses_sample_size() {
            return Vec::new();
        }
        let mut sizes: Vec<f64> = self.rows.iter().map(|row| row.sample_size).collect();
        sizes.sort_by(|first, second| second.total_cmp(first));
        let next_largest = sizes.get(1).copied().filter(|_| sizes.len() >= FEWEST_ROWS).unwrap_or(f64::INFINITY);
        // The Dirichlet-multinomial estimates how much of a sample size counts.
        let is_reweighted = self.settings.each_part().any(|(_, part)| part.has_theta());
        let mut suspects = Vec::new();
        for row in &self.rows {
            let size = figure(row.sample_size);
            let finding = format!("{} has a sample size of {size}", self.describe(row));
            let ratio = row.sample_size / next_largest;
            let fitted_size = row.sample_size * self.settings.sample_size_multiplier * self.settings.weight.last;
            if ratio >= OVER_OTHER_SIZES {
                let finding = format!("{finding}, {} the largest of the others", times(ratio));
                suspects.push(SuspectValue::new(finding, "check that value", &row.origin));
            } else if fitted_size > LARGEST_SAMPLE_SIZE && !is_reweighted {
                let remedy = "give an effective size, such as the count of hauls or trips";
                suspects.push(SuspectValue::new(finding, remedy, &row.origin));
            }
        }
        suspects
    }

    /// Unused rows that repeat a used one, which they do not take out.
    fn repeats(&self) -> Vec<SuspectValue> {
        let mut suspects = Vec::new();
        for unused in self.settings.observations.iter().filter(|row| !row.used && row.super_period.is_none()) {
            let is_same = |row: &Composition| {
                let is_same_time = row.year == unused.year && row.month == unused.month && row.sexes == unused.sexes;
                let is_same_fish = row.part == unused.part && row.lengths == unused.lengths;
                is_same_time && is_same_fish && (row.amounts == unused.amounts || row.origin.file != unused.origin.file)
            };
            let Some(fitted) = self.rows.iter().find(|row| is_same(row)) else { continue };
            let finding = format!("{} is given again as unused, but is still fitted", self.describe(fitted));
            let remedy = "to drop it, mark its first row as unused, and delete the other";
            suspects.push(SuspectValue::new(finding, remedy, &fitted.origin));
        }
        suspects
    }
}
