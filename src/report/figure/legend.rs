//! The legend at the top of a figure.

use super::canvas::{Alignment, Canvas, Drawn, LINE, MARGIN, Place, WIDTH, text, text_width};
use super::marks::{Placed, draw_marks};
use super::{Layer, Mark, Panel};

const FONT_SIZE: f64 = 30.0;
const INDENT: i32 = 3 * LINE;
/// The width of the sample of a layer's mark.
const KEY_WIDTH: i32 = 56;
const GAP_AFTER_KEY: i32 = 10;
const GAP_AFTER_NAME: i32 = 34;
/// The size that the sample of a bubble stands for.
const BUBBLE_SIZE: f64 = 2.0;

/// The first listed layer of each name, with the place of its key.
pub(super) struct Legend<'a>(Vec<(&'a Layer, Place)>);

impl<'a> Legend<'a> {
    /// Sets the entries from left to right, in as many lines as they need.
    pub fn new(panels: &'a [Panel]) -> Self {
        let mut entries: Vec<(&Layer, Place)> = Vec::new();
        let mut x = INDENT;
        let mut y = LINE / 2 + MARGIN;
        for layer in panels.iter().flat_map(|panel| &panel.layers).filter(|layer| layer.listed) {
            if entries.iter().any(|(listed, _)| listed.name == layer.name) {
                continue;
            }
            let width = KEY_WIDTH + GAP_AFTER_KEY + text_width(layer.name.chars().count(), FONT_SIZE);
            if x + width > WIDTH - MARGIN && x > INDENT {
                x = INDENT;
                y += LINE;
            }
            entries.push((layer, (x, y)));
            x += width + GAP_AFTER_NAME;
        }
        Self(entries)
    }

    pub fn height(&self) -> i32 {
        self.0.last().map_or(0, |&(_, (_, y))| y + LINE / 2)
    }

    pub fn draw(&self, canvas: &Canvas<'_>) -> Drawn {
        for &(layer, (x, y)) in &self.0 {
            draw_marks(canvas, layer, &key(layer, (x, y)), 1.0)?;
            let name_x = x + KEY_WIDTH + GAP_AFTER_KEY;
            text(canvas, &layer.name, (name_x, y), Alignment::Left, FONT_SIZE, WIDTH - name_x)?;
        }
        Ok(())
    }
}

/// The points of a sample of a layer's mark.
fn key(layer: &Layer, (left, y): Place) -> Vec<Placed> {
    let right = left + KEY_WIDTH;
    let size = BUBBLE_SIZE.copysign(layer.points[0].size);
    let point = |x: i32, ends: Option<[Place; 2]>| Placed { at: (x, y), ends, size };
    match layer.mark {
        Mark::Line | Mark::Thin | Mark::Dashed(_) | Mark::Band(_) | Mark::Area => {
            [left, right].map(|x| point(x, Some([(x, y + 11), (x, y - 11)]))).to_vec()
        }
        Mark::Upright(_) | Mark::Level(_) => vec![point(left, Some([(left, y), (right, y)]))],
        Mark::Bars(_) => vec![point(left, Some([(left + 14, y + 11), (right, y - 11)]))],
        _ => vec![point(right - 18, None)],
    }
}
