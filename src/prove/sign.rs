//! Sign certificates: a polynomial whose Bernstein coefficients on a cube are not negative is not
//! negative there.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::ControlFlow;

use itertools::Itertools;

use crate::number::Number;
use crate::poly::{Bezier, Interval, Polynomial};
use crate::{Result, limits};

/// Halvings of a piece before it is given up.
const MAX_DEPTH: usize = 30;
/// A piece with more coefficients than this counts as several against the limit.
const COEFFICIENTS_PER_PIECE: usize = 400;
/// The search for square factors takes gcds, which are slow beyond this degree.
pub(super) const SQUARE_FREE_DEGREE: usize = 48;
/// The same in more than two variables, where gcds are not modular.
const SQUARE_FREE_TERMS: usize = 40;

/// What became of a polynomial on the unit cube.
pub(super) enum Sign<T> {
    Nonnegative(T),
    NegativeAt(Vec<Number>),
    /// The limit that was reached.
    Unknown(String),
}

/// What is done with each piece in turn. Its parts join the end of the queue.
#[derive(Clone, Debug)]
pub(super) enum Cut {
    /// No coefficient is negative.
    None,
    /// These variables are halved.
    Halves(Vec<usize>),
    /// The first two variables' square is cut into two triangles, each with this corner
    /// stretched into a side.
    Triangles([usize; 2]),
}

/// A factor of a function. With cuts, those show that it is not negative.
#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub polynomial: Polynomial,
    pub exponent: i64,
    pub cuts: Option<Vec<Cut>>,
}

/// The work allowed on each cube, and the work done on all.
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

/// For each variable its value on a face of the cube, or none where it runs from 0 to 1.
type Face = Vec<Option<usize>>;

/// The signs of a polynomial's Bernstein coefficients on the unit cube, the last index fastest.
struct Signs {
    degrees: Vec<usize>,
    signs: Vec<Ordering>,
}

impl Signs {
    fn of(polynomial: &Polynomial) -> Self {
        let degrees = polynomial.widened(2).degrees();
        let signs = Bezier::tensor_from_power(polynomial, &degrees, Interval::Unit).signs();
        Self { signs, degrees }
    }

    fn any(&self, sign: Ordering) -> bool {
        self.signs.contains(&sign)
    }

    fn on(&self, face: &Face) -> impl Iterator<Item = Ordering> {
        let span = |(end, &degree): (&Option<usize>, &usize)| {
            end.map_or(0..=degree, |end| end * degree..=end * degree)
        };
        let indices = face.iter().zip(&self.degrees).map(span).multi_cartesian_product();
        indices.map(|index| {
            self.signs[index.iter().zip(&self.degrees).fold(0, |k, (i, d)| k * (d + 1) + i)]
        })
    }

    /// The faces on which every coefficient is zero, and which lie in no larger one. If no
    /// coefficient is negative, the polynomial has no other zeros.
    fn vanishing(&self) -> Vec<Face> {
        let mut faces: Vec<Face> = Vec::new();
        let choices =
            |&degree: &usize| [None, Some(0), Some(1)].into_iter().take(1 + 2 * degree.min(1));
        let all = self.degrees.iter().map(choices).multi_cartesian_product();
        for face in all.take_while(|_| self.any(Ordering::Equal)) {
            let holds = |other: &Face| other.iter().zip(&face).all(|(a, b)| a.is_none() || a == b);
            if !faces.iter().any(holds) && self.on(&face).all(Ordering::is_eq) {
                faces.push(face);
            }
        }
        faces
    }

    /// The point that a coefficient belongs to.
    fn place(&self, mut position: usize) -> Vec<Number> {
        let coordinate = |&degree: &usize| {
            let index = position % (degree + 1);
            position /= degree + 1;
            Number::ratio(index, degree.max(1))
        };
        self.degrees.iter().rev().map(coordinate).collect_vec().into_iter().rev().collect()
    }

    fn negative_corners(&self) -> impl Iterator<Item = Vec<Number>> {
        let ends = |(c, &degree): (usize, &usize)| (0..=usize::from(c < 2 || degree > 0)).map(Some);
        let corners = self.degrees.iter().enumerate().map(ends).multi_cartesian_product();
        let negative = corners.filter(|corner| self.on(corner).all(Ordering::is_lt));
        negative.take(8).map(|corner| corner.into_iter().flatten().map(Number::from).collect())
    }

    /// Points where the polynomial may be negative: those that a few negative coefficients
    /// belong to, and from the first of them towards its corner, where the dips of patches lie.
    fn suspects(&self, thorough: bool) -> Vec<Vec<Number>> {
        let negative = self.signs.iter().positions(|sign| sign.is_lt()).collect_vec();
        let picks = [negative.len() / 2, 0, negative.len() - 1].map(|k| self.place(negative[k]));
        let closer = |point: &Vec<Number>| {
            Some(point.iter().map(|x| x.plus(&x.round().into()).scaled(1, 2)).collect())
        };
        let approach =
            std::iter::successors(closer(&picks[1]), closer).take(if thorough { 8 } else { 0 });
        // A piece that is negative throughout may be 0/0 at its corners, so its middle is tried too.
        let middle = (0..self.degrees.len()).map(|c| Number::ratio(c + 1, 2 * c + 3)).collect();
        let picks = picks.iter().take(if thorough { 3 } else { 1 }).cloned();
        self.negative_corners().chain(picks).chain(approach).chain([middle]).collect()
    }
}

/// Shows that scale · Π factor^exponent is not negative on the unit cube of so many variables, as
/// a product of squares and of factors that are not. `fails_at` confirms a counterexample.
pub(super) fn certify(
    (scale, atoms): (&Number, Vec<(&Polynomial, i64)>),
    variables: usize,
    fails_at: &dyn Fn(&[Number]) -> bool,
    budget: &mut Budget,
) -> Result<Sign<Vec<Factor>>> {
    // Even powers, and factors of one sign, need no further thought.
    let (mut negated, mut mixed, mut factors) = (scale.is_negative(), Vec::new(), Vec::new());
    let mut push = |polynomial: Polynomial, exponent: i64, cuts| {
        let polynomial = polynomial.widened(variables);
        factors.extend((exponent != 0).then_some(Factor { polynomial, exponent, cuts }));
    };
    for (atom, exponent) in atoms {
        if exponent % 2 == 0 {
            push(atom.clone(), exponent, None);
            continue;
        }
        check_size(atom)?;
        let signs = Signs::of(atom);
        let is_negative = signs.any(Ordering::Less);
        if is_negative && signs.any(Ordering::Greater) {
            mixed.push(atom);
            push(atom.clone(), exponent - 1, None);
        } else {
            negated ^= is_negative;
            budget.coefficients += signs.signs.len();
            push(if is_negative { -atom } else { atom.clone() }, exponent, Some(vec![Cut::None]));
        }
    }
    if !mixed.is_empty() || negated {
        let sign = Polynomial::scalar(&Number::from(if negated { -1 } else { 1 }));
        let product = mixed.into_iter().fold(sign, |product, factor| product.times(factor));
        let (rest, roots) = without_squares(product.widened(variables));
        roots.into_iter().for_each(|root| push(root, 2, None));
        match subdivide(&rest, fails_at, budget, None)? {
            Sign::Nonnegative(cuts) => push(rest, 1, Some(cuts)),
            Sign::NegativeAt(point) => return Ok(Sign::NegativeAt(point)),
            Sign::Unknown(limit) => return Ok(Sign::Unknown(limit)),
        }
    }
    Ok(Sign::Nonnegative(factors))
}

fn check_size(polynomial: &Polynomial) -> Result<()> {
    let count = polynomial.degrees().iter().fold(1_usize, |count, d| count.saturating_mul(d + 1));
    limits::check("the number of Bernstein coefficients", count, limits::TERMS)
}

/// What is left once the squares of some other polynomials are divided out, and those.
pub(super) fn without_squares(mut polynomial: Polynomial) -> (Polynomial, Vec<Polynomial>) {
    let used = polynomial.degrees().into_iter().positions(|degree| degree > 0).collect_vec();
    let is_small = used.len() <= 2 || polynomial.term_count() <= SQUARE_FREE_TERMS;
    let mut roots = Vec::new();
    while is_small && (2..=SQUARE_FREE_DEGREE).contains(&polynomial.degree()) {
        let repeated =
            used.iter().fold(polynomial.clone(), |gcd, &c| gcd.gcd(&polynomial.derivative(c)));
        let root = polynomial.divided(&repeated).map(|distinct| distinct.gcd(&repeated));
        let Some(root) = root.filter(|root| root.degree() > 0) else { break };
        let Some(rest) = polynomial.divided(&root.times(&root)) else { break };
        polynomial = rest;
        roots.push(root);
    }
    (polynomial, roots)
}

/// A part of the cube as the image of the whole, and the polynomial in its variables.
struct Piece {
    polynomial: Polynomial,
    map: Vec<Polynomial>,
    depth: usize,
    blown_up: bool,
}

impl Piece {
    fn cut(&self, signs: &Signs) -> Cut {
        let is_zero = |&[i, j]: &[usize; 2]| {
            let face = (0..self.map.len()).map(|c| [i, j].get(c).copied()).collect();
            signs.on(&face).all(Ordering::is_eq)
        };
        let may_stretch = self.depth >= 2 && !self.blown_up && !signs.degrees[..2].contains(&0);
        // Halving never gets rid of a negative coefficient beside a zero such as that of u² - uv + v².
        if may_stretch
            && let Some(corner) = [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().find(is_zero)
        {
            return Cut::Triangles(corner);
        }
        // The parameters take turns. Where the polynomial is affine in one, its coefficients are values.
        let above = |degree: usize| {
            (2..self.map.len()).filter(|&c| signs.degrees[c] > degree).collect_vec()
        };
        let turns = above(usize::from(signs.negative_corners().next().is_none()));
        let parameter = turns.get(self.depth % turns.len().max(1)).copied();
        Cut::Halves((0..2).filter(|&c| signs.degrees[c] > 0).chain(parameter).collect())
    }

    fn parts(&self, cut: &Cut) -> Vec<Self> {
        let own = variables(self.map.len());
        let constant = |value: usize| Polynomial::scalar(&value.into());
        let under = |values: Vec<Polynomial>| Self {
            polynomial: self.polynomial.composed(&values).widened(own.len()),
            map: self.map.iter().map(|p| p.composed(&values)).collect(),
            depth: self.depth + 1,
            blown_up: self.blown_up || matches!(cut, Cut::Triangles(_)),
        };
        match cut {
            Cut::None => Vec::new(),
            Cut::Triangles(corner) => {
                let from_corner = |c: usize, x: &Polynomial| {
                    if corner[c] == 0 { x.clone() } else { constant(1).minus(x) }
                };
                let (u, uv) = (&own[0], own[0].times(&own[1]));
                let triangle = |[x, y]: [&Polynomial; 2]| {
                    under([&[from_corner(0, x), from_corner(1, y)], &own[2..]].concat())
                };
                [[u, &uv], [&uv, u]].map(triangle).into()
            }
            Cut::Halves(halved) => {
                let half =
                    |x: &Polynomial, k: usize| x.plus(&constant(k)).scaled(&Number::ratio(1, 2));
                let halves = |(c, x): (usize, &Polynomial)| {
                    if halved.contains(&c) { vec![half(x, 0), half(x, 1)] } else { vec![x.clone()] }
                };
                own.iter().enumerate().map(halves).multi_cartesian_product().map(under).collect()
            }
        }
    }

    /// A face's map into the whole cube.
    fn on(&self, face: &Face) -> Vec<Polynomial> {
        let value = |(end, x): (&Option<usize>, Polynomial)| {
            end.map_or(x, |end| Polynomial::scalar(&end.into()))
        };
        let values = face.iter().zip(variables(face.len())).map(value).collect_vec();
        self.map.iter().map(|p| p.composed(&values).widened(face.len())).collect()
    }
}

fn variables(count: usize) -> Vec<Polynomial> {
    (0..count).map(|c| Polynomial::variable(count, c)).collect()
}

/// Is given the map of each face on which a polynomial vanishes, and may end the search at a point.
pub(super) type OnZeros<'a> = &'a mut dyn FnMut(&[Polynomial]) -> ControlFlow<Vec<Number>>;

/// Cuts the unit cube until no piece has a negative coefficient.
pub(super) fn subdivide(
    polynomial: &Polynomial,
    fails_at: &dyn Fn(&[Number]) -> bool,
    budget: &mut Budget,
    mut on_zeros: Option<OnZeros>,
) -> Result<Sign<Vec<Cut>>> {
    let polynomial = polynomial.widened(2);
    check_size(&polynomial)?;
    let whole =
        Piece { map: variables(polynomial.variables()), polynomial, depth: 0, blown_up: false };
    let (mut queue, mut spent, mut cuts) = (VecDeque::from([whole]), 0, Vec::new());
    while let Some(piece) = queue.pop_front() {
        let signs = Signs::of(&piece.polynomial);
        if !signs.any(Ordering::Less) {
            budget.coefficients += signs.signs.len();
            cuts.push(Cut::None);
            if let Some(visit) = &mut on_zeros {
                let found = signs.vanishing().iter().try_for_each(|face| visit(&piece.on(face)));
                if let ControlFlow::Break(point) = found {
                    return Ok(Sign::NegativeAt(point));
                }
            }
            continue;
        }
        let suspects = signs.suspects(piece.depth == 0).into_iter().filter(|point| {
            signs.signs.len() > COEFFICIENTS_PER_PIECE
                || piece.polynomial.value_at(point)[0].is_negative()
        });
        let place =
            |point: Vec<Number>| piece.map.iter().flat_map(|p| p.value_at(&point)).collect_vec();
        if let Some(point) = suspects.map(place).find(|point| fails_at(point)) {
            return Ok(Sign::NegativeAt(point));
        }
        spent += 4 * signs.signs.len().div_ceil(COEFFICIENTS_PER_PIECE);
        if spent > budget.max_pieces {
            return Ok(Sign::Unknown(format!(
                "some Bernstein coefficients are still negative at the limit of {} pieces (--max-pieces)",
                budget.max_pieces
            )));
        }
        if piece.depth >= MAX_DEPTH {
            return Ok(Sign::Unknown(format!(
                "some Bernstein coefficients are still negative at the limit of {MAX_DEPTH} halvings; the two sides may touch there"
            )));
        }
        let cut = piece.cut(&signs);
        let parts = piece.parts(&cut);
        budget.added_pieces += parts.len() - 1;
        queue.extend(parts);
        cuts.push(cut);
    }
    Ok(Sign::Nonnegative(cuts))
}
