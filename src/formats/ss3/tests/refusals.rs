//! Options that would change the results, and that the model lacks.

use super::copy::*;

/// A file, the comment of a line, its new values, and the words of the refusal.
const ON_ONE_LINE: &[(&str, &str, &str, &str)] = &[
    (DATA, "trawl ages", "-1 0.0001 0 0 3 1 1", "Tweedie"),
    (CONTROL, "M", "0.1 0.8 0.3 0 0 0 -9999 0 0 0 0 0 0 0", "profilevalues"),
];

#[test]
fn each_unsupported_option_is_refused_by_name_on_its_line() {
    for (file, comment, values, words) in ON_ONE_LINE {
        let model = Model::new();
        let problem = model.fails(file, model.set(file, comment, values), words);
        assert!(problem.message.ends_with("not supported"), "{problem}");
    }
}
