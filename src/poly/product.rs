//! Sums of products of polynomials, computed in integers over one denominator.

use std::borrow::Cow;
use std::collections::BTreeMap;

use itertools::Itertools;
use smallvec::SmallVec;

use super::Polynomial;
use crate::number::packed::{Entry, Packed};
use crate::number::{Coordinates, Field, Integer, Number};

/// A scalar polynomial, prepared as the integer matrices by which its terms multiply.
pub(crate) struct Multiplier {
    field: Field,
    variables: usize,
    exponents: Vec<u32>,
    len: usize,
    /// For each power of θ in an operand, what it adds to which term and power.
    columns: Vec<Vec<Entry>>,
    /// The sum of all entries' magnitudes, which bounds how much a product grows.
    norm: Integer,
    denominator: Integer,
}

impl Multiplier {
    fn empty(field: Field, variables: usize, exponents: Vec<u32>, len: usize) -> Self {
        let columns = (0..field.degree()).map(|_| Vec::new()).collect();
        Self {
            field,
            variables,
            exponents,
            len,
            columns,
            norm: Integer::ZERO,
            denominator: Integer::ONE,
        }
    }

    fn set_column(&mut self, column: usize, block: usize, image: &[Integer]) {
        for (offset, value) in image.iter().enumerate().filter(|(_, value)| !value.is_zero()) {
            self.norm += value.abs();
            self.columns[column].push(Entry { block, offset, factor: value.into() });
        }
    }

    fn set_term(&mut self, term: usize, mut image: Coordinates) {
        image.resize(self.field.degree(), Integer::ZERO);
        for column in 0..self.field.degree() {
            if column > 0 {
                self.field.multiply_by_generator(&mut image);
            }
            self.set_column(column, term, &image);
        }
    }

    /// Prepares `scalar` for operands over `field` in `variables` variables; both hold its own.
    pub(crate) fn new(scalar: &Polynomial, field: Field, variables: usize) -> Self {
        let scalar = scalar.adapted(field, variables);
        let mut multiplier = Self::empty(field, variables, scalar.exponents.clone(), scalar.len);
        (0..scalar.len).for_each(|term| multiplier.set_term(term, scalar.numerator(term, 0)));
        Self { denominator: scalar.denominator.clone(), ..multiplier }
    }

    /// Prepares a number times an integer `scale` that cancels its denominator.
    fn constant(value: &Number, scale: &Integer, field: Field, variables: usize) -> Self {
        let factor = scale.quotient(value.denominator());
        let mut multiplier = Self::empty(field, variables, vec![0; variables], 1);
        multiplier
            .set_term(0, value.lifted(field).numerators().iter().map(|n| n * &factor).collect());
        multiplier
    }

    /// The product with a polynomial whose field and variables this multiplier's hold.
    pub(crate) fn apply(&self, operand: &Polynomial) -> Polynomial {
        let denominator = &operand.denominator * &self.denominator;
        accumulate(&[(&operand.adapted(self.field, self.variables), self)], denominator)
    }
}

impl Polynomial {
    fn adapted(&self, field: Field, variables: usize) -> Cow<'_, Self> {
        let mut adapted = Cow::Borrowed(self);
        if self.variables < variables {
            adapted = Cow::Owned(self.widened(variables));
        }
        if self.field != field {
            adapted = Cow::Owned(adapted.lifted(field));
        }
        adapted
    }

    /// The same polynomial over a field that contains its own.
    pub(crate) fn lifted(&self, field: Field) -> Self {
        if self.field == field {
            return self.clone();
        }
        let mut embedding = Multiplier::empty(field, self.variables, vec![0; self.variables], 1);
        embedding.columns.truncate(self.field.degree());
        let mut power = Number::one();
        for column in 0..self.field.degree() {
            if column > 0 {
                power = power.times(&Number::generator(self.field).lifted(field));
            }
            embedding.set_column(column, 0, power.numerators());
        }
        accumulate(&[(self, &embedding)], self.denominator.clone())
    }

    /// Σ weight · polynomial, for at least one polynomial, all of one dimension.
    pub(crate) fn combination(terms: &[(&Number, &Self)]) -> Self {
        let field =
            terms.iter().fold(Field::rationals(), |f, (w, p)| f.larger(p.field).larger(w.field()));
        let variables = terms.iter().map(|(_, p)| p.variables).max().unwrap_or(0);
        let denominator =
            terms.iter().fold(Integer::ONE, |d, (w, p)| d.lcm(&(w.denominator() * &p.denominator)));
        let prepare = |(w, p): &(&Number, &Self)| {
            Multiplier::constant(w, &denominator.quotient(&p.denominator), field, variables)
        };
        let multipliers: Vec<_> = terms.iter().map(prepare).collect();
        let operands: Vec<_> = terms.iter().map(|(_, p)| p.adapted(field, variables)).collect();
        let pairs: Vec<_> = operands.iter().map(Cow::as_ref).zip(&multipliers).collect();
        accumulate(&pairs, denominator)
    }

    /// Multiplies each term by the one of the nonzero `weights` that its monomial's `grade` picks.
    pub(crate) fn graded(&self, weights: &[Number], grade: impl Fn(&[u32]) -> usize) -> Self {
        let field = weights.iter().fold(self.field, |field, weight| field.larger(weight.field()));
        let scale = weights.iter().fold(Integer::ONE, |d, weight| d.lcm(weight.denominator()));
        let multipliers: Vec<_> =
            weights.iter().map(|weight| Multiplier::constant(weight, &scale, field, 0)).collect();
        let operand = self.adapted(field, 0);
        let (block, growth) =
            (operand.block(), multipliers.iter().map(|m| m.norm.bits()).max().unwrap_or(0));
        let (mut numerators, mut scratch) =
            (Packed::zeros(self.len * block, operand.numerators.bits() + growth), Vec::new());
        for (term, monomial) in self.monomials().enumerate() {
            let (source, columns) = (
                (&operand.numerators, term * block, self.dimension),
                &multipliers[grade(monomial)].columns,
            );
            numerators.add_products(
                (&[term * block], field.degree()),
                source,
                columns,
                &mut scratch,
            );
        }
        let (exponents, denominator) = (self.exponents.clone(), &operand.denominator * &scale);
        Self { field, exponents, numerators, denominator, ..*self }
    }
}

/// Σ operand · multiplier, as numerators over `denominator`.
fn accumulate(pairs: &[(&Polynomial, &Multiplier)], denominator: Integer) -> Polynomial {
    let (dimension, field, variables) =
        (pairs[0].0.dimension, pairs[0].1.field, pairs[0].1.variables);
    let block = dimension * field.degree();
    let support = Support::of(pairs, variables);
    let bound = pairs.iter().map(|(p, m)| p.numerators.bits() + m.norm.bits()).max().unwrap_or(0);
    let mut numerators = Packed::zeros(
        support.len * block,
        bound + pairs.len().next_power_of_two().ilog2() as usize,
    );
    let (mut blocks, mut scratch) = (Vec::new(), Vec::new());
    for (operand, multiplier) in pairs {
        let shifts = support.keys(multiplier);
        for term in 0..operand.len {
            blocks.clear();
            support.for_each_slot(operand.monomial(term), multiplier, &shifts, |slot| {
                blocks.push(slot * block)
            });
            let source = (&operand.numerators, term * operand.block(), dimension);
            numerators.add_products(
                (&blocks, field.degree()),
                source,
                &multiplier.columns,
                &mut scratch,
            );
        }
    }
    let Support { len, exponents, .. } = support;
    Polynomial { field, variables, dimension, len, exponents, numerators, denominator }.pruned()
}

type Monomial = SmallVec<[u32; 8]>;

/// The monomials of a sum of products, in order, and a way to find each one's place.
struct Support {
    len: usize,
    exponents: Vec<u32>,
    places: Places,
}

enum Places {
    /// Indexed by the exponents as the digits of a mixed-radix number (Kronecker).
    Table { strides: Monomial, slots: Vec<u32> },
    /// For many variables, where most of the table would be empty.
    Tree(BTreeMap<Monomial, u32>),
}

fn key(monomial: &[u32], strides: &[u32]) -> usize {
    monomial.iter().zip(strides).map(|(e, stride)| (e * stride) as usize).sum()
}

fn shifts(multiplier: &Multiplier) -> impl Iterator<Item = &[u32]> {
    (0..multiplier.len)
        .map(|term| &multiplier.exponents[term * multiplier.variables..][..multiplier.variables])
}

fn shifted(monomial: &[u32], shift: &[u32]) -> Monomial {
    monomial.iter().zip(shift).map(|(a, b)| a + b).collect()
}

/// The total degree of all the products' terms, if they have the same.
fn common_degree(pairs: &[(&Polynomial, &Multiplier)]) -> Option<u32> {
    let degree = |monomial: &[u32]| monomial.iter().sum::<u32>();
    let of_pair = |(p, m): &(&Polynomial, &Multiplier)| {
        Some(
            p.monomials().map(degree).all_equal_value().ok()?
                + shifts(m).map(degree).all_equal_value().ok()?,
        )
    };
    pairs.iter().map(of_pair).all_equal_value().ok()?
}

impl Support {
    fn of(pairs: &[(&Polynomial, &Multiplier)], variables: usize) -> Self {
        let top = |exponents: &[u32], v: usize| {
            exponents.iter().skip(v).step_by(variables).max().copied().unwrap_or(0)
        };
        let radix = |v| {
            pairs
                .iter()
                .map(|(p, m)| top(&p.exponents, v) + top(&m.exponents, v) + 1)
                .max()
                .unwrap_or(1)
        };
        let mut radices: Monomial = (0..variables).map(radix).collect();
        let cells = |radices: &[u32]| {
            radices.iter().fold(1_usize, |cells, &r| cells.saturating_mul(r as usize))
        };
        let affordable =
            (64 * pairs.iter().map(|(p, m)| p.len * m.len).sum::<usize>()).clamp(256, 1 << 26);
        // In a form of one degree, as a Bézier simplex is, the last exponent follows from the others.
        let degree = if variables > 2 { common_degree(pairs) } else { None };
        radices.truncate(variables - usize::from(degree.is_some()));
        if cells(&radices) <= affordable {
            Self::table(pairs, &radices, cells(&radices), degree)
        } else {
            Self::tree(pairs)
        }
    }

    fn table(
        pairs: &[(&Polynomial, &Multiplier)],
        radices: &[u32],
        cells: usize,
        degree: Option<u32>,
    ) -> Self {
        let strides: Monomial =
            (1..=radices.len()).map(|v| radices[v..].iter().product()).collect();
        let mut slots = vec![0_u32; cells];
        for (operand, multiplier) in pairs {
            let keys: SmallVec<[usize; 8]> =
                shifts(multiplier).map(|shift| key(shift, &strides)).collect();
            for base in operand.monomials().map(|monomial| key(monomial, &strides)) {
                keys.iter().for_each(|shift| slots[base + shift] = 1);
            }
        }
        let (mut len, mut exponents) = (0, Vec::new());
        let mut digits: Monomial = radices.iter().map(|radix| radix - 1).collect();
        for slot in slots.iter_mut().rev() {
            if *slot == 1 {
                exponents.extend(
                    digits
                        .iter()
                        .copied()
                        .chain(degree.map(|degree| degree - digits.iter().sum::<u32>())),
                );
                *slot = len as u32;
                len += 1;
            }
            for (digit, radix) in digits.iter_mut().zip(radices).rev() {
                let borrows = *digit == 0;
                *digit = if borrows { radix - 1 } else { *digit - 1 };
                if !borrows {
                    break;
                }
            }
        }
        Self { len, exponents, places: Places::Table { strides, slots } }
    }

    fn tree(pairs: &[(&Polynomial, &Multiplier)]) -> Self {
        let mut slots = BTreeMap::new();
        for (operand, multiplier) in pairs {
            for monomial in operand.monomials() {
                slots.extend(shifts(multiplier).map(|shift| (shifted(monomial, shift), 0)));
            }
        }
        slots.values_mut().rev().zip(0..).for_each(|(slot, place)| *slot = place);
        let exponents = slots.keys().rev().flatten().copied().collect();
        Self { len: slots.len(), exponents, places: Places::Tree(slots) }
    }

    fn keys(&self, multiplier: &Multiplier) -> SmallVec<[usize; 8]> {
        match &self.places {
            Places::Table { strides, .. } => {
                shifts(multiplier).map(|shift| key(shift, strides)).collect()
            }
            Places::Tree(_) => SmallVec::new(),
        }
    }

    /// Visits the place of `monomial` times each term of `multiplier`, whose [`Self::keys`] are given.
    fn for_each_slot(
        &self,
        monomial: &[u32],
        multiplier: &Multiplier,
        keys: &[usize],
        mut visit: impl FnMut(usize),
    ) {
        match &self.places {
            Places::Table { strides, slots } => {
                let base = key(monomial, strides);
                keys.iter().for_each(|shift| visit(slots[base + shift] as usize));
            }
            Places::Tree(slots) => {
                shifts(multiplier)
                    .for_each(|shift| visit(slots[&shifted(monomial, shift)] as usize));
            }
        }
    }
}
