//! The released items of `chains::netcdf`.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use chains::netcdf::{self, Coordinates, Dimension, Error, Group, Values, Variable};

use super::pins::{AutoTraits, implements, signatures};
use crate::workspace::Workspace;

fn pin<P: AsRef<Path>, More: IntoIterator<Item = Variable>>() {
    implements!(Group: Clone + Debug + PartialEq + AutoTraits);
    implements!(Variable: Clone + Debug + PartialEq + AutoTraits);
    implements!(Dimension: Clone + Debug + PartialEq + AutoTraits);
    implements!(Coordinates: Clone + Debug + PartialEq + AutoTraits);
    implements!(Values: Clone + Debug + PartialEq + AutoTraits);
    implements!(Error: std::error::Error + AutoTraits + 'static);
    signatures! {
        netcdf::write: fn(P, usize, usize, &[Group]) -> Result<(), Error>;
        netcdf::write_in_turn: fn(P, usize, usize, &[Group], More) -> Result<(), Error>;
        netcdf::extend: fn(P, usize, usize, &[Group], &[Group]) -> Result<(), Error>;
        netcdf::read_variable: fn(P, &str, &str) -> Result<Variable, Error>;
        netcdf::read_shape: fn(P, &str) -> Result<(usize, usize), Error>;
    }
}

fn variable(name: &str, axis: &str, coordinates: Coordinates, values: Values) -> Variable {
    Variable {
        name: String::from(name),
        dimensions: vec![Dimension { name: String::from(axis), coordinates }],
        values,
        attributes: vec![(String::from("units"), String::from("t"))],
    }
}

#[test]
fn each_kind_of_value_and_of_coordinate_comes_back_from_a_file() {
    pin::<PathBuf, Vec<Variable>>();
    let years = || Coordinates::Integers(vec![2024_i64, 2025]);
    let fleets = Coordinates::Labels(vec![String::from("trawl"), String::from("seine")]);
    let variables = vec![
        variable("biomass", "year", years(), Values::Floats(vec![1.5_f64, 2.5])),
        variable("closed", "year", years(), Values::Booleans(vec![true, false])),
        variable("trips", "fleet", fleets, Values::Integers(vec![3_i64, 4])),
    ];
    let attributes = vec![(String::from("stock"), String::from("sardine"))];
    let groups = [Group { name: String::from("posterior"), attributes, variables }];
    let workspace = Workspace::new();
    let path = workspace.path("draws.nc");
    netcdf::write(&path, 1, 1, &groups).unwrap();

    assert_eq!(netcdf::read_shape(&path, "posterior").unwrap(), (1, 1));
    for written in &groups[0].variables {
        let read = netcdf::read_variable(&path, "posterior", &written.name).unwrap();
        assert_eq!(&read, written);
        let values = match &read.values {
            Values::Floats(values) => values.len(),
            Values::Integers(values) => values.len(),
            Values::Booleans(values) => values.len(),
        };
        let places = match &read.dimensions[0].coordinates {
            Coordinates::Integers(integers) => integers.len(),
            Coordinates::Labels(labels) => labels.len(),
        };
        assert_eq!(values, places);
    }
}

#[test]
fn each_error_names_its_subject() {
    let subject = || String::from("biomass");
    let other = || String::from("other");
    for error in [
        Error::Name { name: subject(), reason: "it is used twice" },
        Error::Shape { variable: subject(), shape: vec![1_usize], found: 2_usize },
        Error::Coordinates { group: other(), dimension: subject() },
        Error::Missing { path: PathBuf::new(), group: other(), name: subject() },
        Error::Write { path: PathBuf::from("biomass"), reason: other() },
        Error::Read { path: PathBuf::from("biomass"), reason: other() },
    ] {
        assert!(error.to_string().contains("biomass"), "{error}");
    }
}
