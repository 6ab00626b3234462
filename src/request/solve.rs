//! Equations in unknowns, in each of the cases that they are meant for.

use clap::Args;

use super::{Listener, ProveRequest};
use crate::claims::Case;
use crate::error::ensure;
use crate::prove::{Parameter, Polygons, Theorem};
use crate::solve::{Problem, Solutions};
use crate::{Result, parallel};

#[derive(Args, Default)]
pub struct SolveRequest {
    /// The unknowns, such as a,b,c or a=0..1. One that is written with indices is a family. Later ones stay free
    #[arg(long = "for", value_name = "NAMES", value_delimiter = ',')]
    pub unknowns: Vec<Parameter>,
    /// In place of equations, a claim of the scheme's report card: partition-of-unity, nonnegativity, linear-precision, symmetry, boundary, g1 or g2
    #[arg(long, value_name = "CLAIM")]
    pub claim: Option<String>,
    #[command(flatten)]
    pub cases: ProveRequest,
}

impl SolveRequest {
    /// Each case with its solutions.
    pub fn run(
        &self,
        equations: Option<&str>,
        listener: &dyn Listener,
    ) -> Result<Vec<(Theorem, Solutions)>> {
        let Self { unknowns, claim, cases } = self;
        ensure!(equations.is_some() != claim.is_some(), "give either equations or ‹claim›");
        ensure!(
            cases.scope.certificate.is_none(),
            "solutions have no certificate; put them into the statement, and prove that"
        );
        ensure!(
            !cases.everywhere,
            "‹everywhere› is for proofs; equations are meant wherever they are defined"
        );
        let theorems = cases.theorems(equations.unwrap_or_default(), listener)?;
        let is_placed =
            cases.scope.polygon.is_some() || cases.domain.is_some() || cases.rotate.is_some();
        let stage = listener.stage("solving", Some(theorems.len()));
        parallel::try_map(theorems, |mut theorem| {
            // As for a report card, the polygon has the smallest field, unless the answer is a net on it.
            if let Some(scheme) = theorem.scheme.clone().filter(|_| {
                !is_placed && claim.as_ref().is_some_and(|claim| claim != "linear-precision")
            }) {
                theorem.polygons = Polygons::One(Case::of_scheme(scheme, None)?.polygon().clone());
            }
            let problem = Problem { theorem, unknowns: unknowns.clone(), claim: claim.clone() };
            let solutions = problem.solve().inspect(|_| stage(1))?;
            Ok((problem.theorem, solutions))
        })
    }
}
