//! Which cases a claim is about.

use super::Span;

/// The cases that a claim makes sense for, and those that the catalogue checks.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub sides: Span,
    pub degrees: Option<Span>,
    pub irregular: bool,
    pub admits: fn(usize) -> bool,
    pub least_degree: usize,
    pub bounded: bool,
    /// Whether the check has a polygon of its own, or none, so that it can take no other.
    pub fixed: bool,
    /// Whether the check works with the vertices for variables.
    pub any_polygon: bool,
    /// For a claim about any scheme, how many rows that needs along each side.
    pub rows: Option<usize>,
}

impl Scope {
    /// Regular polygons, of which the catalogue checks these.
    pub(super) const fn regular(first: usize, last: usize) -> Self {
        Self {
            sides: Span::new(first, last),
            degrees: None,
            irregular: false,
            admits: |_| true,
            least_degree: 0,
            bounded: false,
            fixed: false,
            any_polygon: false,
            rows: None,
        }
    }

    /// Any convex polygon, of which the catalogue checks these regular ones and one irregular.
    pub(super) const fn convex(first: usize, last: usize) -> Self {
        Self { irregular: true, ..Self::regular(first, last) }
    }

    /// Any scheme that has this many rows along each side, on any polygon that it takes.
    pub(super) const fn of_any_scheme(rows: usize) -> Self {
        Self { rows: Some(rows), ..Self::convex(3, 6).degrees(3, 3).down_to(0) }
    }

    pub(super) const fn on_regular_polygons(self) -> Self {
        Self { irregular: false, ..self }
    }

    pub(super) const fn on_any_polygon(self) -> Self {
        Self { any_polygon: true, ..self }
    }

    pub(super) const fn square() -> Self {
        Self::regular(4, 4).only(|n| n == 4)
    }

    pub(super) const fn triangle() -> Self {
        Self::regular(3, 3).only(|n| n == 3)
    }

    pub(super) const fn only(self, admits: fn(usize) -> bool) -> Self {
        Self { admits, ..self }
    }

    /// Admits no polygon but the catalogue's own.
    pub(super) const fn fixed(self) -> Self {
        Self { fixed: true, ..self }
    }

    /// Degrees from `first` up, of which the catalogue checks those to `last`.
    pub(super) const fn degrees(self, first: usize, last: usize) -> Self {
        Self { degrees: Some(Span::new(first, last)), least_degree: first, ..self }
    }

    /// Admits degrees below those that the catalogue checks.
    pub(super) const fn down_to(self, least_degree: usize) -> Self {
        Self { least_degree, ..self }
    }

    /// Admits no degrees above those that the catalogue checks.
    pub(super) const fn only_those(self) -> Self {
        Self { bounded: true, ..self }
    }
}
