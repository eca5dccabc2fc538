//! Compares the output that a page shows with what a command prints.
//!
//! Each line that is shown must be printed, in the same order, with the same words. A sampled number may differ by
//! Monte Carlo error, since another kind of processor takes other draws. [`Agreement`] states how much.

/// Whether the numbers in some output depend on random draws.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    Deterministic,
    Sampled,
}

/// How near a printed number must be to the one shown. Each tolerance is four or more standard errors of the
/// difference between two converged runs, which have an effective sample size (ESS) of at least 400.
#[derive(Clone, Copy)]
enum Agreement {
    /// To every digit.
    Exact,
    /// Within this difference, and one unit of the last digit.
    Difference(f64),
    /// Within this ratio either way, and one unit of the last digit.
    Ratio(f64),
}

/// A median may move by this share of the width of its 95% interval, on the log scale.
const MEDIAN_SHARE: f64 = 0.1;
/// An end of a 95% interval may move by this share of its width, on the log scale.
const INTERVAL_END_SHARE: f64 = 0.3;
/// A number that is shown with its Monte Carlo error may move by so many of those errors.
const MONTE_CARLO_ERRORS: f64 = 6.0;

/// A word of output, which may be a number within punctuation, such as `(1,250.5%),`.
struct Word<'a> {
    text: &'a str,
    before: &'a str,
    digits: &'a str,
    after: &'a str,
    value: Option<f64>,
}

impl<'a> Word<'a> {
    fn new(text: &'a str) -> Self {
        let rest = text.trim_start_matches('(');
        let digits = rest.trim_end_matches([',', '.', ':', ';', ')', '%']);
        let value = digits.replace(',', "").parse().ok().filter(|value: &f64| value.is_finite());
        Self { text, before: &text[..text.len() - rest.len()], digits, after: &rest[digits.len()..], value }
    }

    fn is_percentage(&self) -> bool {
        self.after.starts_with('%')
    }

    /// Amounts of four digits are printed with a comma.
    fn is_year(&self) -> bool {
        self.digits.len() == 4 && self.digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    fn last_digit_unit(&self) -> f64 {
        let decimals = self.digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        0.1_f64.powi(decimals as i32)
    }

    fn agrees_with(&self, printed: &Word, agreement: Agreement) -> bool {
        let (Some(shown), Some(found)) = (self.value, printed.value) else { return self.text == printed.text };
        let tolerance = match agreement {
            Agreement::Exact => return self.text == printed.text,
            Agreement::Difference(difference) => difference,
            Agreement::Ratio(ratio) => (ratio - 1.0) * shown.abs().min(found.abs()),
        };
        // Half a unit more keeps a difference of exactly one unit from failing by rounding.
        let is_near = (found - shown).abs() <= tolerance + 1.5 * self.last_digit_unit();
        is_near && self.before == printed.before && self.after == printed.after
    }
}

fn words(text: &str) -> Vec<Word<'_>> {
    text.split_whitespace().map(Word::new).collect()
}

/// The ratio of the ends of a 95% interval, if the line ends with a median and those ends.
fn interval_ratio(line: &[Word]) -> Option<f64> {
    let [.., median, lower, upper] = line else { return None };
    let is_interval = lower.value? < median.value? && median.value? < upper.value? && !median.is_percentage();
    is_interval.then_some(upper.value? / lower.value?)
}

/// The agreement that is asked of the word at `place` in a line of sampled output.
fn sampled_agreement(line: &[Word], place: usize) -> Agreement {
    let word = &line[place];
    let Some(value) = word.value else { return Agreement::Exact };
    let previous = if place > 0 { line[place - 1].text } else { "" };
    let next = line.get(place + 1).map_or("", |next| next.text);
    let is_heading = ["median", "stream"].contains(&line[0].text);
    let is_setting = ["category", "category's", "P*", "EMSY"].contains(&previous) || next == "x";
    if is_heading || is_setting || word.is_year() || (value == 0.0 && previous != "+/-") {
        return Agreement::Exact;
    }
    if let Some(ratio) = interval_ratio(line) {
        let is_median = place + 3 == line.len();
        return Agreement::Ratio(ratio.powf(if is_median { MEDIAN_SHARE } else { INTERVAL_END_SHARE }));
    }
    if next == "+/-"
        && let Some(error) = line.get(place + 2)
        && let Some(size) = error.value
    {
        return Agreement::Difference(MONTE_CARLO_ERRORS * size.max(0.5 * error.last_digit_unit()));
    }
    match previous {
        // The count of draws, their ESS and a Monte Carlo error all depend on when the run happened to converge.
        "x" | "ESS" | "+/-" => Agreement::Ratio(5.0),
        "R-hat" => Agreement::Difference(0.01),
        "E-BFMI" => Agreement::Ratio(1.4),
        // The model's own sigma is a standard deviation, which is known less well than a median.
        "model's" => Agreement::Ratio(1.2),
        _ if word.is_percentage() => Agreement::Difference(3.0 + 0.1 * value),
        _ => Agreement::Ratio(1.05),
    }
}

fn starts_with_line(printed: &[Word], line: &[Word], numbers: Numbers) -> bool {
    let agrees = |place: usize| {
        let agreement = if numbers == Numbers::Sampled { sampled_agreement(line, place) } else { Agreement::Exact };
        line[place].agrees_with(&printed[place], agreement)
    };
    printed.len() >= line.len() && (0..line.len()).all(agrees)
}

/// The lines of output in a part of a page: those that are indented, apart from commands and `...`.
fn shown_lines(part: &str) -> Vec<&str> {
    let indented = part.lines().filter_map(|line| line.strip_prefix("    "));
    indented.filter(|line| !line.starts_with("baranov ") && line.trim() != "...").collect()
}

/// The first line that `part` shows and that is not printed after the lines above it. Line ends are not compared, since
/// the width of a number moves them.
fn first_unprinted<'a>(part: &'a str, printed: &str, numbers: Numbers) -> Option<&'a str> {
    let printed = words(printed);
    let mut rest = &printed[..];
    for text in shown_lines(part) {
        let line = words(text);
        match (0..rest.len()).find(|&start| starts_with_line(&rest[start..], &line, numbers)) {
            Some(start) => rest = &rest[start + line.len()..],
            None => return Some(text),
        }
    }
    None
}

#[track_caller]
pub fn assert_printed(part: &str, printed: &str, numbers: Numbers) {
    assert!(!shown_lines(part).is_empty(), "no output is shown in: {part}");
    if let Some(line) = first_unprinted(part, printed, numbers) {
        panic!("the manual shows\n{line}\nwhich is not in\n{printed}");
    }
}

#[test]
fn a_wrong_number_is_found_and_monte_carlo_error_is_allowed() {
    let shown = "    OFL 2025   10,993   8,568   13,785\n    ABC 10,226 +/- 37.81\n    2026   7,425   34%   43%\n";
    let agrees = |old: &str, new: &str, numbers| first_unprinted(shown, &shown.replace(old, new), numbers).is_none();
    assert!(agrees("   ", " ", Numbers::Deterministic));
    for (old, new) in [("10,993", "10,994"), ("13,785", "14,273"), ("10,226", "10,183"), ("43%", "45%")] {
        assert!(agrees(old, new, Numbers::Sampled) && !agrees(old, new, Numbers::Deterministic), "{new}");
    }
    let wrong = [("10,993", "12,000"), ("10,226", "10,500"), ("7,425", "8,425"), ("43%", "53%"), ("2026", "2027")];
    for (old, new) in wrong {
        assert!(!agrees(old, new, Numbers::Sampled), "{new}");
    }
}
