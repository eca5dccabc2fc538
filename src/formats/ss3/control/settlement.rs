//! The settlement assignments, and the parameters that distribute recruits among them.

use std::collections::BTreeMap;

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::data::month_of_short_year;
use crate::formats::ss3::layouts::{RECRUITMENT_BY_SEASON, RECRUITMENT_INTERACTIONS};
use crate::stock::{Destination, MAX_SETTLEMENTS, Origin, RecruitDistribution, SettlementTime, Varying};

/// Growth pattern, month, area and age.
const SETTLEMENT_COLUMNS: usize = 4;
/// Opens the title of each parameter of the distribution.
pub(super) const DISTRIBUTION_TITLE: &str = "RecrDist_";

/// What the head of the file says about where recruits go.
#[derive(Default)]
pub(super) struct Assignments {
    destinations: Vec<Destination>,
    /// The title of each parameter in the order of the file, and what it acts on.
    parameters: Vec<(String, Target)>,
}

impl Assignments {
    pub fn titles(&self) -> Vec<String> {
        self.parameters.iter().map(|(title, _)| format!("{DISTRIBUTION_TITLE}{title}")).collect()
    }

    fn place_of(&self, wanted: &Destination) -> Option<usize> {
        self.destinations.iter().position(|listed| listed.indices() == wanted.indices())
    }
}

/// What a parameter of the distribution acts on, by its place.
#[derive(Clone, Copy)]
enum Target {
    Pattern(usize),
    Area(usize),
    Settlement(usize),
    Destination(usize),
    Nothing,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// Method 1 of the earliest releases, which has a line for each season in the place of each settlement time.
    BySeason,
    MainEffects,
    EachAssignment,
    Single,
}

/// One row of the table of assignments.
struct Row {
    destination: Destination,
    /// As the file gives it, for the titles.
    month: f64,
    origin: Origin,
}

impl Control<'_> {
    pub(super) fn settlement(&mut self, patterns: usize) -> Read<Assignments> {
        let tokens = &mut self.tokens;
        let code = tokens.within("recruitment distribution method", 1..=4)?;
        let by_season = RECRUITMENT_BY_SEASON.applies(tokens, code == 1);
        tokens.require(code > 1 || by_season, "a value from 2 to 4")?;
        let method = [Method::BySeason, Method::MainEffects, Method::EachAssignment, Method::Single][code as usize - 1];
        tokens.skip(1, "stock-recruit area option")?;
        let (count, interacts) = self.count_of_assignments(method)?;
        let mut rows = self.assignment_rows(count, patterns)?;
        if method == Method::Single {
            self.move_to_first_destination(&mut rows[0])?;
        }
        self.settlement_habits();

        let mut assignments = Assignments::default();
        for row in &rows {
            if assignments.place_of(&row.destination).is_none() {
                assignments.destinations.push(row.destination.clone());
            }
        }
        assignments.parameters = match method {
            Method::BySeason | Method::MainEffects => {
                let mut parameters = self.main_effects(method, patterns, &rows)?;
                if interacts {
                    parameters.extend(self.interactions(method, patterns, &assignments));
                }
                parameters
            }
            Method::EachAssignment => own_effects(&rows[..count], &assignments),
            Method::Single => Vec::new(),
        };
        Ok(assignments)
    }

    /// The number of rows, and whether the file has parameters for interactions.
    fn count_of_assignments(&mut self, method: Method) -> Read<(usize, bool)> {
        let tokens = &mut self.tokens;
        // Before SS3 3.30.12, method 4 went straight on to the row of its one settlement.
        if method == Method::Single && tokens.next_row_width() == SETTLEMENT_COLUMNS {
            tokens.note(&tokens.here(), "no number of settlements is given, as before SS3 3.30.12");
            return Ok((1, false));
        }
        let count = tokens.length("number of settlements")?;
        tokens.require(count <= 1 || method != Method::Single, "1, or distribution method 2 or 3 for several")?;
        let is_asked_for = tokens.number("unused settlement option")? == 1.0;
        let has_lines =
            method == Method::BySeason || (method == Method::MainEffects && RECRUITMENT_INTERACTIONS.is_named(tokens));
        RECRUITMENT_INTERACTIONS.applies(tokens, is_asked_for && has_lines);
        if is_asked_for && !has_lines && method == Method::MainEffects && count > 1 {
            tokens.read_as(0, "SS3 has no lines for interactions, and reads past the end of its parameters");
        }
        Ok((count, is_asked_for && has_lines))
    }

    /// Sets the calendar's settlement times too. With no rows, recruits enter the first area at the start of the year.
    fn assignment_rows(&mut self, count: usize, patterns: usize) -> Read<Vec<Row>> {
        let tokens = &mut self.tokens;
        let calendar = &mut self.data.calendar;
        if count == 0 {
            return Ok(vec![Row { destination: Destination::new(0, 0, 0), month: 1.0, origin: tokens.here() }]);
        }
        let mut times = Vec::new();
        let mut rows = Vec::new();
        for _ in 0..count {
            let pattern = tokens.count("settlement growth pattern", 1..=patterns)?;
            let origin = tokens.here();
            let given_month = tokens.number("settlement month")?;
            let month_origin = tokens.here();
            tokens.require((1.0..13.0).contains(&given_month), "a month of at least 1 and below 13")?;
            let month = month_of_short_year(tokens, given_month, calendar.year_months())?;
            let area = tokens.count("settlement area", 1..=self.data.areas)?;
            let age = tokens.length("settlement age")?;
            let time = SettlementTime { month, age };
            let settlement = times.iter().position(|&known| known == time).unwrap_or(times.len());
            if settlement == times.len() {
                tokens
                    .require(settlement < MAX_SETTLEMENTS, format_args!("at most {MAX_SETTLEMENTS} different times"))?;
                times.push(time);
                for (part, origin) in [("month", month_origin), ("age", tokens.here())] {
                    let origins = &mut tokens.findings.origins;
                    origins.insert(format!("calendar.settlements.{}.{part}", settlement + 1), origin.clone());
                    origins.insert(format!("calendar.settlement_{part}"), origin);
                }
            }
            rows.push(Row {
                destination: Destination::new(pattern - 1, area - 1, settlement),
                month: given_month,
                origin,
            });
        }
        self.data.dimensions.settlements = times.len();
        calendar.settlements = times;
        Ok(rows)
    }

    /// Under method 4, SS3 sends all recruits to the first growth pattern and area, whichever the row names.
    fn move_to_first_destination(&mut self, row: &mut Row) -> Read<()> {
        if row.destination.growth_pattern > 0 {
            let problem = row.origin.error("under distribution method 4, only growth pattern 1 can have recruits");
            return Err(problem.help("use method 3"));
        }
        if row.destination.area > 0 {
            self.tokens.warn(&row.origin, "under distribution method 4, all recruits settle in area 1, as in SS3");
            row.destination.area = 0;
        }
        Ok(())
    }

    fn settlement_habits(&mut self) {
        let calendar = &self.data.calendar;
        let mut moments = (0..calendar.settlements.len()).map(|settlement| calendar.settlement_moment(settlement));
        self.compatibility.subseasons = moments.any(|moment| moment.elapsed > 0.0).then_some(self.data.subseasons);
        let spawning = calendar.spawning();
        let enters_at_spawning = |time: usize| {
            calendar.settlement_delay(time) == 0 && calendar.settlement_moment(time).season == spawning.season
        };
        self.compatibility.first_spawning_counts_settlers =
            spawning.season > 0 && spawning.elapsed == 0.0 && (0..calendar.settlements.len()).any(enters_at_spawning);
        if calendar.longest_delay() > 1 {
            self.compatibility.loses_waiting_recruits = true;
            let message = "as in SS3, the recruits that were spawned before the first year and would settle after it are \
                           lost; to keep them, add --set calendar.loses_waiting_recruits=false";
            self.tokens.warn(&self.tokens.here(), message);
        }
    }

    /// To write its report, SS3 makes each year's first age-length key again. `is_constant` is true if no biology varies.
    pub(super) fn report_habits(&mut self, is_constant: bool) {
        let habits = &mut self.compatibility;
        habits.report_renews_first_key = habits.spread_of_last_settlement;
        habits.renewal_keeps_virgin_stock = habits.report_renews_first_key && is_constant;
    }

    fn main_effects(&self, method: Method, patterns: usize, rows: &[Row]) -> Read<Vec<(String, Target)>> {
        let calendar = &self.data.calendar;
        let times = calendar.settlements.len();
        let mut parameters = Vec::new();
        parameters.extend((0..patterns).map(|pattern| (format!("GP_{}", pattern + 1), Target::Pattern(pattern))));
        parameters.extend((0..self.data.areas).map(|area| (format!("Area_{}", area + 1), Target::Area(area))));
        if method == Method::MainEffects {
            let first_row = |time: usize| rows.iter().find(|row| row.destination.settlement == time);
            let effect =
                |row: &Row| (format!("month_{}", row.month.trunc()), Target::Settlement(row.destination.settlement));
            parameters.extend((0..times).filter_map(first_row).map(effect));
            return Ok(parameters);
        }
        if times > calendar.seasons() {
            return Err(rows[0]
                .origin
                .error("under distribution method 1, there are more settlement times than seasons"));
        }
        // The lines are named for the seasons, but the settlement times take them in turn.
        let target = |place: usize| if place < times { Target::Settlement(place) } else { Target::Nothing };
        parameters.extend((0..calendar.seasons()).map(|place| (format!("Bseas_{}", place + 1), target(place))));
        Ok(parameters)
    }

    /// One for every combination, used or not. The two methods nest areas and settlement times in opposite orders.
    fn interactions(&self, method: Method, patterns: usize, assignments: &Assignments) -> Vec<(String, Target)> {
        let areas = self.data.areas;
        let times = self.data.calendar.settlements.len();
        let lines = patterns * areas * if method == Method::BySeason { self.data.calendar.seasons() } else { times };
        let interaction = |line: usize| {
            let pattern = line / (areas * times);
            let combination = match method {
                Method::BySeason => Destination::new(pattern, line / times % areas, line % times),
                _ => Destination::new(pattern, line % areas, line / areas % times),
            };
            let target = assignments.place_of(&combination).map_or(Target::Nothing, Target::Destination);
            (format!("interaction_{}", line + 1), target)
        };
        (0..lines).map(interaction).collect()
    }

    /// Gives each parameter its place. One that acts on every destination alike has no effect, and is set aside.
    pub(super) fn distribute_recruits(&mut self, assignments: Assignments, effects: Vec<Varying>) {
        let Assignments { destinations, parameters } = assignments;
        let mut distribution = RecruitDistribution { destinations, ..RecruitDistribution::default() };
        for ((_, target), effect) in parameters.into_iter().zip(effects) {
            let is_reached = |(place, destination): &(usize, &Destination)| match target {
                Target::Pattern(pattern) => destination.growth_pattern == pattern,
                Target::Area(area) => destination.area == area,
                Target::Settlement(settlement) => destination.settlement == settlement,
                Target::Destination(own_place) => *place == own_place,
                Target::Nothing => false,
            };
            let reached = distribution.destinations.iter().enumerate().filter(is_reached).count();
            let is_idle = reached == 0 || reached == distribution.destinations.len();
            let add = |effects: &mut BTreeMap<usize, Varying>, place: usize| effects.extend([(place, effect.clone())]);
            match if is_idle { Target::Nothing } else { target } {
                Target::Pattern(pattern) => add(&mut distribution.pattern_effects, pattern),
                Target::Area(area) => add(&mut distribution.area_effects, area),
                Target::Settlement(settlement) => add(&mut distribution.settlement_effects, settlement),
                Target::Destination(place) => distribution.destinations[place].effect = Some(effect),
                Target::Nothing => self.set_aside(effect),
            }
        }
        let combinations = self.data.dimensions.shape(&RecruitDistribution::DIMENSIONS).count();
        let has_own_effects = distribution.destinations.iter().any(|destination| destination.effect.is_some());
        if distribution.destinations.len() == combinations && !has_own_effects {
            distribution.destinations.clear();
        }
        self.distribution = distribution;
    }
}

/// One for each row. Of two rows for the same destination, the later holds.
fn own_effects(rows: &[Row], assignments: &Assignments) -> Vec<(String, Target)> {
    let effect = |(place, Row { destination, month, .. }): (usize, &Row)| {
        let is_replaced = rows[place + 1..].iter().any(|later| later.destination == *destination);
        let own_place = assignments.place_of(destination).filter(|_| !is_replaced);
        let title =
            format!("GP_{}_area_{}_month_{}", destination.growth_pattern + 1, destination.area + 1, month.trunc());
        (title, own_place.map_or(Target::Nothing, Target::Destination))
    };
    rows.iter().enumerate().map(effect).collect()
}
