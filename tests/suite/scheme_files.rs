//! Schemes that are written as text.

use polypatch::claims::{Card, Case, Claim, Selection, general};
use polypatch::float::{Evaluator, Tessellation};
use polypatch::format::{Document, Format};
use polypatch::prove::Outcome;
use polypatch::{
    Continuity, Family, Number, Patch, Polygon, Result, Ribbons, Scheme, SchemeKind, Target,
    examples,
};

use crate::common::{Folder, IRREGULAR, Random, number, numbers, refused, written};

const SIMPLEX: &str = "net simplex
surface over(m, P[m]*factorial(d)*prod(i, l[i]^m[i]/factorial(m[i])))";

/// Kato's patch with nothing cancelled or kept apart: s is 0/0 on the far sides.
const CLUMSY_KATO: &str = "net ribbons
let t(i) = lambda[i]/(1 - h[i])
let R(i) = sum(j, 0, d, (P[i,j,0] + d*L[i]*(P[i,j,1] - P[i,j,0]))*binom(d, j)*t(i)^j*(1 - t(i))^(d - j))
surface sum(i, R(i)/L[i]^2)/sum(i, 1/L[i]^2)";

const TENSOR: &str = "net labels
require n == 4
points [i, j] for i in 0..d, j in 0..d
let row(side, j, k) = if(mod(side, 4) == 1, P[j,k], if(mod(side, 4) == 2, P[d-k,j],
    if(mod(side, 4) == 3, P[d-j,d-k], P[k,d-j])))
surface over(m, P[m]*B(d, m[0], L[0])*B(d, m[1], L[1]))";

fn example(name: &str) -> Result<SchemeKind> {
    SchemeKind::parse(examples::file(name)?.1)
}

/// Scheme files, each with the built-in scheme that it spells out.
fn twins() -> Result<Vec<(SchemeKind, Scheme)>> {
    let plain_gb = example("gb-g2")?.set("power", "1".parse()?).set("block", "2".parse()?);
    Ok(vec![
        (example("gregory")?, Scheme::new(Family::Gregory, 5, 3)),
        (example("gregory")?, Scheme::new(Family::Gregory, 4, 2)),
        (plain_gb, Scheme::new(Family::Gb, 5, 5)),
        (SchemeKind::parse(SIMPLEX)?, Scheme::new(Family::SPatch, 6, 2)),
        (SchemeKind::parse(CLUMSY_KATO)?, Scheme::new(Family::Kato, 5, 2)),
        (SchemeKind::parse(TENSOR)?, Scheme::tensor(3, 3)),
    ])
}

#[test]
fn a_file_gives_the_built_in_schemes_tables_and_conversions() -> Result<()> {
    for (kind, scheme) in twins()? {
        let (polygon, typed) = (scheme.polygon()?, kind.scheme(scheme.sides, scheme.degree));
        let patch = Random::new(1).patch(&scheme, &polygon, true);
        for target in [Target::Tensor, Target::Quads] {
            let scaled = |net: &polypatch::Bezier| {
                let points = net.points();
                let unit = points[points.len() / 2].last().unwrap().clone();
                points.concat().iter().map(|x| x.div(&unit).unwrap()).collect::<Vec<_>>()
            };
            let [own, theirs] =
                [patch.read_as_kind(&kind)?.convert(target)?, patch.convert(target)?];
            assert!(
                scaled(&own.pieces[0].net) == scaled(&theirs.pieces[0].net),
                "{scheme} to {target}"
            );
            let [own, theirs] =
                [typed.coefficients(&polygon, target)?, scheme.coefficients(&polygon, target)?];
            assert!(
                scaled(&own.pieces[0].weights) == scaled(&theirs.pieces[0].weights),
                "{scheme} to {target}"
            );
        }
    }
    Ok(())
}

#[test]
fn doubles_are_accurate_however_the_formula_is_written() -> Result<()> {
    for (kind, scheme) in twins()? {
        let patch = Random::new(2).patch(&scheme, &scheme.polygon()?, false);
        let evaluator = Evaluator::new(&patch.read_as_kind(&kind)?)?;
        let doubles = |point: &[Number; 2]| point.each_ref().map(|x| x.to_f64().unwrap());
        let (centre, [a, b]) = (
            doubles(&patch.polygon().centre()),
            [0, 1].map(|k| doubles(&patch.polygon().vertices()[k])),
        );
        for (along, inwards) in itertools::iproduct!([0.0, 0.3], [1e-15, 1e-10, 1e-6, 1e-3, 0.2]) {
            let point = [0, 1]
                .map(|c| (a[c] + along * (b[c] - a[c])) * (1.0 - inwards) + inwards * centre[c]);
            let exact = patch.extrapolate(&point.map(|x| Number::from_f64(x).unwrap()))?;
            let error = evaluator.position(point)?[0] - exact[0].to_f64()?;
            assert!(error.abs() < 2e-12, "{scheme} at {point:?}: {error}");
        }
    }
    Ok(())
}

#[test]
fn a_divisor_that_cancels_in_part_leaves_the_least_denominator() -> Result<()> {
    // The divisor is (u + 2)·(v + 2), of which only the second factor is needed.
    let text = "net labels\npoints [i] for i in 0..1\nlet w = 1/(u*v + 2*u + 2*v + 4)*(u + 2)\nsurface P[0]*w^2 + P[1]*(1 - w^2)";
    let scheme = SchemeKind::parse(text)?.scheme(4, 1);
    let patch = Random::new(3).patch(&scheme, &scheme.polygon()?, false);
    assert_eq!(patch.convert(Target::Tensor)?.pieces[0].net.degrees(), [0, 2]);
    assert_eq!(
        scheme.coefficients(patch.polygon(), Target::Tensor)?.pieces[0].weights.degrees(),
        [0, 2]
    );
    Ok(())
}

#[test]
fn a_formula_may_name_the_place_and_other_fields() -> Result<()> {
    let text = "net layers\nlet a = sqrt(2)*(u - x[0])*v\nsurface P[centre]*a + (1 - a)*sum(i, l[i]*P[i+1,0,0])";
    let scheme = SchemeKind::parse(text)?.scheme(5, 1);
    let (patch, at) =
        (Random::new(4).patch(&scheme, &scheme.polygon()?, false), [number("1/2"), number("1/3")]);
    assert_eq!(patch.convert(Target::Tensor)?.pieces[0].net.evaluate(&at)?, patch.evaluate(&at)?);
    assert!(
        (Evaluator::new(&patch)?.position([0.5, 1.0 / 3.0])?[2]
            - patch.evaluate(&at)?[2].to_f64()?)
        .abs()
            < 1e-12
    );
    refused(scheme.within_unit_square(&IRREGULAR.parse()?), &["depends on where"]);
    Ok(())
}

#[test]
fn json_holds_the_text() -> Result<()> {
    let kind = example("coons")?.set("damped", "1".parse()?);
    let document = Document::Patch(examples::patch("box-corner")?.read_as_kind(&kind)?);
    assert_eq!(Document::parse(&written(&document, Format::Json), Format::Json)?, document);
    Ok(())
}

#[test]
fn errors_name_the_file_the_line_and_the_column() {
    let folder = Folder::new();
    for (lines, words) in [
        ("surface P[0,0,0]*P[1,0,0]", "line 2: column 9: the formula is not linear"),
        ("surface P[0,0,0]\n  + 1/P[1,0,0]", "line 3: column 7: the formula is not linear"),
        ("surface P[0,0,0] + u", "line 2: column 9: the formula is not linear"),
        ("surface u", "line 2: column 9: the formula is not linear"),
        ("surface sum(i, P[i,d+1,0])", "line 2: column 16: the label [0,4,0] is outside the net"),
        ("surface P[0,0,2]", "line 2: column 9: the label [0,0,2] is outside the net"),
        ("let f(i) = 2*f(i - 1)\nsurface P[0,0,0]", "line 2: column 14: `f` calls itself"),
        ("let a = b\nlet b = a\nsurface a", "line 2: column 9: `b` is used before its definition"),
        (
            "surface P[0,0,0]/(sum(i, l[i]) - 1)",
            "line 2: column 19: this divisor is identically zero",
        ),
        ("surface 2*P[0,0,0]", "line 2: column 9: the blending functions do not sum to 1"),
        ("surface sum(i, 0, 1e9, P[0,0,0])", "past the limit of 5000000"),
        ("require d > 3\nsurface P[0,0,0]", "requires d > 3, but n = 5 and d = 3"),
        ("surface P[0,0,0]\n+ P[1,0,0]", "line 3: column 1: expected a name"),
        ("surfac P[0,0,0]", "did you mean `surface`"),
        ("net layers", "line 2: column 1: this `net` is declared twice"),
        ("", "no `surface` line"),
    ] {
        folder.write("mine.scheme", format!("net ribbons\n{lines}"));
        let message = folder.run(2, "coefficients mine.scheme --sides 5 --degree 3").1;
        assert!(message.contains("mine.scheme: line ") && message.contains(words), "{message}");
    }
    assert!(
        folder
            .run(2, "coefficients coons.scheme --sides 5 --degree 3 --set dampd=1")
            .1
            .contains("did you mean `damped`")
    );
}

fn outcomes(kind: SchemeKind, sides: &str, degree: &str) -> Result<String> {
    let mut selection = Selection::default();
    (selection.scheme, selection.sides, selection.degrees) =
        (Some(kind), sides.parse().ok(), degree.parse().ok());
    let card = Card::new(Card::cases(&selection)?, &|| ())?;
    let failed = card
        .exceptions()
        .map(|(claim, _, verdict)| (verdict.outcome == Outcome::Refuted).then_some(claim.name));
    Ok(format!("{} of {}", failed.collect::<Option<Vec<_>>>().unwrap().join(" "), card.rows.len()))
}

#[test]
fn report_cards_agree_with_the_literature() -> Result<()> {
    // The first sum's blends favour vertex 0, and the second has the wrong distance for G1.
    let lopsided = SchemeKind::parse(
        "net simplex\nsurface over(m, P[m]*if(m[0] == 1, 2, 1)*prod(i, l[i]^m[i]))/(1 + l[0])",
    )?;
    let wrong_distance = SchemeKind::parse(
        &examples::file("coons")?
            .1
            .replace("let x(i) = (", "let x(i) = h[i] + 0*(")
            .replace("+ s[i+1]*(1 - H(s[i]))", ""),
    )?;
    for (kind, sides, degree, failed) in [
        (Family::SPatch.into(), "5", "2", "independence of 6"),
        (lopsided, "4", "1", "linear-precision symmetry boundary of 6"),
        (Family::Tensor.into(), "4", "3", " of 8"),
        (SchemeKind::parse(TENSOR)?, "4", "2", " of 8"),
        (Family::Gb.into(), "5", "5", "linear-precision g2 of 8"),
        (Family::GbG2.into(), "5", "5", "linear-precision of 8"),
        (
            SchemeKind::from(Family::GbG2).set("block", "2".parse()?),
            "6",
            "5",
            "linear-precision g2 of 8",
        ),
        (Family::Midpoint.into(), "5", "3", "nonnegativity linear-precision of 7"),
        (Family::Coons.into(), "5", "3", "nonnegativity linear-precision of 7"),
        (wrong_distance, "5", "3", "nonnegativity linear-precision g1 of 7"),
        (SchemeKind::parse(CLUMSY_KATO)?, "5", "3", "nonnegativity linear-precision of 7"),
        (Family::Sabin.into(), "3", "2", "symmetry of 7"),
        (Family::Toric.into(), "6", "1", "linear-precision of 6"),
    ] {
        assert_eq!(outcomes(kind.clone(), sides, degree)?, failed, "{kind}");
    }
    Ok(())
}

#[test]
fn the_general_claims_controls_are_refuted() -> Result<()> {
    for scheme in
        [Scheme::tensor(2, 3), Scheme::new(Family::GbG2, 3, 5), Scheme::new(Family::Shk, 5, 2)]
    {
        let case = Case::of_scheme(scheme, None)?;
        for claim in general().filter(|claim| claim.check(&case).is_ok()) {
            assert_eq!(claim.check(&case.control())?.outcome, Outcome::Refuted, "{}", claim.name);
        }
    }
    refused(
        Claim::named("g2")?.check(&Case::of_scheme(Scheme::new(Family::Kato, 5, 5), None)?),
        &["no three rows"],
    );
    refused(Claim::named("g1")?.cases(&Selection::default()), &["‹scheme›"]);
    Ok(())
}

#[test]
fn the_midpoint_patch_has_the_cubic_deficiency_and_reaches_its_middle() -> Result<()> {
    let folder = Folder::empty();
    folder.run(0, "prove --scheme midpoint --sides 3..6 --degree 4 \"at(blend[centre], sum(i, x[i])/n, sum(i, y[i])/n) == 1 - 2*(3*n - 4)/n^2\"");
    let own = |scheme: &str| {
        folder.run(0, &format!("prove --scheme {scheme} --sides 5 --degree 3 blend[centre]")).0
    };
    assert_eq!(own("midpoint"), own("gb"));
    let (ribbons, polygon) =
        (Ribbons::of(&examples::patch("five-sided-hole")?)?, Polygon::affine(5)?);
    let patch =
        ribbons.fill_through(&Family::Midpoint.into(), polygon.clone(), &numbers("1 2 3"))?;
    assert_eq!(patch.evaluate(&polygon.centre())?, numbers("1 2 3"));
    Ok(())
}

#[test]
fn the_s_patch_fill_is_tangent_to_its_ribbons_and_biharmonic() -> Result<()> {
    for (sides, degree) in [(3, 3), (4, 2), (5, 3)] {
        let gregory = Random::new(5).patch(
            &Scheme::new(Family::Gregory, sides, degree),
            &Polygon::affine(sides)?,
            sides == 3,
        );
        let filled: Patch =
            Ribbons::of(&gregory)?.fill(Family::SPatch, gregory.polygon().clone())?;
        // The two lie on the same side of the seam, so only the direction across it is against G1.
        assert!(filled.meets(1, &gregory, 1, Continuity::G1)?.reason.contains("fold back"));
        let (edges, labels) = (filled.scheme().edges()?, filled.scheme().labels()?);
        let laplacian = |values: Vec<Number>| {
            let mut sums = vec![Number::zero(); values.len()];
            for (a, b) in edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
                sums[a] = sums[a].add(&values[b].sub(&values[a]).unwrap()).unwrap();
            }
            sums
        };
        let twice =
            laplacian(laplacian(filled.points().iter().map(|point| point[2].clone()).collect()));
        let is_free = |label: &polypatch::Label| {
            let polypatch::Label::Index(index) = label else { return false };
            (0..sides).all(|k| ((index[k] + index[(k + 1) % sides]) as usize) < degree + 2)
        };
        assert!(labels.iter().zip(&twice).all(|(label, value)| value.is_zero() == is_free(label)));
    }
    Ok(())
}

#[test]
fn a_scheme_of_ones_own_labels_gets_through_every_command() {
    let folder = Folder::new();
    folder.write("fan.scheme", "title \"fan */ \\ patch\"\nnet labels\npoints [i] for i in 0..n-1\npoints centre\nparam lift = 9\nlet bump = lift*prod(i, lambda[i])\nsurface bump*P[centre] + (1 - bump)*sum(i, lambda[i]*P[i])");
    folder.write("study.toml", "title = 'Fan'\n[[section]]\ncard = 'fan.scheme'\nsides = 4\n[[section]]\nstatement = 'blend[centre] >= 0'\nscheme = 'fan.scheme'\nsides = 4\ndegree = 1\nset = { lift = 2 }\n[[section]]\nconvert = 'fan.json'");
    for line in [
        "net dome fan.scheme --sides 4 --degree 1 -o fan.json",
        "coefficients fan.scheme --sides 3 --degree 1 --to quads --set lift=1/2 -o fan.h",
        "eval fan.json --at centre --normal --curvature --set lift=100",
        "convert fan.json --to quads -o fan.step",
        "mesh fan.json --net",
        "plot surface fan.json",
        "plot blend fan.scheme --sides 5 --degree 1 --label centre",
        "join --check fan.json fan.json --continuity C0",
        "verify --scheme fan.scheme --sides 3..4",
        "report study.toml",
    ] {
        folder.run(0, line);
    }
    assert_eq!(folder.read("fan.h").matches("*/").count(), 1);
}

#[test]
fn a_corner_without_derivatives_is_meshed() -> Result<()> {
    let slack = SchemeKind::parse(
        "net ribbons
let R(i) = sum(j, 0, d, (P[i,j,0] + h[i]*(P[i,j,1] - P[i,j,0]))*B(d, j, s[i]))
surface sum(i, R(i)/h[i]^2)/sum(i, 1/h[i]^2)",
    )?;
    let patch = Ribbons::of(&examples::patch("five-sided-hole")?)?
        .fill_as(&slack, Polygon::inscribed(5)?)?;
    assert!(patch.derivatives(&patch.polygon().vertices()[0], 1).is_err());
    let mesh = Tessellation::new(&[patch], 4)?;
    assert_eq!(mesh.triangles().count(), 5 * 16);
    Ok(())
}
