//! Floater's mean value coordinates, and the three-point coordinates of Floater, Hormann and Kós.

use super::Claim;
use super::claim::{Reach, Text};
use super::scope::Scope;
use super::shared::AREA;

pub(super) const CLAIMS: &[Claim] = &[
    Claim {
        name: "three-point-linear-precision",
        statement: "Whatever numbers r_i are, these weights have linear precision. With r_i a power of the distance from vertex i, they are Wachspress' (0), mean value (1) and discrete harmonic (2) coordinates.",
        formula: r"\sum_i \frac{r_{i+1} A_{i-1} - r_i B_i + r_{i-1} A_i}{A_{i-1} A_i}\, (p_i - p) = 0",
        place: "its family of weights",
        control: "each weight goes with the next vertex",
        scope: Scope::convex(3, 6),
        text: Text::new(Reach::Whole, "a b r[]", |case| {
            let next = case.pick("i", "i+1");
            let weight = "(r[i+1]*area(i-1, i) - r[i]*area(i-1, i+1) + r[i-1]*area(i, i+1))/(area(i-1, i)*area(i, i+1))";
            let sum = format!("sum(i, w(i)*(a*(x[{next}] - u) + b*(y[{next}] - v)))");
            format!("{AREA} let w(i) = {weight}; {sum} == 0")
        }),
        ..Claim::of(
            "Floater, Hormann and Kós, A general construction of barycentric coordinates over convex polygons",
        )
    },
    Claim {
        name: "mean-value-linear-precision",
        statement: "The weights of the scheme `mean-value` have linear precision.",
        formula: r"\sum_i \frac{\tan(\alpha_i/2) + \tan(\alpha_{i+1}/2)}{\lVert p_i - p \rVert}\, (p_i - p) = 0",
        place: "its weights",
        control: "each weight goes with the next vertex",
        scope: Scope::convex(3, 6),
        text: Text::new(Reach::Whole, "a b", |case| {
            let next = case.pick("i", "i+1");
            let lines = include_str!("../../examples/mean-value.scheme").lines();
            let weights: String = lines
                .filter(|line| line.starts_with("let "))
                .take(4)
                .map(|line| format!("{line}; "))
                .collect();
            format!("{weights}sum(i, w(i)*(a*(x[{next}] - u) + b*(y[{next}] - v))) == 0")
        }),
        ..Claim::of("Floater, Mean value coordinates")
    },
];
