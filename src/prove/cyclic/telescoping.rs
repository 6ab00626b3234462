//! Summands up to telescoping terms.

use std::rc::Rc;

use itertools::Itertools;

use super::ring::Ring;
use super::vertices::{moved, part_of, vertex, window, with_vertices};
use crate::domain::{Parameter, area_of};
use crate::expr::{Expr, Samples, Variable, VertexPart};
use crate::number::modular::{Lifted, Residues};
use crate::number::scattered;
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::{Result, limits};

/// Summands that are not known in terms of the others.
const UNKNOWNS: usize = 48;
/// Their product bounds the coefficients that a relation between summands is found with.
const PRIMES: usize = 4;

const SIDE_AREA: &str = "let A(i) = (x[i-1] - u)*(y[i] - v) - (x[i] - u)*(y[i-1] - v);";
const CORNER_AREA: &str =
    "let C(i) = (x[i] - x[i-1])*(y[i+1] - y[i-1]) - (x[i+1] - x[i-1])*(y[i] - y[i-1]);";

/// A summand that is G(i + 1) - G(i), and that G, in the language of statements.
#[derive(Clone)]
pub(in crate::prove) struct Telescoping {
    /// What the texts call i, which is that unless a parameter has the name.
    pub counter: String,
    pub summand: String,
    pub term: String,
    /// Whether the checker can use the term: its constants are rational, and its names are the
    /// language's or those of [`Self::definitions`].
    pub is_readable: bool,
}

impl Telescoping {
    /// The definitions of the areas that some texts name.
    pub(in crate::prove) fn definitions(texts: &str) -> impl Iterator<Item = &'static str> {
        let used = [("A(", SIDE_AREA), ("C(", CORNER_AREA)].into_iter();
        used.filter(move |(name, _)| texts.contains(name)).map(|(_, definition)| definition)
    }
}

/// Summands at level 1 of which no combination is known to telescope, with their sums.
pub(super) struct Basis<'a> {
    parameters: &'a [Parameter],
    summands: Vec<(Expr, Expr)>,
    /// The summands' sums at some points modulo some primes.
    samples: Vec<Vec<Rc<[u64]>>>,
    /// The number of sides and the field that those were found with.
    sampled_on: (isize, Field),
    unknowns: usize,
    pub terms: Vec<Telescoping>,
}

impl<'a> Basis<'a> {
    pub(super) fn new(parameters: &'a [Parameter]) -> Self {
        let summands = vec![(1.into(), Expr::variable(Variable::Sides))];
        let (samples, sampled_on) = (Vec::new(), (0, Field::rationals()));
        Self { parameters, summands, samples, sampled_on, unknowns: 0, terms: Vec::new() }
    }

    pub(super) fn unknown(&mut self) -> Expr {
        self.unknowns += 1;
        Expr::variable(Variable::UnknownTotal(self.unknowns))
    }

    /// The sum of a summand round the polygon, in terms of the unknowns.
    pub(super) fn sum(&mut self, summand: Expr) -> Result<Expr> {
        if let Some(multiples) = self.guess(&summand)? {
            let pairs = || self.summands.iter().zip(&multiples).filter(|(_, c)| !c.is_zero());
            let rest = &summand - pairs().map(|((known, _), c)| known * c).sum::<Expr>();
            let sum = pairs().map(|((_, sum), c)| sum * c).sum();
            if self.telescopes(&rest)? {
                return Ok(sum);
            }
        }
        limits::check("the number of unknown sums", self.summands.len(), UNKNOWNS)?;
        let unknown = self.unknown();
        self.summands.push((summand, unknown.clone()));
        Ok(unknown)
    }

    /// The multiples of the known summands that have the same sums as this one on some large
    /// polygons. They are only a guess.
    fn guess(&mut self, summand: &Expr) -> Result<Option<Vec<Number>>> {
        let [low, high] = window(summand, 1).unwrap_or_default();
        let (known_sides, known_field) = self.sampled_on;
        let sides = known_sides.max(2 * (high.max(1) - low.min(-1)) + 3);
        let field = Expr::common_field(known_field, [summand])?;
        if (sides, field) != self.sampled_on {
            (self.samples, self.sampled_on) = (Vec::new(), (sides, field));
        }
        let rings = Residues::all(field).take(PRIMES).map(|rings| rings[0]).collect_vec();
        let sampled = |summand: &Expr| {
            let at = |i: isize| {
                with_vertices(summand, 1, |k, part| part_of(1, (i + k).rem_euclid(sides), part))
            };
            let sum: Expr = (0..sides).map(at).sum();
            let modulo =
                |ring: &Residues| Samples::new(field, 1, UNKNOWNS + 4).modulo(*ring).of(&sum);
            rings.iter().map(modulo).collect::<Option<Vec<_>>>()
        };
        let known = &mut self.samples;
        let missing = self.summands[known.len()..].iter().map(|(own, _)| sampled(own));
        let Some((missing, own)) = missing.collect::<Option<Vec<_>>>().zip(sampled(summand)) else {
            return Ok(None);
        };
        known.extend(missing);
        let mut lifted = Lifted::new(known.len());
        for (k, ring) in rings.iter().enumerate() {
            let rows = known.iter().map(|samples| &*samples[k]).collect_vec();
            let Some(multiples) = ring.combination(&rows, &own[k]) else { return Ok(None) };
            lifted.push_residues(ring, &multiples);
        }
        let over = |(numerators, below): (Vec<_>, crate::Integer)| {
            numerators.into_iter().map(|above| Number::ratio(above, below.clone())).collect()
        };
        Ok(lifted.fractions().map(over))
    }

    /// Whether T(i) = G(i + 1) - G(i) for some G. If T(a, b, c) is G(b, c) - G(a, b), then
    /// T(p, q, a) + T(q, a, b) is G(a, b) up to a constant, whatever vertices p and q are.
    fn telescopes(&mut self, summand: &Expr) -> Result<bool> {
        let mut ring = Ring::of([summand])?;
        let (scale, _) = ring.factors(summand)?;
        if scale.is_zero() {
            return Ok(true);
        }
        let summand = ring.functions.refactored(summand)?;
        let summand = ring.renamed(&summand);
        let Some([low, high]) = window(&summand, 1) else { return Ring::is_zero(&summand) };
        let earlier = |steps: isize| {
            with_vertices(&summand, 1, |offset, part| match offset - steps {
                offset if offset >= low => part_of(1, offset, part),
                offset => {
                    let kind = match part {
                        VertexPart::Coordinate(c) => c,
                        VertexPart::Parameter(k) => 2 + k,
                        VertexPart::Radical(k) => 500 + k,
                    };
                    (1 + scattered((1000 * (low - offset)) as u64 + kind as u64)(9973)).into()
                }
            })
        };
        let term = without_constant(&(1..=high - low).map(earlier).sum())?;
        if !Ring::is_zero(&(moved(&term, 1, 1, 1) - &term - &summand))? {
            return Ok(false);
        }
        let is_named = |own| {
            matches!(own, Variable::Vertex { .. } | Variable::Point(_) | Variable::Parameter(_))
        };
        let counter = self.counted(0);
        let is_readable = counter == "i"
            && Expr::variables([&summand]).into_iter().all(is_named)
            && Expr::common_field(Field::rationals(), [&summand, &term])? == Field::rationals();
        let sign = if self.written(&summand)?.starts_with('-') { -1 } else { 1 };
        let (summand, term) = (self.written(&(summand * sign))?, self.written(&(term * sign))?);
        self.terms.push(Telescoping { counter, summand, term, is_readable });
        Ok(true)
    }

    /// "i", "i+1" or "i-2".
    fn counted(&self, offset: isize) -> String {
        let mut counter = String::from("i");
        while self.parameters.iter().any(|own| !own.is_per_vertex && own.name == counter) {
            counter.push('i');
        }
        if offset == 0 { counter } else { format!("{counter}{offset:+}") }
    }

    fn name(&self, variable: Variable) -> String {
        let named = |is_per_vertex: bool, k: usize| {
            let mut kind = self.parameters.iter().filter(|own| own.is_per_vertex == is_per_vertex);
            kind.nth(k).map_or("", |own| &own.name)
        };
        match variable {
            Variable::Point(c) => ["u", "v"][c].into(),
            Variable::Parameter(k) => named(false, k).into(),
            Variable::Sides => "n".into(),
            Variable::Vertex { level, offset, part } => {
                let name = match part {
                    VertexPart::Coordinate(c) => ["x", "y"][c],
                    VertexPart::Parameter(k) => named(true, k),
                    VertexPart::Radical(k) => &format!("R{}", k + 1),
                };
                let index = if level == 0 { offset.to_string() } else { self.counted(offset) };
                format!("{name}[{index}]")
            }
            Variable::Axis { axis, coordinate } => {
                format!("{}_{}", ["α", "β"][axis], ["x", "y"][coordinate])
            }
            Variable::Counter(k)
            | Variable::Total(k)
            | Variable::UnknownTotal(k)
            | Variable::Unknown(k)
            | Variable::Integral(k)
            | Variable::Dummy(k) => {
                format!("S{k}")
            }
            Variable::RootOfUnity => "exp(π√-1/n)".into(),
            Variable::Imaginary => "√-1".into(),
            Variable::AlongSide => "t".into(),
            Variable::Turn => "ω^i".into(),
            Variable::Pi => "π".into(),
        }
    }

    /// A formula whose vertices are measured from (u, v), in factors, and with areas by name.
    pub(super) fn written(&self, formula: &Expr) -> Result<String> {
        let ([low, high], origin) = (window(formula, 1).unwrap_or_default(), [0.into(), 0.into()]);
        let name = |letter: char, i: isize| format!("{letter}({})", self.counted(i));
        let at = |i: isize| vertex(1, i);
        let side = |i: isize| (name('A', i), area_of(&origin, &at(i - 1), &at(i)));
        let corner = |i: isize| (name('C', i), area_of(&at(i - 1), &at(i), &at(i + 1)));
        let areas = (low + 1..=high).map(side).chain((low + 1..high).map(corner)).collect_vec();
        let point = Expr::u() + Expr::v();
        let mut ring = Ring::of(areas.iter().map(|(_, area)| area).chain([formula, &point]))?;
        let atoms: Vec<_> = areas.iter().map(|(_, area)| ring.factors(area)).try_collect()?;
        let (mut scale, factors) = ring.factors(formula)?;
        let count = ring.variables.len();
        let coordinate = |variable: Variable| match variable {
            Variable::Vertex { part: VertexPart::Coordinate(c), .. } => Some(c),
            _ => None,
        };
        let in_place = |(k, &variable): (usize, &Variable)| {
            let point = coordinate(variable).map(|c| (c, Number::from(-1)));
            Polynomial::linear(count, [(k, Number::one())].into_iter().chain(point))
        };
        let in_place = ring.variables.iter().enumerate().map(in_place).collect_vec();
        let plain = ring.variables.iter().map(|&variable| self.name(variable)).collect_vec();
        let measured = |(&variable, name): (&Variable, &String)| {
            coordinate(variable).map_or(name.clone(), |c| format!("({name} - {})", ["u", "v"][c]))
        };
        let measured = ring.variables.iter().zip(&plain).map(measured).collect_vec();
        let mut parts = [Vec::new(), Vec::new()];
        for (factor, exponent) in factors {
            let text = match atoms.iter().position(|(_, own)| own[0].0 == factor) {
                Some(k) => {
                    scale = scale.times(&atoms[k].0.pow(-exponent)?);
                    areas[k].0.clone()
                }
                None => {
                    // A minus sign reads better inside a sum than before it.
                    let flips = scale.is_negative() && exponent == 1 && factor.term_count() > 1;
                    let factor = if flips { -&factor } else { factor };
                    scale = if flips { -scale } else { scale };
                    let moved = factor.composed(&in_place);
                    let is_shorter = moved.term_count() <= factor.term_count();
                    let (shown, names) =
                        if is_shorter { (&moved, &plain) } else { (&factor, &measured) };
                    bracketed(shown.to_string_with(names), factor.term_count())
                }
            };
            let power =
                if exponent.abs() == 1 { text } else { format!("{text}^{}", exponent.abs()) };
            parts[usize::from(exponent < 0)].push(power);
        }
        let [above, below] = parts;
        let above = match &*scale.to_string() {
            "1" if !above.is_empty() => above.join("*"),
            "-1" if !above.is_empty() => format!("-{}", above.join("*")),
            _ => [format!("({scale})")].into_iter().chain(above).join("*"),
        };
        Ok(match &below[..] {
            [] => above,
            [only] => format!("{above}/{only}"),
            _ => format!("{above}/({})", below.join("*")),
        })
    }
}

/// The text of a factor with so many terms, in brackets if it is a sum, and with "b - a" for "-a + b".
fn bracketed(text: String, terms: usize) -> String {
    match text.strip_prefix('-').and_then(|rest| rest.split_once(" + ")) {
        Some((first, second)) if terms == 2 => format!("({second} - {first})"),
        _ if terms > 1 => format!("({text})"),
        _ => text,
    }
}

/// A formula in lowest terms, less the constant that leaves its numerator the fewest terms.
fn without_constant(formula: &Expr) -> Result<Expr> {
    let mut ring = Ring::of([formula])?;
    let (scale, factors) = ring.factors(formula)?;
    let part = |sign: i32| factors.iter().filter(move |(_, exponent)| exponent.signum() == sign);
    let expanded = |sign: i32, first: &Number| {
        let first = Polynomial::scalar(first).widened(ring.variables.len());
        part(sign)
            .fold(first, |product, (own, e)| product.times_power(own, e.unsigned_abs() as usize))
    };
    let (above, below) = (expanded(1, &scale), expanded(-1, &Number::one()));
    let ratios =
        below.terms().take(12).filter_map(|(m, c)| above.coefficient(m)[0].over(&c[0]).ok());
    let least =
        ratios.map(|ratio| above.minus(&below.scaled(&ratio))).min_by_key(Polynomial::term_count);
    let divisor: Expr = part(-1).map(|(own, exponent)| ring.formula(own).pow(*exponent)).product();
    Ok(divisor * ring.formula(&least.unwrap_or(above)))
}
