//! The Bernstein basis on simplexes and their products.

use polypatch::format::{Document, Format};
use polypatch::{Bezier, Number, Polynomial, Rational, Result, Simplex};

use crate::common::{
    Random, binomial, number, numbers, points, product, refused, snapshot, sum, text,
};

fn shapes() -> Vec<Vec<Simplex>> {
    let shapes: [&[(usize, usize)]; 7] = [
        &[(1, 0)],
        &[(1, 1)],
        &[(1, 5)],
        &[(2, 3)],
        &[(4, 2)],
        &[(1, 2), (1, 3)],
        &[(2, 2), (1, 1)],
    ];
    shapes
        .map(|shape| {
            shape.iter().map(|&(dimension, degree)| Simplex { dimension, degree }).collect()
        })
        .into()
}

/// Σ point · multinomial · Π coordinate^index, straight from the definition.
fn by_definition(net: &Bezier, mut at: &[Number]) -> Vec<Number> {
    let mut barycentric = Vec::new();
    for simplex in net.shape() {
        let own = at.split_off(..simplex.dimension).unwrap();
        barycentric.push(Number::one().sub(&sum(own.to_vec())).unwrap());
        barycentric.extend_from_slice(own);
    }
    let factorial = |k: usize| product((1..=k).map(Number::from));
    let bernstein = |index: Vec<u32>| {
        let powers = barycentric
            .iter()
            .zip(index)
            .map(|(b, e)| b.pow(e as i32).unwrap().div(&factorial(e as usize)).unwrap());
        product(powers.chain(net.degrees().into_iter().map(factorial)))
    };
    (0..net.points()[0].len())
        .map(|c| {
            sum(net
                .indices()
                .zip(net.points())
                .map(|(index, p)| p[c].mul(&bernstein(index)).unwrap()))
        })
        .collect()
}

fn with_weights(net: &Bezier, random: &mut Random) -> Result<Bezier> {
    let weighted: Vec<_> = net
        .points()
        .into_iter()
        .map(|point| [point, vec![(1000 + random.below(9)).into()]].concat())
        .collect();
    Bezier::new(net.shape(), &weighted)?.into_rational()
}

#[test]
fn de_casteljau_and_the_power_form_agree_with_the_definition() -> Result<()> {
    let mut random = Random::new(20);
    for shape in shapes() {
        let net = random.bezier(&shape, 2);
        let at = random.point(net.parameters());
        assert_eq!(net.evaluate(&at)?, by_definition(&net, &at), "{shape:?}");
        assert_eq!(net.to_power().evaluate(&at)?, by_definition(&net, &at), "{shape:?}");
        assert_eq!(Bezier::from_power(&net.to_power(), &shape)?, net);
    }
    refused(
        Bezier::from_power(&Polynomial::parse("t^3", &["t"])?, &Simplex::intervals(&[2])),
        &["degree 3"],
    );
    Ok(())
}

#[test]
fn the_change_of_basis_by_additions_is_equation_15() -> Result<()> {
    let mut random = Random::new(21);
    for degree in [1, 7, 40, 70] {
        let coefficients: Vec<_> = (0..=degree).map(|_| random.integer()).collect();
        let power = Polynomial::new(
            1,
            1,
            coefficients.iter().zip(0..).map(|(c, i)| (vec![i], vec![c.clone()])),
        )?;
        let expected = |j: usize| {
            vec![sum((0..=j).map(|i| {
                coefficients[i].mul(&binomial(j, i)).unwrap().div(&binomial(degree, i)).unwrap()
            }))]
        };
        assert_eq!(
            Bezier::from_power(&power, &Simplex::intervals(&[degree]))?.points(),
            (0..=degree).map(expected).collect::<Vec<_>>()
        );
    }
    Ok(())
}

#[test]
fn binomials_past_64_and_128_bits_are_exact() -> Result<()> {
    for degree in [30, 68, 132] {
        let spike: Vec<_> =
            (0..=degree).map(|i| vec![Number::from(u32::from(2 * i == degree))]).collect();
        let value = Bezier::curve(&spike)?.evaluate(&numbers("1/2"))?;
        assert_eq!(
            value,
            [binomial(degree, degree / 2).div(&Number::from(2).pow(degree as i32)?)?]
        );
        assert!(degree != 30 || value == numbers("9694845/67108864"));
    }
    Ok(())
}

#[test]
fn blossoms_are_symmetric_multiaffine_and_give_the_net() -> Result<()> {
    let mut random = Random::new(22);
    let triangle = random.bezier(&[Simplex { dimension: 2, degree: 3 }], 2);
    let [a, b, c] = [(); 3].map(|()| random.point(2));
    let value = triangle.blossom(&[a.clone(), b.clone(), c.clone()])?;
    assert_eq!(triangle.blossom(&[c.clone(), a.clone(), b.clone()])?, value);
    assert_eq!(triangle.blossom_form()?.evaluate(&[a, b, c].concat())?, value);
    assert!(triangle.blossom_form()?.degrees().iter().all(|&degree| degree <= 1));
    for (index, point) in triangle.indices().zip(triangle.points()) {
        let vertices = points("0 0, 1 0, 0 1")
            .into_iter()
            .zip(index)
            .flat_map(|(vertex, count)| vec![vertex; count as usize]);
        assert_eq!(triangle.blossom(&vertices.collect::<Vec<_>>())?, point);
    }
    let tensor = with_weights(&random.bezier(&Simplex::intervals(&[2, 1]), 2), &mut random)?;
    assert_eq!(
        tensor.blossom_form()?.evaluate(&numbers("2 3 5"))?,
        tensor.blossom(&points("2, 3, 5"))?
    );
    refused(triangle.blossom(&points("0 0")), &["3 arguments"]);
    let typed =
        Bezier::from_power(&Polynomial::parse("u^2*v - 1/3", &["u", "v"])?, triangle.shape())?;
    let (blossom, elevated) = (typed.blossom_form()?, typed.elevate(&[1])?);
    snapshot!("blossom", blossom.to_string_with(&["u1", "v1", "u2", "v2", "u3", "v3"]));
    snapshot!("elevation", text(&Document::Bezier(elevated), Format::Text));
    Ok(())
}

#[test]
fn elevation_keeps_the_map_and_reduction_undoes_it() -> Result<()> {
    assert_eq!(
        Bezier::curve(&points("0, 1, 0"))?.elevate(&[1])?.points(),
        points("0, 2/3, 2/3, 0")
    );
    let mut random = Random::new(23);
    for shape in shapes() {
        let (net, [one, five]) =
            (random.bezier(&shape, 2), [1, 5].map(|steps| vec![steps; shape.len()]));
        let elevated = (0..5).try_fold(net.clone(), |net, _| net.elevate(&one))?;
        assert_eq!(elevated, net.elevate(&five)?);
        assert_eq!(elevated.to_power(), net.to_power());
        assert_eq!((0..5).try_fold(elevated.clone(), |net, _| net.reduce(&one))?, net);
        assert_eq!(elevated.reduce_approximately(&five)?, net);
        assert_eq!(elevated.least_degrees(), net.degrees());
    }
    Ok(())
}

#[test]
fn a_curve_of_full_degree_reduces_only_approximately() -> Result<()> {
    let quartic = Bezier::curve(&points("0, 3, 10, 3, 6"))?;
    refused(quartic.reduce(&[1]), &["has degree 4", "approximate"]);
    refused(quartic.reduce(&[5]), &["cannot be reduced by 5"]);
    // Eq. 2 of Várady, Salvi and Karikó: the end tangents stay, at 4/3 of their length.
    assert_eq!(quartic.reduce_approximately(&[1])?.points(), points("0, 4, 2, 6"));
    Ok(())
}

#[test]
fn composition_is_substitution() -> Result<()> {
    let mut random = Random::new(24);
    for (outer_shape, inner_shape) in shapes().into_iter().zip(shapes().into_iter().rev()) {
        let outer = random.bezier(&outer_shape, 2);
        let inner = random.bezier(&inner_shape, outer.parameters());
        assert_eq!(
            outer.compose(&inner)?.to_power(),
            outer.to_power().substitute(&inner.to_power().coordinates())?
        );
        let (rational_outer, rational_inner) =
            (with_weights(&outer, &mut random)?, with_weights(&inner, &mut random)?);
        let at = random.point(inner.parameters());
        for (outer, inner) in [
            (&rational_outer, &inner),
            (&outer, &rational_inner),
            (&rational_outer, &rational_inner),
        ] {
            assert_eq!(
                outer.compose(inner)?.evaluate(&at)?,
                outer.evaluate(&inner.evaluate(&at)?)?
            );
        }
    }
    let (square, line) =
        (Bezier::curve(&points("0, 0, 1"))?, Bezier::simplex(2, 1, &points("1, 2, 3"))?);
    // The blossom of t² is the product of its arguments.
    assert_eq!(square.compose(&line)?.points(), points("1, 2, 3, 4, 6, 9"));
    let composed = Document::Bezier(square.compose(&line)?);
    snapshot!("composition", text(&composed, Format::Text));
    refused(line.compose(&square), &["2 parameters", "1 coordinates"]);
    Ok(())
}

#[test]
fn arithmetic_and_derivatives_agree_with_the_power_basis() -> Result<()> {
    let mut random = Random::new(25);
    for shape in shapes() {
        let (a, scalar) = (random.bezier(&shape, 2), random.bezier(&shape, 1));
        let b = a.mul(&scalar)?;
        assert_eq!(b.to_power(), a.to_power().mul(&scalar.to_power())?);
        assert_eq!(a.sub(&b)?.to_power(), a.to_power().sub(&b.to_power())?);
        (0..a.parameters()).for_each(|k| {
            assert_eq!(a.derivative(k).unwrap().to_power(), a.to_power().derivative(k))
        });
        let (rational, at) = (with_weights(&scalar, &mut random)?, random.point(a.parameters()));
        let (x, y) = (rational.evaluate(&at)?.remove(0), scalar.evaluate(&at)?.remove(0));
        assert_eq!(scalar.sub(&rational)?.mul(&rational)?.evaluate(&at)?, [y.sub(&x)?.mul(&x)?]);
    }
    Ok(())
}

#[test]
fn subdivision_gives_the_same_map_on_each_piece() -> Result<()> {
    let halves = Bezier::curve(&points("0, 4, 0"))?.subdivide(&numbers("1/2"))?;
    assert_eq!(
        halves.iter().map(Bezier::points).collect::<Vec<_>>(),
        [points("0, 2, 2"), points("2, 2, 0")]
    );
    let mut random = Random::new(26);
    let triangle = random.bezier(&[Simplex { dimension: 2, degree: 3 }], 1);
    for (piece, centre) in
        triangle.subdivide(&numbers("1/4 1/2"))?.iter().zip(points("5/12 1/6, 1/12 1/2, 5/12 1/2"))
    {
        assert_eq!(piece.evaluate(&numbers("1/3 1/3"))?, triangle.evaluate(&centre)?);
    }
    let tensor = random.bezier(&Simplex::intervals(&[2, 3]), 1);
    assert_eq!(
        tensor.subdivide(&numbers("1/2 1/4"))?[1].evaluate(&numbers("1/2 1/3"))?,
        tensor.evaluate(&numbers("1/4 1/2"))?
    );
    Ok(())
}

#[test]
fn rational_curves_have_exact_values_derivatives_and_poles() -> Result<()> {
    let (curve, half) = (|net: &str| Bezier::curve(&points(net))?.into_rational(), numbers("1/2"));
    let arc = curve("1 0 1, 1 1 1, 0 2 2")?;
    assert_eq!(arc.evaluate(&half)?, numbers("3/5 4/5"));
    assert_eq!(arc.derivative(0)?.evaluate(&half)?, numbers("-32/25 24/25"));
    assert_eq!(curve("1 0 1, 0 1 0, -1 0 1")?.evaluate(&half)?, numbers("0 1"));
    refused(curve("1 0 1, 0 1 -1, -1 0 1")?.evaluate(&half), &["pole at 1/2"]);
    refused(curve("1 0, 2 0"), &["all weights are zero"]);
    Ok(())
}

#[test]
fn zero_weights_at_the_ends_rescale_the_others() -> Result<()> {
    let cubic = Bezier::curve(&points("0 0, 1 1, 2 1, 3 1, 4 1, 0 0"))?
        .into_rational()?
        .without_base_points()?;
    assert_eq!(cubic.weights().points(), points("5, 10/3, 10/3, 5"));
    Ok(())
}

#[test]
fn doubles_work_at_degrees_whose_binomials_overflow() -> Result<()> {
    for degree in [171, 1100] {
        let ramp: Vec<_> =
            (0..=degree).map(|i| vec![Rational::new(i, degree).unwrap().into()]).collect();
        assert!((Bezier::curve(&ramp)?.evaluate_f64(&[0.3])?[0] - 0.3).abs() < 1e-13);
    }
    let net = Random::new(27).bezier(&shapes()[6], 1);
    let exact = net.evaluate(&[number("0.25"), number("0.5"), number("0.125")])?[0].to_f64()?;
    assert!((net.evaluate_f64(&[0.25, 0.5, 0.125])?[0] - exact).abs() < 1e-12);
    Ok(())
}

#[test]
fn a_nets_doubles_are_those_of_its_numbers() -> Result<()> {
    let mut random = Random::new(77);
    for conductor in [1, 5, 7, 32] {
        let field = polypatch::Field::new(conductor)?;
        let mut points: Vec<Vec<Number>> =
            (0..130).map(|_| vec![random.element(field), random.small()]).collect();
        // Zeros, a tie, a near tie, and a subnormal.
        for (k, text) in
            ["0", "9007199254740993", "9007199254740993.0000000001", "1e-320"].iter().enumerate()
        {
            points[k] = vec![text.parse()?; 2];
        }
        for step in [1, 0] {
            let points: Vec<_> =
                points.iter().map(|point| point[step..].to_vec()).take(30 + 100 * step).collect();
            let net = Bezier::tensor(&[9, points.len() / 10 - 1], &points)?;
            let each: Vec<_> =
                points.iter().flatten().map(Number::to_f64).collect::<Result<_>>()?;
            assert_eq!(net.to_f64()?, each);
        }
    }
    assert!(Bezier::curve(&[vec!["1e400".parse()?]])?.to_f64().is_err());
    Ok(())
}

#[test]
fn reduction_cancels_a_common_factor() -> Result<()> {
    let arc = Bezier::curve(&points("1 0 1, 1 1 1, 0 2 2"))?.into_rational()?;
    let padded = arc.to_power().mul(&polypatch::Polynomial::parse("2 + 5*t", &["t"])?)?;
    let cubic = Bezier::from_power(&padded, &Simplex::intervals(&[3]))?.into_rational()?;
    assert_eq!((cubic.least_degrees(), cubic.reduce(&[1])?), (vec![2], arc));
    // A half circle's middle point lies at infinity, so its net has no box that holds it.
    let half = Bezier::curve(&points("1 0 1, 0 1 0, -1 0 1"))?.into_rational()?;
    assert_eq!(polypatch::format::Document::Bezier(half).summary().fact("bounding box"), None);
    Ok(())
}
