//! Subresultants of polynomials in two variables, from their values modulo primes (Collins, "The
//! calculation of multivariate polynomial resultants", 1971).

use itertools::Itertools;

use super::{Multiplier, Polynomial};
use crate::number::Number;
use crate::number::modular::{Lifted, Residues};
use crate::parallel;

/// The k-th subresultant of polynomials with these coefficients, the constant ones first. `a` is
/// longer than `b`, which has more than k; leading ones may be zero.
fn of_values(ring: &Residues, mut a: Vec<u64>, mut b: Vec<u64>, k: usize) -> Vec<u64> {
    let mut factor = 1;
    loop {
        let (m, n) = (a.len() - 1, b.len() - 1);
        if n == k {
            return ring.scaled(&b, ring.mul(factor, ring.pow(b[k], (m - k - 1) as u64)));
        }
        if b[n] == 0 {
            factor = ring.mul(factor, a[m]);
            b.pop();
            continue;
        }
        factor = ring.mul(factor, ring.pow(b[n], (m - n + 1) as u64));
        if (m - k) * (n - k) % 2 == 1 {
            factor = ring.sub(0, factor);
        }
        let mut remainder = ring.divide(&a, &b).1;
        remainder.resize(n, 0);
        (a, b) = (b, remainder);
    }
}

impl Polynomial {
    /// For a scalar polynomial in (x, y) of degree above k in y: a constant multiple of the k-th
    /// subresultant with its derivative by y, as the coefficients of 1, y, …, y^k in x.
    pub(crate) fn subresultant(&self, k: usize) -> Vec<Self> {
        let (field, pair) = (self.field, [self.clone(), self.derivative(1).lifted(self.field)]);
        let (degrees, total) = (self.degrees(), self.degree());
        let rows = [degrees[1] - 1 - k, degrees[1] - k];
        // In row i and the column of y^c, an entry's degree is at most its polynomial's + i - c.
        let shifts: usize = rows.iter().flat_map(|&count| 0..count).sum();
        let columns: usize = (k + 1..rows[0] + rows[1] + k).sum();
        let by_total = (rows[0] * total + rows[1] * (total - 1) + shifts) - columns;
        let count = by_total.min((rows[0] + rows[1]) * degrees[0]) + 1;
        // A determinant is at most the product of its rows' norms.
        let norms = pair.each_ref().map(|p| Multiplier::new(p, field, 2).norm.bits());
        let bits = rows[0] * norms[0] + rows[1] * norms[1] + 2;
        let nodes = (0..count as u64).collect_vec();
        let at_prime = |rings: &Vec<Residues>| {
            let basis = rings[0].lagrange_basis(&nodes);
            let under_conjugate = |ring: &Residues| {
                let images = pair.each_ref().map(|p| p.image(ring, 1, Some(0)));
                let at = |&x: &u64| {
                    let [a, b] = images
                        .each_ref()
                        .map(|image| image.iter().map(|row| ring.value(row, x)).collect_vec());
                    of_values(ring, a, b, k)
                };
                let values = nodes.iter().map(at).collect_vec();
                let coefficient =
                    |j: usize| ring.interpolated(&basis, values.iter().map(|own| own[j]));
                (0..=k).flat_map(coefficient).collect_vec()
            };
            let images = rings.iter().map(under_conjugate).collect_vec();
            let basis = Residues::conjugate_basis(rings);
            let coordinates =
                |i: usize| rings[0].interpolated(&basis, images.iter().map(|image| image[i]));
            (0..images[0].len()).flat_map(coordinates).collect_vec()
        };
        let primes = Residues::all(field).take(bits / Residues::LEAST_BITS + 1).collect_vec();
        let mut lifted = Lifted::new((k + 1) * count * field.degree());
        for (rings, residues) in primes.iter().zip(parallel::map(&primes, at_prime)) {
            lifted.push_residues(&rings[0], &residues);
        }
        let term = |(own, power): (&[_], u32)| {
            (vec![power], vec![Number::reduced(field, own.into(), 1.into())])
        };
        let coefficient =
            |own: &[_]| Self::from_terms(1, 1, own.chunks(field.degree()).zip(0..).map(term));
        lifted.integers().chunks(count * field.degree()).map(coefficient).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn discriminants_are_the_textbook_ones() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["x", "y"]);
        let (p, q) = ("(10^30*x^2 - cos(2*pi/7))", "(x^3 + 5)");
        let cubic = parse(&format!("y^3 + {p}*y + {q}"))?;
        let expected = parse(&format!("4*{p}^3 + 27*{q}^2"))?;
        assert_eq!(cubic.subresultant(0)[0].normalised().1.widened(2), expected.normalised().1);
        let [constant, linear] = <[_; 2]>::try_from(cubic.subresultant(1)).unwrap();
        assert_eq!(
            constant.times(&parse(&format!("2*{p}"))?),
            linear.times(&parse(&format!("3*{q}"))?)
        );
        // The leading coefficient vanishes at one of the nodes.
        let quadratic = parse("(x - 1)*y^2 + x*y + 3")?.subresultant(0).remove(0).widened(2);
        assert_eq!(quadratic.normalised().1, parse("(x - 1)*(x^2 - 12*x + 12)")?.normalised().1);
        Ok(())
    }
}
