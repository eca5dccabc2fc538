//! The steps of `prepare` that make length compositions and age at length, against worked numbers.

use crate::workspace::{Workspace, assert_all_close, number};

const MEASURED: &str = "year,month,trip,sex,length,weight 2005,3,a,F,11,1 2005,3,a,M,20,3 2005,3,b,U,8,1
    2005,9,c,female,29.9,4 2005,9,c,male,45,6";
const LANDINGS: &str = "year,month,landings 2005,3,50 2005,6,7 2005,9,400";

#[test]
fn lengths_are_expanded_to_landings_with_the_sexed_fish_as_one_joint_sample() {
    let workspace = Workspace::with_tables(&[("fish.csv", MEASURED), ("landed.csv", LANDINGS)]);
    let options = "fish.csv --bins 10:30:10 --landings landed.csv";
    // Each fish of March stands for 50 / 5 = 10, and each of September for 400 / 10 = 40.
    let ran = workspace.run("prepare", "length-composition", options);
    let expected = "year,month,fleet,sex,part,sample_size,10,20,30\n\
                    2005,7,fishery,combined,all,1,1,0,0\n\
                    2005,7,fishery,joint_female,all,2,0.1,0.4,0\n\
                    2005,7,fishery,joint_male,all,2,0,0.1,0.4\n";
    assert_eq!(ran.stdout, expected);
    assert!(ran.stderr.contains("7 in month 6 of 2005 have no samples (landed.csv, line 3)"), "{}", ran.stderr);
    assert!(ran.stderr.contains("2 of 5 fish are outside the lengths 10 to 40"), "{}", ran.stderr);

    let by_fish = workspace.json("prepare", "length-composition", &format!("{options} --fish-per-sample 8"));
    assert_eq!(number(&by_fish["compositions"][1]["sample_size"]), 0.5);
    let unexpanded = workspace.json("prepare", "length-composition", "fish.csv --bins 10:30:10");
    assert_all_close(&unexpanded["compositions"][1]["proportions"], &[0.25, 0.25, 0.0, 0.0, 0.25, 0.25], 1e-12);
}

#[test]
fn each_part_of_the_catch_is_expanded_to_its_own_total_by_weight_at_length() {
    let fish = "year,month,part,length,count 2005,1,retained,20,5 2005,2,retained,30,1 2005,1,discarded,10,4
        2005,2,discarded,20,2";
    let catches = "year,month,part,catch 2005,1,retained,40 2005,2,retained,270 2005,1,discarded,9 2005,2,discarded,4";
    let workspace = Workspace::with_tables(&[("fish.csv", fish), ("caught.csv", catches)]);
    let options = "fish.csv --bins 10:30:10 --landings caught.csv --length-weight 0.01,2";
    // The fish weigh 1, 4 and 9. So 10 and 30 are retained, and 9 and 1 discarded.
    let found = &workspace.json("prepare", "length-composition", options)["compositions"];
    assert_eq!([&found[0]["part"], &found[1]["part"]], ["retained", "discarded"]);
    assert_all_close(&found[0]["proportions"], &[0.0, 0.25, 0.75], 1e-12);
    assert_all_close(&found[1]["proportions"], &[0.9, 0.1, 0.0], 1e-12);
    assert_eq!(number(&found[0]["sample_size"]), 6.0 / 25.0);
}

#[test]
fn a_surveys_lengths_are_expanded_to_the_abundance_of_its_strata() {
    let fish = "year,region,length 2005,shelf,10 2005,shelf,10.5 2005,slope,10.5";
    let strata = "year,region,abundance 2005,shelf,600 2005,slope,400";
    let workspace = Workspace::with_tables(&[("fish.csv", fish), ("strata.csv", strata)]);
    let options = "fish.csv --bins 10:10.5:0.5 --abundance strata.csv --month 5.5";
    let expected = "year,month,fleet,sex,part,sample_size,10,10.5\n2005,5.5,survey,combined,all,0.12,0.3,0.7\n";
    assert_eq!(workspace.run("prepare", "length-composition", options).stdout, expected);
}

#[test]
fn age_at_length_counts_the_fish_of_each_sex_and_bin() {
    let fish = "year,sex,age,length 2005,F,1,12 2005,F,2,19.9 2005,F,7,20 2005,M,1,14 2005,M,NA,14 2005,M,1,15";
    let workspace = Workspace::with_tables(&[("aged.csv", fish)]);
    let options = "aged.csv --bins 10:30:10 --fleet survey --month 6 --plus-age 2 --ageing-error reader";
    let ran = workspace.run("prepare", "age-at-length", options);
    let expected = "year,month,fleet,sex,part,min_length,max_length,ageing_error,sample_size,0,1,2\n\
                    2005,6,survey,female,all,10,10,reader,2,0,1,1\n\
                    2005,6,survey,female,all,20,20,reader,1,0,0,1\n\
                    2005,6,survey,male,all,10,10,reader,2,0,2,0\n";
    assert_eq!(ran.stdout, expected);
    assert!(ran.stderr.contains("no age, and is dropped (aged.csv, line 6)"), "{}", ran.stderr);

    let finer =
        &workspace.json("prepare", "age-at-length", &format!("{options} --population-bins 4:50:2"))["compositions"];
    let ranges = [&finer[0]["min_length"], &finer[0]["max_length"], &finer[1]["min_length"], &finer[1]["max_length"]];
    assert_eq!(ranges.map(number), [4.0, 18.0, 20.0, 28.0]);
    workspace.refuses("prepare", "age-at-length", &format!("{options} --population-bins 4:52:4"), &["starts at 10"]);
}

#[test]
fn bad_measurements_are_located_errors() {
    for (old, new, words) in [
        ("F,11", "F,-11", "fish.csv, line 2, column \"length\""),
        ("a,M", "a,X", "fish.csv, line 3, column \"sex\""),
        ("3,b", "3,NA", "fish.csv, line 4, column \"trip\""),
        ("weight", "mass", "--length-weight"),
        ("month", "quarter", "--month"),
    ] {
        let workspace = Workspace::with_tables(&[("fish.csv", &MEASURED.replace(old, new)), ("landed.csv", LANDINGS)]);
        workspace.refuses("prepare", "length-composition", "fish.csv --bins 10:30:10 --landings landed.csv", &[words]);
    }
}
