//! The lines, bands, bars and symbols of a layer, in the units of the canvas.

use plotters::prelude::*;

use super::canvas::{Alignment, Canvas, Drawn, Place, line_of_text, text_width};
use super::{LARGEST_BUBBLE, Layer, Mark};

/// The dash length of an unbroken line.
const SOLID: u32 = 0;
const LABEL_FONT: f64 = 28.0;
const LABEL_HEIGHT: i32 = 24;

/// A point on the canvas.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub at: Place,
    /// The lower and the upper corner of its bar, band or whisker.
    pub ends: Option<[Place; 2]>,
    pub size: f64,
}

/// Draws in one colour.
struct Pen<'a, 'b> {
    canvas: &'a Canvas<'b>,
    colour: RGBColor,
    /// Shrinks the marks of small panels.
    scale: f64,
}

/// Draws a layer's mark at these points. `scale` shrinks the marks of small panels.
pub(super) fn draw_marks(canvas: &Canvas<'_>, layer: &Layer, points: &[Placed], scale: f64) -> Drawn {
    let (red, green, blue) = layer.colour;
    let pen = Pen { canvas, colour: RGBColor(red, green, blue), scale };
    let path: Vec<Place> = points.iter().map(|point| point.at).collect();
    let ends: Vec<[Place; 2]> = points.iter().filter_map(|point| point.ends).collect();
    match layer.mark {
        Mark::Line => pen.line(&path, SOLID, 4.0),
        Mark::Thin => pen.line(&path, SOLID, 1.6),
        Mark::Dashed(dash) => pen.line(&path, dash, 4.0),
        Mark::Upright(dash) | Mark::Level(dash) => pen.segments(&ends, dash, 3.0),
        Mark::Band(opacity) => pen.band(&ends, opacity),
        Mark::Area => pen.area(&ends),
        Mark::Bars(_) => pen.bars(&ends),
        Mark::Dots => {
            pen.segments(&ends, SOLID, 2.0)?;
            pen.circles(&path, 7.0, pen.colour.filled())
        }
        Mark::Specks => pen.circles(&path, 5.0, pen.colour.mix(0.3).filled()),
        Mark::Rings => pen.circles(&path, 8.0, pen.stroke(2.6)),
        Mark::Crosses => pen.crosses(&path),
        Mark::Bubbles(radius) => pen.bubbles(points, radius),
        Mark::Labels => labels(canvas, points),
    }
}

impl Pen<'_, '_> {
    fn scaled(&self, size: f64) -> u32 {
        (size * self.scale).round().max(1.0) as u32
    }

    fn stroke(&self, width: f64) -> ShapeStyle {
        self.colour.stroke_width(self.scaled(width))
    }

    fn line(&self, path: &[Place], dash: u32, width: f64) -> Drawn {
        let pieces = if dash == SOLID { vec![path.to_vec()] } else { dashes(path, f64::from(dash)) };
        for piece in pieces {
            self.canvas.draw(&PathElement::new(piece, self.stroke(width)))?;
        }
        Ok(())
    }

    fn segments(&self, segments: &[[Place; 2]], dash: u32, width: f64) -> Drawn {
        for segment in segments {
            self.line(segment, dash, width)?;
        }
        Ok(())
    }

    fn band(&self, ends: &[[Place; 2]], opacity: f64) -> Drawn {
        let lower_edge = ends.iter().map(|&[lower, _]| lower);
        let upper_edge = ends.iter().rev().map(|&[_, upper]| upper);
        let outline: Vec<Place> = lower_edge.chain(upper_edge).collect();
        self.canvas.draw(&Polygon::new(outline, self.colour.mix(opacity)))
    }

    /// The lower edge is straight, so its two ends are enough.
    fn area(&self, ends: &[[Place; 2]]) -> Drawn {
        let Some((&[first_base, _], &[last_base, _])) = ends.first().zip(ends.last()) else { return Ok(()) };
        let mut outline = vec![last_base, first_base];
        outline.extend(ends.iter().map(|&[_, tip]| tip));
        self.canvas.draw(&Polygon::new(outline, self.colour.filled()))
    }

    fn bars(&self, corners: &[[Place; 2]]) -> Drawn {
        for &[(left, base), (right, tip)] in corners {
            if base != tip {
                let corners = [(left, base.min(tip)), (right.max(left + 1), base.max(tip))];
                self.canvas.draw(&Rectangle::new(corners, self.colour.filled()))?;
            }
        }
        Ok(())
    }

    fn circles(&self, centres: &[Place], radius: f64, style: ShapeStyle) -> Drawn {
        for &centre in centres {
            self.canvas.draw(&Circle::new(centre, self.scaled(radius), style))?;
        }
        Ok(())
    }

    fn crosses(&self, centres: &[Place]) -> Drawn {
        for &centre in centres {
            self.canvas.draw(&Cross::new(centre, self.scaled(8.0), self.stroke(3.4)))?;
        }
        Ok(())
    }

    fn bubbles(&self, points: &[Placed], unit_radius: f64) -> Drawn {
        for point in points {
            let style = if point.size > 0.0 { self.colour.mix(0.7).filled() } else { self.colour.stroke_width(2) };
            let radius = unit_radius * point.size.abs().min(LARGEST_BUBBLE).sqrt();
            self.canvas.draw(&Circle::new(point.at, radius.round().max(1.0) as u32, style))?;
        }
        Ok(())
    }
}

fn are_near((x, y): Place, (other_x, other_y): Place, across: i32, down: i32) -> bool {
    (x - other_x).abs() < across && (y - other_y).abs() < down
}

/// Writes each point's size, on the side where it covers the fewest other points. A label that would cover an earlier
/// one is left out, as is one that is NaN.
fn labels(canvas: &Canvas<'_>, points: &[Placed]) -> Drawn {
    let mut written: Vec<Place> = Vec::new();
    for &Placed { at: (x, y), size, .. } in points.iter().filter(|point| point.size.is_finite()) {
        let label = format!("{size:.0}");
        let half_width = text_width(label.len(), LABEL_FONT) / 2 + 4;
        let sides = [(x, y - LABEL_HEIGHT), (x + half_width + 12, y), (x, y + LABEL_HEIGHT), (x - half_width - 12, y)];
        let is_free = |&side: &Place| written.iter().all(|&other| !are_near(side, other, 2 * half_width, LABEL_HEIGHT));
        let covered =
            |&side: &Place| points.iter().filter(|other| are_near(side, other.at, half_width + 7, 18)).count();
        if let Some(side) = sides.into_iter().filter(is_free).min_by_key(covered) {
            line_of_text(canvas, &label, side, Alignment::Centred, LABEL_FONT)?;
            written.push(side);
        }
    }
    Ok(())
}

/// A path cut into dashes of one length, with gaps between. A dash may turn the path's corners.
fn dashes(path: &[Place], length: f64) -> Vec<Vec<Place>> {
    let period = length + (0.5 * length).max(7.0);
    let mut dashes: Vec<Vec<Place>> = Vec::new();
    // The distance along the path to the start of a segment.
    let mut start = 0.0;
    for segment in path.windows(2) {
        let (x, y) = segment[0];
        let (next_x, next_y) = segment[1];
        let across = f64::from(next_x - x);
        let down = f64::from(next_y - y);
        let end = start + across.hypot(down);
        let place_at = |distance: f64| {
            let share = (distance - start) / (end - start);
            (x + (share * across).round() as i32, y + (share * down).round() as i32)
        };
        for dash in (start / period) as usize..=(end / period) as usize {
            let from = (dash as f64 * period).max(start);
            let to = (dash as f64 * period + length).min(end);
            if from < to {
                dashes.resize(dashes.len().max(dash + 1), Vec::new());
                if dashes[dash].is_empty() {
                    dashes[dash].push(place_at(from));
                }
                dashes[dash].push(place_at(to));
            }
        }
        start = end;
    }
    dashes
}
