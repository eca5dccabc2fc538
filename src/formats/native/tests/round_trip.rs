//! What is written reads back the same.

use std::path::PathBuf;

use super::folder::{Folder, SARDINE_OVERLAY, named, noted, set};
use crate::formats::native::files;
use crate::formats::{Sources, load};
use crate::stock::{FixedAmount, ParameterShape, Stock};

/// Every field but the origins, with each parameter in place of its id.
fn contents(stock: &Stock) -> Vec<String> {
    let mut definition = stock.clone().into_definition();
    definition.origins.clear();
    let parameters = std::mem::take(&mut definition.parameters);
    let mut text = format!("{definition:?}");
    for id in parameters.ids() {
        text = text.replace(&format!("{id:?}"), &format!("{:?}", parameters[id]));
    }
    let mut parts = text.split("origin: Origin {");
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.split_once(" }").unwrap().1)).map(str::to_owned).collect()
}

fn assert_same(stock: &Stock, other: &Stock) {
    let parts = contents(stock);
    let others = contents(other);
    for (part, other) in parts.iter().zip(&others) {
        assert_eq!(part, other);
    }
    assert_eq!(parts.len(), others.len());
}

pub(super) fn assert_round_trip(stock: &Stock) {
    let folder = Folder::new();
    for (name, text) in files(stock) {
        folder.write(&format!("copy/{name}"), &text);
    }
    assert_same(stock, &folder.load("copy", &[]).unwrap().0);
}

#[test]
fn a_model_with_every_key_reads_back_the_same() {
    assert_round_trip(&set(&[]).unwrap().0);
    let changes =
        ["catchability.eggs={floating=true,prior={normal={mean=1,sd=1}},fixed=2}", "bias_adjustment.mode=none"];
    assert_round_trip(&set(&changes).unwrap().0);
}

#[test]
fn the_file_and_its_tables_give_what_they_say() {
    let (stock, sources) = set(&[]).unwrap();
    let names: Vec<&str> = stock.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
    assert_eq!(names, ["seine", "=net 2.0", "AT_Survey", "eggs"]);
    let catch = &stock.fleets[0].catches.as_ref().unwrap().records[1];
    assert_eq!((catch.year, catch.season, catch.amount, catch.log_se), (2019, 1, 80.0, 0.05));
    let periods = &stock.fleets[2].index().unwrap().catchability.periods;
    assert_eq!([&periods[0].years, &periods[1].years], [&(2015..=2017), &(2018..=2021)]);
    assert_eq!(named(&stock, "selectivity.seine.deviations").shape, ParameterShape::YearsByAges(2018..=2019, 1..=2));
    assert_eq!(named(&stock, "selectivity.seine.steps.2").values, [2.0]);
    assert!((named(&stock, "growth.rate").values[0] - 0.4).abs() < 1e-12);
    assert_eq!((&stock.ageing.bins, &stock.ageing.errors[0].mean), (&vec![1.0, 2.0, 3.0], &vec![0.5, 1.5, 2.5, 3.5]));
    assert_eq!(stock.projection.fixed[1].amount, FixedAmount::Rate(0.1));
    assert_eq!(stock.reference.relative_f_years, 2015..=2019);
    assert_eq!(stock.fleets[0].weight, stock.biology.weight);
    for note in [
        "\"seine\" has no weights of its own",
        "fecundity in 2020 to 2021, season 2, is carried forward from 2019, and so holds in the projection",
        "the index \"eggs\" has no value in 2016",
        "management.sst has no effect",
    ] {
        assert!(noted(&sources, note), "{note}");
    }
}

fn case(name: &str) -> PathBuf {
    PathBuf::from(std::env::var("BARANOV_CASES").expect("BARANOV_CASES names the cases"))
        .join(format!("ss3/{name}/model"))
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn real_assessments_are_the_same_when_converted_and_as_a_base() {
    for name in ["sardine-2024", "hake-2025", "hake-2018"] {
        let stock = load(&case(name), &[], &mut Sources::default()).unwrap();
        assert_round_trip(&stock);
        assert_same(&stock, &load(&case(name), &["format_version=1".into()], &mut Sources::default()).unwrap());
    }
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn an_overlay_frees_the_real_sardine_model() {
    let folder = Folder::new();
    folder.write("free.toml", &format!("base = '{}'\n{SARDINE_OVERLAY}", case("sardine-2024").display()));
    let (stock, _) = folder.load("free.toml", &[]).unwrap();
    for name in ["natural_mortality", "steepness", "catchability.AT_Survey", "catchability.AT_Survey.periods.2015"] {
        assert!(named(&stock, name).is_estimated() && named(&stock, name).prior.is_some(), "{name}");
    }
    assert_round_trip(&stock);
}

#[test]
fn the_examples_read_without_warnings_and_give_every_estimated_number_a_prior() {
    for (name, fleets) in [("sardine-1998", 7), ("simulated", 2), ("lengths", 2)] {
        let mut sources = Sources::default();
        let stock =
            load(&PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples").join(name), &[], &mut sources).unwrap();
        assert_eq!((stock.fleets.len(), sources.warnings), (fleets, Vec::new()));
        assert!(
            stock
                .estimated()
                .all(|(_, parameter)| parameter.prior.is_some() || parameter.shape != ParameterShape::Scalar)
        );
        assert_round_trip(&stock);
    }
}

#[test]
fn an_ss3_model_is_the_same_when_converted_and_keeps_its_origins_as_a_base() {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/data/ss3-small");
    let stock = load(&folder, &[], &mut Sources::default()).unwrap();
    assert_round_trip(&stock);
    let layered = load(&folder.join("starter.ss"), &["format_version=1".into()], &mut Sources::default()).unwrap();
    assert_same(&stock, &layered);
    assert_eq!(named(&layered, "ln_r0").origin, named(&stock, "ln_r0").origin);
    assert_eq!(layered.fleets[0].catches.as_ref().unwrap().records, stock.fleets[0].catches.as_ref().unwrap().records);
}
