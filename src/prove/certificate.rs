//! A verdict's grounds, for a checker that shares no code with this crate.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value, json};

use super::cell::CellProof;
use super::cyclic::{Proof, Telescoping};
use super::region::Region;
use super::sign::{Cut, Factor};
use super::theorem::{Evidence, Instance};
use super::{Outcome, Parameter, Polygons, Statement, Theorem, Verdict, Witness};
use crate::Result;
use crate::domain::{Coordinates, Polygon};
use crate::expr::syntax::BuiltIn;
use crate::expr::{Expr, Relation};
use crate::number::{Field, Number};
use crate::poly::Polynomial;
use crate::scheme::Scheme;

/// The grounds of a proof or a refutation. It displays as JSON, which the
/// [example](crate::examples::file) `checker.py` verifies on its own.
#[derive(Clone, Debug)]
pub struct Certificate(Value);

const FORMAT: &str = "polypatch-certificate/1";

/// The grounds of a verdict on `boundary`, `g1` or `g2`. A factor is that of the cross-derivative,
/// as a numerator and a denominator in the parameter along its side.
pub(crate) enum Contact {
    /// With each side's factor, unless the claim has none.
    Holds(Vec<[Polynomial; 2]>),
    /// An identity fails on this side.
    Gap(isize),
    /// On this side the factor is not positive at this parameter.
    Turn(isize, Box<[Polynomial; 2]>, Number),
}

/// Writes numbers as their coefficients of 1, θ, θ², … in one field.
struct Writer(Field);

impl Writer {
    fn number(&self, number: &Number) -> Value {
        json!(number.lifted(self.0).coefficients().iter().map(ToString::to_string).collect_vec())
    }

    fn numbers<'a>(&self, numbers: impl IntoIterator<Item = &'a Number>) -> Value {
        numbers.into_iter().map(|number| self.number(number)).collect()
    }

    fn polygon(&self, polygon: &Polygon) -> Value {
        let n = polygon.sides();
        let is = |own: Result<Polygon>| own.is_ok_and(|own| own.vertices() == polygon.vertices());
        if is(Polygon::inscribed(n)) {
            json!({"kind": "inscribed", "sides": n})
        } else if is(Polygon::affine(n)) {
            json!({"kind": "affine", "sides": n})
        } else {
            let vertices = polygon.vertices().iter().map(|v| self.numbers(v)).collect_vec();
            json!({"kind": "vertices", "vertices": vertices})
        }
    }

    /// A positive multiple, with a row of exponents and whole coefficients for each term.
    fn polynomial(&self, polynomial: &Polynomial) -> Value {
        let whole = polynomial.lifted(self.0).in_lowest_terms();
        let term = |(k, monomial): (usize, &[u32])| {
            json!([monomial, whole.numerator(k, 0).iter().map(ToString::to_string).collect_vec()])
        };
        whole.monomials().enumerate().map(term).collect()
    }

    fn factor(&self, Factor { polynomial, exponent, cuts }: &Factor) -> Value {
        let cut = |cut: &Cut| match cut {
            Cut::None => json!(["leaf"]),
            Cut::Halves(variables) => json!(["halves", variables]),
            Cut::Triangles(corner) => json!(["triangles", corner]),
        };
        let cuts = cuts.as_ref().map(|cuts| cuts.iter().map(cut).collect_vec());
        json!({"polynomial": self.polynomial(polynomial), "exponent": exponent, "cuts": cuts})
    }

    /// `corners` are those whose pieces the proof is for.
    fn cell(&self, CellProof { cell, factors, .. }: &CellProof, corners: Vec<usize>) -> Value {
        let value = |p: &Polynomial, at: &[Number]| p.value_at(&at[..p.variables()]).remove(0);
        let weight = |corner: [i32; 2]| value(&cell.point[2], &corner.map(Number::from));
        let ones = vec![Number::one(); cell.variables];
        // A half-line's numerator ends in its direction, where its denominator is 0.
        let direction = |[above, below]: &[Polynomial; 2]| match value(below, &ones).is_zero() {
            true => value(above, &ones).sign() as i32,
            false => 0,
        };
        json!({
            "corners": corners,
            "weights": self.numbers(&[[0, 0], [0, 1], [1, 0], [1, 1]].map(weight)),
            "directions": cell.values.iter().map(direction).collect_vec(),
            "factors": factors.as_ref().map(|own| own.iter().map(|own| self.factor(own)).collect_vec()),
        })
    }

    fn witness(&self, witness: &Witness, region: &Region) -> Value {
        json!({
            "kind": "witness",
            "polygon": witness.polygon.as_ref().map(|polygon| self.polygon(polygon)),
            "point": self.numbers(&witness.point.clone().unwrap_or_else(|| region.middle())),
            "values": self.numbers(witness.parameters.iter().map(|(_, value)| value)),
        })
    }
}

/// The statement with the definition of any degree, and with line feeds for line ends.
fn on_its_own(Theorem { statement, degree, .. }: &Theorem) -> String {
    let degree = degree.iter().map(|degree| format!("let d = {degree}; ")).join("");
    degree + &with_line_feeds(statement)
}

fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn scheme_json(scheme: &Scheme, text: &str) -> Value {
    let rational = scheme.set.iter().map(|(name, value)| (name.clone(), value.to_string()));
    let set = rational
        .chain(scheme.set_irrational.clone())
        .map(|(name, value)| format!("{name} = {value}"));
    json!({"lines": with_line_feeds(text).lines().collect_vec(), "degree": scheme.degree, "set": set.collect_vec()})
}

/// The statement with a scheme's blending functions written out in the polygon's names.
fn written_out(Instance { statement, coordinates, prover }: &Instance) -> String {
    let parameters = prover.region.parameters.iter().map(|own| own.name.clone());
    let variables = ["u".into(), "v".into()].into_iter().chain(parameters).collect_vec();
    let (definitions, sides) =
        Expr::written(&[&statement.left, &statement.right], &coordinates.named_nodes(), &variables);
    let sign = match statement.relation {
        Relation::AtLeast => ">=",
        Relation::AtMost => "<=",
        Relation::Above => ">",
        Relation::Below => "<",
        Relation::Equal | Relation::Unequal => "==",
    };
    format!("{definitions}{} {sign} {}", sides[0], sides[1])
}

impl Theorem {
    /// Returns the verdict, and its grounds if they are of a kind that has a certificate.
    pub fn certify(&self) -> Result<(Verdict, Option<Certificate>)> {
        let (verdict, evidence) = Self { is_certified: true, ..self.clone() }.decide()?;
        let certificate = Certificate::new(self, &verdict, evidence)?;
        Ok((verdict, certificate))
    }
}

impl Certificate {
    fn new(theorem: &Theorem, verdict: &Verdict, evidence: Evidence) -> Result<Option<Self>> {
        if !theorem.open.0.is_empty()
            || theorem.patch.is_some()
            || matches!(evidence, Evidence::Chain)
        {
            return Ok(None);
        }
        // A comparison in brackets cannot follow the definition of a degree.
        if !Statement::comparisons_in(&on_its_own(theorem)).is_ok_and(|count| count > 0) {
            return Ok(None);
        }
        let own = verdict.witness.as_ref().and_then(|witness| witness.polygon.clone());
        let polygon = match &theorem.polygons {
            Polygons::One(polygon) => polygon.clone(),
            Polygons::Convex(sides) => own.map_or_else(|| Polygon::irregular(*sides), Ok)?,
            _ => own.unwrap_or_else(Polygon::unit_square),
        };
        let instance = theorem.instance(match theorem.polygons {
            Polygons::Convex(_) => Coordinates::on_any(&polygon),
            _ => Coordinates::new(&polygon),
        })?;
        if !Statement::are_plain(std::slice::from_ref(&instance.statement))
            || Statement::mentions(&theorem.statement, &[BuiltIn::Limit])?
        {
            return Ok(None);
        }
        let region = instance.prover.holding(std::slice::from_ref(&instance.statement))?.region;
        let writer = Writer(region.polygon.field());
        let grounds = match (verdict.outcome, &verdict.witness, evidence) {
            (Outcome::Refuted, Some(witness), _) => writer.witness(witness, &region),
            (Outcome::Proved, _, Evidence::Expansion) => json!({"kind": "expansion"}),
            (Outcome::Proved, _, Evidence::Signs(Some(proofs))) => {
                let is_for_all = instance.prover.symmetric;
                let corners = |own: &CellProof| {
                    if is_for_all { (0..polygon.sides()).collect() } else { vec![own.corner] }
                };
                json!({"kind": "signs", "cells": proofs.iter().map(|own| writer.cell(own, corners(own))).collect_vec()})
            }
            (
                Outcome::Proved,
                _,
                Evidence::Telescoping(Proof { terms, is_checkable: true, .. }),
            ) if terms.iter().all(|own| own.is_readable) => {
                let whole =
                    |own: &Telescoping| Telescoping::definitions(&own.term).join(" ") + &own.term;
                json!({"kind": "telescoping", "terms": terms.iter().map(whole).collect_vec()})
            }
            _ => return Ok(None),
        };
        let polygons = match &theorem.polygons {
            Polygons::None => Value::Null,
            Polygons::One(polygon) => writer.polygon(polygon),
            Polygons::Convex(sides) => json!({"kind": "convex", "sides": sides}),
            Polygons::EveryInscribed => json!({"kind": "inscribed", "sides": "any"}),
            Polygons::EveryAffine => json!({"kind": "affine", "sides": "any"}),
            Polygons::EveryConvex => json!({"kind": "convex", "sides": "any"}),
        };
        let mut json = json!({
            "format": FORMAT,
            "statement": if theorem.scheme.is_some() { written_out(&instance) } else { on_its_own(theorem) },
            "polygon": polygons,
            "parameters": theorem.parameters.iter().map(Parameter::to_string).collect_vec(),
            "side": theorem.side,
            "interior": theorem.interior,
            "conductor": writer.0.conductor(),
            "grounds": grounds,
        });
        let is_hidden =
            |own: &Parameter| ["d", "centre", "center", "blend"].contains(&own.name.as_str());
        if let Some((scheme, text)) = theorem
            .scheme
            .as_ref()
            .filter(|_| !theorem.parameters.iter().any(is_hidden))
            .and_then(|own| Some((own, own.checkable_text()?)))
        {
            json["scheme"] = scheme_json(scheme, text);
            json["scheme"]["statement"] = json!(with_line_feeds(&theorem.statement));
        }
        Ok(Some(Self(json)))
    }

    /// The certificate of a claim about the sides of the scheme that has this file.
    pub(crate) fn of_contact(
        claim: &str,
        (scheme, text): (&Scheme, &str),
        polygon: &Polygon,
        contact: &Contact,
    ) -> Result<Self> {
        let (factors, at) = match contact {
            Contact::Holds(factors) => (&factors[..], None),
            Contact::Gap(_) => (&[][..], None),
            Contact::Turn(_, factor, at) => (std::slice::from_ref(&**factor), Some(at)),
        };
        let fields = factors.iter().flatten().map(Polynomial::field).chain(at.map(Number::field));
        let writer =
            Writer(fields.into_iter().try_fold(polygon.field(), |all, own| all.common(own))?);
        let in_t = |own: &Polynomial| {
            writer.numbers(
                &(0..=own.degree() as u32)
                    .map(|k| own.in_one_variable().coefficient(&[k]).remove(0))
                    .collect_vec(),
            )
        };
        let factors = factors.iter().map(|own| json!(own.each_ref().map(in_t))).collect_vec();
        let grounds = match contact {
            Contact::Holds(_) => json!({"kind": "contact", "factors": factors}),
            Contact::Gap(side) => json!({"kind": "gap", "side": side}),
            Contact::Turn(side, _, at) => {
                json!({"kind": "turn", "side": side, "factor": factors[0], "at": writer.number(at)})
            }
        };
        Ok(Self(json!({
            "format": FORMAT,
            "claim": claim,
            "scheme": scheme_json(scheme, text),
            "polygon": writer.polygon(polygon),
            "conductor": writer.0.conductor(),
            "grounds": grounds,
        })))
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = |(key, value): (&String, &Value)| format!("  {}: {value}", json!(key));
        write!(f, "{{\n{}\n}}", self.0.as_object().into_iter().flatten().map(line).format(",\n"))
    }
}
