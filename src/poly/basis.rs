//! Changes between the power and the Bernstein basis.

use itertools::Itertools;

use super::bezier::{barycentric_ranges, form_variables};
use super::{Bezier, Polynomial, Simplex, polar};
use crate::Result;
use crate::error::ensure;
use crate::number::Number;
use crate::number::packed::{Grid, Interval, Packed};

impl Bezier {
    /// Returns a polynomial in the Bernstein basis of `shape`, whose parameters are its variables.
    /// Fails if its degree on a simplex is higher than the shape's.
    ///
    /// ```
    /// use polypatch::{Bezier, Polynomial, Simplex};
    /// let square = Polynomial::parse("t^2", &["t"])?;
    /// let cubic = Bezier::from_power(&square, &Simplex::intervals(&[3]))?;
    /// assert_eq!(format!("{:?}", cubic.points()), "[[0], [0], [1/3], [1]]");
    /// assert_eq!(cubic.to_power(), square);
    /// # Ok::<(), polypatch::Error>(())
    /// ```
    pub fn from_power(polynomial: &Polynomial, shape: &[Simplex]) -> Result<Self> {
        Simplex::count_points(shape)?;
        let parameters = form_variables(shape) - shape.len();
        let given = polynomial.variables;
        ensure!(given <= parameters, "{given} variables for a domain of dimension {parameters}");
        let polynomial = polynomial.adapted(polynomial.field, parameters);
        for (least, simplex) in least_degrees(&polynomial, shape).into_iter().zip(shape) {
            ensure!(
                least <= simplex.degree,
                "a polynomial of degree {least} has no Bernstein form of degree {}",
                simplex.degree
            );
        }
        if shape.iter().all(|simplex| simplex.dimension == 1) {
            let degrees = shape.iter().map(|simplex| simplex.degree).collect_vec();
            return Ok(Self::tensor_from_power(&polynomial, &degrees, Interval::Unit));
        }
        let variables = form_variables(shape);
        let mut values =
            (0..variables).map(|variable| Polynomial::variable(variables, variable)).collect_vec();
        for (simplex, range) in barycentric_ranges(shape).enumerate() {
            values[range.start] = Self::unity(shape, simplex);
        }
        Ok(Self::from_form(shape, homogenised(&polynomial, shape).composed(&values), false))
    }

    /// A polynomial of at most this degree as a Bézier simplex, whose vertices are points of the
    /// polynomial's domain. They need not be independent: the control points are the blossom's
    /// values at them (Loop and DeRose, Claim 6.3).
    pub(crate) fn simplex_from_power(
        polynomial: &Polynomial,
        degree: usize,
        vertices: &[Vec<Number>],
    ) -> Result<Self> {
        let shape = [Simplex { dimension: vertices.len() - 1, degree }];
        Simplex::count_points(&shape)?;
        let dimension = vertices[0].len();
        if let Some(steps) = polar::whole_coordinates(vertices) {
            let triangle = Self::simplex_from_power(polynomial, degree, &vertices[..3])?;
            let form = polar::extended(&triangle.form, degree, &steps);
            return Ok(Self::from_form(&shape, form, false));
        }
        let coordinate = |c: usize| {
            Polynomial::linear(vertices.len(), vertices.iter().map(|v| v[c].clone()).enumerate())
        };
        let mut values = vec![Self::unity(&shape, 0)];
        values.extend((0..dimension).map(coordinate));
        let form = homogenised(&polynomial.widened(dimension), &[Simplex { dimension, degree }]);
        Ok(Self::from_form(&shape, form.composed(&values), false))
    }

    /// The tensor product form of a polynomial of at most these degrees, by additions alone.
    ///
    /// This is eq. 15 of the RP-Gregory paper with the binomials of its denominator left out,
    /// so that everything stays in integers.
    pub(crate) fn tensor_from_power(
        polynomial: &Polynomial,
        degrees: &[usize],
        interval: Interval,
    ) -> Self {
        let folded = if interval == Interval::Centred { folded(polynomial) } else { None };
        let (source, block) = match &folded {
            Some(folded) => (folded, polynomial.block() / 2),
            None => (&polynomial.numerators, polynomial.block()),
        };
        let stride =
            |axis: usize| block * degrees[axis + 1..].iter().map(|d| d + 1).product::<usize>();
        let size = stride(0) * (degrees[0] + 1);
        let strides = (0..degrees.len()).map(stride).collect_vec();
        // Each of the d + 1 powers adds at most 2^d times its coefficient to a result.
        let growth = |degree: usize| degree + (degree + 1).ilog2() as usize + 1;
        let is_folded = folded.is_some();
        let doubling = usize::from(is_folded);
        let mut bits = source.bits() + doubling;
        let mut numerators = Packed::zeros(size, bits + degrees.last().map_or(0, |&d| growth(d)));
        for (term, monomial) in polynomial.monomials().enumerate() {
            let place = monomial.iter().zip(&strides).map(|(&e, stride)| e as usize * stride).sum();
            numerators.copy(place, source, term * block, block);
        }
        drop(folded);
        for (&degree, &stride) in degrees.iter().zip(&strides).rev() {
            if bits + growth(degree) > numerators.capacity() {
                bits = numerators.bits() + doubling;
            }
            bits += growth(degree);
            numerators.widen(bits);
            numerators.change_to_bernstein(degree, stride, interval);
        }
        if is_folded && let Some(&last) = degrees.last() {
            // Twice the even part is f(x) + f(-x), and -x reverses the Bernstein coefficients.
            numerators.unfold(last + 1, block);
        }
        let (variables, len) = (2 * degrees.len(), size / block);
        let mut exponents = vec![0; len * variables];
        for (axis, (&degree, &stride)) in degrees.iter().zip(&strides).enumerate() {
            let pairs = (0..=degree as u32).map(|i| [degree as u32 - i, i]).cycle();
            for (rows, pair) in exponents.chunks_mut(stride / block * variables).zip(pairs) {
                for row in rows.chunks_exact_mut(variables) {
                    [row[2 * axis], row[2 * axis + 1]] = pair;
                }
            }
        }
        let denominator = polynomial.denominator.shl(doubling);
        let form = Polynomial { variables, len, exponents, numerators, denominator, ..*polynomial };
        Self::from_form(&Simplex::intervals(degrees), form.pruned(), false)
    }

    /// Returns the map in the power basis of its parameters; a rational one's homogeneous coordinates.
    pub fn to_power(&self) -> Polynomial {
        let parameters = self.parameters();
        let mut variables =
            (0..parameters).map(|variable| Polynomial::variable(parameters, variable));
        let mut values = Vec::new();
        for simplex in &self.shape {
            let own = variables.by_ref().take(simplex.dimension).collect_vec();
            values
                .push(own.iter().fold(Polynomial::scalar(&Number::one()), |rest, x| rest.minus(x)));
            values.extend(own);
        }
        self.form.composed(&values)
    }
}

/// Half of a polynomial's integers, if the rest are 0 because each power of θ has the parity of the
/// last variable's. So it is over an inscribed polygon, whose mirror image is its conjugate.
fn folded(polynomial: &Polynomial) -> Option<Packed> {
    let (block, numerators) = (polynomial.block(), &polynomial.numerators);
    let places = |shift: u32| {
        polynomial.monomials().enumerate().map(move |(term, monomial)| {
            let parity = (monomial.last().unwrap_or(&0) + shift) as usize % 2;
            Grid { first: term * block + parity, lines: 1, length: block / 2, step: 2 }
        })
    };
    let count = polynomial.len * block / 2;
    let is_zero = |grid: Grid| (0..grid.length).all(|k| numerators.all_zero(grid.first + 2 * k, 1));
    let folds = polynomial.field.degree().is_multiple_of(2) && places(1).all(is_zero);
    folds.then(|| numerators.gathered(count, places(0)))
}

/// A polynomial's degree in each simplex's parameters.
pub(super) fn least_degrees(polynomial: &Polynomial, shape: &[Simplex]) -> Vec<usize> {
    let degree = |(simplex, range): (usize, std::ops::Range<usize>)| {
        let own = |monomial: &[u32]| {
            monomial[range.start - simplex..range.end - simplex - 1].iter().sum::<u32>()
        };
        polynomial.monomials().map(own).max().unwrap_or(0) as usize
    };
    barycentric_ranges(shape).enumerate().map(degree).collect()
}

/// Puts a new variable before each simplex's parameters, to fill every term up to its degree.
fn homogenised(polynomial: &Polynomial, shape: &[Simplex]) -> Polynomial {
    polynomial.renamed(form_variables(shape), |mut monomial| {
        let mut filled = Vec::new();
        for simplex in shape {
            let own = monomial.split_off(..simplex.dimension)?;
            filled.push(simplex.degree as u32 - own.iter().sum::<u32>());
            filled.extend(own);
        }
        Some(filled)
    })
}

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use super::*;
    use crate::Field;

    #[test]
    fn a_folded_change_of_basis_equals_the_plain_one_across_limb_boundaries() -> Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["u", "v"]);
        let centred = [parse("2*u - 1")?, parse("2*v - 1")?];
        for (conductor, bits, last) in iproduct!([12, 20], (40..64).chain([600]), [4, 5]) {
            let theta = Number::generator(Field::new(conductor)?);
            let even = parse(&format!("(2^{bits} - 1)*(1 - u + u^2)*(1 + v^2 + v^4)/3"))?;
            let odd = parse(&format!("(2^{bits} - 1)*(u - 1)*(v + v^3)"))?.scaled(&theta.pow(3)?);
            let mirrored = even.add(&odd)?.stacked(&odd);
            for (polynomial, folds) in [(mirrored.scaled(&theta), false), (mirrored, true)] {
                assert_eq!(folded(&polynomial).is_some(), folds);
                assert_eq!(
                    Bezier::tensor_from_power(&polynomial, &[2, last], Interval::Centred),
                    Bezier::from_power(
                        &polynomial.composed(&centred),
                        &Simplex::intervals(&[2, last])
                    )?
                );
            }
        }
        Ok(())
    }
}
