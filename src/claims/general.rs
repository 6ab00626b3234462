//! The claims that can be asked of any scheme. The papers' own claims of these kinds use the same checks.

use itertools::Itertools;

use super::scope::Scope;
use super::{Case, Claim, contact, symmetry};
use crate::expr::Expr;
use crate::number::Number;
use crate::number::linear::written;
use crate::poly::Relation;
use crate::prove::rank::{rank_on, relations, written_relation};
use crate::prove::{Statement, Verdict};
use crate::scheme::{Label, Scheme};
use crate::{Error, Result};

/// How many relations, or points of a net, the text of a verdict lists.
const LISTED_RELATIONS: usize = 3;

const GENERAL: Claim = Claim {
    name: "partition-of-unity",
    statement: "The blending functions sum to 1.",
    formula: r"\sum_q W_q = 1",
    place: "its report card",
    control: "the first function is left out",
    scope: Scope::of_any_scheme(0).on_any_polygon(),
    record: |_| None,
    check: Some(|case| partition_of_unity(case, case.subject()?)),
    ..Claim::of("Any scheme, with --scheme")
};

/// The signs of more functions than this are first read off their structure.
const MANY: usize = 100;
/// Above this degree, a proof of symmetry costs less than the signs at the other corners.
const HIGH_DEGREE: usize = 100;

pub(super) const CLAIMS: &[Claim] = &[
    GENERAL,
    Claim {
        name: "nonnegativity",
        statement: "No blending function is negative on the polygon.",
        formula: r"W_q \ge 0",
        control: "every function is at least 1/100",
        check: Some(|case| nonnegativity(case, case.subject()?)),
        ..GENERAL
    },
    Claim {
        name: "independence",
        statement: "The blending functions are linearly independent.",
        formula: r"\sum_q c_q W_q = 0 \Rightarrow c = 0",
        control: "their sum is added to them",
        check: Some(|case| independence(case, case.subject()?)),
        scope: Scope::of_any_scheme(0),
        ..GENERAL
    },
    Claim {
        name: "linear-precision",
        statement: "Some net with unit weights gives the identity map.",
        formula: r"u, v \in \mathrm{span}\, \{W_q\}",
        control: "some net gives u to the power 2d + 1",
        check: Some(|case| linear_precision(case, case.subject()?)),
        scope: Scope::of_any_scheme(0),
        ..GENERAL
    },
    Claim {
        name: "symmetry",
        statement: "Turning or mirroring the regular polygon only permutes the blending functions, as it does the net's points.",
        formula: r"W_q \circ \sigma = W_{\sigma^{-1} q}",
        control: "the first function's image is doubled",
        scope: Scope::of_any_scheme(0).on_regular_polygons(),
        check: Some(|case| symmetry::check(case, case.subject()?)),
        ..GENERAL
    },
    Claim {
        name: "boundary",
        statement: "Each side is the Bézier curve of row 0.",
        formula: r"S = \sum_j P_{i,j,0}\, B_j^d(t) \text{ on side } i",
        control: "the curve runs backwards",
        scope: Scope::of_any_scheme(1).on_any_polygon(),
        check: Some(|case| contact::boundary(case, case.subject()?)),
        ..GENERAL
    },
    Claim {
        name: "g1",
        statement: "Along each side the patch has its ribbon's position and tangent plane, and leaves the side in the ribbon's direction.",
        formula: contact::TANGENT_PLANE,
        control: contact::TANGENT_CONTROL,
        scope: Scope::of_any_scheme(2).on_any_polygon(),
        check: Some(|case| contact::of_order(case, case.subject()?, 1)),
        ..GENERAL
    },
    Claim {
        name: "g2",
        statement: "Along each side the patch has second-order contact with the tensor product of its own first three rows.",
        formula: r"S = T_i(\sigma, \eta) + O(h^3) \text{ with } \partial\eta > 0 \text{ on side } i",
        control: "the tensor product's second derivative across the side is left out",
        scope: Scope::of_any_scheme(3).on_any_polygon(),
        check: Some(|case| contact::of_order(case, case.subject()?, 2)),
        ..GENERAL
    },
];

pub(super) fn partition_of_unity(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let blends = scheme.blends_in(&case.coordinates())?;
    case.prover().prove(&Statement::equal(blends.iter().skip(case.pick(0, 1)).sum::<Expr>(), 1))
}

pub(super) fn nonnegativity(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let floor = Number::ratio(case.pick(0, 1), 100);
    let statement = |(blend, label)| {
        Statement::at_least(blend, &floor).named(format!("the blending function of {label}"))
    };
    let blends = scheme.blends_in(&case.coordinates())?;
    let prover = case.prover();
    if floor.is_zero() && blends.len() > MANY && prover.are_plainly_nonnegative(&blends)? {
        return Ok(Verdict::proved(
            "each is made of functions that are positive inside, by sums, products and quotients",
        ));
    }
    let is_long = scheme.facts(&case.polygon).is_ok_and(|facts| facts.degree_bound > HIGH_DEGREE);
    let prover = if is_long && floor.is_zero() && symmetry::turns(case, scheme) {
        prover.symmetric()
    } else {
        prover
    };
    let statements = blends.into_iter().zip(scheme.labels()?).map(statement).collect_vec();
    // One function that is plainly negative spares the certificates of the others.
    prover.plain_failure(&statements)?.map_or_else(|| prover.prove_all(&statements), Ok)
}

fn fixed_blends(case: &Case, scheme: &Scheme) -> Result<Vec<Expr>> {
    if !case.parameters.is_empty() {
        return Err(Error::Limit(
            "a rank is found for one value of each parameter at a time".into(),
        ));
    }
    scheme.blends(&case.polygon)
}

pub(super) fn independence(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let mut functions = fixed_blends(case, scheme)?;
    functions.extend(case.pick(None, Some(functions.iter().sum())));
    let count = functions.len();
    // Independence modulo a prime is independence, so a full rank needs no exact elimination.
    let is_full = rank_on(&case.polygon, &functions)? == count;
    let found = if is_full { Vec::new() } else { relations(&case.polygon, &functions)? };
    let labels = scheme.labels()?;
    let names =
        labels.iter().map(|label| label.after("blend")).chain(["their sum".into()]).collect_vec();
    let relations = found.iter().sorted_by_key(|relation| relation.len());
    let unused =
        found.iter().filter(|relation| relation.len() == 1).filter_map(|own| labels.get(own[0].0));
    let remark = match &unused.collect_vec()[..] {
        [] => String::new(),
        [only] => format!("; the point {only} is unused, since its function is zero"),
        all => format!("; {} points are unused, since their functions are zero", all.len()),
    };
    let finding = format!("rank {} of {count}{remark}", count - found.len());
    Ok(Verdict {
        details: relations.map(|relation| written_relation(relation, &names)).collect(),
        shown: LISTED_RELATIONS,
        ..Verdict::decided(found.is_empty(), finding)
    })
}

pub(super) fn linear_precision(case: &Case, scheme: &Scheme) -> Result<Verdict> {
    let mut functions = fixed_blends(case, scheme)?;
    let (count, exponent) = (functions.len(), case.pick(1, 2 * scheme.degree + 1));
    let added = if exponent == 1 { String::from("u") } else { format!("u^{exponent}") };
    let finding = |rank: usize, more: usize, added: &str| {
        format!("the {count} blending functions have rank {rank}, and {more} with {added} added")
    };
    functions.push(Expr::u().power(exponent));
    if rank_on(&case.polygon, &functions)? > count {
        return Ok(Verdict::refuted(finding(count, count + 1, &added)));
    }
    functions.push(Expr::v());
    let found = relations(&case.polygon, &functions)?;
    let dependent = found.iter().filter_map(|relation| Some(relation.last()?.0)).collect_vec();
    let rank = count - dependent.iter().filter(|&&k| k < count).count();
    let more = count + 2 - dependent.len();
    let verdict = Verdict::decided(more == rank, finding(rank, more, &format!("{added} and v")));
    let details = match &found[..] {
        [.., u, v] if verdict.is_proved() => identity_net(case, scheme, [u, v])?,
        _ => Vec::new(),
    };
    Ok(Verdict { details, shown: LISTED_RELATIONS, ..verdict })
}

/// The net that the relations of u and of v with the blending functions give, a point to a line.
fn identity_net(case: &Case, scheme: &Scheme, relations: [&Relation; 2]) -> Result<Vec<String>> {
    let field = Number::common_field(relations.into_iter().flatten().map(|(_, x)| x))?
        .common(case.polygon.field())?;
    let point = |(k, label): (usize, &Label)| {
        let coordinate = |relation: &Relation| {
            relation
                .iter()
                .find(|(own, _)| *own == k)
                .map_or(Number::zero(), |(_, x)| -x.lifted(field))
        };
        format!("{} = {}", label.after("P"), written(&relations.map(coordinate)))
    };
    let vertices =
        case.polygon.written_in(field).vertices().iter().map(|vertex| written(vertex)).join(", ");
    let mut lines = scheme.labels()?.iter().enumerate().map(point).collect_vec();
    lines[0] += &format!(", in a net that gives it on the polygon {vertices}");
    if lines.iter().any(|line| line.contains('θ')) {
        lines[0] += &format!(", {}", field.theta_clause());
    }
    Ok(lines)
}
