//! One series of a figure, and how it is marked.

/// Red, green and blue.
pub type Colour = (u8, u8, u8);

// The palette of Okabe and Ito, whose colours stay apart under every common kind of colour blindness.
pub const BLACK: Colour = (0, 0, 0);
pub const BLUE: Colour = (0, 114, 178);
pub const ORANGE: Colour = (230, 159, 0);
pub const GREEN: Colour = (0, 158, 115);
pub const RED: Colour = (213, 94, 0);
pub const SKY: Colour = (86, 180, 233);
pub const PURPLE: Colour = (204, 121, 167);
pub const GREY: Colour = (130, 130, 130);
const CYCLE: [Colour; 7] = [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY];

/// No bubble is drawn larger than one of this size.
pub const LARGEST_BUBBLE: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Line,
    Thin,
    /// A line with dashes of this length.
    Dashed(u32),
    /// A shaded area from `lower` to `upper`, with this opacity.
    Band(f64),
    /// A solid area between 0 and the line through the points.
    Area,
    /// Bars of this width, from `lower` or else from 0.
    Bars(f64),
    /// Dots, each with a whisker from `lower` to `upper`, if they are given.
    Dots,
    Specks,
    Rings,
    Crosses,
    /// Circles whose area shows `size`. One is filled if its size is above 0, and has this radius if its size is 1.
    Bubbles(f64),
    /// `size` as a whole number, clear of the points that have none.
    Labels,
    /// A vertical line across the panel at `x`, with dashes of this length, or solid for 0.
    Upright(u32),
    /// A horizontal line across the panel at `y`, with dashes of this length, or solid for 0.
    Level(u32),
}

/// What a mark does not use is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub lower: f64,
    pub upper: f64,
    pub size: f64,
}

impl Point {
    pub fn at(x: impl Into<f64>, y: f64) -> Self {
        Self { x: x.into(), y, lower: f64::NAN, upper: f64::NAN, size: f64::NAN }
    }

    pub fn within(self, [lower, upper]: [f64; 2]) -> Self {
        Self { lower, upper, ..self }
    }

    pub fn sized(self, size: f64) -> Self {
        Self { size, ..self }
    }
}

impl<X: Into<f64>> From<(X, f64)> for Point {
    fn from((x, y): (X, f64)) -> Self {
        Self::at(x, y)
    }
}

#[derive(Clone, Debug)]
pub struct Layer {
    pub name: String,
    pub mark: Mark,
    pub colour: Colour,
    pub points: Vec<Point>,
    /// Whether the legend lists this layer.
    pub listed: bool,
    /// Whether the values are drawn below 0, as the males of a composition are. The CSV keeps their sign.
    pub downwards: bool,
}

impl Layer {
    /// Points that cannot be drawn are left out.
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        colour: Colour,
        points: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Self {
        let drawable = |point: &Point| match mark {
            Mark::Band(_) => [point.x, point.lower, point.upper].iter().all(|part| part.is_finite()),
            Mark::Bubbles(_) => [point.x, point.y, point.size].iter().all(|part| part.is_finite()),
            Mark::Upright(_) => point.x.is_finite(),
            Mark::Level(_) => point.y.is_finite(),
            _ => point.x.is_finite() && point.y.is_finite(),
        };
        Self {
            name: name.into(),
            mark,
            colour,
            points: points.into_iter().map(Into::into).filter(drawable).collect(),
            listed: true,
            downwards: false,
        }
    }

    /// One of several lines. Its dashes set it apart too, for print in black and white.
    pub fn nth(place: usize, name: impl Into<String>, points: impl IntoIterator<Item = impl Into<Point>>) -> Self {
        let mark = [Mark::Line, Mark::Dashed(20), Mark::Dashed(6)][place % 3];
        Self::new(name, mark, Self::colour(place), points)
    }

    pub fn colour(place: usize) -> Colour {
        CYCLE[place % CYCLE.len()]
    }

    pub fn upright(name: impl Into<String>, dash: u32, colour: Colour, x: f64) -> Self {
        Self::new(name, Mark::Upright(dash), colour, [(x, f64::NAN)])
    }

    pub fn level(name: impl Into<String>, dash: u32, colour: Colour, y: f64) -> Self {
        Self::new(name, Mark::Level(dash), colour, [(f64::NAN, y)])
    }

    pub fn unlisted(self) -> Self {
        Self { listed: false, ..self }
    }

    pub fn downwards_if(self, downwards: bool) -> Self {
        Self { downwards, ..self }
    }

    /// The points where they are drawn.
    pub(super) fn drawn(&self) -> impl Iterator<Item = Point> {
        self.points.iter().map(|&point| if self.downwards { Point { y: -point.y, ..point } } else { point })
    }
}
