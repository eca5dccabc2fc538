//! The definitions of movement between areas, and the codes among their parameters.

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{IndexUnits, Migration, Origin, Route, RouteWeight, SettlementTime, Varying};

/// The title of each parameter of movement starts with this.
pub(super) const MOVEMENT_TITLE: &str = "MoveParm";
/// In place of either value, that of the first definition.
const AS_FIRST: f64 = -9999.0;
/// In place of the old fish's value, the young fish's.
const AS_YOUNG: f64 = -9998.0;

/// One row of the table of movement. Its places count from 0.
pub(super) struct MovementRow {
    season: usize,
    pattern: usize,
    from: usize,
    to: usize,
    ages: [f64; 2],
    origin: Origin,
}

impl MovementRow {
    fn way(&self) -> [usize; 4] {
        [self.season, self.pattern, self.from, self.to]
    }
}

#[derive(Default)]
pub(super) struct MovementRows {
    /// In years since settlement.
    first_age: f64,
    rows: Vec<MovementRow>,
}

impl MovementRows {
    pub fn titles(&self) -> Vec<String> {
        let titles = |row: &MovementRow| {
            let [season, pattern, from, to] = row.way().map(|place| place + 1);
            ["A", "B"].map(|end| format!("{MOVEMENT_TITLE}_{end}_seas_{season}_GP_{pattern}from_{from}to_{to}"))
        };
        self.rows.iter().flat_map(titles).collect()
    }
}

impl Control<'_> {
    pub(super) fn movement_rows(&mut self) -> Read<MovementRows> {
        let tokens = &mut self.tokens;
        let dimensions = &self.data.dimensions;
        let count = if dimensions.areas > 1 { tokens.length_or_none("number of movements")? } else { 0 };
        if count == 0 {
            return Ok(MovementRows::default());
        }
        tokens.mark("movement");
        let first_age = tokens.number("first age that moves")?;
        let mut rows = Vec::new();
        for _ in 0..count {
            rows.push(MovementRow {
                season: tokens.count("movement season", 1..=self.data.calendar.seasons())? - 1,
                origin: tokens.here(),
                pattern: tokens.count("movement growth pattern", 1..=dimensions.growth_patterns)? - 1,
                from: tokens.count("movement source area", 1..=dimensions.areas)? - 1,
                to: tokens.count("movement destination area", 1..=dimensions.areas)? - 1,
                ages: [tokens.number("movement young age")?, tokens.number("movement old age")?],
            });
        }
        Ok(MovementRows { first_age, rows })
    }

    /// `lines` are two for each row. Of two rows for the same way, the later holds. The recruits are already distributed.
    pub(super) fn migration(&mut self, given: &MovementRows, lines: &[Varying]) -> Migration {
        let rows = &given.rows;
        let is_replaced = |place: usize| rows[place + 1..].iter().any(|later| later.way() == rows[place].way());
        let mut migration = Migration::default();
        for (place, (row, lines)) in rows.iter().zip(lines.chunks(2)).enumerate() {
            if is_replaced(place) {
                self.tokens.note(&row.origin, "a later definition of the same movement replaces this one");
                lines.iter().for_each(|line| self.set_aside(line.clone()));
                continue;
            }
            // In the first row, the code for the first row's value is only a very low value.
            let as_first = (place > 0).then_some((AS_FIRST, RouteWeight::OfRoute(0)));
            let young = self.route_weight(&lines[0], as_first.clone());
            let old = self.route_weight(&lines[1], as_first.into_iter().chain([(AS_YOUNG, RouteWeight::AsYoung)]));
            if is_replaced(0) && [&young, &old].contains(&&RouteWeight::OfRoute(0)) {
                self.tokens
                    .findings
                    .refuse(&row.origin, "taking the values of a movement that a later one replaces is");
            }
            let name = self.route_name(row);
            self.tokens.findings.origins.insert(format!("movement.{name}"), row.origin.clone());
            migration.routes.push(Route {
                name,
                season: row.season,
                growth_pattern: row.pattern,
                from: row.from,
                to: row.to,
                first_age: if row.from == row.to { 0 } else { self.first_moving_age(row, given.first_age) },
                ages: row.ages,
                young,
                old,
            });
        }
        self.movement_habits(&migration);
        migration
    }

    /// What a line's code stands for, or else the line itself.
    fn route_weight(&mut self, line: &Varying, codes: impl IntoIterator<Item = (f64, RouteWeight)>) -> RouteWeight {
        let levels: Vec<f64> = line.levels().into_iter().map(|id| self.parameters[id].values[0]).collect();
        let Some((_, meaning)) = codes.into_iter().find(|(code, _)| levels.contains(code)) else {
            return RouteWeight::Own(line.clone());
        };
        self.setting(line);
        meaning
    }

    /// It names the season and the growth pattern only if the model has several.
    fn route_name(&self, row: &MovementRow) -> String {
        let [season, pattern, from, to] = row.way().map(|place| place + 1);
        let mut name = format!("from_{from}_to_{to}");
        if self.data.calendar.seasons() > 1 {
            name += &format!("_season_{season}");
        }
        if self.data.dimensions.growth_patterns > 1 {
            name += &format!("_pattern_{pattern}");
        }
        name
    }

    /// The lowest age that has had `years` since its settlement when the last subseason of the row's season starts. SS3
    /// counts from one settlement time for a whole growth pattern: the last that is in the season of its first.
    fn first_moving_age(&self, row: &MovementRow, years: f64) -> usize {
        let calendar = &self.data.calendar;
        let dimensions = &self.data.dimensions;
        let destinations = self.distribution.all_destinations(dimensions);
        let is_used = |&time: &usize| {
            destinations
                .iter()
                .any(|destination| (destination.growth_pattern, destination.settlement) == (row.pattern, time))
        };
        let used: Vec<usize> = (0..calendar.settlements.len()).filter(is_used).collect();
        let season_of = |time: usize| calendar.settlement_moment(time).season;
        let Some(&time) = used.iter().rfind(|&&time| season_of(time) == season_of(used[0])) else { return 0 };
        let SettlementTime { month, age: settlement_age } = calendar.settlements[time];

        let subseasons = self.data.subseasons as f64;
        let within_season = (subseasons - 1.0) / subseasons * calendar.duration(row.season);
        let since_settlement = |age: usize| {
            let since_year_of_spawning = age as f64 + calendar.season_start(row.season) + within_season;
            (since_year_of_spawning - (month - 1.0) / 12.0 - settlement_age as f64).max(0.0)
        };
        (0..dimensions.ages()).find(|&age| since_settlement(age) >= years).unwrap_or(dimensions.ages())
    }

    fn movement_habits(&mut self, migration: &Migration) {
        self.compatibility.moves_at_new_age = !migration.routes.is_empty();
        let Some(varying) = migration.routes.iter().flat_map(Route::parameters).find(|line| line.varies()) else {
            return;
        };
        let last_year = self.data.calendar.last_year;
        let benchmark_years =
            self.forecast.reference.distribution_years.clone().filter(|_| self.forecast.finds_benchmarks);
        let years = benchmark_years.unwrap_or(last_year..=last_year);
        let message = format!(
            "as in SS3 without a Hessian, the forecast sets its catches under the mean movement of {} to {}; to follow the \
             forecast's own movement, add --set areas.stale_movement_years=none",
            years.start(),
            years.end()
        );
        self.tokens.warn(&self.parameters[varying.base].origin, message);
        self.compatibility.stale_movement_years = Some(years);
    }

    /// Until a year's spawning, SS3 has only what its previous evaluation left for an area's spawning biomass.
    pub(super) fn refuse_early_spawner_indices(&mut self) {
        let calendar = &self.data.calendar;
        let indices = self.data.pending.iter().filter_map(|pending| pending.index.as_ref());
        let of_spawners =
            indices.filter(|index| matches!(index.units, IndexUnits::SpawningBiomass | IndexUnits::Depletion));
        let early = of_spawners
            .flat_map(|index| &index.observations)
            .find(|row| row.used && calendar.moment(row.month).season < calendar.spawning().season);
        if let Some(row) = early.filter(|_| self.data.dimensions.areas > 1) {
            self.tokens
                .findings
                .refuse(&row.origin, "an index of an area's spawning biomass before the spawning season is");
        }
    }
}
