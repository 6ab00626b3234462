//! A typed formula as mathematics.

use itertools::Itertools;

use super::{BuiltIn, Definition, Form, Kind, Meaning, Name, Relation, Term, parse_freely};
use crate::Result;

/// Returns a statement, a formula or a printed number as LaTeX for math mode.
///
/// ```
/// let latex = polypatch::prove::typeset("sum(i, lambda[i]*x[i])/2 >= u^2")?;
/// assert_eq!(latex, r"\frac{\sum_{i} \lambda_{i}\, x_{i}}{2} \ge {u}^{2}");
/// assert!(polypatch::prove::typeset("θ/2 with θ = 2cos(2π/7)")?.ends_with(r"2\cos(2\pi/7)"));
/// # Ok::<(), polypatch::Error>(())
/// ```
pub fn typeset(text: &str) -> Result<String> {
    let parsed = parse_freely(text)?;
    let generator = parsed.conductor.map(|n| format!(r", \quad \theta = 2\cos(2\pi/{n})"));
    Ok(written(&parsed.term) + &generator.unwrap_or_default())
}

fn name(name: &Name) -> String {
    const WORDS: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega";
    let (name, mut greek) =
        (name.spelling.as_str(), "αβγδεζηθικλμνξπρστφχψω".chars().zip(WORDS.split(' ')));
    match name {
        _ if let Some((_, word)) = greek.find(|(letter, _)| name.chars().eq([*letter])) => {
            format!(r"\{word}")
        }
        "lambda" | "theta" | "pi" | "alpha" | "beta" | "gamma" | "mu" | "cos" | "sin" | "tan"
        | "min" | "max" => {
            format!(r"\{name}")
        }
        _ if name.chars().count() == 1 && name != "_" => name.into(),
        _ => format!(r"\mathrm{{{}}}", name.replace('_', r"\_")),
    }
}

/// How tightly a term holds together: 0 for a sum, 1 for a sum over an index, 2 for a product, 3 for a
/// power, and 4 for what can be a base.
fn tightness(term: &Term) -> u8 {
    match &term.kind {
        Kind::Name(Name { meaning: Meaning::BuiltIn(function), .. }, _) => match function {
            BuiltIn::Derivative | BuiltIn::At => 2,
            BuiltIn::Integral | BuiltIn::Limit => 1,
            _ if function.binds_counter() => 1,
            _ => 4,
        },
        Kind::Number(number) if number.is_negative() => 0,
        Kind::Number(number) if !number.denominator().is_one() => 2,
        Kind::Product(_) => 2,
        Kind::Power(_) => 3,
        Kind::Number(_) | Kind::Name(..) | Kind::Tuple(_) => 4,
        _ => 0,
    }
}

fn within(term: &Term, least: u8) -> String {
    if tightness(term) < least { format!(r"\left({}\right)", written(term)) } else { written(term) }
}

fn listed(terms: &[Term]) -> String {
    terms.iter().map(written).join(", ")
}

fn product(factors: &[&Term]) -> String {
    if let [only] = factors {
        return written(only);
    }
    let factor = |(k, term): (usize, &&Term)| match within(term, 2) {
        text if k == 0 => text,
        text if text.trim_start_matches('{').starts_with(|c: char| c.is_ascii_digit())
            || text.starts_with(r"\frac") =>
        {
            format!(r" \cdot {text}")
        }
        text => format!(r"\, {text}"),
    };
    factors.iter().enumerate().map(factor).collect()
}

fn call(function: &Name, arguments: &[Term]) -> String {
    use BuiltIn::*;
    let plain = || format!(r"{}\left({}\right)", name(function), listed(arguments));
    let Meaning::BuiltIn(built_in) = function.meaning else { return plain() };
    match (built_in, arguments) {
        (Sum | Product, [i, body]) => {
            format!(r"\{function}_{{{}}} {}", written(i), within(body, 1))
        }
        (Over, [label, body]) => format!(r"\sum_{{{}}} {}", written(label), within(body, 1)),
        (Sum | Product, [i, first, last, body]) => {
            let [i, first, last] = [i, first, last].map(written);
            format!(r"\{function}_{{{i} = {first}}}^{{{last}}} {}", within(body, 1))
        }
        (All, [i, body]) => format!(r"\forall {}: {}", written(i), written(body)),
        (All, [i, first, last, body]) => {
            let [i, first, last] = [i, first, last].map(written);
            format!(r"\forall {i} = {first}, \ldots, {last}: {}", written(body))
        }
        (Integral, [body]) => format!(r"\int {}", within(body, 2)),
        (Integral, [body, x, low, high]) => {
            format!(
                r"\int_{{{}}}^{{{}}} {}\, d{}",
                written(low),
                written(high),
                within(body, 2),
                written(x)
            )
        }
        (Bernstein, [d, j, t]) => {
            format!(r"B_{{{}}}^{{{}}}\left({}\right)", written(j), written(d), written(t))
        }
        (Binomial, [a, b]) => format!(r"\binom{{{}}}{{{}}}", written(a), written(b)),
        (Root, [a]) => format!(r"\sqrt{{{}}}", written(a)),
        (Absolute, [a]) => format!(r"\left|{}\right|", written(a)),
        (Limit, [f, point @ ..]) => {
            format!(r"\lim_{{(u, v) \to ({})}} {}", listed(point), within(f, 2))
        }
        (Derivative, [f, x]) => format!(r"\partial_{{{}}}\left({}\right)", written(x), written(f)),
        (At, [f, point @ ..]) => format!(r"\left.{}\right|_{{({})}}", within(f, 2), listed(point)),
        _ => plain(),
    }
}

fn definition(Definition { name: own, parameters, body }: &Definition) -> String {
    let parameters = parameters.iter().map(name).join(", ");
    let head = match own.form {
        Form::Plain => String::new(),
        Form::Indexed => format!("_{{{parameters}}}"),
        Form::Call => format!("({parameters})"),
    };
    format!("{}{head} = {}", name(own), written(body))
}

fn written(term: &Term) -> String {
    match &term.kind {
        Kind::Number(number) if number.denominator().is_one() => number.to_string(),
        Kind::Number(number) => {
            format!(r"\frac{{{}}}{{{}}}", number.numerators()[0], number.denominator())
        }
        Kind::Name(own, arguments) => match own.form {
            Form::Plain => name(own),
            Form::Indexed => format!("{}_{{{}}}", name(own), listed(arguments)),
            Form::Call => call(own, arguments),
        },
        Kind::Sum(terms) => {
            let signed = |(k, (is_subtracted, term)): (usize, &(bool, Term))| {
                let sign = [["", "-"], [" + ", " - "]][k.min(1)][usize::from(*is_subtracted)];
                let is_bare = k == 0 && !is_subtracted;
                format!("{sign}{}", within(term, u8::from(!is_bare)))
            };
            terms.iter().enumerate().map(signed).collect()
        }
        Kind::Product(factors) => {
            let side = |wanted: bool| {
                factors.iter().filter(|own| own.0 == wanted).map(|own| &own.1).collect_vec()
            };
            match (side(false), side(true)) {
                (above, below) if below.is_empty() => product(&above),
                (above, below) => format!(r"\frac{{{}}}{{{}}}", product(&above), product(&below)),
            }
        }
        Kind::Power(pair) => format!("{{{}}}^{{{}}}", within(&pair[0], 4), written(&pair[1])),
        Kind::Tuple(terms) => format!(r"\left({}\right)", listed(terms)),
        Kind::Comparison(terms, relations) => {
            let sign = |relation: &Relation| match relation {
                Relation::Equal => "=",
                Relation::Unequal => r"\ne",
                Relation::AtLeast => r"\ge",
                Relation::AtMost => r"\le",
                Relation::Above => r"\gt",
                Relation::Below => r"\lt",
            };
            let signs = relations.iter().map(sign).map(String::from);
            terms.iter().map(written).interleave(signs).join(" ")
        }
        Kind::Logic(cases) => {
            cases.iter().map(|all| all.iter().map(written).join(r" \land ")).join(r" \lor ")
        }
        Kind::Assume(pair) => format!(r"{} \implies {}", written(&pair[0]), written(&pair[1])),
        Kind::Let(definitions, body) => {
            let definitions = definitions.iter().map(definition).join(r", \; ");
            format!(r"{} \quad \text{{with }} {definitions}", written(body))
        }
    }
}
