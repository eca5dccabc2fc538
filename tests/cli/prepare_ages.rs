//! The steps of `prepare` that work on ages, lengths and weights, against numbers worked by hand.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::model::tiny::Tiny;
use crate::workspace::{Workspace, assert_all_close, assert_close, number, read_csv};

const SAMPLES: &str = "year,month,age,weight 2005,7,0,1 2005,7,0,3 2005,7,1,6 2005,12,1,4 2005,12,5,16 2006,2,2,8";
const LANDINGS: &str = "year,month,landings 2005,7,100 2005,9,55 2005,12,600 2006,2,40";

#[test]
fn ages_are_weighted_by_landings_over_a_year_that_spans_the_new_year() {
    let workspace = Workspace::with_tables(&[("fish.csv", SAMPLES), ("landed.csv", LANDINGS)]);
    let options = "fish.csv --landings landed.csv --first-month 7 --plus-age 2";
    for seasons in ["6,6", "2"] {
        let found = workspace.json("prepare", "age-composition", &format!("{options} --seasons {seasons}"));
        // July lands 20 and 10 fish of ages 0 and 1, December 30 each of ages 1 and 5, and February 5 of age 2.
        let first = &found["compositions"][0];
        let second = &found["compositions"][1];
        assert_all_close(&first["proportions"], &[20.0 / 90.0, 40.0 / 90.0, 30.0 / 90.0], 1e-12);
        assert_eq!([&first["sample_size"], &second["year"], &second["season"]].map(number), [0.2, 2005.0, 2.0]);
        assert_eq!(
            [&found["unsampled_landings"][0]["month"], &found["unsampled_landings"][0]["landings"]].map(number),
            [9.0, 55.0]
        );
    }
    let ran = workspace.run("prepare", "age-composition", &format!("{options} --fish-per-sample 2"));
    assert_eq!(ran.stdout, "year,month,fleet,sample_size,0,1,2\n2005,7,fishery,3,0.21052632,0.42105263,0.36842105\n");
    assert!(ran.stderr.contains("55 in month 9 of 2005 have no samples (landed.csv, line 3)"));
}

#[test]
fn regions_are_weighted_within_a_fleet_and_what_is_lacking_is_listed() {
    let fish =
        "year,month,fleet,region,age,weight,boat 2005,1,a,N,0,2,x 2005,1,a,S,1,4,x 2005,1,a,S,1,NA,x 2005,1,a,S,NA,4,x
        2005,1,b,N,1,1,x 2005,2,b,N,0,1,x";
    let workspace = Workspace::with_tables(&[
        ("fish.csv", fish),
        ("landed.csv", "year,month,fleet,region,landings 2005,1,A,n,20 2005,1,a,S,120 2005,1,b,N,9"),
    ]);
    let found = workspace.json("prepare", "age-composition", "fish.csv --landings landed.csv");
    assert_all_close(&found["compositions"][0]["proportions"], &[0.25, 0.75], 1e-12);
    assert_all_close(&found["compositions"][1]["proportions"], &[0.0, 1.0], 1e-12);
    let listed = format!("{}{}", found["notes"], found["warnings"]);
    assert!(
        ["no weight", "line 4", "no age", "line 5", "no landings", "line 7", "not read: boat"]
            .iter()
            .all(|item| listed.contains(item)),
        "{listed}"
    );
}

#[test]
fn bad_fish_are_located_errors_and_no_file_is_lost() {
    for (old, new, words) in [
        ("7,1,6", "7,-1,6", "fish.csv, line 4, column \"age\""),
        ("2005,12,1", "2005,13,1", "fish.csv, line 5, column \"month\""),
        ("2,2,8", "2,2,0", "fish.csv, line 7, column \"weight\""),
        ("weight", "wieght", "did you mean \"weight\""),
    ] {
        let workspace = Workspace::with_tables(&[("fish.csv", &SAMPLES.replace(old, new)), ("landed.csv", LANDINGS)]);
        workspace.refuses("prepare", "age-composition", "fish.csv --landings landed.csv", &[words]);
    }
    let workspace = Workspace::with_tables(&[("fish.csv", SAMPLES), ("landed.csv", LANDINGS), ("old.csv", "mine")]);
    workspace.refuses(
        "prepare",
        "age-composition",
        "fish.csv --landings landed.csv --out fish.csv --force",
        &["one of the inputs"],
    );
    workspace.refuses("prepare", "age-composition", "fish.csv --landings landed.csv --out old.csv", &["--force"]);
}

const AGED: &str = "year,age,length 2001,0,96 2001,0,104 2001,1,100 2002,1,105 2002,2,114 2002,3,131 2009,0,130";

fn keyed() -> Workspace {
    let lengths =
        "year,month,length,abundance,weight 2002,7,100,300,2 2002,7,112,100,4 2002,7,130,50,8 2002,7,500,0,NA";
    let workspace = Workspace::with_tables(&[("aged.csv", AGED), ("lengths.csv", lengths)]);
    workspace.json(
        "prepare",
        "age-length-key",
        "aged.csv --lengths 100:130:10 --years 2001-2002 --plus-age 2 --out key.csv",
    );
    workspace
}

#[test]
fn a_key_of_chosen_years_turns_lengths_into_abundance_biomass_and_weight_at_age() {
    let workspace = keyed();
    assert!(workspace.read("key.csv").ends_with("2002,110,2,0,0.5,0.5\n2001,2002,120,0,,,\n2001,2002,130,1,0,0,1\n"));
    let found = &workspace.json(
        "prepare",
        "numbers-at-age",
        "lengths.csv --key key.csv --table weights --out weights.csv",
    )["surveys"][0];
    assert_all_close(&found["abundance"], &[200.0, 150.0, 100.0], 1e-5);
    assert_all_close(&found["biomass"], &[400.0, 400.0, 600.0], 1e-5);
    assert!(workspace.read("weights.csv").ends_with("fleet,survey,2002,1,2,2.6666667,6\n"));
    workspace.write("lengths.csv", "year,length,abundance\n2002,130,10\n");
    let found = workspace.json(
        "prepare",
        "numbers-at-age",
        "lengths.csv --key key.csv --month 7 --length-weight 0.001,2 --table all",
    );
    assert_all_close(&found["surveys"][0]["biomass"], &[0.0, 0.0, 169.0], 1e-9);
}

#[test]
fn a_length_outside_the_key_is_a_located_error() {
    let workspace = keyed();
    workspace.refuses(
        "prepare",
        "age-length-key",
        "aged.csv --lengths 100:120:10",
        &["outside the key", "aged.csv, line 7, column \"length\""],
    );
    for (length, words) in [("136", "outside the key"), ("94", "outside the key"), ("120", "no aged fish")] {
        workspace.write("lengths.csv", &format!("year,month,length,abundance\n2002,7,{length},1\n"));
        workspace.refuses(
            "prepare",
            "numbers-at-age",
            "lengths.csv --key key.csv",
            &[words, "lengths.csv, line 2, column \"length\""],
        );
    }
}

#[test]
fn a_smooth_key_finds_the_curve_that_aged_its_fish() {
    let workspace = Workspace::new();
    let mut random = StdRng::seed_from_u64(1);
    let younger = |length: f64| [2.0, 5.0].map(|cut: f64| 1.0 / (1.0 + (length * length / 50.0 - cut).exp()));
    let fish = (0..30_000).map(|_| {
        let length = random.random_range(5.0..20.0);
        let draw = random.random::<f64>();
        format!("{length},{}\n", 2 * younger(length).iter().filter(|&&cumulative| cumulative < draw).count())
    });
    workspace.write("aged.csv", &format!("length,age\n{}", fish.collect::<String>()));
    for class in
        workspace.json("prepare", "age-length-key", "aged.csv --smooth")["keys"][0]["classes"].as_array().unwrap()
    {
        let [first, second] = younger(number(&class["length"]));
        assert_all_close(&class["proportions"], &[first, 0.0, second - first, 0.0, 1.0 - second], 0.025);
    }
}

#[test]
fn gaps_in_mean_weights_are_filled_by_the_guidelines_rules() {
    let fish = "year,age,weight 2001,0,1 2001,0,3 2001,1,10 2001,2,20 2001,3,30 2002,1,12 2002,3,34 2003,0,4 2003,1,14 2003,2,26 2003,3,36 2004,0,3 2004,1,16";
    let workspace = Workspace::with_tables(&[("fish.csv", fish)]);
    for (options, last) in [("", [3.0, 16.0, 16.0, 16.0]), ("--oldest-from cohort", [3.0, 16.0, 14.0, 26.0])] {
        let found = workspace.json("prepare", "weight-at-age", &format!("fish.csv {options}"));
        // Age 0 is the mean of 2, 4 and 3, and age 2 lies between its cohort's 10 and 36.
        assert_all_close(&found["weights"][0]["years"][1]["weights"], &[3.0, 12.0, 23.0, 34.0], 1e-12);
        assert_all_close(&found["weights"][0]["years"][3]["weights"], &last, 1e-12);
        assert_eq!(["notes", "warnings"].map(|key| found[key].as_array().unwrap().len()).iter().sum::<usize>(), 4);
    }
    workspace.json("prepare", "weight-at-age", "fish.csv --maturity 0,0.5,1,1 --fleet net --out made.csv");
    Tiny::new("", &[("weights", &workspace.read("made.csv"))]).evaluate().has(
        "spawning_biomass",
        2001,
        1000.0 * 0.5 * 10.0 + 1800.0 * 20.0 + 1200.0 * 30.0,
    );
}

#[test]
fn the_random_field_recovers_the_correlations_that_simulated_its_data() {
    const AGES: usize = 10;
    for (seed, truth) in [(1, [0.2, 0.1, 0.6]), (2, [0.6, 0.3, -0.1])] {
        let workspace = Workspace::new();
        let mut random = StdRng::seed_from_u64(seed);
        let mut rows = String::from("year,age,weight\n");
        let mut normal = || random.sample::<f64, _>(StandardNormal);
        let mut field = vec![[0.0; AGES + 1]];
        for year in 1..=60 {
            field.push([0.0; AGES + 1]);
            for age in 1..=AGES {
                let before = [field[year - 1][age], field[year][age - 1], field[year - 1][age - 1]];
                field[year][age] =
                    before.iter().zip(truth).map(|(earlier, share)| earlier * share).sum::<f64>() + 0.08 * normal();
                let mean = (1.0 - 0.8 * (-0.3 * age as f64).exp()).powi(3) * field[year][age].exp();
                for _ in 0..if (year + age) % 13 == 0 { 0 } else { 12 } {
                    rows += &format!("{year},{},{}\n", age - 1, mean * (1.0 + 0.1 * normal()));
                }
            }
        }
        workspace.write("fish.csv", &rows);
        let found = &workspace.json(
            "prepare",
            "weight-at-age",
            "fish.csv --random-field --years-ahead 3 --out made.csv",
        )["weights"][0];
        for (key, truth) in ["year_correlation", "age_correlation", "cohort_correlation", "sd"]
            .into_iter()
            .zip([&truth[..], &[0.08]].concat())
        {
            let value = number(&found["field"][key][0]);
            let error = number(&found["field"][key][1]);
            assert!(error < 0.07);
            assert_close(value, truth, 3.0 * error);
        }
        assert_eq!(read_csv(workspace.path("made.csv")).len(), 63);
        assert!(number(&found["years"][62]["log_sd"][3]) > 2.0 * number(&found["years"][59]["log_sd"][3]));
    }
}

#[test]
fn a_model_reads_a_list_of_files_as_one_table() {
    let tiny = Tiny::new("tables.weights = ['weights.csv', 'more.csv']\ntables.catches = 'catches.csv'", &[]);
    tiny.0.write("more.csv", "quantity;fleet;year;age;value\nfecundity;;2002;0;0\nfecundity;;2002;1;0,5\nfecundity;;2002;2;0\nfecundity;;2002;3;0\n");
    tiny.evaluate().has("spawning_biomass", 2002, 500.0);
    tiny.0.replace("more.csv", "2;0\n", "2;x\n");
    tiny.refuses(&["more.csv, line 4, column \"value\""]);
    tiny.0.write("more.csv", "quantity,flet,year,0,1,2,3\nfleet,net,2001,1,1,1,1\n");
    tiny.refuses(&["more.csv, line 1, column \"flet\""]);
}

#[test]
fn a_key_may_have_a_title_and_an_age_a_plus() {
    let workspace = Workspace::with_tables(&[
        ("fish.csv", "age,length 0,10 1+,20"),
        ("seen.csv", "year,length,abundance 2001,20,5"),
    ]);
    let key = workspace.run("prepare", "age-length-key", "fish.csv --lengths 10:20:10").stdout;
    workspace.write("key.csv", &format!("Our key\n{key}"));
    let found = workspace.json("prepare", "numbers-at-age", "seen.csv --key key.csv --month 7 --sample-size 3");
    assert_all_close(&found["surveys"][0]["abundance"], &[0.0, 5.0], 1e-12);
}

#[test]
fn the_table_of_catches_serves_as_landings() {
    let tables =
        [("fish.csv", SAMPLES), ("landed.csv", LANDINGS), ("catch.csv", &LANDINGS.replace("landings", "catch"))];
    let workspace = Workspace::with_tables(&tables);
    let prepare_with =
        |name: &str| workspace.json("prepare", "age-composition", &format!("fish.csv --landings {name}.csv"));
    let landed = prepare_with("landed");
    let caught = prepare_with("catch");
    assert_eq!(landed["compositions"], caught["compositions"]);
    workspace.replace("catch.csv", "catch", "tonnes");
    workspace.refuses(
        "prepare",
        "age-composition",
        "fish.csv --landings catch.csv",
        &["one of landings and catch", "catch.csv"],
    );
}
