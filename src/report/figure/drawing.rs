//! The marks and the text of a figure, in the units of its canvas.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Colour, LARGEST_BUBBLE, Mark};

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;
pub(super) type Place = (i32, i32);

pub(super) const FONT: &str = "Helvetica, Arial, sans-serif";
pub(super) const INK: RGBColor = RGBColor(30, 30, 30);
/// The width of a character, as a share of the size of its font.
const CHARACTER_WIDTH: f64 = 0.45;
const LEAST_FONT: f64 = 15.0;
/// Two lines in this font take the room of one.
const HALF_LINE_FONT: f64 = 22.0;

pub(super) fn text_width(characters: usize, size: f64) -> i32 {
    (characters as f64 * size * CHARACTER_WIDTH).ceil() as i32
}

#[derive(Clone, Copy)]
pub(super) enum Setting {
    Left,
    Centred,
    /// Centred, and read upwards.
    Turned,
}

/// If the text would be longer than `room`, its font shrinks, and a centred text may be broken in two.
pub(super) fn text(canvas: &Canvas<'_>, words: &str, at: Place, setting: Setting, size: f64, room: i32) -> Drawn {
    let fitting = |words: &str| size * f64::from(room) / f64::from(text_width(words.chars().count(), size));
    let breaks = words.match_indices([' ', '.']).map(|(place, _)| place + 1);
    let middle = breaks.min_by_key(|place| place.abs_diff(words.len() / 2));
    let Some((first, second)) = middle
        .filter(|_| fitting(words) < HALF_LINE_FONT && !matches!(setting, Setting::Left))
        .map(|place| words.split_at(place))
    else {
        return line_of_text(canvas, words, at, setting, size.min(fitting(words)));
    };
    let size = HALF_LINE_FONT.min(fitting(first)).min(fitting(second));
    [(first, -0.45), (second, 0.45)].into_iter().try_for_each(|(half, shift)| {
        let shift = (shift * size) as i32;
        line_of_text(
            canvas,
            half,
            if matches!(setting, Setting::Turned) { (at.0 + shift, at.1) } else { (at.0, at.1 + shift) },
            setting,
            size,
        )
    })
}

fn line_of_text(canvas: &Canvas<'_>, words: &str, at: Place, setting: Setting, size: f64) -> Drawn {
    if words.is_empty() {
        return Ok(());
    }
    let font = (FONT, size.max(LEAST_FONT).round()).into_font();
    let font = if matches!(setting, Setting::Turned) { font.transform(FontTransform::Rotate270) } else { font };
    let side = if matches!(setting, Setting::Left) { HPos::Left } else { HPos::Center };
    // XML allows no control characters.
    canvas.draw_text(&words.replace(char::is_control, " "), &font.color(&INK).pos(Pos::new(side, VPos::Center)), at)
}

/// A point on the canvas: where it stands, the two corners of its bar, band or whisker, and its size.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub at: Place,
    pub ends: Option<[Place; 2]>,
    pub size: f64,
}

/// `scale` shrinks the marks of small panels.
pub(super) fn marks(
    canvas: &Canvas<'_>,
    mark: Mark,
    (red, green, blue): Colour,
    points: &[Placed],
    scale: f64,
) -> Drawn {
    let (colour, sized) = (RGBColor(red, green, blue), |size: f64| (size * scale).round().max(1.0) as u32);
    let line = |path: Vec<Place>, dash: u32, width: f64| match dash {
        0 => canvas.draw(&PathElement::new(path, colour.stroke_width(sized(width)))),
        _ => dashes(&path, f64::from(dash))
            .into_iter()
            .try_for_each(|own| canvas.draw(&PathElement::new(own, colour.stroke_width(sized(width))))),
    };
    let (path, ends) =
        (|| points.iter().map(|point| point.at).collect(), || points.iter().filter_map(|point| point.ends));
    let each = |draw: &dyn Fn(&Placed) -> Drawn| points.iter().try_for_each(draw);
    match mark {
        Mark::Line => line(path(), 0, 4.0),
        Mark::Thin => line(path(), 0, 1.6),
        Mark::Dashed(dash) => line(path(), dash, 4.0),
        Mark::Upright(dash) | Mark::Level(dash) => ends().try_for_each(|ends| line(ends.to_vec(), dash, 3.0)),
        Mark::Band(opacity) => {
            let outline: Vec<Place> = ends().map(|[low, _]| low).chain(ends().rev().map(|[_, high]| high)).collect();
            canvas.draw(&Polygon::new(outline, colour.mix(opacity)))
        }
        Mark::Bars(_) => ends().filter(|[low, high]| low.1 != high.1).try_for_each(|[low, high]| {
            canvas.draw(&Rectangle::new(
                [(low.0, low.1.min(high.1)), (high.0.max(low.0 + 1), low.1.max(high.1))],
                colour.filled(),
            ))
        }),
        Mark::Dots => {
            ends().try_for_each(|ends| line(ends.to_vec(), 0, 2.0))?;
            each(&|point| canvas.draw(&Circle::new(point.at, sized(7.0), colour.filled())))
        }
        Mark::Specks => each(&|point| canvas.draw(&Circle::new(point.at, sized(5.0), colour.mix(0.3).filled()))),
        Mark::Rings => each(&|point| canvas.draw(&Circle::new(point.at, sized(8.0), colour.stroke_width(sized(2.6))))),
        Mark::Crosses => each(&|point| canvas.draw(&Cross::new(point.at, sized(8.0), colour.stroke_width(sized(3.4))))),
        Mark::Bubbles(radius) => each(&|point| {
            let style = if point.size > 0.0 { colour.mix(0.7).filled() } else { colour.stroke_width(2) };
            canvas.draw(&Circle::new(
                point.at,
                (radius * point.size.abs().min(LARGEST_BUBBLE).sqrt()).round().max(1.0) as u32,
                style,
            ))
        }),
        Mark::Labels => labels(canvas, points),
    }
}

/// Each point's number, on the side where it covers the fewest other points. One that would cover an earlier label is
/// left out, as is one that is NaN.
fn labels(canvas: &Canvas<'_>, points: &[Placed]) -> Drawn {
    const SIZE: f64 = 28.0;
    let mut written: Vec<Place> = Vec::new();
    for Placed { at, size, .. } in points.iter().filter(|point| point.size.is_finite()) {
        let words = format!("{size:.0}");
        let (half, tall) = (text_width(words.len(), SIZE) / 2 + 4, 24);
        let near = |a: Place, b: Place, reach: Place| (a.0 - b.0).abs() < reach.0 && (a.1 - b.1).abs() < reach.1;
        let sides = [(at.0, at.1 - tall), (at.0 + half + 12, at.1), (at.0, at.1 + tall), (at.0 - half - 12, at.1)];
        let free = sides.into_iter().filter(|&side| written.iter().all(|&other| !near(side, other, (2 * half, tall))));
        let covered = |side: &Place| points.iter().filter(|other| near(*side, other.at, (half + 7, 18))).count();
        if let Some(side) = free.min_by_key(covered) {
            line_of_text(canvas, &words, side, Setting::Centred, SIZE)?;
            written.push(side);
        }
    }
    Ok(())
}

/// A path cut into dashes of one length, with gaps between.
fn dashes(path: &[Place], length: f64) -> Vec<Vec<Place>> {
    let (period, mut all, mut travelled) = (length + (0.5 * length).max(7.0), Vec::<Vec<Place>>::new(), 0.0);
    for pair in path.windows(2) {
        let (across, down) = (f64::from(pair[1].0 - pair[0].0), f64::from(pair[1].1 - pair[0].1));
        let (start, end) = (travelled, travelled + across.hypot(down));
        let at = |distance: f64| {
            let share = (distance - start) / (end - start);
            (pair[0].0 + (share * across).round() as i32, pair[0].1 + (share * down).round() as i32)
        };
        for dash in (start / period) as usize..=(end / period) as usize {
            let (from, to) = ((dash as f64 * period).max(start), (dash as f64 * period + length).min(end));
            if from < to {
                all.resize(all.len().max(dash + 1), Vec::new());
                if all[dash].is_empty() {
                    all[dash].push(at(from));
                }
                all[dash].push(at(to));
            }
        }
        travelled = end;
    }
    all
}
