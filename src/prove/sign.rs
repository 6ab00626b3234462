//! Sign certificates: a polynomial whose Bernstein coefficients on a square are not negative is
//! not negative there.

use std::cmp::Ordering;
use std::collections::VecDeque;

use itertools::Itertools;

use crate::Result;
use crate::domain::{Chart, Point};
use crate::number::Number;
use crate::number::linear::project;
use crate::poly::{Bezier, Interval, Polynomial};

/// Halvings of a piece before it is given up.
const MAX_DEPTH: usize = 30;
/// A piece with more coefficients than this counts as several against the limit.
const COEFFICIENTS_PER_PIECE: usize = 400;
/// The search for square factors takes gcds, which are slow beyond this degree.
pub(super) const SQUARE_FREE_DEGREE: usize = 24;

/// What became of a function on one chart's unit square.
pub(super) enum Sign {
    Nonnegative,
    /// A point of the polygon.
    NegativeAt(Point),
    /// The limit that was reached.
    Unknown(String),
}

/// The work allowed on each chart, and the work done on all.
pub(super) struct Budget {
    max_pieces: usize,
    pub added_pieces: usize,
    pub coefficients: usize,
}

impl Budget {
    pub(super) fn new(max_pieces: usize) -> Self {
        Self { max_pieces, added_pieces: 0, coefficients: 0 }
    }
}

/// The signs of a polynomial's Bernstein coefficients on the unit square, row by row.
struct Signs {
    degrees: Vec<usize>,
    signs: Vec<Ordering>,
}

impl Signs {
    fn of(polynomial: &Polynomial) -> Self {
        let degrees = polynomial.widened(2).degrees();
        Self {
            signs: Bezier::tensor_from_power(polynomial, &degrees, Interval::Unit).signs(),
            degrees,
        }
    }

    fn any(&self, sign: Ordering) -> bool {
        self.signs.contains(&sign)
    }

    fn at_corner(&self, [i, j]: [usize; 2]) -> Ordering {
        self.signs[i * self.degrees[0] * (self.degrees[1] + 1) + j * self.degrees[1]]
    }

    /// The corners and edges of the square on which every coefficient is zero, each by its two
    /// ends. If no coefficient is negative, the polynomial has no other zeros there.
    fn vanishing(&self) -> impl Iterator<Item = [[usize; 2]; 2]> {
        let span = |c: usize, [from, to]: [[usize; 2]; 2]| {
            from[c] * self.degrees[c]..=to[c] * self.degrees[c]
        };
        let parts = CORNERS.into_iter().cartesian_product(CORNERS).map(<[[usize; 2]; 2]>::from);
        parts.filter(|[from, to]| from <= to && (from[0] == to[0] || from[1] == to[1])).filter(
            move |&ends| {
                let mut places = span(0, ends).cartesian_product(span(1, ends));
                places.all(|(i, j)| self.signs[i * (self.degrees[1] + 1) + j].is_eq())
            },
        )
    }

    /// Points where the polynomial may be negative: those that a few negative coefficients
    /// belong to, and from the first of them towards its corner, where the dips of patches lie.
    fn suspects(&self, thorough: bool) -> Vec<Point> {
        let columns = self.degrees[1] + 1;
        let place = |k: usize| {
            [(k / columns, 0), (k % columns, 1)]
                .map(|(i, c)| Number::ratio(i, self.degrees[c].max(1)))
        };
        let negative = self.signs.iter().positions(|sign| sign.is_lt()).collect_vec();
        let corners = CORNERS
            .into_iter()
            .filter(|&corner| self.at_corner(corner).is_lt())
            .map(|corner| corner.map(Number::from));
        let picks = [negative.len() / 2, 0, negative.len() - 1].map(|k| place(negative[k]));
        let closer =
            |point: &Point| Some(point.each_ref().map(|x| x.plus(&x.round().into()).scaled(1, 2)));
        let approach =
            std::iter::successors(closer(&picks[1]), closer).take(if thorough { 8 } else { 0 });
        corners
            .chain(picks.iter().take(if thorough { 3 } else { 1 }).cloned())
            .chain(approach)
            .collect()
    }
}

const CORNERS: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 0], [1, 1]];

/// Decides the sign of scale · Π factor^exponent on a chart's unit square, wherever it is defined.
/// `fails_at` confirms a counterexample on the statement itself.
pub(super) fn certify(
    (scale, factors): (&Number, Vec<(&Polynomial, i64)>),
    chart: &Chart,
    fails_at: &dyn Fn(&Point) -> bool,
    budget: &mut Budget,
) -> Result<Sign> {
    if scale.is_zero() || factors.iter().any(|(factor, _)| factor.is_zero()) {
        return Ok(Sign::Nonnegative);
    }
    // Even powers, and factors of one sign, need no further thought.
    let (mut negated, mut mixed) = (scale.is_negative(), Vec::new());
    for (factor, _) in factors.into_iter().filter(|(_, exponent)| exponent % 2 != 0) {
        let signs = Signs::of(factor);
        if signs.any(Ordering::Less) && signs.any(Ordering::Greater) {
            mixed.push(factor);
        } else {
            negated ^= signs.any(Ordering::Less);
            budget.coefficients += signs.signs.len();
        }
    }
    if mixed.is_empty() && !negated {
        return Ok(Sign::Nonnegative);
    }
    let sign = Polynomial::scalar(&Number::from(if negated { -1 } else { 1 }));
    let polynomial = without_squares(
        mixed.into_iter().fold(sign, |product, factor| product.times(factor)).widened(2),
    );
    Ok(subdivide(Piece::whole(polynomial, chart), fails_at, budget, None))
}

/// Divides out repeated factors in pairs, which leaves the sign as it was.
fn without_squares(mut polynomial: Polynomial) -> Polynomial {
    while (2..=SQUARE_FREE_DEGREE).contains(&polynomial.degree()) {
        let repeated = polynomial.gcd(&polynomial.derivative(0)).gcd(&polynomial.derivative(1));
        let root = polynomial.divided(&repeated).map(|distinct| distinct.gcd(&repeated));
        match root
            .filter(|root| root.degree() > 0)
            .and_then(|root| polynomial.divided(&root.times(&root)))
        {
            Some(rest) => polynomial = rest,
            None => break,
        }
    }
    polynomial
}

/// A part of the polygon as the image of the unit square, and the polynomial in its parameters.
pub(super) struct Piece {
    polynomial: Polynomial,
    map: Polynomial,
    depth: usize,
    blown_up: bool,
}

impl Piece {
    pub(super) fn whole(polynomial: Polynomial, chart: &Chart) -> Self {
        Self {
            polynomial: polynomial.widened(2),
            map: chart.map().clone(),
            depth: 0,
            blown_up: false,
        }
    }

    /// The point of the polygon at these parameters.
    fn place(&self, parameters: &Point) -> Option<Point> {
        Point::try_from(project(&self.map.value_at(parameters))?).ok()
    }
    fn under(&self, parameters: &[Polynomial], blown_up: bool) -> Self {
        let (polynomial, map) =
            (self.polynomial.composed(parameters), self.map.composed(parameters));
        Self { polynomial, map, depth: self.depth + 1, blown_up }
    }

    fn parts(&self, signs: &Signs) -> Vec<Self> {
        let [u, v] = [0, 1].map(|i| Polynomial::variable(2, i));
        let constant = |value: usize| Polynomial::scalar(&value.into());
        let zero_corner = CORNERS.into_iter().find(|&corner| signs.at_corner(corner).is_eq());
        if let Some(corner) =
            zero_corner.filter(|_| self.depth >= 2 && !self.blown_up && !signs.degrees.contains(&0))
        {
            // Halving never gets rid of a negative coefficient beside a zero such as that of
            // u² - uv + v². Two triangles, each with that corner stretched into a side, do.
            let from_corner = |c: usize, x: &Polynomial| {
                if corner[c] == 0 { x.clone() } else { constant(1).minus(x) }
            };
            let uv = u.times(&v);
            return [[&u, &uv], [&uv, &u]]
                .map(|[x, y]| self.under(&[from_corner(0, x), from_corner(1, y)], true))
                .into();
        }
        let halves = |x: &Polynomial, degree: usize| match degree {
            0 => vec![x.clone()],
            _ => (0..2).map(|k| x.plus(&constant(k)).scaled(&Number::ratio(1, 2))).collect(),
        };
        let parts = halves(&u, signs.degrees[0])
            .into_iter()
            .cartesian_product(halves(&v, signs.degrees[1]));
        parts.map(|(x, y)| self.under(&[x, y], self.blown_up)).collect()
    }
}

/// Cuts a piece until no part has a negative coefficient. `on_zeros` is given the points and
/// segments, by their ends, on which those parts vanish.
pub(super) fn subdivide(
    whole: Piece,
    fails_at: &dyn Fn(&Point) -> bool,
    budget: &mut Budget,
    mut on_zeros: Option<&mut dyn FnMut([Point; 2])>,
) -> Sign {
    let (mut queue, mut spent) = (VecDeque::from([whole]), 0);
    while let Some(piece) = queue.pop_front() {
        let signs = Signs::of(&piece.polynomial);
        if !signs.any(Ordering::Less) {
            budget.coefficients += signs.signs.len();
            if let Some(visit) = &mut on_zeros {
                let ends = signs
                    .vanishing()
                    .map(|ends| ends.map(|end| piece.place(&end.map(Number::from))));
                ends.filter_map(|[from, to]| Some([from?, to?])).for_each(visit);
            }
            continue;
        }
        // A piece that is negative throughout may be 0/0 at its corners, so its middle is tried too.
        let suspects = signs
            .suspects(piece.depth == 0)
            .into_iter()
            .chain([[Number::ratio(1, 3), Number::ratio(2, 5)]]);
        let suspects = suspects.filter(|point| {
            signs.signs.len() > COEFFICIENTS_PER_PIECE
                || piece.polynomial.value_at(point)[0].is_negative()
        });
        if let Some(point) = suspects.filter_map(|point| piece.place(&point)).find(fails_at) {
            return Sign::NegativeAt(point);
        }
        spent += 4 * signs.signs.len().div_ceil(COEFFICIENTS_PER_PIECE);
        if spent > budget.max_pieces {
            return Sign::Unknown(format!(
                "some Bernstein coefficients are still negative at the limit of {} pieces (--max-pieces)",
                budget.max_pieces
            ));
        }
        if piece.depth >= MAX_DEPTH {
            return Sign::Unknown(format!(
                "some Bernstein coefficients are still negative at the limit of {MAX_DEPTH} halvings; the two sides may touch there"
            ));
        }
        let parts = piece.parts(&signs);
        budget.added_pieces += parts.len() - 1;
        queue.extend(parts);
    }
    Sign::Nonnegative
}
