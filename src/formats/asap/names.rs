//! The names of fleets and indices, which ASAP's editor keeps in comments that start with `#$`.

/// ASAP takes a name of any length, but a run's netCDF file does not.
const LONGEST_NAME: usize = 100;

/// The fleets' names and then the indices', made fit to be keys. They are numbered if the file lacks any.
pub(super) fn read(text: &str, fleets: usize, indices: usize) -> Vec<String> {
    let given: Vec<&str> = text.lines().filter_map(|line| line.trim_start().strip_prefix("#$")).collect();
    let mut names: Vec<String> = Vec::new();
    for place in 0..fleets + indices {
        let written = given.get(place).filter(|_| given.len() == fleets + indices).copied().unwrap_or_default();
        let words: Vec<&str> =
            written.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut name = match place.checked_sub(fleets) {
            _ if !words.is_empty() => words.join("_").chars().take(LONGEST_NAME).collect(),
            Some(index) => format!("index_{}", index + 1),
            None => format!("fleet_{}", place + 1),
        };
        while names.iter().any(|taken| taken.eq_ignore_ascii_case(&name)) {
            name = format!("{name}_{}", place + 1);
        }
        names.push(name);
    }
    names
}

#[cfg(test)]
mod tests {
    use super::read;

    #[test]
    fn names_become_distinct_keys_or_numbers() {
        assert_eq!(read("#$All catch\n#$all (catch)\n#$\n", 1, 2), ["All_catch", "all_catch_2", "index_2"]);
        assert_eq!(read("#$trawl\n", 1, 1), ["fleet_1", "index_1"]);
        assert_eq!(read(&format!("#${}", "a".repeat(300)), 1, 0), ["a".repeat(100)]);
    }
}
