//! A matrix between two bases.

use clap::Args;

use super::{Domain, Listener, SchemeName, SchemeOptions};
use crate::Result;
use crate::basis::{Basis, Matrix, MatrixOptions, Rewriting};
use crate::error::{ensure, invalid};
use crate::prove::Parameter;

#[derive(Clone)]
pub enum BasisName {
    Typed(String),
    /// A scheme, and its degree.
    Scheme(SchemeName, usize),
}

impl From<String> for BasisName {
    fn from(text: String) -> Self {
        match Basis::scheme_in(&text) {
            Some((name, degree)) => Self::Scheme(name.to_owned().into(), degree),
            None => Self::Typed(text),
        }
    }
}

#[derive(Args)]
pub struct MatrixRequest {
    /// power(d), bernstein(d), legendre(d), chebyshev(d), lagrange(d), lagrange([NODES]), hermite(d),
    /// bspline(d, [KNOTS]), triangle(d), simplex(k, d), tensor(m, n), a scheme such as gb(4), or formulas [E, E, …]
    pub from: BasisName,
    /// The basis to write it in
    #[arg(required_unless_present = "gram")]
    pub to: Option<BasisName>,
    /// Compose FROM with a map first: a formula for each of its variables, such as "t/2" or "(u*v, 1 - u)"
    #[arg(long, allow_hyphen_values = true, value_name = "FORMULAS")]
    pub map: Option<String>,
    /// Give the least-squares fit, which exists even where TO does not span FROM
    #[arg(long)]
    pub fit: bool,
    /// In a fit, keep the derivatives below this order at the ends of a curve
    #[arg(long, value_name = "K")]
    pub keep: Option<usize>,
    /// Give the integrals of the products of FROM's derivatives of this order instead
    #[arg(long, value_name = "K")]
    pub gram: Option<usize>,
    /// A name that stays symbolic, perhaps with its interval (a=0..1)
    #[arg(long = "param", value_name = "NAME[=A..B]")]
    pub parameters: Vec<Parameter>,
    /// The number of sides of the polygon
    #[arg(long, value_name = "N")]
    pub sides: Option<usize>,
    #[command(flatten)]
    pub options: SchemeOptions,
    #[command(flatten)]
    pub domain: Domain,
    /// The digits of integrals that are not exact.
    #[arg(skip)]
    pub precision: Option<usize>,
}

impl MatrixRequest {
    pub fn bases(&self) -> impl Iterator<Item = &BasisName> {
        [&self.from].into_iter().chain(&self.to)
    }

    /// Of two schemes, one may lack the options. They share the polygon of the last.
    pub fn run(&self, listener: &dyn Listener) -> Result<Rewriting> {
        let (domain, sides, vertices) = self.domain.parted(self.sides)?;
        ensure!(self.fit || self.keep.is_none(), "‹keep› goes with ‹fit›");
        let (mut bases, mut polygon, mut refusals, mut schemes) = (Vec::new(), None, Vec::new(), 0);
        for basis in self.bases() {
            bases.push(match basis {
                BasisName::Typed(text) => Basis::typed(text),
                BasisName::Scheme(name, degree) => {
                    let with = |options: &SchemeOptions| {
                        let (fixed, open) = options.parted();
                        let (scheme, polygon) =
                            domain.scheme(&fixed.kind(name, listener)?, sides, *degree)?;
                        Basis::of_open_scheme(scheme, open).map(|basis| (basis, polygon))
                    };
                    let (basis, own) = with(&self.options).or_else(|refusal| {
                        refusals.push(refusal);
                        with(&SchemeOptions::default())
                    })?;
                    (polygon, schemes) = (Some(own), schemes + 1);
                    basis
                }
            });
        }
        if let Some(refusal) = refusals.pop().filter(|_| refusals.len() + 1 == schemes) {
            return Err(refusal);
        }
        ensure!(
            schemes > 0 || self.options == SchemeOptions::default(),
            "a scheme's options need a scheme for one of the bases"
        );
        if schemes == 0 && (sides.is_some() || domain.is_given()) {
            polygon = Some(domain.with_sides(sides)?);
        }
        let (parameters, map) = (self.parameters.clone(), self.map.clone());
        let options = MatrixOptions {
            polygon: polygon.filter(|_| vertices.is_none()),
            vertices,
            digits: self.precision,
            parameters,
            map,
            fit: self.fit.then(|| self.keep.unwrap_or(0)),
        };
        listener.working("computing the matrix", || match (&bases[..], self.gram) {
            ([from, to], None) => Matrix::between(from, to, &options),
            ([basis], Some(order)) => Matrix::gram(basis, order, &options).map(Rewriting::Matrix),
            _ => Err(invalid!("give two bases, or one and ‹gram›")),
        })
    }
}
