//! Values, derivatives and normals where a formula is 0/0.

use polypatch::{Bezier, Patch, Polygon, Polynomial, Result, SchemeKind, Simplex};

use crate::common::{numbers, place, points, refused};

/// The scalar patch on the unit square with this formula.
fn patch(formula: &str) -> Result<Patch> {
    let text =
        format!("net labels\npoints [i] for i in 0..1\nsurface P[0] + ({formula})*(P[1] - P[0])");
    Patch::new(SchemeKind::parse(&text)?.scheme(4, 1), Polygon::inscribed(4)?, &points("0, 1"))
}

#[test]
fn a_limit_is_the_same_on_every_path_into_the_polygon() -> Result<()> {
    let corner = place("0 0");
    for formula in [
        "u^6/(v^2 + u^6)",
        "u^3/(v^2 + u^6)",
        "u^5/v",
        "u^6/((v - u^2)^2 + u^6)",
        "u^3/(v^2 - 2*u^2)",
    ] {
        refused(patch(formula)?.evaluate(&corner), &["path of approach"]);
    }
    for formula in ["1 + u^7/(v^2 + u^6)", "1 + u^2/(u + v)", "1 + u^6/((v + u^2)^2 + u^6)"] {
        assert_eq!(patch(formula)?.evaluate(&corner)?, numbers("1"), "{formula}");
    }
    refused(patch("u^7/((v^2 - 2*u^2)^2 + u^6)")?.evaluate(&corner), &["not decided"]);
    // Inside the polygon every direction counts.
    let inner = patch("(u - 1/2)^2/(u + v - 1)")?;
    refused(inner.evaluate(&place("1/2 1/2")), &["path of approach"]);
    Ok(())
}

#[test]
fn derivatives_need_the_rest_to_vanish_faster() -> Result<()> {
    let (corner, slow) = (place("0 0"), patch("v + u^5/(v^2 + u^4)")?);
    assert_eq!(slow.evaluate(&corner)?, numbers("0"));
    refused(slow.derivatives(&corner, 1), &["no derivatives of order 1"]);
    assert_eq!(patch("v + u^6/(v^2 + u^4)")?.derivatives(&corner, 1)?, points("0, 0, 1"));
    Ok(())
}

#[test]
fn a_normal_has_a_limit_only_if_no_path_turns_it() -> Result<()> {
    let normal = |text: &str| {
        let power = Polynomial::parse(text, &["u", "v"])?;
        let net = Bezier::from_power(&power, &Simplex::intervals(&power.degrees()))?;
        Patch::from_bezier(&net, Polygon::inscribed(4)?)?.normal(&place("0 0"))
    };
    assert_eq!(normal("(u, v^3/3 + u^4*v, u^5*v)")?, numbers("0 0 1"));
    // The first leans along v = 0, and the second folds over in a thin horn.
    refused(normal("(u, v^3/3 + u^4*v, u^4*v)"), &["no normal"]);
    refused(normal("(u, v^3/3 - u^3*v, 0)"), &["no normal"]);
    Ok(())
}
