//! Claims of the catalogue in the cases that are asked for, and report cards.

use clap::Args;
use itertools::Itertools;

use super::{
    Domain, DomainKind, Effort, Listener, Of, OrFormula, SchemeName, SchemeOptions, Scope,
};
use crate::claims::{Card, Case, Claim, Selection, Span, catalogue, general};
use crate::error::{ensure, invalid};
use crate::prove::{Certificate, Outcome, Verdict};
use crate::{Result, SchemeKind, ShapeClaim, parallel, shape};

#[derive(Args, Default)]
pub struct VerifyRequest {
    /// The claims to check [default: all, against their recorded verdicts; with --scheme, its report card; with --of, regular and facing]
    pub claims: Vec<String>,
    /// Ask the general claims of this scheme: a name or a .scheme file
    #[arg(long, value_name = "SCHEME")]
    pub scheme: Option<SchemeName>,
    #[command(flatten)]
    pub of: Of,
    #[command(flatten)]
    pub scope: Scope,
    /// The regular domain [default: the claim's own, which is mostly affine]
    #[arg(long, value_name = "KIND", conflicts_with = "polygon")]
    pub domain: Option<DomainKind>,
    /// These degrees, for the claims that have one
    #[arg(long, value_name = "D|A..B", visible_aliases = ["depth", "order"])]
    pub degree: Option<Span>,
    /// Check each claim's deliberately wrong variant, which should be refuted
    #[arg(long)]
    pub control: bool,
    #[command(flatten)]
    pub effort: Effort,
    #[command(flatten)]
    pub options: SchemeOptions,
}

pub struct Finding {
    pub claim: &'static Claim,
    pub case: Case,
    pub verdict: Verdict,
    pub certificate: Option<Certificate>,
}

impl Finding {
    /// What the catalogue records for it, if anything.
    pub fn record(&self) -> Option<Outcome> {
        Some(self.claim.recorded(&self.case)).filter(|&record| record != Outcome::Undecided)
    }
}

pub struct Verified {
    /// Claim by claim.
    pub findings: Vec<Finding>,
    /// The same as a report card, if a scheme and no claim was named.
    pub card: Option<(SchemeKind, Card)>,
}

impl VerifyRequest {
    /// The claims that are named, or the papers' if neither one nor a scheme is.
    pub fn claims(&self) -> Result<Vec<&'static Claim>> {
        if let Some(name) = self.claims.iter().find(|name| name.parse::<ShapeClaim>().is_ok()) {
            return Err(invalid!("`{name}` is a claim about a patch; give one with ‹of›"));
        }
        match self.claims[..] {
            [] => Ok(catalogue().filter(|_| self.scheme.is_none()).collect()),
            _ => self.claims.iter().unique().map(|name| Claim::named(name)).collect(),
        }
    }

    /// The verdicts on the shape of the patches, if those are given.
    pub fn shapes(&self, listener: &dyn Listener) -> Result<Option<Vec<(ShapeClaim, Verdict)>>> {
        if !self.of.is_given()? {
            return Ok(None);
        }
        let Self { scope, effort, .. } = self;
        ensure!(
            self.scheme.is_none()
                && self.degree.is_none()
                && !self.control
                && scope.parameters.is_empty(),
            "‹scheme›, ‹degree›, ‹param› and ‹control› are for the catalogue's claims, and do not go with ‹of›"
        );
        ensure!(scope.certificate.is_none(), "a claim about a patch has no certificate");
        let claims: Vec<_> = match self.claims[..] {
            [] => vec![ShapeClaim::Regular, ShapeClaim::Facing],
            _ => self.claims.iter().unique().map(|name| name.parse()).try_collect()?,
        };
        let domain = Domain { kind: self.domain, polygon: scope.polygon(), ..Domain::default() };
        let patches = self.of.patches(scope, &self.options, domain, listener)?;
        let verdicts = listener.working("checking", || {
            shape::verify(&patches, &claims, [effort.max_degree, effort.max_pieces])
        })?;
        Ok(Some(claims.into_iter().zip(verdicts).collect()))
    }

    fn selection(&self, listener: &dyn Listener) -> Result<Selection> {
        let scope = &self.scope;
        scope.check()?;
        ensure!(
            self.domain.is_none() || scope.polygon.is_none() && !scope.any_sides(),
            "‹domain› goes with neither ‹polygon› nor ‹sides any›"
        );
        Ok(Selection {
            sides: scope.sides(),
            any_sides: scope.any_sides(),
            polygon: scope.polygon().as_ref().map(OrFormula::given).transpose()?.cloned(),
            any_polygon: scope.any_polygon(),
            domain: self.domain,
            degrees: self.degree,
            parameters: scope.parameters.clone(),
            scheme: self.options.kind_if_named(self.scheme.as_ref(), listener)?,
        })
    }

    fn prepared(&self, case: Case) -> Case {
        let case = case.with_limits(self.effort.max_degree, self.effort.max_pieces);
        if self.control { case.control() } else { case }
    }

    /// If the job is stopped, the cases that have ended keep their verdicts.
    pub fn run(&self, listener: &dyn Listener) -> Result<Verified> {
        let (claims, selection) = (self.claims()?, self.selection(listener)?);
        if let Some(kind) = selection.scheme.as_ref().filter(|_| claims.is_empty()) {
            return self.card(kind, &selection, listener);
        }
        let (mut jobs, mut refusal) = (Vec::new(), None);
        for claim in claims {
            match claim.cases(&selection) {
                Ok(cases) => {
                    jobs.extend(cases.into_iter().map(|case| (claim, self.prepared(case))))
                }
                // Of the whole catalogue, only some claims need speak of the selection.
                Err(error) if self.claims.is_empty() => refusal = refusal.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        if jobs.is_empty() {
            return Err(refusal.unwrap_or_else(|| invalid!("there is nothing to check")));
        }
        self.scope.check_certificate(jobs.len())?;
        let stage = listener.stage("checking", Some(jobs.len()));
        let check = |(claim, case): (&'static Claim, Case)| {
            let (verdict, certificate) =
                self.scope.decide(|| claim.check(&case), || claim.certify(&case), listener)?;
            stage(1);
            Ok(Finding { claim, case, verdict, certificate })
        };
        Ok(Verified { findings: parallel::try_map(jobs, check)?, card: None })
    }

    fn card(
        &self,
        kind: &SchemeKind,
        selection: &Selection,
        listener: &dyn Listener,
    ) -> Result<Verified> {
        self.scope.check_certificate(0)?;
        let cases =
            Card::cases(selection)?.into_iter().map(|case| self.prepared(case)).collect_vec();
        let stage = listener.stage("checking", Some(cases.len() * general().count()));
        let card = Card::new(cases, &|| stage(1))?;
        let findings = card.rows.iter().flat_map(|(claim, row)| {
            row.iter().zip(&card.cases).filter_map(|(verdict, case)| {
                Some(Finding {
                    claim,
                    case: case.clone(),
                    verdict: verdict.clone()?,
                    certificate: None,
                })
            })
        });
        Ok(Verified { findings: findings.collect(), card: Some((kind.clone(), card)) })
    }
}
