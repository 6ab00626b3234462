//! Exact conversions and their coefficients.

use polypatch::format::{Document, Format};
use polypatch::{
    ConvertOptions, Family, Number, Patch, Piece, Placement, Polygon, Polynomial, Result, Scheme,
    Target, examples,
};

use crate::common::{
    Folder, IRREGULAR, Random, binomial, number, numbers, place, points, product, refused, schemes,
    snapshot, sum, text,
};

const TARGETS: [Target; 4] = [Target::Tensor, Target::Quads, Target::Triangle, Target::SPatch(4)];

/// Holds a piece against its source at one point, through de Casteljau's algorithm where it can.
fn check_piece(source: &Patch, piece: &Piece, as_patch: &Patch, random: &mut Random) -> Result<()> {
    let (own, there) = match &piece.placement {
        Placement::Chart(chart) => {
            (place("1/3 3/4"), chart.evaluate(&numbers("1/3 3/4"))?.try_into().unwrap())
        }
        _ => [random.inside(source.domain())].map(|point| (point.clone(), point))[0].clone(),
    };
    let found = if matches!(piece.placement, Placement::Polygon(_)) {
        as_patch.extrapolate(&own)?
    } else {
        piece.net.evaluate(&own)?
    };
    assert_eq!(found, source.evaluate(&there)?, "{} under {:?}", source.scheme(), piece.placement);
    Ok(())
}

fn check_conversion(patch: &Patch, target: Target, random: &mut Random) -> Result<()> {
    let conversion = patch.convert(target)?;
    conversion
        .pieces
        .iter()
        .zip(conversion.patches()?)
        .try_for_each(|(piece, as_patch)| check_piece(patch, piece, &as_patch, random))
}

#[test]
fn every_scheme_converts_exactly_to_every_target() -> Result<()> {
    let mut random = Random::new(30);
    for (scheme, k) in schemes().iter().zip(0..) {
        let polygon = if k % 2 == 0 {
            Polygon::affine(scheme.sides)?
        } else {
            Polygon::inscribed(scheme.sides)?
        };
        let patch = random.patch(scheme, &polygon, k % 3 == 0);
        TARGETS.iter().try_for_each(|&target| check_conversion(&patch, target, &mut random))?;
    }
    Ok(())
}

#[test]
fn irregular_rotated_and_enlarged_domains_convert_exactly() -> Result<()> {
    let (mut random, irregular) = (Random::new(31), IRREGULAR.parse::<Polygon>()?);
    let mut wachspress = Scheme::new(Family::SPatch, 5, 2);
    wachspress.coordinates = "wachspress".parse().ok();
    for (scheme, polygon) in [
        (Scheme::new(Family::SPatch, 5, 2), irregular.clone()),
        (wachspress, irregular.clone()),
        (Scheme::new(Family::Gb, 4, 3), "0,0 3,0 2,2 0,3".parse()?),
        (Scheme::new(Family::Gregory, 5, 2), Polygon::inscribed(5)?.rotated(&"30".parse()?)?),
        (Scheme::new(Family::Gregory, 8, 2), Polygon::inscribed(8)?.enlarged()),
    ] {
        let patch = random.patch(&scheme, &polygon, false);
        [Target::Tensor, Target::Quads]
            .iter()
            .try_for_each(|&target| check_conversion(&patch, target, &mut random))?;
    }
    refused(
        Scheme::new(Family::Gregory, 5, 3).coefficients(&irregular, Target::Tensor),
        &["regular polygons only"],
    );
    Ok(())
}

#[test]
fn coefficients_applied_to_a_net_give_its_conversion() -> Result<()> {
    let mut random = Random::new(32);
    for (scheme, target) in schemes().iter().zip(TARGETS.iter().cycle()) {
        let patch = random.patch(scheme, &Polygon::affine(scheme.sides)?, false);
        let (table, conversion) =
            (scheme.coefficients(patch.polygon(), *target)?, patch.convert(*target)?);
        for (coefficients, piece) in table.pieces.iter().zip(&conversion.pieces) {
            let blends: Vec<_> = coefficients.blends.iter().map(|blend| blend.points()).collect();
            let point = |k: usize| {
                (0..4)
                    .map(|c| {
                        sum(blends
                            .iter()
                            .zip(patch.points())
                            .map(|(blend, p)| blend[k][0].mul(&p[c]).unwrap()))
                    })
                    .collect()
            };
            assert_eq!(
                (0..blends[0].len()).map(point).collect::<Vec<Vec<_>>>(),
                piece.net.points(),
                "{scheme} to {target}"
            );
            assert_eq!(coefficients.weights, piece.net.weights());
        }
    }
    Ok(())
}

/// Eqs. 2 to 8 of the RP-Gregory paper with plain numbers, sharing no code with the crate's formula.
fn gregory_by_hand(patch: &Patch, point: &[Number; 2], c: usize) -> Result<Number> {
    let (n, d, vertices) =
        (patch.scheme().sides, patch.scheme().degree, patch.polygon().vertices());
    let area = |i: usize, p: &[Number; 2]| {
        let (a, b) = (&vertices[(i + n - 1) % n], &vertices[i % n]);
        b[0].sub(&a[0])?.mul(&p[1].sub(&a[1])?)?.sub(&b[1].sub(&a[1])?.mul(&p[0].sub(&a[0])?)?)
    };
    let line =
        |i: usize| area(i, point).unwrap().div(&area(i, &vertices[(i + 1) % n]).unwrap()).unwrap();
    let s = |i: usize| line(i + n - 1).div(&line(i + n - 1).add(&line(i + 1))?);
    let ribbons = polypatch::Ribbons::of(patch)?;
    let at = |i: usize, j: usize, k: usize| ribbons.sides()[i % n][k][j][c].clone();
    let (rest, reach) =
        (|t: &Number| Number::one().sub(t).unwrap(), |t: &Number| t.mul(&d.into()).unwrap());
    let mix =
        |a: Number, b: Number, t: &Number| sum([product([a, rest(t)]), product([b, t.clone()])]);
    let ribbon = |i: usize, s: &Number, h: &Number| {
        sum((0..=d).map(|j| {
            product([
                mix(at(i, j, 0), at(i, j, 1), &reach(h)),
                binomial(d, j),
                s.pow(j as i32).unwrap(),
                rest(s).pow((d - j) as i32).unwrap(),
            ])
        }))
    };
    let blend = |i: usize| product((i + 1..i + n - 1).map(line)).pow(2).unwrap();
    let corner = |i: usize| -> Result<Number> {
        let (s, t) = (s(i)?, rest(&s(i + n - 1)?));
        let correction = mix(
            mix(at(i, 0, 0), at(i, 1, 0), &reach(&s)),
            mix(at(i, 0, 1), at(i, 1, 1), &reach(&s)),
            &reach(&t),
        );
        ribbon(i + n - 1, &rest(&t), &s).add(&ribbon(i, &s, &t))?.sub(&correction)?.mul(&blend(i))
    };
    sum((0..n).map(|i| corner(i).unwrap())).div(&sum((0..n).map(blend)))
}

#[test]
fn gregory_patches_have_the_papers_degrees_and_values() -> Result<()> {
    let mut random = Random::new(33);
    for (n, d, degree) in [(6, 6, 44), (3, 6, 9), (6, 5, 38), (5, 5, 31), (3, 5, 8), (4, 5, 7)] {
        let patch =
            random.patch(&Scheme::new(Family::Gregory, n, d), &Polygon::inscribed(n)?, false);
        let (conversion, point) = (patch.convert(Target::Tensor)?, random.inside(patch.polygon()));
        // The paper gives one degree for both directions, and one of them may need less.
        assert_eq!(conversion.pieces[0].net.degrees().into_iter().max(), Some(degree));
        assert!(conversion.weights.is_positive() && conversion.notes().is_empty());
        assert!(
            n == 3
                || conversion.pieces[0]
                    .net
                    .to_power()
                    .evaluate(&point)
                    .map(|h| h[1].div(&h[3]))??
                    == gregory_by_hand(&patch, &point, 1)?
        );
    }
    Ok(())
}

#[test]
fn the_kernel_is_exact_on_huge_and_adversarial_nets() -> Result<()> {
    let (mut random, scheme) = (Random::new(34), Scheme::new(Family::Gregory, 5, 2));
    let full = Number::from(2).pow(2048)?.sub(&Number::one())?;
    let coordinates: [&mut dyn FnMut(usize) -> Number; 2] =
        [&mut |_| random.rational(), &mut |k| if k % 2 == 0 { full.clone() } else { -&full }];
    for coordinate in coordinates {
        let net: Vec<_> = (0..11).map(|k| vec![coordinate(k)]).collect();
        let (patch, point) =
            (Patch::new(scheme.clone(), Polygon::inscribed(5)?, &net)?, place("2/5 4/7"));
        assert_eq!(
            patch.convert(Target::Tensor)?.pieces[0].net.evaluate(&point)?,
            [gregory_by_hand(&patch, &point, 0)?]
        );
    }
    Ok(())
}

#[test]
fn weights_that_are_not_positive_are_counted_and_explained() -> Result<()> {
    let mut random = Random::new(35);
    let octagon = random.patch(&Scheme::new(Family::Gregory, 8, 5), &Polygon::inscribed(8)?, false);
    let trimmed = octagon.convert(Target::Tensor)?;
    assert_eq!((trimmed.weights.zero, trimmed.weights.count), (220, 2809));
    assert!(trimmed.notes()[0].contains("--to quads"));
    let kato = examples::patch("five-sided-hole")?.read_as(Family::Kato)?.convert(Target::Quads)?;
    assert!(!kato.weights.is_positive() && kato.notes()[0].contains("base points"));
    assert!(
        examples::patch("dome")?.convert(Target::SPatch(3))?.notes()[0].contains("does not cover")
    );
    Ok(())
}

#[test]
fn the_corner_charts_have_the_weights_of_proposition_6() -> Result<()> {
    let table =
        Scheme::new(Family::SPatch, 6, 1).coefficients(&Polygon::affine(6)?, Target::Quads)?;
    let Placement::Chart(chart) = &table.pieces[0].placement else { panic!("a quad has a chart") };
    assert_eq!(chart.points(), points("1 1/2 1, 7/8 1/4 1, 7/8 3/4 1, 3/8 3/8 3/4"));
    snapshot!(
        "hexagon-quads",
        text(&Document::Table(table), Format::Text).split("\npatch 1").next().unwrap()
    );
    Ok(())
}

#[test]
fn the_square_has_the_weights_of_lemma_6_2() -> Result<()> {
    let table =
        Scheme::new(Family::SPatch, 4, 2).coefficients(&Polygon::inscribed(4)?, Target::Tensor)?;
    let middle: Vec<_> =
        table.pieces[0].blends.iter().flat_map(|blend| blend.points().remove(4)).collect();
    assert_eq!(middle, numbers("0 0 1/2 0 0 0 1/2 0 0 0"));
    snapshot!("square-coefficients", text(&Document::Table(table), Format::Text));
    // That these are right is the claim `two-routes`.
    let pentagon =
        Scheme::new(Family::SPatch, 5, 1).coefficients(&Polygon::affine(5)?, Target::Tensor)?;
    snapshot!("pentagon-coefficients", text(&Document::Table(pentagon), Format::Text));
    Ok(())
}

#[test]
fn table_1_goes_there_and_back() -> Result<()> {
    let mut random = Random::new(36);
    for (scheme, back) in [
        (Scheme::new(Family::SPatch, 3, 2), Target::Triangle),
        (Scheme::tensor(1, 2), Target::Tensor),
        (Scheme::new(Family::SPatch, 6, 1), Target::SPatch(6)),
    ] {
        let patch = random.patch(&scheme, &Polygon::inscribed(scheme.sides)?, true);
        let there = patch.convert(Target::SPatch(5))?.patches()?.remove(0);
        let (again, point) =
            (there.convert(back)?.patches()?.remove(0), random.inside(patch.polygon()));
        assert_eq!(again.evaluate(&point)?, patch.evaluate(&point)?);
        assert_eq!(again.scheme().degree, scheme.degree.max(if scheme.sides == 6 { 4 } else { 0 }));
    }
    Ok(())
}

#[test]
fn scaling_all_weights_changes_no_surface() -> Result<()> {
    let (patch, point) = (examples::patch("sphere-triangle")?, place("1/2 1/2"));
    for factor in ["7/3", "-1", "1e-400"].map(number) {
        let net = patch
            .points()
            .iter()
            .map(|point| point.iter().map(|x| x.mul(&factor).unwrap()).collect())
            .collect();
        let scaled = Patch::rational(patch.scheme().clone(), patch.polygon().clone(), net)?;
        for result in [
            scaled.elevate(2)?,
            scaled.elevate(1)?.reduce(1)?,
            scaled.convert(Target::Tensor)?.patches()?.remove(0),
            scaled.clone(),
        ] {
            assert_eq!(result.evaluate(&point)?, patch.evaluate(&point)?);
            let double = polypatch::float::Evaluator::new(&result)?.position([0.5, 0.5])?[2];
            assert!((double - patch.evaluate(&point)?[2].to_f64()?).abs() < 1e-15);
        }
        assert!(scaled.convert(Target::Quads)?.weights.is_positive(), "{factor}");
    }
    Ok(())
}

#[test]
fn depth_21_passes_64_bit_factorials() -> Result<()> {
    let scheme = Scheme::new(Family::SPatch, 5, 21);
    let ones = Patch::new(
        scheme.clone(),
        Polygon::affine(5)?,
        &vec![numbers("1"); scheme.labels()?.len()],
    )?;
    assert_eq!(ones.evaluate(&place("1/2 1/3"))?, numbers("1"));
    assert!(
        (polypatch::float::Evaluator::new(&ones)?.position([0.5, 0.3])?[0] - 1.0).abs() < 2e-14
    );
    Ok(())
}

#[test]
fn polynomials_become_s_patches_on_any_polygon() -> Result<()> {
    let saddle = Polynomial::parse("u^2 - v^2/3", &["u", "v"])?;
    for polygon in [Polygon::inscribed(7)?, IRREGULAR.parse()?] {
        let graph = Patch::from_polynomial(&saddle, &polygon, 3)?.graph()?;
        assert_eq!(graph.evaluate(&place("1/2 3/4"))?, numbers("1/2 3/4 1/16"));
    }
    refused(Patch::from_polynomial(&saddle, &Polygon::affine(5)?, 1), &["depth 2 or more"]);
    Ok(())
}

#[test]
fn nets_have_the_connectivity_of_equation_4_2() -> Result<()> {
    // Each of the C(n + d - 2, d - 1) panels is an n-gon, and no two share an edge.
    assert_eq!(Scheme::new(Family::SPatch, 5, 2).edges()?.len(), 5 * 5);
    assert_eq!(Scheme::new(Family::SPatch, 6, 3).edges()?.len(), 6 * 21);
    for degree in [2, 3, 4, 5] {
        assert_eq!(Scheme::new(Family::Gb, 4, degree).edges()?.len(), 2 * degree * (degree + 1));
    }
    Ok(())
}

#[test]
fn the_best_rotation_is_the_calmest() -> Result<()> {
    // The paper's measure, here in exact numbers.
    let roughness = |degrees: &str| {
        let patch = examples::patch("dome")?;
        let turned = patch.with_polygon(patch.polygon().rotated(&degrees.parse()?)?)?;
        let net = turned.convert(Target::Tensor)?.pieces.remove(0).net;
        let ([m, n], points) = ([0, 1].map(|c| net.degrees()[c] + 1), net.points());
        let at =
            |i: usize, j: usize, c: usize| points[i * n + j][c].div(&points[i * n + j][3]).unwrap();
        let bend = |[a, b, c]: [Number; 3]| sum([a, -b.clone(), -b, c]).pow(2).unwrap();
        let mut terms = Vec::new();
        for (i, j, c) in itertools::iproduct!(0..m, 0..n, 0..3) {
            terms.extend((i + 2 < m).then(|| bend([0, 1, 2].map(|k| at(i + k, j, c)))));
            terms.extend((j + 2 < n).then(|| bend([0, 1, 2].map(|k| at(i, j + k, c)))));
        }
        sum(terms).to_f64()
    };
    let folder = Folder::new();
    let (best, told) = folder.run(0, "convert dome.sp --rotate best");
    let angle = told.split("--rotate ").nth(1).unwrap().split(',').next().unwrap();
    assert_eq!(best, folder.run(0, &format!("convert dome.sp --rotate {angle}")).0);
    let others = ["0", "9", "18", "27", "36", "45", "54", "63", "72", "81"]
        .map(|other| roughness(other).unwrap());
    let least = roughness(angle)?;
    assert!(
        others.iter().all(|&other| least <= other * (1.0 + 1e-12))
            && others.iter().any(|&other| other > 1.001 * least)
    );
    Ok(())
}

#[test]
fn advice_on_weights_is_true_of_the_case_at_hand() -> Result<()> {
    let note = |patch: &Patch, target| {
        Ok::<_, polypatch::Error>(patch.convert(target)?.notes().join("; "))
    };
    let hole = examples::patch("five-sided-hole")?;
    let mut net = hole.points().to_vec();
    net[0] = net[0].iter().map(|x| product([x.clone(), 50.into()])).collect();
    let heavy = Patch::rational(hole.scheme().clone(), hole.polygon().clone(), net)?;
    assert!(note(&heavy, Target::Quads)?.contains("this net's are too far"));
    let mut scheme = Scheme::new(Family::Shk, 3, 3);
    scheme.shape = "-1".parse().ok();
    let mut random = Random::new(5);
    assert!(
        note(&random.patch(&scheme, &Polygon::affine(3)?, false), Target::Quads)?
            .contains("even if")
    );
    let gb = |random: &mut Random, degree| {
        random.patch(&Scheme::new(Family::Gb, 6, degree), &Polygon::affine(6).unwrap(), true)
    };
    assert!(note(&gb(&mut random, 3), Target::Tensor)?.contains("no exact target"));
    let quadratic = gb(&mut random, 2);
    assert!(
        !note(&quadratic, Target::Tensor)?.contains("no exact target")
            && note(&quadratic, Target::Quads)?.is_empty()
    );
    Ok(())
}

#[test]
fn triangular_shk_patches_of_every_order_have_a_polynomial_form() -> Result<()> {
    for order in 2..=7 {
        let patch =
            Random::new(6).patch(&Scheme::new(Family::Shk, 3, order), &Polygon::affine(3)?, false);
        let integral = patch.integral()?;
        assert!(integral.convert(Target::Triangle)?.pieces[0].net.weights().least_degrees() == [0]);
        assert_eq!(integral.boundary_curve(1)?, patch.boundary_curve(1)?);
        let inner = ["2", "5/3"].get(order - 2).map(|weight| number(weight));
        assert!(inner.is_none_or(|weight| integral.points()[3 * order][3] == weight));
    }
    Ok(())
}

#[test]
fn oversized_and_unknown_requests_are_refused() -> Result<()> {
    let table =
        |scheme: Scheme| scheme.coefficients(&Polygon::affine(scheme.sides)?, Target::Tensor);
    refused(table(Scheme::new(Family::SPatch, 30, 30)), &["control points", "limit"]);
    refused(table(Scheme::new(Family::Gregory, 23, 20)), &["megabytes", "‹max-megabytes›"]);
    refused(table(Scheme::new(Family::TPatch, 4, 2)), &["tensor product"]);
    let mut scheme = Scheme::new(Family::Gregory, 5, 3);
    scheme.rings = Some(1);
    refused(table(scheme), &["no option `rings`"]);
    let mut options = ConvertOptions::from(Target::Tensor);
    options.polygon = Some(Polygon::affine(4)?);
    refused(examples::patch("dome")?.convert(options), &["takes no polygon"]);
    refused("gregori".parse::<Family>(), &["did you mean `gregory`"]);
    Ok(())
}

#[test]
fn sides_of_a_lower_degree_cancel_their_denominators() -> Result<()> {
    let (mut random, polygon) = (Random::new(30), Polygon::affine(8)?);
    let kind = polypatch::SchemeKind::parse(polypatch::examples::file("hole")?.1)?;
    let [low, high] = [1, 2].map(|degree| kind.scheme(8, degree));
    let linear = random.patch(&low, &polygon, false);
    let ends: Vec<_> = linear.points().iter().map(|point| point[..3].to_vec()).collect();
    let mean = |a: &[Number], b: &[Number]| {
        a.iter().zip(b).map(|(a, b)| a.add(b)?.div(&2.into())).collect::<Result<Vec<_>>>()
    };
    let mut points = Vec::new();
    // Each side has its points by j and then by k, and the centre comes last.
    for side in ends.chunks_exact(4) {
        points.extend([
            side[0].clone(),
            side[1].clone(),
            mean(&side[0], &side[2])?,
            mean(&side[1], &side[3])?,
            side[2].clone(),
            side[3].clone(),
        ]);
    }
    points.push(ends[32].clone());
    let (quadratic, place) =
        (Patch::new(high, polygon.clone(), &points)?, [number("1/2"), number("2/5")]);
    let converted = quadratic.convert(Target::Tensor)?;
    assert_eq!(converted.patches()?[0].evaluate(&place)?, quadratic.evaluate(&place)?);
    assert_eq!(
        converted.pieces[0].net.degrees(),
        linear.convert(Target::Tensor)?.pieces[0].net.degrees()
    );
    Ok(())
}
