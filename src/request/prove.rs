//! A statement of the user's own, in each of the cases that it is meant for.

use clap::Args;
use itertools::Itertools;

use super::{
    Decision, Domain, DomainKind, Effort, Listener, Of, Rotation, SchemeName, SchemeOptions, Scope,
    SidesOf,
};
use crate::basis::DIGITS;
use crate::claims::Span;
use crate::error::{ensure, invalid};
use crate::prove::{Fraction, Polygons, Theorem};
use crate::{Number, Patch, Polygon, Result, Scheme, parallel};

#[derive(Args, Default)]
pub struct ProveRequest {
    /// Let the statement name this scheme's blending functions, as blend[LABEL]: a name or a .scheme file
    #[arg(long, value_name = "SCHEME")]
    pub scheme: Option<SchemeName>,
    /// The values of d, which is the scheme's degree, such as 3 or 3..5
    #[arg(long, value_name = "D|A..B", visible_aliases = ["depth", "order"])]
    pub degree: Option<Span>,
    #[command(flatten)]
    pub of: Of,
    #[command(flatten)]
    pub scope: Scope,
    /// The regular domain [default: inscribed]
    #[arg(long, value_name = "KIND", conflicts_with = "polygon")]
    pub domain: Option<DomainKind>,
    /// Turn the domain by an exact angle in degrees
    #[arg(long, allow_hyphen_values = true, value_name = "DEGREES")]
    pub rotate: Option<Rotation>,
    /// Only at the points of side I, which runs from vertex I-1 to vertex I
    #[arg(long, value_name = "I", allow_negative_numbers = true)]
    pub on_side: Option<isize>,
    /// Leave out the polygon's boundary, or the side's ends
    #[arg(long)]
    pub interior: bool,
    /// Let a point where a side is undefined refute the statement
    #[arg(long)]
    pub everywhere: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub options: SchemeOptions,
    #[arg(skip)]
    pub sides_of: SidesOf,
}

/// The value of a bare formula.
pub enum Evaluation {
    Exact(Fraction),
    /// Two ends, and the digits that they were to agree to.
    Enclosed([Number; 2], usize),
}

impl std::fmt::Display for Evaluation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Exact(fraction) => fraction.fmt(f),
            Self::Enclosed(ends, digits) => {
                // The ends have few digits, so this writes them in full.
                let [low, high] = ends.each_ref().map(|end| {
                    end.approximately((digits + 4).max(end.floor().to_string().len() + digits + 3))
                });
                write!(f, "between {low} and {high}")
            }
        }
    }
}

/// Each count of a span, or once none.
fn each(span: Option<Span>) -> Vec<Option<usize>> {
    span.map_or(vec![None], |span| span.iter().map(Some).collect())
}

impl ProveRequest {
    /// The statement in each case: for each number of sides, at each degree.
    pub fn theorems(&self, statement: &str, listener: &dyn Listener) -> Result<Vec<Theorem>> {
        let scope = &self.scope;
        scope.check()?;
        let (polygon, rotate) = (scope.polygon(), self.rotate.clone());
        let domain = Domain {
            kind: self.domain,
            polygon,
            rotate,
            sides_of: self.sides_of,
            ..Domain::default()
        };
        if self.of.is_given()? {
            return self.of_patches(statement, domain, listener);
        }
        let (domain, own_sides, vertices) = domain.parted(None)?;
        let (options, open) = self.options.parted();
        ensure!(self.scheme.is_some() || open.0.is_empty(), "a scheme's options need ‹scheme›");
        let kind = options.kind_if_named(self.scheme.as_ref(), listener)?;
        let is_moved = self.rotate.is_some() || self.domain == Some(DomainKind::Enlarged);
        ensure!(
            !is_moved || !scope.any_sides() && !scope.any_polygon(),
            "`any` goes with neither ‹rotate› nor ‹domain enlarged›"
        );
        ensure!(
            !scope.any_polygon() || self.domain.is_none(),
            "give ‹domain› or ‹polygon›, not both"
        );
        ensure!(
            !scope.any_sides() || kind.is_none(),
            "a scheme's net changes with the number of sides, so give that"
        );
        ensure!(
            !scope.any_polygon() || scope.sides.is_some(),
            "‹polygon any› needs ‹sides›: a number, a range or `any`"
        );
        let like = |polygon: Polygon| match scope.any_polygon() {
            true => Polygons::Convex(polygon.sides()),
            false => Polygons::One(polygon),
        };
        let has_polygon = scope.sides.is_some()
            || scope.polygon.is_some()
            || domain.is_given()
            || self.on_side.is_some();
        let case = |(sides, degree): (Option<usize>, Option<usize>)| {
            let sides = sides.or(own_sides);
            let (scheme, polygons) = match &kind {
                Some(kind) => {
                    let (scheme, polygon) = domain.scheme(
                        kind,
                        sides,
                        degree.ok_or_else(|| invalid!("give ‹degree›"))?,
                    )?;
                    (
                        Some(if open.0.is_empty() { scheme } else { open.stand_in(&scheme)? }),
                        like(polygon),
                    )
                }
                None if scope.any_sides() && scope.any_polygon() => (None, Polygons::EveryConvex),
                None if scope.any_sides() && self.domain == Some(DomainKind::Affine) => {
                    (None, Polygons::EveryAffine)
                }
                None if scope.any_sides() => (None, Polygons::EveryInscribed),
                None if has_polygon => (None, like(domain.with_sides(sides)?)),
                None => (None, Polygons::None),
            };
            let (open, vertices) = (open.clone(), vertices.clone());
            Ok(self.theorem(
                Theorem { open, vertices, ..Theorem::new(statement, polygons) },
                scheme,
                degree,
            ))
        };
        let cases = each(scope.sides()).into_iter().cartesian_product(each(self.degree));
        let theorems = cases.map(case).collect::<Result<Vec<_>>>()?;
        listener.notes(theorems.iter().take(1).flat_map(Theorem::warnings));
        Ok(theorems)
    }

    /// The statement about each patch of a document.
    fn of_patches(
        &self,
        statement: &str,
        domain: Domain,
        listener: &dyn Listener,
    ) -> Result<Vec<Theorem>> {
        ensure!(
            self.scheme.is_none() && self.degree.is_none(),
            "the patch of ‹of› has its own scheme and degree; ‹as› reads it as another"
        );
        let patches = self.of.patches(&self.scope, &self.options, domain, listener)?;
        let is_one_of_many = patches.len() > 1;
        let theorem = |(position, patch): (usize, Patch)| {
            let bare = Theorem {
                position: is_one_of_many.then_some(position),
                ..Theorem::about(statement, patch)
            };
            self.theorem(bare, None, None)
        };
        let theorems = patches.into_iter().enumerate().map(theorem).collect_vec();
        listener.notes(theorems.iter().take(1).flat_map(Theorem::warnings));
        Ok(theorems)
    }

    fn theorem(&self, bare: Theorem, scheme: Option<Scheme>, degree: Option<usize>) -> Theorem {
        let Self {
            on_side: side,
            interior,
            everywhere,
            effort: Effort { max_degree, max_pieces },
            ..
        } = *self;
        let parameters = self.scope.parameters.clone();
        Theorem {
            scheme,
            degree,
            parameters,
            side,
            interior,
            everywhere,
            max_degree,
            max_pieces,
            ..bare
        }
    }

    /// All that a theorem is meant for, in words that can follow "for".
    pub fn scope_of(&self, theorem: &Theorem) -> String {
        let kind =
            self.domain.map_or("inscribed".into(), |kind| format!("{kind:?}").to_lowercase());
        let polygon = match (&theorem.polygons, &theorem.vertices) {
            (_, Some(vertices)) => format!("the polygon {vertices}"),
            (Polygons::None, _) => "the unit square".into(),
            (Polygons::One(polygon), _)
                if self.scope.polygon.is_some()
                    || theorem.patch.is_some()
                    || !polygon.is_regular()
                    || self.rotate.is_some() =>
            {
                format!("the polygon {polygon}")
            }
            (Polygons::One(polygon), _) => format!("the {kind} {}-gon", polygon.sides()),
            (Polygons::Convex(sides), _) => format!("each convex {sides}-gon"),
            (Polygons::EveryConvex, _) => "each convex polygon".into(),
            (Polygons::EveryInscribed | Polygons::EveryAffine, _) => {
                format!("the {kind} n-gon, with any n")
            }
        };
        let part = theorem.side.map_or(polygon.clone(), |side| format!("side {side} of {polygon}"));
        let region = if theorem.interior { format!("the interior of {part}") } else { part };
        let net = match (&theorem.scheme, theorem.degree) {
            (Some(scheme), _) => Some(format!("the {}", theorem.open.describe(scheme))),
            (None, degree) => degree.map(|degree| format!("d = {degree}")),
        };
        let place = theorem.position.map(|own| format!(" that is patch {own}")).unwrap_or_default();
        let net = theorem.patch.as_ref().map(|own| format!("the {}{place}", own.scheme())).or(net);
        let parameters = (!theorem.parameters.is_empty())
            .then(|| format!("all {}", theorem.parameters.iter().join(", ")));
        [region].into_iter().chain(net).chain(parameters).join(" and ")
    }

    /// If the job is stopped, the cases that have ended keep their verdicts.
    pub fn prove(&self, theorems: &[Theorem], listener: &dyn Listener) -> Result<Vec<Decision>> {
        self.scope.check_certificate(theorems.len())?;
        let stage = listener.stage("proving", Some(theorems.len()));
        parallel::try_map(theorems, |theorem| {
            self.scope
                .decide(|| theorem.prove(), || theorem.certify(), listener)
                .inspect(|_| stage(1))
        })
    }

    /// Each case's enclosure, or its exact value.
    pub fn evaluate(
        &self,
        theorems: &[Theorem],
        digits: Option<usize>,
        listener: &dyn Listener,
    ) -> Result<Vec<Evaluation>> {
        self.scope.check_certificate(0)?;
        let digits = digits.unwrap_or(DIGITS);
        Number::one().to_decimal(digits)?;
        let each = |theorem: &Theorem| match theorem.enclose(digits)? {
            Some(ends) => Ok(Evaluation::Enclosed(ends, digits)),
            None => theorem.simplify().map(Evaluation::Exact),
        };
        listener.working("evaluating", || theorems.iter().map(each).collect())
    }

    pub fn simplify(&self, theorems: &[Theorem]) -> Result<Vec<Fraction>> {
        self.scope.check_certificate(0)?;
        theorems.iter().map(Theorem::simplify).collect()
    }
}
