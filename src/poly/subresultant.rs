//! Resultants and subresultants. In two variables they come from their values modulo primes (Collins,
//! "The calculation of multivariate polynomial resultants", 1971), and in more from a remainder sequence.

use itertools::Itertools;

use super::{Multiplier, Polynomial};
use crate::number::Number;
use crate::number::modular::{Lifted, Residues};
use crate::parallel;

/// The resultant of polynomials with these coefficients, the constant ones first. `a` is no shorter
/// than `b`; leading ones may be zero.
fn of_values(ring: &Residues, mut a: Vec<u64>, mut b: Vec<u64>) -> u64 {
    let mut factor = 1;
    loop {
        let (m, n) = (a.len() - 1, b.len() - 1);
        if n == 0 {
            return ring.mul(factor, ring.pow(b[0], m as u64));
        }
        if b[n] == 0 {
            factor = ring.mul(factor, a[m]);
            b.pop();
            continue;
        }
        factor = ring.mul(factor, ring.pow(b[n], (m - n + 1) as u64));
        if m * n % 2 == 1 {
            factor = ring.sub(0, factor);
        }
        let mut remainder = ring.divide(&a, &b).1;
        remainder.resize(n, 0);
        (a, b) = (b, remainder);
    }
}

impl Polynomial {
    /// The subresultants by one variable that have their full degrees, from the highest down and up to
    /// their signs (Collins, "Subresultants and reduced polynomial remainder sequences", 1967). The
    /// other polynomial's degree is not the higher.
    pub(crate) fn subresultants(&self, other: &Self, variable: usize) -> Vec<Self> {
        let exactly = |above: Self, below: Self| above.divided(&below).unwrap_or(above);
        let one = Self::scalar(&Number::one());
        let (mut last, mut next) = (self.whole_multiple(), other.whole_multiple());
        let (mut lead, mut principal, mut all) = (one.clone(), one, Vec::new());
        while next.degree_in(variable) > 0 {
            let gap = last.degree_in(variable) - next.degree_in(variable);
            let remainder =
                exactly(last.pseudo_remainder(variable, &next), lead.times_power(&principal, gap));
            lead = next.leading_in(variable);
            if gap > 0 {
                principal = exactly(lead.raised(gap), principal.raised(gap - 1));
            }
            last = std::mem::replace(&mut next, remainder);
            if !next.is_zero() {
                let defect = last.degree_in(variable) - next.degree_in(variable) - 1;
                all.push(exactly(
                    next.times_power(&next.leading_in(variable), defect),
                    principal.raised(defect),
                ));
            }
        }
        all
    }

    /// A bound on the total degree of the resultant by one variable.
    pub(crate) fn resultant_degree(&self, other: &Self, variable: usize) -> usize {
        let [m, n] = [self, other].map(|own| own.degree_in(variable));
        let rest = |own: &Self| own.layers(variable).iter().map(Self::degree).max().unwrap_or(0);
        (m * other.degree() + n * self.degree() - m * n).min(m * rest(other) + n * rest(self))
    }

    /// A constant multiple of the resultant by a variable that both polynomials have.
    pub(crate) fn resultant(&self, other: &Self, variable: usize) -> Self {
        let count = self.variables.max(other.variables);
        let [a, b] = if self.degree_in(variable) < other.degree_in(variable) {
            [other, self]
        } else {
            [self, other]
        };
        let rest =
            a.used().into_iter().chain(b.used()).filter(|&k| k != variable).all_equal_value();
        match rest {
            Ok(x) if b.degree_in(variable) > 2 => {
                let plane = |own: &Self| {
                    own.widened(count)
                        .renamed(2, |m| Some(vec![m[x], m[variable]]))
                        .whole_multiple()
                };
                plane(a).resultant_in_plane(&plane(b)).renamed(count, |m| {
                    Some((0..count).map(|k| if k == x { m[0] } else { 0 }).collect())
                })
            }
            _ => a
                .subresultants(b, variable)
                .pop()
                .filter(|own| own.degree_in(variable) == 0)
                .unwrap_or_else(|| Self::zero(count, 1)),
        }
    }

    /// A constant multiple of the resultant by y of scalar polynomials in (x, y), of which the other's
    /// degree in y is not the higher. It is interpolated modulo primes.
    fn resultant_in_plane(&self, other: &Self) -> Self {
        let field = self.field.larger(other.field);
        let pair = [self, other].map(|own| own.lifted(field).widened(2));
        let rows = [other.degree_in(1), self.degree_in(1)];
        // In row i and the column of y^c, an entry's degree is at most its polynomial's + i - c.
        let shifts: usize = rows.iter().flat_map(|&count| 0..count).sum();
        let columns: usize = (1..rows[0] + rows[1]).sum();
        let by_total = (rows[0] * self.degree() + rows[1] * other.degree() + shifts) - columns;
        let count = by_total.min(rows[0] * self.degree_in(0) + rows[1] * other.degree_in(0)) + 1;
        // A determinant is at most the product of its rows' norms.
        let norms = pair.each_ref().map(|p| Multiplier::new(p, field, 2).norm.bits());
        let bits = rows[0] * norms[0] + rows[1] * norms[1] + 2;

        let at_prime = |rings: &Vec<Residues>| {
            let under_conjugate = |ring: &Residues| {
                let images = pair.each_ref().map(|p| p.image(ring, 1, Some(0)));
                let at = |x: usize| {
                    let powers =
                        ring.powers(x as u64, self.degree_in(0).max(other.degree_in(0)) + 1);
                    let [a, b] = images
                        .each_ref()
                        .map(|image| image.iter().map(|row| ring.dot(row, &powers)).collect_vec());
                    of_values(ring, a, b)
                };
                ring.through((0..count).map(at).collect())
            };
            let images = rings.iter().map(under_conjugate).collect_vec();
            let basis = Residues::conjugate_basis(rings);
            let coordinates =
                |i: usize| rings[0].interpolated(&basis, images.iter().map(|image| image[i]));
            (0..images[0].len()).flat_map(coordinates).collect_vec()
        };
        let primes = Residues::all(field).take(bits / Residues::LEAST_BITS + 1).collect_vec();
        let mut lifted = Lifted::new(count * field.degree());
        for (rings, residues) in primes.iter().zip(parallel::map(&primes, at_prime)) {
            lifted.push_residues(&rings[0], &residues);
        }
        let term = |(own, power): (&[_], u32)| {
            (vec![power], vec![Number::reduced(field, own.into(), 1.into())])
        };
        Self::from_terms(1, 1, lifted.integers().chunks(field.degree()).zip(0..).map(term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discriminants_are_the_textbook_ones() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["x", "y"]);
        let discriminant = |own: &Polynomial| own.resultant(&own.derivative(1), 1).normalised().1;
        let (p, q) = ("(10^30*x^2 - cos(2*pi/7))", "(x^3 + 5)");
        let cubic = parse(&format!("y^3 + {p}*y + {q}"))?;
        let expected = parse(&format!("4*{p}^3 + 27*{q}^2"))?;
        assert_eq!(discriminant(&cubic), expected.normalised().1);
        let linear = cubic
            .subresultants(&cubic.derivative(1), 1)
            .into_iter()
            .find(|own| own.degree_in(1) == 1);
        let [constant, linear] = <[_; 2]>::try_from(linear.unwrap().layers(1)).unwrap();
        assert_eq!(
            constant.times(&parse(&format!("2*{p}"))?),
            linear.times(&parse(&format!("3*{q}"))?)
        );
        // The leading coefficient vanishes at one of the nodes.
        let quadratic = parse("(x - 1)*y^2 + x*y + 3")?;
        assert_eq!(discriminant(&quadratic), parse("(x - 1)*(x^2 - 12*x + 12)")?.normalised().1);
        Ok(())
    }
}
