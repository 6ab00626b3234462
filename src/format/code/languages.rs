//! The functions of generated code in each language.

use itertools::Itertools;

use super::{Language, Module};
use crate::float::listing::{Listing, Spelling};
use crate::format::export::digest_of;

/// A listing's lines, by patterns in which NAME and VALUE stand for a statement's, and PLACE for an output's position from `first` on.
fn lines(listing: &Listing, first: usize, [statement, output]: [&str; 2]) -> String {
    let statements = listing
        .statements
        .iter()
        .map(|(name, value)| statement.replace("NAME", name).replace("VALUE", value));
    let outputs = listing
        .outputs
        .iter()
        .zip(first..)
        .map(|(value, k)| output.replace("PLACE", &k.to_string()).replace("VALUE", value));
    statements.chain(outputs).map(|line| format!("    {line}")).join("\n")
}

impl Module {
    /// The lines of the basis and of its derivatives, which follow the basis in one array.
    fn bodies(&self, patterns: [&str; 2]) -> (String, Option<String>) {
        (
            lines(&self.values, 0, patterns),
            self.derivatives.as_ref().map(|own| lines(own, self.count, patterns)),
        )
    }

    fn source(&self) -> &'static str {
        if self.derivatives.is_some() { "derivatives" } else { "basis" }
    }

    fn c(&self) -> String {
        let (Self { prefix: p, count, rows, .. }, source) = (self, self.source());
        let (upper, (basis, derivatives)) =
            (p.to_uppercase(), self.bodies(["double NAME = VALUE;", "out[PLACE] = VALUE;"]));
        let derivatives = derivatives.map_or_else(String::new, |body| {
            format!("\nstatic inline void {p}_derivatives(double u, double v, double *out) {{\n    {p}_basis(u, v, out);\n{body}\n}}\n")
        });
        // Two evaluators with one prefix clash, instead of hiding each other.
        let digest = digest_of(format!("{basis}{derivatives}").as_bytes());
        format!(
            "#ifndef {upper}_{digest}_H
#define {upper}_{digest}_H

#include <math.h>

#define {upper}_POINTS {count}
#define {upper}_ROWS {rows}

static inline void {p}_basis(double u, double v, double *out) {{
    (void)u, (void)v;
{basis}
}}
{derivatives}
static inline void {p}_evaluate(const double *points, double u, double v, double *out) {{
    double basis[{upper}_ROWS*{upper}_POINTS];
    {p}_{source}(u, v, basis);
    for (int row = 0; row < {upper}_ROWS; row++) {{
        double x = 0.0, y = 0.0, z = 0.0;
        for (int k = 0; k < {upper}_POINTS; k++) {{
            double factor = basis[row*{upper}_POINTS + k];
            x += factor*points[3*k], y += factor*points[3*k + 1], z += factor*points[3*k + 2];
        }}
        out[3*row] = x, out[3*row + 1] = y, out[3*row + 2] = z;
    }}
}}

#endif
"
        )
    }

    fn rust(&self) -> String {
        const HEAD: &str = "#[rustfmt::skip]\n#[allow(unused_parens, unused_variables, clippy::approx_constant, clippy::excessive_precision)]";
        let (Self { count, rows, .. }, (basis, derivatives)) =
            (self, self.bodies(["let NAME: f64 = VALUE;", "out[PLACE] = VALUE;"]));
        let sum = "[0, 1, 2].map(|c| basis.iter().zip(points).map(|(factor, point)| factor * point[c]).sum())";
        let rest = match derivatives {
            None => format!(
                "pub fn evaluate(points: &[[f64; 3]; POINTS], u: f64, v: f64) -> [f64; 3] {{\n    let basis = basis(u, v);\n    {sum}\n}}"
            ),
            Some(body) => format!(
                "{HEAD}
pub fn derivatives(u: f64, v: f64) -> [[f64; POINTS]; ROWS] {{
    let mut all = [basis(u, v); ROWS];
    let out = all.as_flattened_mut();
{body}
    all
}}

pub fn evaluate(points: &[[f64; 3]; POINTS], u: f64, v: f64) -> [[f64; 3]; ROWS] {{
    derivatives(u, v).map(|basis| {sum})
}}"
            ),
        };
        format!(
            "
pub const POINTS: usize = {count};
pub const ROWS: usize = {rows};

{HEAD}
pub fn basis(u: f64, v: f64) -> [f64; POINTS] {{
    let mut out = [0.0; POINTS];
{basis}
    out
}}

{rest}
"
        )
    }

    fn python(&self) -> String {
        const START: &str =
            "u, v = np.broadcast_arrays(np.asarray(u, dtype=float), np.asarray(v, dtype=float))";
        let (Self { count, rows, .. }, source) = (self, self.source());
        let (basis, derivatives) = self.bodies(["NAME = VALUE", "out[..., PLACE] = VALUE"]);
        let derivatives = derivatives.map_or_else(String::new, |body| {
            format!(
                "

def derivatives(u, v):
    {START}
    out = np.empty(u.shape + (ROWS*POINTS,))
    out[..., :POINTS] = basis(u, v)
{body}
    return out.reshape(u.shape + (ROWS, POINTS))
"
            )
        });
        format!(
            "
import numpy as np

POINTS = {count}
ROWS = {rows}


def basis(u, v):
    {START}
    out = np.empty(u.shape + (POINTS,))
{basis}
    return out
{derivatives}

def evaluate(points, u, v):
    return {source}(u, v) @ np.asarray(points, dtype=float)
"
        )
    }

    fn glsl(&self) -> String {
        let (Self { prefix: p, count, rows, .. }, source, size) =
            (self, self.source(), self.count * self.rows);
        let (upper, (basis, derivatives)) =
            (p.to_uppercase(), self.bodies(["float NAME = VALUE;", "values[PLACE] = VALUE;"]));
        let derivatives = derivatives.map_or_else(String::new, |body| {
            format!(
                "
void {p}_derivatives(float u, float v, out float values[{size}]) {{
    float basis[{count}];
    {p}_basis(u, v, basis);
    for (int k = 0; k < {count}; k++) values[k] = basis[k];
{body}
}}
"
            )
        });
        format!(
            "
const int {upper}_POINTS = {count};
const int {upper}_ROWS = {rows};

void {p}_basis(float u, float v, out float values[{count}]) {{
{basis}
}}
{derivatives}
void {p}_evaluate(vec3 points[{count}], float u, float v, out vec3 rows[{rows}]) {{
    float basis[{size}];
    {p}_{source}(u, v, basis);
    for (int row = 0; row < {rows}; row++) {{
        rows[row] = vec3(0.0);
        for (int k = 0; k < {count}; k++) rows[row] += basis[row*{count} + k]*points[k];
    }}
}}
"
        )
    }

    fn wgsl(&self) -> String {
        let (Self { prefix: p, count, rows, .. }, source, size) =
            (self, self.source(), self.count * self.rows);
        let (upper, (basis, derivatives)) =
            (p.to_uppercase(), self.bodies(["let NAME: f32 = VALUE;", "values[PLACE] = VALUE;"]));
        let derivatives = derivatives.map_or_else(String::new, |body| {
            format!(
                "
fn {p}_derivatives(u: f32, v: f32) -> array<f32, {size}> {{
    var values: array<f32, {size}>;
    var basis = {p}_basis(u, v);
    for (var k = 0; k < {count}; k++) {{ values[k] = basis[k]; }}
{body}
    return values;
}}
"
            )
        });
        format!(
            "
const {upper}_POINTS = {count};
const {upper}_ROWS = {rows};

fn {p}_basis(u: f32, v: f32) -> array<f32, {count}> {{
    var values: array<f32, {count}>;
{basis}
    return values;
}}
{derivatives}
fn {p}_evaluate(points: array<vec3f, {count}>, u: f32, v: f32) -> array<vec3f, {rows}> {{
    var net = points;
    var basis = {p}_{source}(u, v);
    var rows: array<vec3f, {rows}>;
    for (var row = 0; row < {rows}; row++) {{
        for (var k = 0; k < {count}; k++) {{ rows[row] += basis[row*{count} + k]*net[k]; }}
    }}
    return rows;
}}
"
        )
    }
}

impl Language {
    pub(super) fn spelling(self) -> Spelling {
        let functions = match self {
            Self::C => ["sqrt", "fabs", "fmax"],
            Self::Rust => ["f64::sqrt", "f64::abs", "f64::max"],
            Self::Python => ["np.sqrt", "np.abs", "np.maximum"],
            Self::Glsl | Self::Wgsl => ["sqrt", "abs", "max"],
        };
        Spelling { is_single: matches!(self, Self::Glsl | Self::Wgsl), functions }
    }

    pub(super) fn written(self, module: &Module) -> String {
        match self {
            Self::C => module.c(),
            Self::Rust => module.rust(),
            Self::Python => module.python(),
            Self::Glsl => module.glsl(),
            Self::Wgsl => module.wgsl(),
        }
    }
}
