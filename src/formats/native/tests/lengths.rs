//! The keys and tables of growth, lengths and discards.

use std::fs;

use super::folder::{Folder, named};
use super::round_trip::assert_round_trip;
use crate::formats::native::bridge;
use crate::stock::{
    CatchPart, Fecundity, FixedAmount, GrowthForm, LengthForm, LengthRange, Maturity, ParameterShape, RetentionForm,
    Sexes, Stock, SuperPeriod,
};

fn set(overrides: &[&str]) -> Stock {
    let (stock, _) = Folder::with_lengths().load("base", overrides).unwrap();
    stock
}

#[test]
fn a_model_with_every_key_of_lengths_reads_back_the_same() {
    let changes: [&[&str]; 6] = [
        &[],
        &["fishing.catch_without_age_retention=true"],
        &["growth.shape=0.8", "maturity.age_50=2", "fecundity={form='per_weight',intercept=1,slope=0.1}"],
        &["maturity.at_length=[0,0,0.3,0.8,1,1]", "fecundity.form=weight", "retention.pots.form=discard_all"],
        &["maturity.at_age=[0,0,0.5,1,1]", "fecundity={form='at_age',values=[0,1,2,3,4]}"],
        &[
            "lengths.population_bins=[5,12.5,20,27.5,35,50]",
            "length_selectivity.lines={form='logistic',length_50=20,width=5}",
        ],
    ];
    for overrides in changes {
        assert_round_trip(&set(overrides));
    }
}

#[test]
fn the_keys_of_lengths_give_what_they_say() {
    let stock = set(&[]);
    assert_eq!(stock.dimensions.length_bins, [5.0, 12.5, 20.0, 27.5, 35.0, 42.5]);
    assert_eq!(stock.biology.growth.as_ref().unwrap().settlement_length, 8.75);
    let form = &stock.fleets[0].length_selectivity.as_ref().unwrap().form;
    assert!(matches!(form, LengthForm::Shaped { bins, .. } if *bins == (1..=4)), "{form:?}");
    let deviations = named(&stock, "length_selectivity.trawl.deviations");
    assert_eq!(deviations.shape, ParameterShape::YearsByAges(2013..=2014, 2..=3));
    let ages = stock.fleets[3].compositions().unwrap();
    assert_eq!(stock.parameters[stock.ln_theta(ages).unwrap()].name, "length_composition.trawl.discarded.ln_theta");
    assert_eq!(named(&stock, "ageing_error.reader.old_bias").values, [0.0]);
}

#[test]
fn the_tables_of_lengths_give_what_they_say() {
    let stock = set(&[]);
    let [trawl, pots, lines, survey, ..] = &stock.fleets[..] else { unreachable!() };
    assert_eq!(stock.data_length_bins, [12.5, 20.0, 27.5, 35.0]);
    let retained = &trawl.length_compositions().unwrap().observations[1];
    assert_eq!((retained.part, retained.sexes), (CatchPart::Retained, Sexes::Joint));
    assert_eq!(retained.amounts, [1.0, 10.0, 14.0, 6.0, 2.0, 13.0, 12.0, 2.0]);
    let lengths: Vec<_> = survey.composition_rows().map(|row| row.lengths).collect();
    let range = |min_length, max_length| Some(LengthRange { min_length, max_length });
    assert_eq!(lengths, [range(12.5, 12.5), range(20.0, 27.5), None]);
    let boards = pots.size_frequencies().next().unwrap();
    assert_eq!(boards.compositions.observations[0].amounts, [2.0, 9.0, 4.0]);
    // A CV of 0.75 is a log SD of sqrt(ln 1.5625).
    assert!((lines.total_discards().unwrap().observations[0].standard_error - 0.668_047).abs() < 1e-6);
    assert_eq!(trawl.mean_weights().unwrap().observations[0].standard_error, 0.02);
    let sizes = &survey.sizes_at_age().unwrap().observations[0];
    assert_eq!(sizes.means, [0.0, 0.0, 0.0, 18.0, 26.0, 0.0]);
    assert_eq!(sizes.sample_sizes, [0.0, 0.0, 0.0, 12.0, 7.0, 0.0]);
    let weights: Vec<_> = survey.index_rows().map(|row| row.super_period).collect();
    assert_eq!(
        weights,
        [Some(SuperPeriod { number: 1, weight: 1.0 }), Some(SuperPeriod { number: 1, weight: 2.0 }), None]
    );
    assert_eq!(stock.projection.fixed[0].amount, FixedAmount::Retained(15.0));
}

#[test]
fn a_layer_can_estimate_any_parameter_by_its_name() {
    let stock = set(&[]);
    let scalars = stock.ordered().map(|(_, parameter)| parameter).filter(|given| given.shape == ParameterShape::Scalar);
    let mut overrides = Vec::new();
    for parameter in scalars {
        let value = parameter.values[0];
        let reach = 0.01 * value.abs().max(1e-3);
        overrides.push(format!(
            "{}={{value={value:?},bounds=[{:?},{:?}],phase=7}}",
            parameter.name,
            value - reach,
            value + reach
        ));
    }
    let freed = set(&overrides.iter().map(String::as_str).collect::<Vec<_>>());
    assert_eq!(freed.estimated().filter(|(_, parameter)| parameter.phase == Some(7)).count(), overrides.len());
}

#[test]
fn a_layer_that_makes_another_choice_drops_the_keys_of_the_old_one() {
    let stock =
        set(&["growth.shape=0.8", "maturity.age_50=2", "fecundity.form=weight", "retention.lines.form=discard_all"]);
    let reproduction = stock.biology.reproduction.as_ref().unwrap();
    assert!(matches!(stock.biology.growth.as_ref().unwrap().form, GrowthForm::Richards { .. }));
    assert!(matches!(reproduction.maturity, Maturity::LogisticInAge { .. }));
    assert_eq!(reproduction.fecundity, Fecundity::Weight);
    let retention = stock.fleets[2].retention.as_ref().unwrap();
    assert!(retention.form == RetentionForm::Nothing && !retention.is_by_length());

    let moved = set(&["length_selectivity.trawl.deviations.bins=[3,4]"]);
    assert_eq!(named(&moved, "length_selectivity.trawl.deviations").values, [0.2, 0.0, 0.4, 0.0]);
}

#[test]
fn a_damaged_table_of_lengths_is_refused_with_its_file_line_and_column() {
    for (file, intact, damaged, line, column) in [
        ("length_compositions.csv", "14,9,2", "14,x,2", 2, "20"),
        ("length_compositions.csv", "14,9,2", "14,,2", 2, "20"),
        ("length_compositions.csv", "14,9,2", "14,9,-2", 2, "27.5"),
        ("length_compositions.csv", "14,9,2,0", "14,9", 2, "27.5"),
        ("length_compositions.csv", "12.5,20", "20.0,20", 1, "20"),
        ("length_compositions.csv", "12.5,20", "12-20,20", 1, "12_20"),
        ("length_compositions.csv", "sex,part", "gender,part", 1, "gender"),
        ("length_compositions.csv", "discarded", "discard", 2, "part"),
        ("length_compositions.csv", "male,retained,60,2", "male,retained,50,2", 3, "sex"),
        ("length_compositions.csv", "combined,discarded", "joint_male,retained", 4, "year"),
        ("length_compositions.csv", "trawl,combined", "survey,combined", 2, "part"),
        ("compositions.csv", "female,12.5,", "female,13,", 2, "min_length"),
        ("compositions.csv", "20,27.5", "27.5,20", 3, "max_length"),
        ("compositions.csv", "20,27.5", ",27.5", 3, "min_length"),
        ("size_compositions.csv", "5,3,1,,", "5,3,1,4,", 2, "8"),
        ("size_compositions.csv", ",,2,9,4", ",,2,,4", 3, "8"),
        ("size_compositions.csv", "boards", "board", 3, "method"),
        ("total_discards.csv", "0.04,", "0.04,0.2", 2, "cv"),
        ("total_discards.csv", "0.04,", ",", 2, "standard_error"),
        ("total_discards.csv", "lines,0.5", "lines,-0.5", 3, "value"),
        ("mean_weights.csv", "length,29", "girth,29", 3, "measure"),
        ("sizes_at_age.csv", "male,reader,mean", "female,reader,mean", 2, "quantity"),
        ("sizes_at_age.csv", "12,7,0", "12,7,3", 2, "3"),
        ("sizes_at_age.csv", "quantity,1,2,3", "quantity,1,2,4", 1, "age"),
        ("indices.csv", "900,0.2,false", "NA,0.2,false", 3, "super_period"),
    ] {
        let folder = Folder::with_lengths();
        let name = format!("base/{file}");
        let text = fs::read_to_string(folder.path(&name)).unwrap();
        folder.write(&name, &text.replacen(intact, damaged, 1));
        let problem = folder.load("base", &[]).unwrap_err();
        let place = format!("{file}, line {line}, column \"{column}\"");
        assert!(problem.origin.to_string().ends_with(&place), "{damaged}: {problem}");
    }
}

#[test]
fn a_length_bin_above_the_populations_last_is_refused() {
    let folder = Folder::with_lengths();
    let name = "base/length_compositions.csv";
    let text = fs::read_to_string(folder.path(name)).unwrap();
    folder.write(name, &text.replacen("27.5,35", "27.5,200", 1));
    let problem = folder.load("base", &[]).unwrap_err();
    assert!(problem.message.contains("starts at 200, above the population's last at 42.5"), "{problem}");
}

#[test]
fn a_model_with_too_many_lengths_is_refused() {
    for (overrides, words) in [
        (&["lengths.population_bins.step=1e-9"][..], "more than 1000 bins"),
        (&["lengths.population_bins.step=0.05", "calendar.plus_age=200", "growth.subseasons=100"], "age-length keys"),
    ] {
        let problem = Folder::with_lengths().load("base", overrides).unwrap_err();
        assert!(problem.message.contains(words), "{problem}");
    }
}

#[test]
fn a_bridge_takes_each_kind_of_data_in_a_step_that_is_a_valid_model() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/lengths");
    let folder = Folder::with_lengths();
    folder.write("new.toml", &format!("base = '{example}'"));
    folder.write("lengths.csv", "year,month,fleet,sample_size,10,30\n2010,7,survey,20,1,1\n");
    let without_discards = "retention.trawl='none'\ndiscard_mortality.trawl='none'\ntotal_discards.trawl='none'";
    let tables = "[tables]\ntotal_discards='none'\ncompositions='none'\nlength_compositions='lengths.csv'";
    folder.write("old.toml", &format!("base = '{example}'\nmaturity.length_50=33\n{without_discards}\n{tables}"));
    let (old, _) = folder.load("old.toml", &[]).unwrap();
    let (new, _) = folder.load("new.toml", &["length_composition.trawl.weight=2"]).unwrap();
    let forwards = ["discards of trawl", "length compositions", "ages of survey", "growth and maturity"];
    let backwards = [&forwards[..], &["settings"]].concat();
    let (by_age, _) = folder.load(&example.replace("examples/lengths", "examples/simulated"), &[]).unwrap();
    let from_ages = ["years and catches", "index of survey", "settings"];
    for (from, to, expected) in
        [(&old, &new, &forwards[..]), (&new, &old, &backwards[..]), (&by_age, &new, &from_ages[..])]
    {
        let steps = bridge::between(from, to);
        assert_eq!(steps[1..].iter().map(|step| step.name.as_str()).collect::<Vec<_>>(), expected);
        for step in steps {
            for (name, text) in &step.files {
                folder.write(&format!("step/{name}"), text);
            }
            folder.load("step", &[]).unwrap_or_else(|problem| panic!("{}: {problem}", step.name));
        }
    }
}
