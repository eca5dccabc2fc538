//! Shortens the SVG that plotters writes, which repeats the whole style on each of many thousands of marks.

/// Moves the style of consecutive circles or bars to a group around them, and drops the labels that have no text.
pub(super) fn compact(svg: &str) -> String {
    let svg = without_empty_labels(svg);
    let lines: Vec<(&str, &str)> = svg.lines().map(shape_and_style).collect();
    let mut compacted = String::new();
    for run in lines.chunk_by(|(_, style), (_, next_style)| style == next_style) {
        let (_, style) = run[0];
        let shapes = run.iter().map(|&(shape, _)| shape);
        if style.is_empty() {
            compacted.extend(shapes.flat_map(|line| [line, "\n"]));
        } else if let [(shape, _)] = run {
            compacted.extend([*shape, style, "/>\n"]);
        } else {
            // A group's `opacity` would fade its marks as one, so that none showed through another.
            compacted += &format!("<g{}>", style.replace(" opacity=", " fill-opacity="));
            compacted.extend(shapes.flat_map(|shape| [shape, "/>"]));
            compacted += "</g>\n";
        }
    }
    compacted.replace(" opacity=\"1\"", "")
}

/// A circle or a rectangle, split into its place and its style. Any other line is whole, and has no style.
fn shape_and_style(line: &str) -> (&str, &str) {
    let is_mark = line.starts_with("<circle ") || line.starts_with("<rect ");
    match line.strip_suffix("/>").zip(line.find(" opacity=")) {
        Some((element, start)) if is_mark => element.split_at(start),
        _ => (line, ""),
    }
}

fn without_empty_labels(svg: &str) -> String {
    let mut kept = String::new();
    for part in svg.split_inclusive("</text>\n") {
        match part.rfind("<text ") {
            Some(start) if part.ends_with(">\n\n</text>\n") => kept += &part[..start],
            _ => kept += part,
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_of_one_style_share_it_and_keep_their_places() {
        let svg = "<circle cx=\"1\" opacity=\"0.7\" fill=\"red\"/>\n<circle cx=\"2\" opacity=\"0.7\" fill=\"red\"/>\n\
            <text x=\"3\">\n\n</text>\n<text x=\"4\">\nkept\n</text>\n<rect x=\"5\" opacity=\"1\" fill=\"red\"/>\n";
        let expected = "<g fill-opacity=\"0.7\" fill=\"red\"><circle cx=\"1\"/><circle cx=\"2\"/></g>\n\
            <text x=\"4\">\nkept\n</text>\n<rect x=\"5\" fill=\"red\"/>\n";
        assert_eq!(compact(svg), expected);
    }
}
