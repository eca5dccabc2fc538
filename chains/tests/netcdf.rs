//! netCDF files, written and read back.

use std::path::PathBuf;
use std::process::Command;

use chains::netcdf::{Coordinates, Dimension, Error, Group, Values, Variable, read_shape, read_variable, write};
use tempfile::TempDir;

const CATCHABILITY: &str = "q.base période";

/// Two chains of three draws.
fn posterior() -> Group {
    let year = Dimension { name: "year".into(), coordinates: Coordinates::Integers(vec![2023, 2024]) };
    let survey =
        Dimension { name: "survey".into(), coordinates: Coordinates::Labels(vec!["A/T".into(), "Ø 2".into()]) };
    let plain = |name: &str, dimensions, values| Variable { name: name.into(), dimensions, values, attributes: vec![] };
    let counting = |count: i32| Values::Floats((0..count).map(|value| f64::from(value) + 0.5).collect());
    let variables = vec![
        Variable {
            attributes: vec![("units".into(), "t".into())],
            ..plain("biomass", vec![year.clone()], counting(12))
        },
        plain(CATCHABILITY, vec![survey, year], counting(24)),
        plain("n_steps", vec![], Values::Integers(vec![1, 3, 7, 15, 31, i64::MAX])),
        plain("diverging", vec![], Values::Booleans(vec![false, true, false, false, false, true])),
    ];
    Group { name: "posterior".into(), attributes: vec![("inference_library".into(), "nuts-rs".into())], variables }
}

fn written() -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("posterior.nc");
    write(&path, 2, 3, &[posterior()]).unwrap();
    (folder, path)
}

#[test]
fn every_kind_of_variable_is_read_back_as_written() {
    let (_folder, path) = written();
    assert_eq!(read_shape(&path, "posterior").unwrap(), (2, 3));
    for variable in posterior().variables {
        assert_eq!(read_variable(&path, "posterior", &variable.name).unwrap(), variable);
    }
}

#[test]
fn unsound_contents_are_refused_and_leave_the_earlier_file_alone() {
    let (folder, path) = written();
    let refusal = |edit: fn(&mut Variable)| {
        let mut group = posterior();
        edit(&mut group.variables[0]);
        write(&path, 2, 3, &[group]).unwrap_err().to_string()
    };
    assert!(refusal(|variable| variable.name = "F/Fmsy".into()).contains("separates groups"));
    assert!(refusal(|variable| variable.name = "year".into()).contains("used twice"));
    assert!(refusal(|variable| variable.name = "draw".into()).contains("reserves"));
    assert!(refusal(|variable| variable.name.clear()).contains("empty"));
    assert!(refusal(|variable| variable.dimensions.clear()).contains("has 12 values, but its shape is [2, 3]"));
    assert!(refusal(|variable| variable.attributes[0].1.push('\0')).contains("cannot be stored"));
    let other_years = |variable: &mut Variable| variable.dimensions[0].coordinates = Coordinates::Integers(vec![1, 2]);
    assert!(refusal(other_years).contains("two different sets of coordinates"));
    assert_eq!(read_variable(&path, "posterior", "biomass").unwrap(), posterior().variables[0]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn missing_things_and_foreign_files_are_errors() {
    let (folder, path) = written();
    assert!(matches!(read_variable(&path, "posterior", "catch"), Err(Error::Missing { .. })));
    assert!(matches!(read_variable(&path, "prior", "biomass"), Err(Error::Missing { .. })));
    assert!(matches!(read_variable(&path, "posterior", "year"), Err(Error::Read { .. })));
    assert!(matches!(write(folder.path().join("absent/a.nc"), 2, 3, &[posterior()]), Err(Error::Write { .. })));
    std::fs::write(&path, "year,catch").unwrap();
    assert!(matches!(read_variable(&path, "posterior", "biomass"), Err(Error::Read { .. })));
}

#[test]
#[ignore = "needs Rscript with the ncdf4 package"]
fn the_netcdf_library_finds_the_dimensions_and_values() {
    let (_folder, path) = written();
    let script = "file <- ncdf4::nc_open(commandArgs(TRUE)); biomass <- file$var[['posterior/biomass']]; \
                  cat(sapply(biomass$dim, function(d) basename(d$name)), biomass$dim[[1]]$vals, biomass$units, \
                  ncdf4::ncvar_get(file, biomass)[2, 1, 2])";
    let output = Command::new("Rscript").args(["-e", script]).arg(path).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    assert_eq!(printed, "year draw chain 2023 2024 t 7.5", "{}", String::from_utf8_lossy(&output.stderr));
}
