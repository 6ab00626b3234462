//! Greatest common divisors.
//!
//! In two variables they are found modulo primes, and checked by exact division (Brown, "On
//! Euclid's algorithm and the computation of polynomial greatest common divisors", 1971).

use itertools::Itertools;

use super::{Polynomial, Shadow};
use crate::number::modular::{Lifted, Residues, trimmed};
use crate::number::{Field, Number};

/// A polynomial in x and y modulo a prime: for each power of x, a polynomial in y.
pub(super) type Image = Vec<Vec<u64>>;

fn content(ring: &Residues, image: &Image) -> Vec<u64> {
    let next =
        |gcd: Vec<u64>, row: &Vec<u64>| if gcd.len() == 1 { gcd } else { ring.gcd(&gcd, row) };
    image.iter().fold(Vec::new(), next)
}

/// The gcd with the leading coefficient 1, unless every value of y that it tries is unlucky.
fn modular_gcd(ring: &Residues, [a, b]: [&Image; 2]) -> Image {
    let common = ring.gcd(&content(ring, a), &content(ring, b));
    let leads = [a, b].map(|image| &image[image.len() - 1]);
    let lead = ring.gcd(leads[0], leads[1]);
    let height = |image: &Image| image.iter().map(Vec::len).max().unwrap_or(0);
    let (mut nodes, mut values) = (Vec::new(), Vec::<Vec<u64>>::new());
    for y in ring.arbitrary().filter(|&y| leads.iter().all(|lead| ring.value(lead, y) != 0)) {
        let [a_at, b_at] =
            [a, b].map(|image| image.iter().map(|row| ring.value(row, y)).collect_vec());
        let gcd = ring.gcd(&a_at, &b_at);
        match values.first().map(|earlier| gcd.len().cmp(&earlier.len())) {
            _ if gcd.len() == 1 => return vec![common],
            Some(order) if order.is_gt() => continue,
            Some(order) if order.is_lt() => (nodes, values) = (Vec::new(), Vec::new()),
            _ => {}
        }
        nodes.push(y);
        values.push(ring.scaled(&gcd, ring.value(&lead, y)));
        if nodes.len() + 1 >= height(a).min(height(b)) + lead.len() {
            break;
        }
    }
    let basis = ring.lagrange_basis(&nodes);
    let row =
        |power: usize| trimmed(ring.interpolated(&basis, values.iter().map(|gcd| gcd[power])));
    let multiple: Image = (0..values[0].len()).map(row).collect();
    let excess = content(ring, &multiple);
    multiple.iter().map(|row| ring.product(&ring.divide(row, &excess).0, &common)).collect()
}

impl Polynomial {
    /// The numerators' image, for a scalar polynomial that has no variables but x and perhaps y.
    pub(super) fn image(&self, ring: &Residues, x: usize, y: Option<usize>) -> Image {
        let degrees = self.degrees();
        let mut image = vec![vec![0; y.map_or(0, |y| degrees[y]) + 1]; degrees[x] + 1];
        for (term, monomial) in self.monomials().enumerate() {
            image[monomial[x] as usize][y.map_or(0, |y| monomial[y] as usize)] =
                ring.of_coordinates(&self.numerator(term, 0));
        }
        image.into_iter().map(trimmed).collect()
    }

    /// A greatest common divisor of two scalar polynomials.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return self.plus(other);
        } else if self.variables != other.variables {
            return self.widened(other.variables).gcd(&other.widened(self.variables));
        }
        let field = self.field.larger(other.field);
        if Shadow::new(self, field).proves_coprime(&Shadow::new(other, field)) {
            return Self::scalar(&Number::one()).widened(self.variables);
        }
        let (mine, theirs) = (self.degrees(), other.degrees());
        let used = (0..self.variables).filter(|&v| mine[v] + theirs[v] > 0).collect_vec();
        let lifted = match used[..] {
            [x] => Self::lifted_gcd([self, other], field, x, None),
            [x, y] => Self::lifted_gcd([self, other], field, x, Some(y)),
            _ => None,
        };
        lifted.unwrap_or_else(|| self.gcd_in_many_variables(other, field, &used))
    }

    /// Whether values of the other variables modulo a prime prove that no common factor has this one.
    fn shares_nothing_in(&self, other: &Self, field: Field, variable: usize) -> bool {
        let ring = field.residues();
        let point = ring.arbitrary().take(self.variables).collect_vec();
        let image = |polynomial: &Self| {
            let (polynomial, mut image) =
                (polynomial.lifted(field), vec![0; polynomial.degrees()[variable] + 1]);
            for (term, monomial) in polynomial.monomials().enumerate() {
                let others =
                    monomial.iter().zip(&point).enumerate().filter(|(k, _)| *k != variable);
                let coefficient = ring.of_coordinates(&polynomial.numerator(term, 0));
                let value = others.fold(coefficient, |value, (_, (&e, &x))| {
                    ring.mul(value, ring.pow(x, e.into()))
                });
                let sum = &mut image[monomial[variable] as usize];
                *sum = ring.add(*sum, value);
            }
            image
        };
        // A factor of a polynomial that keeps its degree keeps its own.
        let images = [image(self), image(other)];
        let keeps_degree = images.iter().any(|image| image.last() != Some(&0));
        let [a, b] = images.map(trimmed);
        keeps_degree && ring.gcd(&a, &b).len() == 1
    }

    /// A common factor that lacks a variable divides each coefficient in it, which leaves fewer variables.
    fn gcd_in_many_variables(&self, other: &Self, field: Field, used: &[usize]) -> Self {
        if let Some(&absent) =
            used.iter().find(|&&variable| self.shares_nothing_in(other, field, variable))
        {
            let layers = [self, other]
                .into_iter()
                .flat_map(|p| (0..=p.degrees()[absent]).map(|power| p.layer(absent, power)));
            let next = |common: Self, layer: Self| {
                if common.degree() > 0 || common.is_zero() { common.gcd(&layer) } else { common }
            };
            return layers
                .sorted_by_key(Self::term_count)
                .fold(Self::zero(self.variables, 1), next)
                .normalised()
                .1;
        }
        let mut pairs = [[self, other], [other, self]].into_iter();
        match pairs.find(|[divisor, whole]| whole.divided(divisor).is_some()) {
            Some([divisor, _]) => divisor.normalised().1,
            None => self
                .gcd_by_interpolation(other, used)
                .unwrap_or_else(|| self.gcd_by_remainders(other, used[0])),
        }
    }

    /// Interpolates the last variable of the gcd, scaled to a known leading coefficient in the first.
    /// A value with too high a degree is unlucky, and a division confirms the result.
    fn gcd_by_interpolation(&self, other: &Self, used: &[usize]) -> Option<Self> {
        let (&main, &last) = used.first().zip(used.last())?;
        let ((content, a), (other_content, b)) = (self.primitive(main), other.primitive(main));
        let lead = a.leading_in(main).gcd(&b.leading_in(main));
        let (x, one) = (Self::variable(self.variables, last), Self::scalar(&Number::one()));
        let (mut sum, mut nodes, mut degree) =
            (Self::zero(self.variables, 1), one.clone(), usize::MAX);
        let count = 2 * (lead.degree_in(last) + a.degree_in(last).min(b.degree_in(last))) + 20;
        for t in (2..count).map(Number::from) {
            let [lead, a_at, b_at] = [&lead, &a, &b].map(|own| own.with_value(last, &t));
            let gcd = a_at.gcd(&b_at);
            if lead.is_zero() || gcd.is_zero() || gcd.degree_in(main) > degree {
                continue;
            } else if gcd.degree_in(main) < degree {
                (sum, nodes, degree) =
                    (Self::zero(self.variables, 1), one.clone(), gcd.degree_in(main));
            }
            let Some(value) = gcd.times(&lead).divided(&gcd.leading_in(main)) else { continue };
            let step = value.minus(&sum.with_value(last, &t));
            if step.is_zero() {
                let candidate = sum.primitive(main).1;
                if a.divided(&candidate).is_some() && b.divided(&candidate).is_some() {
                    return Some(candidate.times(&content.gcd(&other_content)).normalised().1);
                }
            }
            let weight = nodes.with_value(last, &t).constant_term()[0].inverse().ok()?;
            sum = sum.plus(&step.times(&nodes).scaled(&weight)).in_lowest_terms();
            nodes = nodes.times(&x.minus(&Self::scalar(&t)));
        }
        None
    }

    /// A greatest common divisor of a scalar polynomial and all coordinates of this one.
    pub(crate) fn common_factor(&self, scalar: &Self) -> Self {
        let next =
            |common: Self, own: &Self| if common.degree() > 0 { common.gcd(own) } else { common };
        self.coordinates().iter().fold(scalar.clone(), next)
    }

    /// This polynomial and a nonzero scalar one, without their [common factor](Self::common_factor).
    pub(crate) fn cancelled_against(&self, scalar: &Self) -> (Self, Self) {
        let common = self.common_factor(scalar);
        let common = Some(common).filter(|common| common.degree() > 0);
        let reduced = common.and_then(|common| self.divided(&common).zip(scalar.divided(&common)));
        reduced.unwrap_or_else(|| (self.clone(), scalar.clone()))
    }

    fn lifted_gcd(pair: [&Self; 2], field: Field, x: usize, y: Option<usize>) -> Option<Self> {
        let (pair, variables) = (pair.map(|p| p.lifted(field)), pair[0].variables);
        let leading = |image: &Image| [image.len(), image[image.len() - 1].len()];
        let keeps_lead = |(image, p): (&Image, &Self)| {
            leading(image)[1] == y.map_or(0, |y| p.monomial(0)[y] as usize) + 1
        };
        let height = y.map_or(0, |y| pair[0].degrees()[y].min(pair[1].degrees()[y])) + 1;
        // The images' leading term and their lift. The true gcd's is no higher.
        let (mut best, mut next_try) = (None::<([usize; 2], Lifted)>, 0);
        for rings in Residues::all(field) {
            let gcd = |ring: &Residues| {
                let images = pair.each_ref().map(|p| p.image(ring, x, y));
                let is_lucky = images.iter().zip(&pair).all(keeps_lead);
                is_lucky.then(|| modular_gcd(ring, images.each_ref()))
            };
            let Some(gcds) = rings.iter().map(gcd).collect::<Option<Vec<_>>>() else { continue };
            let Ok(lead) = gcds.iter().map(leading).all_equal_value() else { continue };
            if lead == [1, 1] {
                return Some(Self::scalar(&Number::one()).widened(variables));
            }
            best = best.filter(|(earlier, _)| *earlier <= lead);
            let (wanted, lifted) =
                best.get_or_insert_with(|| (lead, Lifted::new(lead[0] * height * rings.len())));
            if *wanted != lead {
                continue;
            }
            let places = (0..lead[0]).cartesian_product(0..height);
            let basis = Residues::conjugate_basis(&rings);
            let coordinates = |(i, j): (usize, usize)| {
                let conjugates = gcds.iter().map(|gcd| gcd[i].get(j).copied().unwrap_or(0));
                rings[0].interpolated(&basis, conjugates)
            };
            lifted.push_residues(&rings[0], &places.clone().flat_map(coordinates).collect_vec());
            if lifted.bits() < next_try {
                continue;
            }
            next_try = lifted.bits() * 3 / 2;
            let Some((numerators, _)) = lifted.fractions() else { continue };
            let term = |((i, j), own): ((usize, usize), &[_])| {
                let mut exponents = vec![0; variables];
                if let Some(y) = y {
                    exponents[y] = j as u32;
                }
                exponents[x] = i as u32;
                (exponents, vec![Number::reduced(field, own.into(), 1.into())])
            };
            let terms = places.zip(numerators.chunks(rings.len())).map(term);
            let candidate = Self::from_terms(variables, 1, terms);
            if !candidate.is_zero() && pair.iter().all(|p| p.divided(&candidate).is_some()) {
                return Some(candidate.normalised().1);
            }
        }
        None
    }

    /// By primitive remainder sequences (Knuth, "The Art of Computer Programming", 4.6.1 E).
    fn gcd_by_remainders(&self, other: &Self, main: usize) -> Self {
        let (content, mut a) = self.primitive(main);
        let (other_content, mut b) = other.primitive(main);
        while !b.is_zero() {
            let (degree, lead) = (b.degrees()[main], b.layer(main, b.degrees()[main]));
            while let Some(gap) = a.degrees()[main].checked_sub(degree).filter(|_| !a.is_zero()) {
                let shift = Self::variable(self.variables, main).raised(gap);
                a = a.times(&lead).minus(&b.times(&a.layer(main, degree + gap).times(&shift)));
            }
            (a, b) = (b, a.primitive(main).1);
        }
        a.times(&content.gcd(&other_content)).normalised().1
    }

    /// The content and the primitive part, as a polynomial in one variable.
    fn primitive(&self, main: usize) -> (Self, Self) {
        let content = self.content_in(main);
        let primitive =
            self.divided(&content).map_or_else(|| self.clone(), |part| part.normalised().1);
        (content, primitive)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_factor_in_some_of_many_variables_is_found() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["u", "v", "a", "b"]);
        for common in ["1", "a + b - 1", "u*a - sqrt(2)*b", "u*v + a*b"] {
            let [x, y] = ["u*a^2 + v*b", "u^2*b - v^2*a + u*v"]
                .map(|other| parse(&format!("({common})*({other})")));
            assert!(x?.gcd(&y?).minus(&parse(common)?.normalised().1).is_zero(), "{common}");
        }
        Ok(())
    }

    #[test]
    fn both_methods_find_the_common_factor() -> crate::Result<()> {
        let parse = |text: &str| Polynomial::parse(text, &["u", "v"]);
        for (common, a, b) in [
            ("1", "u*v + u", "u^2 + v^3"),
            ("v^2 - 3", "u + v", "u - v"),
            ("(u*v - 1e30/7)^2*(v + 2)", "u^2*v + 1", "(v - 1)*u"),
            ("cos(2*pi/7)*u^2 - v + cos(pi/7)", "u - cos(4*pi/7)", "u*v + 1/3"),
            ("(u - sqrt(5))^3", "u + sqrt(5)", "u^4"),
        ] {
            let [a, b] = [a, b].map(|other| parse(&format!("({common})*({other})")));
            let (a, b, common) = (a?, b?, parse(common)?.normalised().1);
            assert!(
                a.gcd(&b).minus(&common).is_zero()
                    && a.gcd_by_remainders(&b, 0).minus(&common).is_zero(),
                "{common}"
            );
        }
        Ok(())
    }
}
