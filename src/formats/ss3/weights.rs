//! `wtatage.ss`: weight and fecundity at age.
//!
//! Rows apply in the order of the file, and later ones overwrite. A negative year fills all later years, and a
//! negative season all later fleets. If none of a fleet's years is negative, the rows of its last year fill forward.

use std::collections::{BTreeMap, BTreeSet};

use crate::formats::admb::tokens::{END_OF_LIST, Read, Tokens};
use crate::stock::{
    AgeRow, AgeTable, Calendar, Definition, Dimensions, DiscardUnits, IndexUnits, MAX_AGE, Origin, SettlerGroup, Year,
    Years,
};

/// The numbers that stand in the fleet column for the population itself. Mid-season weight, -1, is only reported.
const FECUNDITY: i32 = -2;
const POPULATION: i32 = 0;

struct Row {
    /// The year without its sign.
    year: Year,
    fills_years: bool,
    season: usize,
    fleet: i32,
    fills_fleets: bool,
    /// With the sex counted from 0, if the model has such fish.
    fish: Option<(SettlerGroup, usize)>,
    ages: AgeRow,
}

/// The seasons and years in which a table is needed, each with whether SS3's results depend on it there.
type Needed = BTreeMap<(usize, Year), bool>;

struct Weights {
    rows: Vec<Row>,
    /// For each fleet with no negative year, its last year.
    last_years: BTreeMap<i32, Year>,
    /// The history and the projection.
    years: Years,
    last_year: Year,
    seasons: usize,
    sexes: usize,
    /// The groups that need rows. The others have the first's.
    groups: Vec<SettlerGroup>,
    end: Origin,
}

pub(super) fn read(tokens: &mut Tokens, definition: &mut Definition) -> Read<()> {
    let calendar = &definition.calendar;
    let dimensions = definition.dimensions.clone();
    let mut rows = rows(tokens, calendar, &dimensions)?;
    let last_years = last_years(&rows);
    let fleets = definition.fleets.len() as i32;
    let fits = |row: &Row| row.fish.is_some() && row.season < calendar.seasons() && row.fleet <= fleets;
    let left_out: Vec<_> = rows.iter().filter(|row| !fits(row)).map(|row| row.ages.origin.clone()).collect();
    tokens.note_rows(&left_out, "weights of a season, sex, growth pattern or fleet that the model does not have");
    rows.retain(fits);
    let years = calendar.first_year..=definition.last_projected_year();
    // An index may take its weights from either of the first two groups, with recruits or not.
    let groups = dimensions.settler_groups().enumerate();
    let groups = groups.filter(|&(place, group)| place < 2 || definition.has_recruits(group)).map(|(_, group)| group);
    let weights = Weights {
        rows,
        last_years,
        years,
        last_year: calendar.last_year,
        seasons: calendar.seasons(),
        sexes: dimensions.sexes,
        groups: groups.collect(),
        end: tokens.here(),
    };
    let spawning = calendar.spawning().season;
    let mut weighed = weights.every_year(0..1);
    if definition.biology.hermaphroditism.as_ref().is_some_and(|settings| settings.male_spawning_share > 0.0) {
        weighed.extend(weights.every_year(spawning..spawning + 1));
    }
    definition.biology.weight = weights.table(tokens, POPULATION, "the population's weight", &weighed)?;
    definition.biology.fecundity =
        weights.table(tokens, FECUNDITY, "fecundity", &weights.every_year(spawning..spawning + 1))?;
    // SS3's forecast counts the age-0 fish that an earlier pass through the year has left behind.
    let mature_recruits = definition.biology.fecundity.rows.values().find(|row| row.values[0] > 0.0);
    if let Some(row) = mature_recruits.filter(|_| calendar.settles_at_spawning()) {
        let share = row.values[0] / dimensions.of_sex(&row.values, 0).iter().copied().fold(0.0, f64::max);
        let message = format!(
            "age 0 has fecundity, {:.3}% of the highest at any age; recruits settle as the stock spawns, so it counts only \
             in equilibria and in the first year; SS3's forecast counts it too, and will differ",
            100.0 * share
        );
        tokens.warn(&row.origin.field("age 0"), message);
    }
    for place in 0..definition.fleets.len() {
        let what = format!("the weight of \"{}\"", definition.fleets[place].name);
        let needed = needed_by_fleet(definition, place, &weights);
        definition.fleets[place].weight = weights.table(tokens, place as i32 + 1, &what, &needed)?;
    }
    Ok(())
}

/// A fishery has weights in every year and season, but SS3's fit and forecast use only those in which it fishes.
fn needed_by_fleet(definition: &Definition, place: usize, weights: &Weights) -> Needed {
    let Definition { calendar, projection, .. } = definition;
    let fleet = &definition.fleets[place];
    let mut needed = Needed::new();
    if let Some(catches) = &fleet.catches {
        let mut fished: BTreeSet<_> = catches.taken().map(|catch| (catch.season, catch.year)).collect();
        fished.extend(catches.apical_f.keys());
        fished.extend(catches.initial.iter().map(|initial| (initial.season, calendar.first_year)));
        let mut seasons: BTreeSet<usize> = fished.iter().map(|&(season, _)| season).collect();
        seasons.extend(projection.fixed.iter().filter(|fixed| fixed.fleet == place).map(|fixed| fixed.season));
        let shares = projection.relative_f.get(&place).into_iter().flatten().enumerate();
        seasons.extend(shares.filter(|&(_, &share)| share > 0.0).map(|(season, _)| season));
        for (season, year) in weights.every_year(0..weights.seasons).into_keys() {
            let is_used = fished.contains(&(season, year)) || (year > calendar.last_year && seasons.contains(&season));
            needed.insert((season, year), is_used);
        }
    }
    if fleet.predation.is_some() {
        needed.extend(weights.every_year(0..weights.seasons).into_keys().map(|time| (time, false)));
        let in_weight = fleet.total_discards().into_iter().filter(|eaten| eaten.units != DiscardUnits::Numbers);
        for row in in_weight.flat_map(|eaten| &eaten.observations) {
            *needed.entry((calendar.moment(row.month).season, row.year)).or_default() |= row.used;
        }
    }
    let indices = fleet.index().into_iter().filter(|index| index.units == IndexUnits::Biomass);
    for observation in indices.flat_map(|index| &index.observations) {
        *needed.entry((calendar.moment(observation.month).season, observation.year)).or_default() |= observation.used;
    }
    needed
}

fn rows(tokens: &mut Tokens, calendar: &Calendar, dimensions: &Dimensions) -> Read<Vec<Row>> {
    let oldest = tokens.count("oldest age of the weights", 0..=MAX_AGE)?;
    let mut rows = Vec::new();
    loop {
        let year = tokens.year("weight year")?;
        if year == END_OF_LIST {
            return Ok(rows);
        }
        let origin = tokens.this_line();
        let season = tokens.integer("weight season")?;
        tokens.require(season != 0, "a season, or its negative")?;
        let fish = fish(tokens, calendar, dimensions)?;
        let fleet = tokens.integer("weight fleet")?;
        tokens.require(fleet >= FECUNDITY, "a fleet, or 0, -1 or -2")?;
        let mut values = tokens.numbers(oldest + 1, "weight at age")?;
        values.resize(dimensions.ages(), values[oldest]);
        rows.push(Row {
            year: year.abs(),
            fills_years: year < 0,
            season: season.unsigned_abs() as usize - 1,
            fleet,
            fills_fleets: season < 0,
            fish,
            ages: AgeRow::new(values, origin),
        });
    }
}

/// SS3 counts off its sexes, growth patterns and settlements as if it had a settlement in each season. With fewer, that
/// can send a row past the end of its table, and the row is then taken for the fish that it means.
fn fish(tokens: &mut Tokens, calendar: &Calendar, dimensions: &Dimensions) -> Read<Option<(SettlerGroup, usize)>> {
    let mut number_from_one = |name: &str| -> Read<usize> {
        let number = tokens.length(name)?;
        tokens.require(number > 0, "1 or more")?;
        Ok(number)
    };
    let sex = number_from_one("weight sex")?;
    let pattern = number_from_one("weight growth pattern")?;
    let settlement = tokens.integer("weight settlement")? as isize;
    if sex > dimensions.sexes || pattern > dimensions.growth_patterns || settlement > calendar.seasons() as isize {
        return Ok(None);
    }
    let of_sex = |sex: usize| dimensions.settler_groups().map(move |group| (group, sex));
    let all: Vec<_> = (0..dimensions.sexes).flat_map(of_sex).collect();
    let number = ((sex - 1) * dimensions.growth_patterns + pattern - 1) * calendar.seasons();
    let counted = number.checked_add_signed(settlement - 1).and_then(|place| all.get(place).copied());
    let is_meant = |(group, own_sex): &(SettlerGroup, usize)| {
        (own_sex + 1, group.growth_pattern + 1, group.settlement as isize + 1) == (sex, pattern, settlement)
    };
    Ok(counted.or(all.iter().copied().find(is_meant)))
}

fn last_years(rows: &[Row]) -> BTreeMap<i32, Year> {
    let mut last_years = BTreeMap::new();
    for row in rows {
        let last = last_years.entry(row.fleet).or_insert(row.year);
        *last = row.year.max(*last);
    }
    for row in rows.iter().filter(|row| row.fills_years) {
        last_years.remove(&row.fleet);
    }
    last_years
}

impl Weights {
    fn every_year(&self, seasons: std::ops::Range<usize>) -> Needed {
        seasons.flat_map(|season| self.years.clone().map(move |year| ((season, year), true))).collect()
    }

    /// The row that each year of a fleet's season ends up with.
    fn assign(&self, fleet: i32, season: usize, fish: (SettlerGroup, usize)) -> BTreeMap<Year, &Row> {
        let mut assigned = BTreeMap::new();
        let covers = |row: &&Row| {
            (row.season, row.fish) == (season, Some(fish))
                && (row.fleet == fleet || (row.fills_fleets && row.fleet < fleet))
        };
        // Going backwards, the first row to reach a year keeps it, and years from `filled` on are all taken.
        let mut filled = self.years.end() + 1;
        for row in self.rows.iter().rev().filter(covers) {
            let first = row.year.max(*self.years.start());
            let fills = row.fills_years || self.last_years.get(&row.fleet) == Some(&first);
            for year in first..if fills { filled } else { filled.min(first + 1) } {
                assigned.entry(year).or_insert(row);
            }
            if fills {
                filled = filled.min(first);
            }
        }
        assigned
    }

    fn table(&self, tokens: &mut Tokens, fleet: i32, what: &str, needed: &Needed) -> Read<AgeTable> {
        let mut groups = BTreeMap::new();
        for &group in &self.groups {
            let what = match self.groups.len() {
                1 => what.to_owned(),
                _ => format!(
                    "{what} in growth pattern {}, settlement {}",
                    group.growth_pattern + 1,
                    group.settlement + 1
                ),
            };
            let mut sexes = vec![self.of_sex(tokens, fleet, (group, 0), &what, needed)?];
            if self.sexes == 2 {
                let what = format!("{what} for males");
                sexes.push(match fleet {
                    FECUNDITY => sexes[0].clone(),
                    _ => self.of_sex(tokens, fleet, (group, 1), &what, needed)?,
                });
            }
            groups.insert(group, AgeTable::joined(&sexes)?);
        }
        Ok(AgeTable::by_group(groups))
    }

    fn of_sex(
        &self,
        tokens: &mut Tokens,
        fleet: i32,
        fish: (SettlerGroup, usize),
        what: &str,
        needed: &Needed,
    ) -> Read<AgeTable> {
        let mut table = AgeTable::default();
        for season in needed.keys().map(|&(season, _)| season).collect::<BTreeSet<_>>() {
            let what = if self.seasons > 1 { format!("{what} in season {}", season + 1) } else { what.to_owned() };
            let mut assigned = self.assign(fleet, season, fish);
            let is_used = |year: Year| needed.get(&(season, year)) == Some(&true);
            // A negative weight is a placeholder.
            assigned.retain(|&year, row| is_used(year) || row.ages.values.iter().all(|&weight| weight >= 0.0));
            let is_missing = |year: &Year| needed.contains_key(&(season, *year)) && !assigned.contains_key(year);
            let missing: Vec<Year> = self.years.clone().filter(is_missing).collect();
            if let Some(year) = missing.iter().find(|&&year| is_used(year)) {
                let help =
                    format!("add a row with fleet {fleet}, or fill forward from an earlier row by negating its year");
                return Err(self.end.error(format!("{what} is missing for {year}")).help(help));
            }
            if let Some(year) = missing.first() {
                let stand_in = if assigned.is_empty() { "the population's" } else { "that of its latest or first row" };
                let message =
                    format!("{what} is missing for {year}, where nothing fitted needs it, so it is {stand_in}");
                tokens.warn(&self.end, message);
            }
            if assigned.is_empty() {
                assigned = self.assign(POPULATION, 0, fish);
            }
            let rows: Vec<(Year, &Row)> = assigned.into_iter().collect();
            let runs = rows.chunk_by(|(_, row), (_, next)| row.ages.values == next.ages.values);
            for (place, run) in runs.enumerate() {
                let (first_year, row) = run[0];
                // A survey's first row may come late, but a table starts with the model.
                let year = if place == 0 { *self.years.start() } else { first_year };
                table.rows.insert((season, year), row.ages.clone());
            }
            self.report_filling(tokens, &what, &rows, |year| needed.contains_key(&(season, year)));
        }
        Ok(table)
    }

    /// Says where each filled year came from, and warns if the forecast passes over newer rows.
    fn report_filling(&self, tokens: &mut Tokens, what: &str, rows: &[(Year, &Row)], needed: impl Fn(Year) -> bool) {
        let mut newest = Year::MIN;
        for run in rows.chunk_by(|(_, row), (_, next)| std::ptr::eq(*row, *next)) {
            let (_, row) = run[0];
            newest = newest.max(row.year);
            let filled: Vec<Year> =
                run.iter().map(|&(year, _)| year).filter(|&year| year != row.year && needed(year)).collect();
            let (Some(&first), Some(&last)) = (filled.first(), filled.last()) else { continue };
            let years = if first == last { first.to_string() } else { format!("{first} to {last}") };
            let message = format!("{what} for {years} is filled from the row for {}", row.year);
            if last > self.last_year && row.year < newest {
                tokens.warn(&row.ages.origin, format_args!("{message}, although there are rows up to {newest}"));
            } else {
                tokens.note(&row.ages.origin, message);
            }
        }
    }
}
