//! How polynomials in two variables behave near the origin, within some sectors.
//!
//! The lowest terms decide that in most directions. Where they vanish, a path that bends may still
//! give another limit, as y = x² does for x⁴/(y² + x⁴). So those directions are blown up until none
//! is left (Fulton, "Algebraic Curves", chapter 7).

use std::cmp::Ordering;

use itertools::Itertools;

use super::{Polynomial, Root};
use crate::number::Number;

/// Blow-ups inside one another, after which the question is left open.
const DEPTH: usize = 40;

/// The points r·(a + t·(b - a)) for r > 0 and t from 0 to 1, where a and b are not parallel.
#[derive(Clone)]
pub(crate) struct Sector(pub [[Number; 2]; 2]);

/// What is known of a property near the origin. The worse answers come later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Nearby {
    Holds,
    /// It hangs on an irrational direction, or on too many blow-ups.
    Undecided,
    Fails,
}

impl Nearby {
    /// The answer for all of some parts.
    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let until_failure = parts.into_iter().take_while_inclusive(|part| *part != Self::Fails);
        until_failure.max().unwrap_or(Self::Holds)
    }
}

impl Sector {
    fn quadrant(x: i32, y: i32) -> Self {
        Self([[x.into(), 0.into()], [0.into(), y.into()]])
    }

    pub(crate) fn whole_plane() -> Vec<Self> {
        [1, -1].into_iter().cartesian_product([1, -1]).map(|(x, y)| Self::quadrant(x, y)).collect()
    }

    /// The directions from a point of a convex polygon into it; none if the point lies outside.
    pub(crate) fn within(vertices: &[[Number; 2]], point: &[Number; 2]) -> Option<Vec<Self>> {
        let offsets =
            vertices.iter().map(|vertex| [0, 1].map(|c| vertex[c].minus(&point[c]))).collect_vec();
        let sides = (0..offsets.len())
            .map(|k| [offsets.len() + k - 1, k].map(|j| offsets[j % offsets.len()].clone()));
        let turn = |[a, b]: &[[Number; 2]; 2]| a[0].times(&b[1]).minus(&a[1].times(&b[0])).sign();
        let facing = sides.filter(|side| turn(side).is_ne());
        facing.map(|side| turn(&side).is_gt().then_some(Self(side))).collect()
    }

    /// The coordinates along the segment from a to b, as polynomials in t.
    fn segment(&self) -> [Polynomial; 2] {
        let [a, b] = &self.0;
        [0, 1].map(|c| Polynomial::segment(&a[c], &b[c]))
    }

    /// The values on the sector, as a polynomial in t and r.
    pub(crate) fn blown_up(&self, polynomial: &Polynomial) -> Polynomial {
        let r = Polynomial::variable(2, 1);
        polynomial.widened(2).composed(&self.segment().map(|x| x.widened(2).times(&r)))
    }

    /// The lowest terms of a polynomial along the segment from a to b.
    fn leading(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.lowest_form().widened(2).composed(&self.segment())
    }
}

/// The lowest degree of a term.
fn order(polynomial: &Polynomial) -> usize {
    let degrees = polynomial.monomials().map(|monomial| monomial.iter().sum::<u32>() as usize);
    degrees.min().unwrap_or(usize::MAX)
}

/// After a blow-up, the sectors about the point (t, 0) that belong to the one blown up.
fn sectors_at(t: &Number) -> Vec<Sector> {
    let sides = [(1, !t.is_one()), (-1, !t.is_zero())];
    sides.into_iter().filter(|side| side.1).map(|(x, _)| Sector::quadrant(x, 1)).collect()
}

/// After a blow-up, a polynomial about the point (t, 0).
fn about(polynomial: &Polynomial, t: &Number) -> Polynomial {
    let shifted = Polynomial::variable(2, 0).plus(&Polynomial::scalar(t));
    polynomial.composed(&[shifted, Polynomial::variable(2, 1)])
}

/// Whether a polynomial in t changes sign at one of its roots that has no simple value.
fn crosses(polynomial: &Polynomial, root: &Root) -> bool {
    polynomial.sign_at(&root.low) != polynomial.sign_at(&root.high)
}

/// Whether `above`/`below` tends to zero faster than the distance from the origin to a `power`,
/// along every path on which it is defined. `above` may be point valued.
pub(crate) fn vanishes(
    above: &Polynomial,
    below: &Polynomial,
    power: usize,
    sectors: &[Sector],
) -> Nearby {
    let is_plain = |sector: &Sector| sector.leading(below).roots().is_empty();
    match order(above).cmp(&(order(below).saturating_add(power))) {
        _ if above.is_zero() => return Nearby::Holds,
        Ordering::Greater if sectors.iter().all(is_plain) => return Nearby::Holds,
        Ordering::Greater => {}
        _ => return Nearby::Fails,
    }
    let (above, below) = above.cancelled_against(below);
    Nearby::all(sectors.iter().map(|sector| coprime_vanish(&above, &below, power, sector, DEPTH)))
}

/// [`vanishes`] in one sector, for polynomials that have no common factor.
fn coprime_vanish(
    above: &Polynomial,
    below: &Polynomial,
    power: usize,
    sector: &Sector,
    depth: usize,
) -> Nearby {
    let Some(excess @ 1..) = order(above).checked_sub(order(below) + power) else {
        return Nearby::Fails;
    };
    let leading = sector.leading(below);
    let roots = leading.roots();
    if roots.is_empty() {
        return Nearby::Holds;
    }
    let [above, below] = [above, below].map(|own| sector.blown_up(own).without_power_of(1));
    let above = above.times_power(&Polynomial::variable(2, 1), excess);
    let at_root = |root: &Root| match root.value() {
        Some(t) if depth > 0 => {
            let (above, below) = (about(&above, &t), about(&below, &t));
            let within = |own: &Sector| coprime_vanish(&above, &below, 0, own, depth - 1);
            Nearby::all(sectors_at(&t).iter().map(within))
        }
        // A curve of poles comes in from that direction.
        None if crosses(&leading, root) => Nearby::Fails,
        _ => Nearby::Undecided,
    };
    Nearby::all(roots.iter().map(at_root))
}

/// The signs of a scalar polynomial's lowest terms between their roots.
pub(crate) fn leading_signs(polynomial: &Polynomial, sectors: &[Sector]) -> Vec<Ordering> {
    let signs = |sector: &Sector| {
        let leading = sector.leading(polynomial);
        Root::samples_between(&leading.roots()).iter().map(|t| leading.sign_at(t)).collect_vec()
    };
    sectors.iter().flat_map(signs).collect()
}

/// Whether a nonzero scalar polynomial has only one sign near the origin, apart from its zeros.
pub(crate) fn keeps_sign(polynomial: &Polynomial, sectors: &[Sector]) -> Nearby {
    if !leading_signs(polynomial, sectors).iter().all_equal() {
        return Nearby::Fails;
    }
    let mut doubtful =
        sectors.iter().filter(|own| !own.leading(polynomial).roots().is_empty()).peekable();
    if doubtful.peek().is_none() {
        return Nearby::Holds;
    }
    let odd = odd_part(polynomial);
    Nearby::all(doubtful.map(|sector| simple_keeps_sign(&odd, sector, DEPTH)))
}

/// The product of the factors that occur an odd number of times.
fn odd_part(polynomial: &Polynomial) -> Polynomial {
    let simple = polynomial.square_free();
    let rest = polynomial.divided(&simple).filter(|rest| rest.degree() > 0);
    rest.and_then(|rest| simple.divided(&odd_part(&rest))).unwrap_or(simple)
}

/// [`keeps_sign`] in one sector, for a polynomial with no repeated factor.
fn simple_keeps_sign(polynomial: &Polynomial, sector: &Sector, depth: usize) -> Nearby {
    // The sector's own edges do not count as zeros.
    let blown_up = sector.blown_up(polynomial).without_power_of(0).without_power_of(1);
    let far_edge = Polynomial::segment(&Number::one(), &Number::zero());
    let blown_up = blown_up.divided(&far_edge).unwrap_or(blown_up);
    let leading = blown_up.layer(1, 0);
    let roots = leading.roots();
    if !Root::samples_between(&roots).iter().map(|t| leading.sign_at(t)).all_equal() {
        return Nearby::Fails;
    }
    let at_root = |root: &Root| match root.value() {
        Some(t) if depth > 0 => {
            let near = about(&blown_up, &t);
            Nearby::all(sectors_at(&t).iter().map(|own| simple_keeps_sign(&near, own, depth - 1)))
        }
        _ => Nearby::Undecided,
    };
    Nearby::all(roots.iter().map(at_root))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn parsed(text: &str) -> Polynomial {
        Polynomial::parse(text, &["x", "y"]).unwrap()
    }

    #[test]
    fn limits_are_those_of_the_textbooks() {
        use Nearby::*;
        let (plane, corner) = (Sector::whole_plane(), [Sector::quadrant(1, 1)]);
        for (above, below, in_plane, in_corner) in [
            ("x^2*y", "x^2 + y^2", Holds, Holds),
            ("x*y", "x^2 + y^2", Fails, Fails),
            ("x^2*y", "x^4 + y^2", Fails, Fails),
            ("x^3*y", "x^4 + y^2", Holds, Holds),
            ("x^2", "x + y", Fails, Holds),
            ("x^5", "y", Fails, Fails),
            ("x*(x - y)", "x - y", Holds, Holds),
            ("x^6", "(y - x^2)^2 + x^6", Fails, Fails),
            ("x^6", "(y + x^2)^2 + x^6", Fails, Holds),
            ("x^7", "(y - x^2)^2 + x^6", Holds, Holds),
            ("x^9", "y^2 - 2*x^2", Fails, Fails),
            ("x^9", "(y^2 - 2*x^2)^2 + x^6", Undecided, Undecided),
        ] {
            let found = |sectors| vanishes(&parsed(above), &parsed(below), 0, sectors);
            assert_eq!(
                (found(&plane), found(&corner)),
                (in_plane, in_corner),
                "{above} over {below}"
            );
        }
    }

    /// Sertöz, "Continuity of multivariate rational functions", has the rule for these quotients.
    #[test]
    fn limits_follow_the_rule_for_monomials_in_any_coordinates() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..200 {
            let [a, b, p, q] = [6, 6, 4, 4].map(|end| random.random_range(1..end));
            let [shear, bend] = [(); 2].map(|()| random.random_range(-2..3));
            let y = format!("(y + ({shear})*x + ({bend})*x^2)");
            let [above, below] = [format!("x^{a}*{y}^{b}"), format!("x^{} + {y}^{}", 2 * p, 2 * q)];
            let expected = if a * q + b * p > 2 * p * q { Nearby::Holds } else { Nearby::Fails };
            let found = vanishes(&parsed(&above), &parsed(&below), 0, &Sector::whole_plane());
            assert_eq!(found, expected, "{above} over {below}");
        }
    }

    #[test]
    fn signs_change_in_thin_horns_too() {
        let upper = [Sector::quadrant(1, 1), Sector::quadrant(-1, 1)];
        for (text, holds) in [
            ("y", true),
            ("y*(y - x^2)^2", true),
            ("y^2 + x^6", true),
            ("y + x^2", true),
            ("y - x^2", false),
            ("y^2 - x^3", false),
            ("(y - x)^2 - x^8", false),
            ("x*y", false),
        ] {
            assert_eq!(keeps_sign(&parsed(text), &upper) == Nearby::Holds, holds, "{text}");
        }
    }
}
