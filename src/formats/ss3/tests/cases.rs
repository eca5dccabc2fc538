//! Published assessments, which the variable `BARANOV_CASES` locates.

use std::path::PathBuf;

use crate::formats::Sources;
use crate::formats::ss3::{apply_par, read, read_par};
use crate::stock::Stock;

fn case(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("BARANOV_CASES").expect("BARANOV_CASES is set")).join("ss3").join(name)
}

#[test]
#[ignore = "needs the reference cases"]
fn reference_cases_have_as_many_parameters_as_in_ss3_and_take_its_par_files() {
    for (name, count) in [("sardine-2024", 156), ("hake-2018", 224), ("hake-2025", 262)] {
        let mut sources = Sources::default();
        let stock = read(&case(name).join("model"), &mut sources).and_then(Stock::new).unwrap();
        assert_eq!((stock.name.as_str(), stock.estimated_count()), (name, count));
        for point in ["mode", "off-mode"] {
            let entries = read_par(&case(name).join(point).join("ss3.par"), &mut sources).unwrap();
            let mut definition = stock.clone().into_definition();
            apply_par(&mut definition, &entries, &mut sources).unwrap();
            let moved = Stock::new(definition).unwrap();
            assert_eq!(moved.parameters[moved.biology.natural_mortality.base].values, entries[0].values);
            // A label that is off by one would move a fixed parameter.
            for (id, parameter) in stock.ordered().filter(|(_, parameter)| !parameter.is_estimated()) {
                let floats = stock
                    .fleets
                    .iter()
                    .filter_map(|fleet| fleet.index())
                    .any(|index| index.floating && index.catchability.base == id);
                assert!(floats || moved.parameters[id].values == parameter.values, "{name}: {}", parameter.name);
            }
        }
    }
}
