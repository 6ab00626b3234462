//! Claims as statements in the language, which can be decided for all polygons and certified.

use super::claim::Scope;
use super::shared::always;
use super::{Case, Claim};
use crate::Result;
use crate::error::invalid;
use crate::prove::{Theorem, Verdict};

pub(super) const CLAIMS: &[Claim] = &[Claim {
    name: "three-point-linear-precision",
    statement: "Whatever numbers r_i are, these weights have linear precision. With r_i a power of the distance from vertex i, they are Wachspress' (0), mean value (1) and discrete harmonic (2) coordinates.",
    formula: r"\sum_i \frac{r_{i+1} A_{i-1} - r_i B_i + r_{i-1} A_i}{A_{i-1} A_i}\, (p_i - p) = 0",
    paper: "Floater, Hormann and Kós, A general construction of barycentric coordinates over convex polygons",
    place: "its family of weights",
    control: "each weight goes with the next vertex",
    scope: Scope::convex(3, 6),
    record: always,
    check: |case| decide("three-point-linear-precision", case),
}];

/// Claims whose own checks work with the vertices for variables.
const ON_ANY_POLYGON: [&str; 10] = [
    "spatch-partition-of-unity",
    "spatch-boundary",
    "depth-elevation",
    "gb-boundary",
    "gb-cross-derivative",
    "partition-of-unity",
    "nonnegativity",
    "boundary",
    "g1",
    "g2",
];

/// Eqs. 8 to 11 of Várady, Salvi and Karikó, for the degree `d`.
const DEFICIENCY: &str = "let layers = floor((d + 1)/2); let ends = if(d < 3, 1, 2);
let run(i, a, b) = sum(j, a, b, B(d, j, s[i]));
let share(i, other) = h[other]/(h[other] + h[i]);
let outer(i) = sum(k, 0, min(1, layers - 1), B(d, k, h[i]))
  * (share(i, i-1)*run(i, 0, ends - 1) + run(i, ends, d - ends) + share(i, i+1)*run(i, d - ends + 1, d));
let inner(i) = sum(k, 2, layers - 1, B(d, k, h[i])*((run(i, k, k) + run(i, d - k, d - k))/2 + run(i, k + 1, d - k - 1)));
1 - sum(i, outer(i) + inner(i))";

const AREA: &str = "let area(i, j) = (x[i] - u)*(y[j] - v) - (x[j] - u)*(y[i] - v);";

/// A claim's statement with its parameters, by which one identity stands for several.
fn text(name: &str, case: &Case) -> Option<(String, &'static str)> {
    let (d, next) = (case.d(), case.pick("i", "i+1"));
    let mean = |weight: &str| format!("sum(i, {weight}[i]*(a*x[{next}] + b*y[{next}]))");
    Some(match name {
        "pseudoaffinity" => (format!("{} == a*u + b*v", mean("l")), "a b"),
        "wachspress-pseudoaffinity" => (format!("{} == a*u + b*v", mean("lambda")), "a b"),
        "three-point-linear-precision" => {
            let weight = "(r[i+1]*area(i-1, i) - r[i]*area(i-1, i+1) + r[i-1]*area(i, i+1))/(area(i-1, i)*area(i, i+1))";
            let sum = format!("sum(i, w(i)*(a*(x[{next}] - u) + b*(y[{next}] - v)))");
            (format!("{AREA} let w(i) = {weight}; {sum} == 0"), "a b r[]")
        }
        // The next three are sums over the net, closed by the multinomial theorem.
        "spatch-partition-of-unity" => {
            (format!("sum(i, l[i])^{d} - {}*l[0]^{d} == 1", case.pick(0, 1)), "")
        }
        "polynomial-span" => {
            (format!("({} + sum(i, l[i]))^{d} == (a*u + b*v + 1)^{d}", mean("l")), "a b")
        }
        "identity-net" => {
            let power = d.saturating_sub(1);
            (format!("{}*sum(i, l[i])^{power} == a*u + b*v", mean("l")), "a b")
        }
        "side-functions" => {
            let values = "let value(k) = at(L[0], x[k], y[k]); value(-2) + a*value(-1) + b*value(0) + c*value(1)";
            (format!("{values} == {} + c", case.pick(1, 2)), "a b c")
        }
        "side-parameters" => {
            let along = "let on(f) = at(f, (1 - t)*x[-1] + t*x[0], (1 - t)*y[-1] + t*y[0]);";
            let s = "let ratio(i) = on(L[i-1]/(L[i-1] + L[i+1]));";
            (
                format!(
                    "{along} {s} ratio(0) + a*ratio(-1) + b*ratio(1) == {} + a",
                    case.pick("t", "1 - t")
                ),
                "t a b",
            )
        }
        "wachspress-products" => {
            let weights = format!("let w(i) = 1/(L[i]*L[i+1])^{};", case.pick(1, 2));
            (format!("{weights} w(0)/sum(i, w(i)) == lambda[0]"), "")
        }
        "gb-side-parameter" => {
            let lengths = "let length(i) = (x[i] - x[i-1])^2 + (y[i] - y[i-1])^2; let distance(i) = area(i-1, i)^2/length(i);";
            let sines = "let sine(i) = at(distance(i), x[i+1], y[i+1])/length(i+1);";
            let ratio = format!("(s[0]/(1 - s[0]))^{}", case.pick(2, -2));
            (
                format!(
                    "{AREA} {lengths} {sines} sine(0)*distance(-1)/(sine(-1)*distance(1)) == {ratio}"
                ),
                "",
            )
        }
        "h-at-most-one" => (format!("L[0] <= {}", case.pick("1", "9/10")), ""),
        "gb-deficiency" => {
            (format!("let d = {d}; {DEFICIENCY} >= {}", case.pick("0", "1/1000")), "")
        }
        _ => return None,
    })
}

/// Whether a claim has a statement. For a claim about one side or vertex, that is about number 0.
pub(super) fn has_text(name: &str, case: &Case) -> bool {
    text(name, case).is_some()
}

pub(super) fn checks_any_polygon(name: &str) -> bool {
    ON_ANY_POLYGON.contains(&name)
}

pub(super) fn theorem(name: &str, case: &Case) -> Result<Theorem> {
    let (text, parameters) =
        text(name, case).ok_or_else(|| invalid!("`{name}` is not one statement"))?;
    let mut theorem = case.theorem(text);
    theorem.parameters = parameters.split_whitespace().map(str::parse).collect::<Result<_>>()?;
    theorem.is_symmetric = name == "gb-deficiency";
    Ok(theorem)
}

/// Claims are about rational functions as such, so the verdict says nothing of poles.
pub(super) fn decide(name: &str, case: &Case) -> Result<Verdict> {
    theorem(name, case)?.prove()
}

/// Whether the statement is about one side or vertex, which stands for all only where the
/// polygons can be turned.
pub(super) fn is_local(name: &str) -> bool {
    [
        "side-functions",
        "side-parameters",
        "wachspress-products",
        "gb-side-parameter",
        "h-at-most-one",
    ]
    .contains(&name)
}
