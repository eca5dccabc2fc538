//! The keys of areas, movement and sex change.

use super::folder::{Folder, named};
use super::round_trip::assert_round_trip;
use crate::stock::{InputError, RouteWeight, Sex, Stock};

const OVERLAY: &str = r#"
base = "base"

[areas]
names = ["north", "south"]
moves_at_new_age = true
stale_movement_years = [2012, 2013]

[movement.southward]
from = "north"
to = 2
season = 1
first_age = 1
ages = [1.5, 3]
young = { value = -1, bounds = [-8, 3] }
old = -3

[movement.northward]
from = "south"
to = "north"
season = 2
young_as = "southward"

[hermaphroditism]
from = "male"
season = 2
first_age = 1
male_spawning_share = 0.5
inflection_age = { value = 2, bounds = [1, 4] }
sd = 1
asymptote = 0.4
lagged_sex_change = true
last_year_sex_change = true

[projection]
movement_years = [2012, 2014]
"#;

/// The model with lengths, with its first fleet in the south and the others in the north.
fn in_two_areas(overrides: &[&str]) -> Result<Stock, InputError> {
    let folder = Folder::with_lengths();
    let mut overlay = format!("{OVERLAY}\n[fleets]\n");
    for (place, fleet) in folder.load("base", &[])?.0.fleets.iter().enumerate() {
        overlay += &format!("{:?}.area = '{}'\n", fleet.name, if place == 0 { "south" } else { "north" });
    }
    folder.write("areas.toml", &overlay);
    Ok(folder.load("areas.toml", overrides)?.0)
}

#[test]
fn areas_routes_and_sex_change_are_read_and_written() {
    let stock = in_two_areas(&["movement.southward.young.value=-2"]).unwrap();
    assert_eq!((stock.dimensions.areas, stock.fleets[0].area, stock.fleets[1].area), (2, 1, 0));
    let [southward, northward] = &stock.biology.migration.routes[..] else { panic!("two routes") };
    assert_eq!((southward.from, southward.to, southward.season, southward.ages), (0, 1, 0, [1.5, 3.0]));
    assert_eq!((&northward.young, &northward.old), (&RouteWeight::OfRoute(0), &RouteWeight::AsYoung));
    let young = named(&stock, "movement.southward.young");
    assert!(young.is_estimated() && young.values == [-2.0]);
    let change = stock.biology.hermaphroditism.as_ref().unwrap();
    assert_eq!((change.from, change.season), (Sex::Male, Some(1)));
    assert_round_trip(&stock);
}

#[test]
fn areas_routes_and_sex_change_with_no_meaning_are_refused() {
    for (options, words) in [
        (&["areas.names=['north','south','North']"][..], "two areas are named"),
        (&["areas.names=[]"], "from 1 to 30 names"),
        (&["fleets.trawl.area='west'"], "west"),
        (&["fleets.trawl.area=3"], "fleets.trawl.area"),
        (&["movement.southward.season=3"], "season is 3"),
        (&["movement.southward.growth_pattern=2"], "growth_pattern is 2"),
        (&["movement.southward.ages=[1]"], "two ages"),
        (&["movement.southward.to='north'"], "has no first_age"),
        (&["movement.northward.young_as='northward'"], "shares its value too"),
        (
            &["movement.northward.season=1", "movement.northward.from=1", "movement.northward.to=2"],
            "of movement.southward",
        ),
        (&["recruit_distribution.destinations.1.area=1", "movement.southward.first_age=5"], "no fish reaches"),
        (&["hermaphroditism.season=3"], "season is 3"),
        (&["hermaphroditism.asymptote=1.5"], "asymptote is 1.5"),
        (&["hermaphroditism.sd=0"], "sd is 0"),
        (&["hermaphroditism.male_spawning_share=-1"], "male_spawning_share is -1"),
    ] {
        let problem = in_two_areas(options).map(|_| ()).expect_err(words);
        assert!(problem.to_string().contains(words), "{problem}");
    }
}
