//! The SVG canvas, and text on it.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
/// The distances from the canvas's left edge and from its top.
pub(super) type Place = (i32, i32);

/// The canvas is about twice as wide as a page's text, since its coordinates are whole numbers.
pub(super) const WIDTH: i32 = 1600;
pub(super) const MARGIN: i32 = 14;
/// The height of a line of text.
pub(super) const LINE: i32 = 44;
pub(super) const FONT: &str = "Helvetica, Arial, sans-serif";
pub(super) const INK: RGBColor = RGBColor(30, 30, 30);
/// The width of a character, as a share of the size of its font.
const CHARACTER_WIDTH: f64 = 0.45;
const LEAST_FONT: f64 = 15.0;
/// Two lines in this font take the room of one.
const HALF_LINE_FONT: f64 = 22.0;

pub(super) fn text_width(characters: usize, font_size: f64) -> i32 {
    (characters as f64 * font_size * CHARACTER_WIDTH).ceil() as i32
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Alignment {
    Left,
    Centred,
    /// Centred, and read upwards.
    Vertical,
}

/// Writes text. If it would be longer than `room`, its font shrinks, and a centred text may be broken in two.
pub(super) fn text(canvas: &Canvas<'_>, words: &str, at: Place, alignment: Alignment, size: f64, room: i32) -> Drawn {
    let fitting_size = |words: &str| size * f64::from(room) / f64::from(text_width(words.chars().count(), size));
    let should_break = fitting_size(words) < HALF_LINE_FONT && alignment != Alignment::Left;
    let Some((first, second)) = halves(words).filter(|_| should_break) else {
        return line_of_text(canvas, words, at, alignment, size.min(fitting_size(words)));
    };
    let size = HALF_LINE_FONT.min(fitting_size(first)).min(fitting_size(second));
    let half_spacing = (0.45 * size) as i32;
    let (x, y) = at;
    for (half, shift) in [(first, -half_spacing), (second, half_spacing)] {
        let at = if alignment == Alignment::Vertical { (x + shift, y) } else { (x, y + shift) };
        line_of_text(canvas, half, at, alignment, size)?;
    }
    Ok(())
}

/// Text split after the space or dot that is nearest to its middle.
fn halves(words: &str) -> Option<(&str, &str)> {
    let breaks = words.match_indices([' ', '.']).map(|(place, _)| place + 1);
    let middle = breaks.min_by_key(|place| place.abs_diff(words.len() / 2))?;
    Some(words.split_at(middle))
}

pub(super) fn line_of_text(canvas: &Canvas<'_>, words: &str, at: Place, alignment: Alignment, size: f64) -> Drawn {
    if words.is_empty() {
        return Ok(());
    }
    let font = (FONT, size.max(LEAST_FONT).round()).into_font();
    let font = if alignment == Alignment::Vertical { font.transform(FontTransform::Rotate270) } else { font };
    let side = if alignment == Alignment::Left { HPos::Left } else { HPos::Center };
    canvas.draw_text(&printable(words), &font.color(&INK).pos(Pos::new(side, VPos::Center)), at)
}

/// Text without control characters, which XML does not allow.
pub(super) fn printable(words: &str) -> String {
    words.replace(char::is_control, " ")
}
