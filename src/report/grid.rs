//! Numbers and rows, laid out for the terminal.

/// Three significant digits, or a whole number with its thousands marked.
pub fn number(value: f64) -> String {
    let size = value.abs();
    if !value.is_finite() {
        return "-".into();
    }
    if size >= 1e13 || (size < 1e-4 && size > 0.0) {
        return format!("{value:.2e}");
    }
    if size < 100.0 && size > 0.0 {
        return format!("{value:.*}", (2.0 - size.log10().floor()).max(2.0) as usize);
    }
    grouped(value)
}

/// A value to the nearest whole number, with its thousands marked.
pub(super) fn grouped(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (place, digit) in digits.chars().enumerate() {
        if place > 0 && (digits.len() - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if percent.is_nan() => "-".into(),
        percent if percent > 0.0 && percent < 0.1 => "under 0.1%".into(),
        percent => format!("{percent:.1}%"),
    }
}

/// Text broken between words to fit a terminal, with each line indented.
pub(super) fn paragraph(text: &str) -> String {
    const WIDTH: usize = 80;
    let mut lines = Vec::new();
    let mut line = String::from(" ");
    for word in text.split(' ') {
        let has_words = line.len() > 1;
        if has_words && line.chars().count() + word.chars().count() >= WIDTH - 1 {
            lines.push(line);
            line = String::from(" ");
        }
        line.push(' ');
        line.push_str(word);
    }
    lines.push(line);
    lines.join("\n") + "\n"
}

/// Indented rows, with the first column to the left and the others to the right.
pub fn columns(rows: &[Vec<String>]) -> String {
    aligned(rows, |_| false)
}

/// Indented rows, with the first column and any columns of text to the left, and the others to the right.
pub(super) fn aligned(rows: &[Vec<String>], is_text: impl Fn(usize) -> bool) -> String {
    let width_of = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let mut text = String::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let width = width_of(column).unwrap_or(0);
            line += &match column {
                0 => format!("  {cell:<width$}"),
                _ if is_text(column) => format!("   {cell:<width$}"),
                _ => format!("   {cell:>width$}"),
            };
        }
        text += line.trim_end();
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits_and_mark_their_thousands() {
        let shown = [0.0, 0.054_612, 0.5461, 14.714, 999.6, -58_613.9, 1_189_495.0, 3.2e-7, f64::NAN].map(number);
        assert_eq!(shown, ["0", "0.0546", "0.546", "14.71", "1,000", "-58,614", "1,189,495", "3.20e-7", "-"]);
    }
}
