//! The method for every n, held against expansion on one polygon at a time.

use polypatch::prove::{Outcome, Polygons, Theorem};
use polypatch::{Polygon, Result};

use crate::common::Random;

/// A formula in the vertices about a counter.
fn local(random: &mut Random, counter: &str, depth: usize) -> String {
    let mut part = || local(random, counter, depth.saturating_sub(1));
    if depth > 0 {
        let (a, b) = (part(), part());
        return format!("({a} {} {b})", random.pick(&["+", "-", "*", "*"]));
    }
    match random.pick(&["x", "y", "x", "y", "L", "lambda", "l", "u", "2"]) {
        plain @ ("u" | "2") => plain.into(),
        name => format!("{name}[{counter} + {}]", random.below(4) as i32 - 1),
    }
}

/// A statement that is true for every n, for some, or for none.
fn statement(random: &mut Random) -> String {
    let (f, g) = (local(random, "@", 1), local(random, "@", 0));
    let at = |formula: &str, index: &str| formula.replace('@', index);
    let (shift, k) = (random.below(5) + 1, random.below(9) + 1);
    let whole = format!("sum(i, {})", at(&f, "i"));
    match random.below(9) {
        0 => format!("{whole} == sum(j, {})", at(&f, &format!("j + {shift}"))),
        1 => format!(
            "sum(i, 1, n - 1, {}) + {} == {whole}",
            at(&f, "i"),
            at(&f, random.pick(&["0", "1", "n"]))
        ),
        2 => format!(
            "sum(i, 0, n - 3, {}) == {whole} - {} - {}",
            at(&f, "i"),
            at(&f, "n - 1"),
            at(&f, "n - 2")
        ),
        3 => format!(
            "sum(i, sum(j, {}*{})) == {whole}*sum(i, {})",
            at(&f, "i"),
            at(&g, "j"),
            at(&g, "i")
        ),
        4 => format!(
            "sum(i, {}*{}) == sum(i, {}*{})",
            at(&f, "i"),
            at(&g, "i + 1"),
            at(&f, "i - 1"),
            at(&g, random.pick(&["i", "i + 3"]))
        ),
        5 => format!("prod(i, {}) == prod(i, {})", at(&g, "i"), at(&g, &format!("i + {shift}"))),
        6 => format!("sum(i, lambda[i]*x[i + {}]) == u", random.pick(&["0", "n", "3"])),
        // Round a regular polygon these vanish, but for a few small n.
        7 => format!("sum(i, (x[i] - 1/2)^{k} - (y[i] - 1/2)^{k}) == 0"),
        _ => format!("sum(i, (x[i] - 1/2)*(x[i + {shift}] - 1/2)) == n*cos({}*pi/n)/8", 2 * shift),
    }
}

fn irregular(random: &mut Random, sides: usize) -> Result<Polygon> {
    let mut x = -9;
    let mut vertex = || {
        x += 1 + random.below(3) as i64;
        [x.into(), (x * x).into()]
    };
    Polygon::new(&(0..sides).map(|_| vertex()).collect::<Vec<_>>())
}

#[test]
fn what_is_proved_for_every_n_expands_to_zero_for_each() -> Result<()> {
    let (mut random, mut counts) = (Random::new(24), [0, 0]);
    for _ in 0..60 {
        let text = statement(&mut random);
        let kind =
            random.pick(&[Polygons::EveryConvex, Polygons::EveryInscribed, Polygons::EveryAffine]);
        let is_proved = Theorem::new(&text, kind.clone()).prove()?.is_proved();
        counts[usize::from(is_proved)] += 1;
        for sides in (3..=9).filter(|_| is_proved) {
            let polygon = match kind {
                Polygons::EveryConvex => irregular(&mut random, sides),
                Polygons::EveryInscribed => Polygon::inscribed(sides),
                _ => Polygon::affine(sides),
            };
            let verdict = Theorem::new(&text, Polygons::One(polygon?)).prove()?;
            assert_eq!(verdict.outcome, Outcome::Proved, "{text} for n = {sides} on {kind:?}");
        }
    }
    assert!(counts[0] >= 10 && counts[1] >= 20, "{counts:?}");
    Ok(())
}

#[test]
fn a_telescoping_term_with_an_irrational_constant_has_no_certificate() -> Result<()> {
    for (constant, has_certificate) in [("2", true), ("√2", false)] {
        let text = format!("sum(j, 1/({constant} + x[j]) - 1/({constant} + x[j+1])) == 0");
        let (verdict, certificate) = Theorem::new(text, Polygons::EveryConvex).certify()?;
        assert!(verdict.is_proved() && certificate.is_some() == has_certificate, "{constant}");
    }
    Ok(())
}
