//! Exact rational functions whose factors stay apart.
//!
//! A patch is built from a few small polynomials, the *atoms*. Products only add their
//! exponents, and sums expand only what the terms do not share. That gives the least common
//! denominator without polynomial gcds, and most multiplications are by a linear form.

mod expansion;
mod net;
mod radicals;

use std::borrow::{Borrow, Cow};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::powers::{Powers, merged, raised};
use super::{Arithmetic, Expr, Found, Memo, Radical, Samples, Variable};
use crate::error::invalid;
use crate::number::{Field, Number};
use crate::poly::{Factor, Polynomial, Product, Shadow, index};
use crate::{Result, limits};

/// A sum with more terms than this is not worth searching for factors, unless it is a divisor.
const ATOM_TERMS: usize = 400;

/// scale · Π atom^exponent · rest, with the atoms of one [`Functions`].
#[derive(Clone)]
pub(crate) struct Function {
    scale: Number,
    powers: Powers,
    /// May be point valued. `None` stands for 1.
    rest: Option<Arc<Polynomial>>,
}

struct Atom {
    /// Scalar, with last coefficient 1.
    factor: Factor,
    degree: usize,
    shadow: Shadow,
}

/// The rational functions over one field, and the values that expressions take among them.
pub(crate) struct Functions {
    field: Field,
    variables: usize,
    max_degree: usize,
    atoms: Vec<Atom>,
    inputs: BTreeMap<Variable, Function>,
    memo: Memo<Arc<Function>>,
    /// Whether an atom may be a product, of which only a part cancels.
    has_suspect_atoms: bool,
    radicals: radicals::Radicals,
}

impl From<Number> for Function {
    fn from(scale: Number) -> Self {
        Self { scale, powers: Powers::new(), rest: None }
    }
}

impl From<Polynomial> for Function {
    fn from(rest: Polynomial) -> Self {
        Self { rest: Some(Arc::new(rest)), ..Number::one().into() }
    }
}

impl Function {
    pub(crate) fn is_zero(&self) -> bool {
        self.scale.is_zero() || self.rest.as_ref().is_some_and(|rest| rest.is_zero())
    }

    fn dimension(&self) -> usize {
        self.rest.as_ref().map_or(1, |rest| rest.dimension())
    }

    /// The value, if this is a scalar constant whose factors have all cancelled.
    pub(crate) fn constant(&self) -> Option<Number> {
        match (&self.powers[..], &self.rest) {
            _ if self.is_zero() => Some(Number::zero()),
            ([], None) => Some(self.scale.clone()),
            _ => None,
        }
    }
}

fn highest(powers: &[(usize, i64)]) -> usize {
    powers.iter().map(|(_, e)| e.unsigned_abs()).max().unwrap_or(0).try_into().unwrap_or(usize::MAX)
}

/// The results of two jobs, which run side by side if that is `worthwhile`.
fn both<T: Send>(
    worthwhile: bool,
    a: impl FnOnce() -> T + Send,
    b: impl FnOnce() -> T + Send,
) -> (T, T) {
    if worthwhile { rayon::join(a, b) } else { (a(), b()) }
}

impl Functions {
    /// Functions in which an expression's i-th variable is `inputs[i]` over `divisor`.
    /// `field` contains the coefficients of these, and every constant to come.
    pub(crate) fn projective(
        field: Field,
        inputs: &[Polynomial],
        divisor: &Polynomial,
    ) -> Result<Self> {
        let variables =
            inputs.iter().chain([divisor]).map(Polynomial::variables).max().unwrap_or(0);
        let mut functions = Self {
            field,
            variables,
            max_degree: limits::POLYNOMIAL_DEGREE,
            atoms: Vec::new(),
            inputs: BTreeMap::new(),
            memo: Memo::default(),
            has_suspect_atoms: false,
            radicals: Default::default(),
        };
        let inverse = functions.raised(&divisor.clone().into(), -1)?;
        for (index, input) in inputs.iter().enumerate() {
            let input = functions.factored(&input.clone().into());
            functions.inputs.insert(Variable::nth(index), functions.times(&input, &inverse)?);
        }
        Ok(functions)
    }

    /// Lets a variable stand for a quotient of polynomials in these functions' own variables.
    pub(crate) fn set_input(
        &mut self,
        variable: Variable,
        [above, below]: &[Polynomial; 2],
    ) -> Result<()> {
        let above = self.factored(&above.clone().into());
        let inverse = self.raised(&below.clone().into(), -1)?;
        self.inputs.insert(variable, self.times(&above, &inverse)?);
        Ok(())
    }

    /// Functions in which an expression's i-th variable is `inputs[i]`.
    pub(crate) fn new(field: Field, inputs: &[Polynomial]) -> Result<Self> {
        Self::projective(field, inputs, &Polynomial::scalar(&Number::one()))
    }

    /// Functions of an expression's own first `variables` variables.
    pub(crate) fn symbolic(field: Field, variables: usize) -> Result<Self> {
        Self::new(field, &(0..variables).map(|i| Polynomial::variable(variables, i)).collect_vec())
    }

    /// Functions of these variables, which take the places from 0 on.
    pub(crate) fn of_variables(field: Field, variables: &[Variable]) -> Result<Self> {
        let mut functions = Self::symbolic(field, variables.len())?;
        functions.inputs = variables.iter().copied().zip(functions.inputs.into_values()).collect();
        Ok(functions)
    }

    /// Constants: the values of expressions at one point.
    pub(crate) fn at(field: Field, point: &[Number]) -> Result<Self> {
        let field = field.common(Number::common_field(point)?)?;
        Self::new(field, &point.iter().map(|x| Polynomial::scalar(&x.lifted(field))).collect_vec())
    }

    /// Refuses to expand past this degree.
    pub(crate) fn with_max_degree(self, max_degree: usize) -> Self {
        Self { max_degree: max_degree.min(limits::POLYNOMIAL_DEGREE), ..self }
    }

    /// For formulas that were not written with their factors apart.
    pub(crate) fn suspect_atoms(&mut self) {
        self.has_suspect_atoms = true;
    }

    /// The value of an expression; fails where it divides by zero.
    pub(crate) fn evaluate(&mut self, expression: &Expr) -> Result<Function> {
        self.shared_value(expression).map(Arc::unwrap_or_clone)
    }

    fn shared_value(&mut self, expression: &Expr) -> Result<Arc<Function>> {
        let mut memo = std::mem::take(&mut self.memo);
        let value = expression.evaluate(self, &mut memo);
        self.memo = memo;
        value
    }

    /// The value of an expression in functions made by [`Self::at`].
    pub(crate) fn number(&mut self, expression: &Expr) -> Result<Number> {
        self.evaluate(expression)?.constant().ok_or_else(|| invalid!("a constant is needed"))
    }

    /// The product of two functions, of which one is scalar.
    pub(crate) fn times(&self, a: &Function, b: &Function) -> Result<Function> {
        let rest = match (&a.rest, &b.rest) {
            (Some(x), Some(y)) => {
                self.check_size(x.degree() + y.degree(), x.term_count() * y.term_count())?;
                Some(Arc::new(x.times(y)))
            }
            (x, y) => x.clone().or_else(|| y.clone()),
        };
        let scale = a.scale.times(&b.scale);
        limits::check("the size of a product in bits", scale.bits(), limits::POWER_BITS)?;
        let powers = merged(&a.powers, &b.powers, i64::saturating_add);
        // Repeated squaring would reach a word's end, where exponents no longer add up.
        limits::check("an exponent", highest(&powers), i32::MAX as usize)?;
        Ok(Function { scale, powers, rest })
    }

    pub(crate) fn raised(&mut self, base: &Function, exponent: i32) -> Result<Function> {
        if base.is_zero() {
            return Number::zero().pow(exponent).map(Function::from);
        }
        let base = if base.rest.is_some() { &self.factored(base) } else { base };
        let powers = raised(&base.powers, exponent);
        limits::check("an exponent", highest(&powers), limits::POWER_BITS)?;
        Ok(Function { scale: base.scale.pow(exponent)?, powers, rest: None })
    }

    /// The sum of functions of one dimension. Neighbours share the most factors, so they are
    /// added first, which amounts to Horner's scheme.
    pub(crate) fn total(&self, terms: &[impl Borrow<Function> + Sync]) -> Result<Function> {
        let (left, right) = match terms {
            [] => return Ok(Number::zero().into()),
            [only] => return Ok(only.borrow().clone()),
            _ => terms.split_at(terms.len() / 2),
        };
        let worthwhile = terms.len() > 3
            && terms[0].borrow().rest.as_ref().is_some_and(|rest| rest.term_count() > 30);
        let (a, b) = both(worthwhile, || self.total(left), || self.total(right));
        self.add(a?, b?)
    }

    fn add(&self, a: Function, b: Function) -> Result<Function> {
        if a.is_zero() || b.is_zero() {
            return Ok(if b.is_zero() && (!a.is_zero() || a.dimension() > 1) { a } else { b });
        }
        if a.rest.is_none() && b.rest.is_none() && a.powers == b.powers {
            return Ok(Function { scale: a.scale.plus(&b.scale), ..a });
        }
        let powers = merged(&a.powers, &b.powers, i64::min);
        let terms = [self.cofactor(&a, &powers)?, self.cofactor(&b, &powers)?];
        let rest = Polynomial::sum_of_products(&terms, self.field, self.variables);
        Ok(Function { powers, ..rest.into() })
    }

    fn check_degree(&self, degree: usize) -> Result<()> {
        limits::check("the degree of an expanded polynomial", degree, self.max_degree)
    }

    /// Refuses a polynomial of this degree with at most so many terms, if it may be too large.
    fn check_size(&self, degree: usize, terms: usize) -> Result<()> {
        self.check_degree(degree)?;
        if terms <= limits::TERMS || self.variables <= 2 && (degree + 1).pow(2) <= limits::TERMS {
            return Ok(());
        }
        let terms = terms.min(index::count(self.variables + 1, degree));
        limits::check("the number of terms of an expanded polynomial", terms, limits::TERMS)
    }

    /// [`Self::check_size`] for a polynomial times powers of atoms.
    fn check_product(&self, operand: &Polynomial, powers: &[(usize, i64)]) -> Result<()> {
        let (mut degree, mut terms) = (operand.degree(), operand.term_count());
        for &(atom, exponent) in powers {
            let (atom, exponent) = (&self.atoms[atom], exponent.unsigned_abs() as usize);
            degree = degree.saturating_add(atom.degree.saturating_mul(exponent));
            if self.variables > 2 && degree <= self.max_degree {
                let count = index::count(atom.factor.polynomial.term_count(), exponent);
                terms = terms.saturating_mul(count);
            }
        }
        self.check_size(degree, if self.variables > 2 { terms } else { usize::MAX })
    }

    /// The powers beyond `common`. Long atoms come first, to be multiplied while the product is short.
    fn beyond(&self, powers: &[(usize, i64)], common: &[(usize, i64)]) -> Powers {
        let mut left = merged(powers, common, i64::saturating_sub);
        left.sort_by_key(|&(atom, _)| Reverse(self.atoms[atom].factor.polynomial.term_count()));
        left
    }

    /// What is left of a function once `common` is taken out.
    fn cofactor<'a>(
        &'a self,
        function: &'a Function,
        common: &[(usize, i64)],
    ) -> Result<Product<'a>> {
        let left = self.beyond(&function.powers, common);
        let one = || Cow::Owned(Polynomial::scalar(&Number::one()));
        let operand = function.rest.as_deref().map_or_else(one, Cow::Borrowed);
        if !left.is_empty() {
            self.check_product(&operand, &left)?;
        }
        let mut factors = SmallVec::new();
        for (atom, exponent) in left {
            factors.extend((0..exponent).map(|_| &self.atoms[atom].factor));
        }
        Ok(Product { scale: &function.scale, operand, factors })
    }

    /// The same scalar function with its rest split into atoms: variables, known atoms, and
    /// at most one new one.
    pub(crate) fn factored(&mut self, function: &Function) -> Function {
        let Some(rest) = function.rest.as_ref() else { return function.clone() };
        if function.is_zero() {
            return Number::zero().into();
        }
        let mut rest = rest.adapted(self.field, self.variables);
        let lowest = |v: usize| rest.monomials().map(|m| m[v]).min().unwrap_or(0);
        let lowest = (0..self.variables).map(lowest).collect_vec();
        let mut powers = function.powers.clone();
        let mut include = |atom: usize, exponent: i64| {
            powers = merged(&powers, &[(atom, exponent)], i64::saturating_add)
        };
        for (variable, &exponent) in lowest.iter().enumerate().filter(|(_, e)| **e > 0) {
            let variable = Polynomial::variable(self.variables, variable);
            let known = self.atoms.iter().position(|atom| atom.factor.polynomial == variable);
            let shadow = Shadow::new(&variable, self.field);
            include(known.unwrap_or_else(|| self.adopt(variable, shadow)), exponent.into());
        }
        if lowest.iter().any(|&exponent| exponent > 0) {
            let lower = |m: &[u32]| Some(m.iter().zip(&lowest).map(|(e, low)| e - low).collect());
            rest = Cow::Owned(rest.renamed(self.variables, lower));
        }
        let mut shadow = Shadow::new(&rest, self.field);
        for (position, atom) in self.atoms.iter().enumerate() {
            while atom.shadow.may_divide(&shadow)
                && let Some(quotient) = rest.divided(&atom.factor.polynomial)
            {
                include(position, 1);
                (shadow, rest) = (Shadow::new(&quotient, self.field), Cow::Owned(quotient));
            }
        }
        let unit = if rest.degree() == 0 {
            rest.scalar_at(0)
        } else {
            let (unit, rest) = rest.normalised();
            include(self.adopt(rest, shadow), 1);
            unit
        };
        Function { scale: function.scale.times(&unit), powers, rest: None }
    }

    fn adopt(&mut self, polynomial: Polynomial, shadow: Shadow) -> usize {
        let degree = polynomial.degree();
        let factor = Factor::new(polynomial, self.field, self.variables);
        self.atoms.push(Atom { factor, degree, shadow });
        self.atoms.len() - 1
    }

    /// A scalar function as a constant and polynomials with their exponents.
    pub(crate) fn factors<'a>(
        &'a self,
        function: &'a Function,
    ) -> (&'a Number, Vec<(&'a Polynomial, i64)>) {
        let atoms =
            function.powers.iter().map(|&(atom, e)| (&self.atoms[atom].factor.polynomial, e));
        (&function.scale, atoms.chain(function.rest.as_deref().map(|rest| (rest, 1))).collect())
    }

    /// An expression as the product of its value's factors, for functions of its own variables.
    pub(crate) fn refactored(&mut self, expression: &Expr) -> Result<Expr> {
        let function = self.evaluate(expression)?;
        let function = self.factored(&function);
        let (scale, factors) = self.factors(&function);
        let powers =
            factors.into_iter().map(|(factor, e)| Expr::of_polynomial(factor).pow(e as i32));
        Ok(powers.product::<Expr>() * scale)
    }
}

impl Arithmetic for Functions {
    type Value = Arc<Function>;
    type Error = crate::Error;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok(Arc::new(value.embed(self.field)?.into()))
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        let input = self.inputs.get(&variable).cloned();
        input.map(Arc::new).ok_or_else(|| invalid!("a constant is needed"))
    }

    fn sum(&mut self, terms: Vec<Self::Value>) -> Found<Self> {
        let sum = self.total(&terms)?;
        let is_small = sum.rest.as_ref().is_some_and(|rest| rest.term_count() <= ATOM_TERMS);
        Ok(Arc::new(if is_small { self.factored(&sum) } else { sum }))
    }

    fn product(&mut self, factors: Vec<Self::Value>) -> Found<Self> {
        let [a, b, others @ ..] = &factors[..] else {
            return Ok(factors.first().cloned().unwrap_or_else(|| Arc::new(Number::one().into())));
        };
        others.iter().try_fold(self.times(a, b)?, |a, b| self.times(&a, b)).map(Arc::new)
    }

    fn power(&mut self, base: Self::Value, exponent: i32) -> Found<Self> {
        self.raised(&base, exponent).map(Arc::new)
    }

    fn radical(&mut self, kind: Radical, operand: Self::Value) -> Found<Self> {
        self.of_radical(kind, &operand).map(Arc::new)
    }
}

impl Expr {
    /// Whether this is zero whatever its quotients are. A scheme's sums often cancel so, and then
    /// its coordinates need no expansion. `field` holds its constants.
    pub(crate) fn cancels_formally(&self, field: Field, max_degree: usize) -> bool {
        let (opaque, count) = self.with_opaque_quotients();
        let expanded = || {
            let functions = Functions::symbolic(field, count.min(limits::VARIABLES))?;
            functions.with_max_degree(max_degree).evaluate(&opaque)
        };
        Samples::new(field, 1, 2).of(&opaque).is_some_and(|values| *values == [0, 0])
            && expanded().is_ok_and(|value| value.is_zero())
    }

    /// Whether a formula in u and v is the zero function; with roots, whether it is found to be.
    pub(crate) fn is_identically_zero(&self) -> Result<bool> {
        let field = Self::common_field(Field::rationals(), [self])?;
        if self.has_radicals() {
            let count = Self::radicals([self]).len();
            let mut functions =
                Functions::of_variables_and_radicals(field, &[Variable::U, Variable::V], count)?;
            return functions.vanishes(self);
        }
        // A value that is not zero modulo a prime is not zero.
        if Samples::new(field, 1, 2).of(self).is_some_and(|values| *values != [0, 0]) {
            return Ok(false);
        }
        Ok(self.cancels_formally(field, limits::PROOF_DEGREE)
            || Functions::symbolic(field, 2)?.evaluate(self)?.is_zero())
    }

    /// Returns the exact value at the point (u, v); fails where the formula divides by zero.
    pub fn at(&self, point: &[Number; 2]) -> Result<Number> {
        Functions::at(Self::common_field(Field::rationals(), [self])?, point)?.number(self)
    }
}
