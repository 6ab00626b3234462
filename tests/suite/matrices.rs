//! Matrices between bases, against closed forms and against values at points.

use itertools::Itertools;
use polypatch::basis::{Basis, Gap, Matrix, MatrixOptions, Rewriting};
use polypatch::format::{Document, Format};
use polypatch::{Bezier, Family, Number, Polygon, Result, Scheme, Simplex};

use crate::common::{
    Folder, Random, binomial, number, numbers, points, product, refused, snapshot, sum, text,
};

fn options(parameters: &str, map: Option<&str>) -> MatrixOptions {
    let mut options = MatrixOptions::default();
    options.parameters = parameters.split_whitespace().map(|own| own.parse().unwrap()).collect();
    options.map = map.map(Into::into);
    options
}

fn between(from: &str, to: &str, options: &MatrixOptions) -> Result<Rewriting> {
    Matrix::between(&Basis::typed(from), &Basis::typed(to), options)
}

#[track_caller]
fn found(rewriting: Result<Rewriting>) -> Matrix {
    match rewriting.unwrap() {
        Rewriting::Matrix(matrix) => matrix,
        Rewriting::Gap(gap) => panic!("{gap}"),
    }
}

#[track_caller]
fn missing(rewriting: Result<Rewriting>) -> Gap {
    let Rewriting::Gap(gap) = rewriting.unwrap() else { panic!("there should be no matrix") };
    gap
}

fn plain(from: &str, to: &str) -> Vec<Vec<Number>> {
    found(between(from, to, &MatrixOptions::default())).at(&[]).unwrap()
}

fn table(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> Number) -> Vec<Vec<Number>> {
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

fn times(a: &[Vec<Number>], b: &[Vec<Number>]) -> Vec<Vec<Number>> {
    table(a.len(), b[0].len(), |i, j| {
        sum(a[i].iter().zip(b).map(|(x, row)| x.mul(&row[j]).unwrap()))
    })
}

/// C(n, k - less), which is 0 outside its triangle.
fn choose(n: usize, k: usize, less: usize) -> Number {
    k.checked_sub(less).filter(|&k| k <= n).map_or_else(Number::zero, |k| binomial(n, k))
}

fn sign(exponent: usize) -> Number {
    if exponent.is_multiple_of(2) { 1.into() } else { (-1).into() }
}

#[test]
fn the_classical_matrices_have_their_closed_forms() -> Result<()> {
    for d in 0..=9 {
        let [power, bernstein, legendre] =
            ["power", "bernstein", "legendre"].map(|name| format!("{name}({d})"));
        let square = |entry: &dyn Fn(usize, usize) -> Number| table(d + 1, d + 1, entry);
        let over = |above: Number, below: Number| above.div(&below).unwrap();
        assert_eq!(
            plain(&power, &bernstein),
            square(&|i, j| over(choose(i, j, 0), binomial(d, j)))
        );
        assert_eq!(
            plain(&bernstein, &power),
            square(&|i, j| product([sign(i + j), binomial(d, i), choose(i, j, 0)]))
        );
        let elevated = |i, j| over(product([binomial(d, j), choose(2, i, j)]), binomial(d + 2, i));
        assert_eq!(
            plain(&bernstein, &format!("bernstein({})", d + 2)),
            table(d + 3, d + 1, elevated)
        );
        let term =
            |i, j, k| product([sign(j + k), binomial(j, k), binomial(j, k), choose(d - j, i, k)]);
        assert_eq!(
            plain(&legendre, &bernstein),
            square(&|i, j| over(sum((0..=j).map(|k| term(i, j, k))), binomial(d, i)))
        );
        let mass = |i, j| {
            over(
                product([binomial(d, i), binomial(d, j)]),
                product([(2 * d + 1).into(), binomial(2 * d, i + j)]),
            )
        };
        assert_eq!(
            Matrix::gram(&Basis::typed(&bernstein), 0, &MatrixOptions::default())?.at(&[])?,
            square(&mass)
        );
        let left = |i: usize, j| {
            product([
                choose(i, j, 0),
                number("2/7").pow(j as i32).unwrap(),
                number("5/7").pow(i as i32 - j as i32).unwrap(),
            ])
        };
        assert_eq!(
            found(between(&bernstein, &bernstein, &options("a", Some("a*t"))))
                .at(&numbers("2/7"))?,
            square(&left)
        );
    }
    assert_eq!(
        plain("hermite(3)", "bernstein(3)"),
        points("1 0 0 0, 1 1/3 0 0, 0 0 1 -1/3, 0 0 1 0")
    );
    assert_eq!(plain("chebyshev(2)", "power(2)"), points("1 -1 1, 0 2 -8, 0 0 8"));
    assert_eq!(
        plain("bspline(3, [-3, -2, -1, 0, 1, 2, 3, 4])", "bernstein(3)"),
        points("1/6 2/3 1/6 0, 0 2/3 1/3 0, 0 1/3 2/3 0, 0 1/6 2/3 1/6")
    );
    Ok(())
}

#[test]
fn an_open_knot_is_inserted_by_boehms_rule() -> Result<()> {
    let (old, new) = ("bspline(3, [0,0,0,0,1,3,3,3,3])", "bspline(3, [0,0,0,0,1,a,3,3,3,3])");
    let matrix = found(between(old, new, &options("a=1..3", None)));
    assert_eq!(matrix.validity.order[0].iter().join(" < "), "1 < a < 3");
    let rows = "1 0 0 0 0, 0 1 0 0 0, 0 1/6 5/6 0 0, 0 0 1/6 5/6 0, 0 0 0 1/4 3/4, 0 0 0 0 1";
    assert_eq!(matrix.at(&numbers("5/2"))?, points(rows));
    Ok(())
}

#[test]
fn matrices_between_random_bases_compose() {
    let mut random = Random::new(260);
    for _ in 0..40 {
        let degree = 1 + 2 * random.below(3);
        let [a, b, c] = [(); 3].map(|()| {
            match random.pick(&[
                "power",
                "bernstein",
                "legendre",
                "chebyshev",
                "lagrange",
                "hermite",
                "bspline",
            ]) {
                "bspline" => {
                    let below =
                        (0..degree).map(|_| -(random.below(5) as i32)).sorted().collect_vec();
                    let above = (0..degree).map(|_| 1 + random.below(5) as i32).sorted();
                    format!(
                        "bspline({degree}, [{}])",
                        below.into_iter().chain([0, 1]).chain(above).join(",")
                    )
                }
                name => format!("{name}({degree})"),
            }
        });
        assert_eq!(times(&plain(&b, &c), &plain(&a, &b)), plain(&a, &c), "{a}, {b}, {c}");
    }
}

#[test]
fn a_map_gives_the_table_of_composition() -> Result<()> {
    let mut random = Random::new(261);
    let inner = Bezier::curve(&points("0 1, 1/2 -3, 2 1/5"))?;
    let map = "(t*(1 - t) + 2*t^2, (1 - t)^2 - 6*t*(1 - t) + t^2/5)";
    for degree in 1..=4 {
        let outer = random.bezier(&[Simplex { dimension: 2, degree }], 2);
        let (from, to) = (format!("triangle({degree})"), format!("bernstein({})", 2 * degree));
        let matrix = found(between(&from, &to, &options("", Some(map)))).at(&[])?;
        assert_eq!(times(&matrix, &outer.points()), outer.compose(&inner)?.points());
    }
    Ok(())
}

#[test]
fn a_matrix_with_parameters_is_at_their_values_the_matrix_of_those() -> Result<()> {
    let mut random = Random::new(262);
    for (from, to) in [
        ("power(3)", "lagrange([0, a, b, 1])"),
        ("lagrange([a, b, 1])", "bernstein(3)"),
        ("bspline(2, [0,0,0,a,1,1,1])", "bspline(2, [0,0,0,a,b,1,1,1])"),
        ("[1, t/(1 + a*t)]", "[1/(1 + a*t), (t + b)/(1 + a*t)]"),
    ] {
        let open = found(between(from, to, &options("a=0..1 b=0..1", None)));
        for _ in 0..3 {
            let [a, b] = [1, 51].map(|least| format!("{}/101", least + random.below(50)));
            let set = |text: &str| {
                let words = text.chars().chunk_by(char::is_ascii_alphabetic);
                let words = words.into_iter().map(|(_, word)| word.collect::<String>());
                words
                    .map(|word| {
                        if word == "a" {
                            format!("({a})")
                        } else if word == "b" {
                            format!("({b})")
                        } else {
                            word
                        }
                    })
                    .join("")
            };
            assert_eq!(
                open.at(&[number(&a), number(&b)])?,
                plain(&set(from), &set(to)),
                "{from} in {to}"
            );
        }
    }
    Ok(())
}

#[test]
fn a_matrix_states_where_it_fails() {
    let matrix = found(between("power(2)", "[1, a*t, (a - 1)*t^2]", &options("a", None)));
    assert_eq!(matrix.validity.conditions.len(), 2);
    for value in ["0", "1"] {
        refused(matrix.at(&numbers(value)), &["holds only where"]);
    }
    // The entry is 1, but at a = 2 there is no function.
    refused(
        found(between("[t/(a - 2)]", "[t/(a - 2)]", &options("a", None))).at(&numbers("2")),
        &["holds only where"],
    );
}

#[test]
fn no_condition_is_lost_by_cancelling() {
    let conditions = |from, map| {
        found(between(from, "power(1)", &options("a", map))).validity.conditions.iter().join(" ")
    };
    assert_eq!([conditions("[a*t/a]", None), conditions("power(1)", Some("t/(1/a)"))], ["a", "a"]);
    let moved =
        between("bspline(1, [a,a,b,b])", "bernstein(1)", &options("a b", Some("a + (b - a)*t")));
    assert_eq!(found(moved).validity.order[0].iter().join(" < "), "a < b");
    refused(between("[a*t^2]", "power(1)", &options("a=0..0", None)), &["one value"]);
    refused(between("bspline(0, [0,1/2,1])", "triangle(1)", &MatrixOptions::default()), &["has t"]);
}

#[test]
fn witnesses_and_integrals_are_on_the_polygon() -> Result<()> {
    for vertices in ["0,0.0005 1,0.0005 1,0.0009", "0,0 1/10000,0 0,1/10000", "0,0 1e20,0 0,1e20"] {
        let (polygon, mut options) = (vertices.parse::<Polygon>()?, MatrixOptions::default());
        options.polygon = Some(polygon.clone());
        let gap = missing(between("[u^2]", "[1, u, v]", &options));
        assert_eq!(gap.points.len(), 4);
        for point in gap.points {
            assert!(polygon.contains(&point.try_into().unwrap())?);
        }
    }
    let mut options = MatrixOptions::default();
    options.polygon = Some("0,0 4,0 0,4".parse()?);
    assert_eq!(Matrix::gram(&Basis::typed("[1]"), 0, &options)?.at(&[])?, points("8"));
    Ok(())
}

#[test]
fn a_witness_is_zero_on_the_span_and_one_on_the_function() {
    for degree in 1..=6 {
        let gap = missing(between(
            &format!("power({})", degree + 1),
            &format!("legendre({degree})"),
            &MatrixOptions::default(),
        ));
        assert_eq!(gap.labels, [(degree + 1).to_string()]);
        for k in 0..=degree + 1 {
            let terms = gap
                .points
                .iter()
                .zip(&gap.weights)
                .map(|(point, weight)| product([point[0].pow(k).unwrap(), weight.clone()]));
            assert_eq!(sum(terms), i32::from(k > degree).into());
        }
    }
    missing(between("bspline(1, [0,0,1/2,1,1])", "bernstein(5)", &MatrixOptions::default()));
}

#[test]
fn a_scheme_is_written_in_another_of_the_same_surfaces() -> Result<()> {
    let mut random = Random::new(263);
    for (family, sides, degree, nullity) in [(Family::SPatch, 5, 1, 2), (Family::Gb, 4, 3, 0)] {
        let polygon = Polygon::inscribed(sides)?;
        let [low, high] = [degree, degree + 1].map(|degree| Scheme::new(family, sides, degree));
        let mut options = MatrixOptions::default();
        options.polygon = Some(polygon.clone());
        let matrix = found(Matrix::between(
            &Basis::of_scheme(low.clone()),
            &Basis::of_scheme(high.clone()),
            &options,
        ));
        assert_eq!(matrix.nullity, nullity);
        let patch = random.patch(&low, &polygon, true);
        let elevated = polypatch::Patch::rational(
            high,
            polygon.clone(),
            times(&matrix.at(&[])?, patch.points()),
        )?;
        let place = random.inside(&polygon);
        assert_eq!(elevated.evaluate(&place)?, patch.evaluate(&place)?);
    }
    Ok(())
}

/// The integral of a scalar polynomial map is the mean of its control points, times a constant.
fn is_orthogonal(a: &Bezier, b: &Bezier) -> Result<bool> {
    Ok(sum(a.mul(b)?.points().concat()).is_zero())
}

#[test]
fn what_a_fit_leaves_is_orthogonal_to_every_change_of_it() -> Result<()> {
    let mut random = Random::new(264);
    let shapes: [&[(usize, usize)]; 4] =
        [&[(1, 6)], &[(2, 4)], &[(1, 3), (1, 4)], &[(3, 2), (1, 2)]];
    for shape in shapes {
        let shape =
            shape.iter().map(|&(dimension, degree)| Simplex { dimension, degree }).collect_vec();
        let net = random.bezier(&shape, 1);
        let fitted = net.fit(&[1, 2][..shape.len()], 0)?;
        let error = net.sub(&fitted)?;
        assert!(is_orthogonal(&error, &random.bezier(fitted.shape(), 1))?);
        assert!(!is_orthogonal(&error, &net)?);
    }
    let curve = random.bezier(&Simplex::intervals(&[8]), 1);
    let error = curve.sub(&curve.fit(&[3], 2)?)?;
    assert!([0, 1, 7, 8].iter().all(|&k| error.points()[k][0].is_zero()));
    assert!(is_orthogonal(&error, &Bezier::curve(&points("0, 0, 3, -5, 0, 0"))?)?);
    refused(curve.fit(&[6], 2), &["cannot keep"]);
    refused(
        Bezier::curve(&points("1 1, 2 3, 1 1"))?.into_rational()?.fit(&[1], 0),
        &["polynomial maps only"],
    );
    Ok(())
}

#[test]
fn the_bound_of_a_reduction_holds_at_exact_points() -> Result<()> {
    let (folder, mut random) = (Folder::new(), Random::new(265));
    let bound = |line: &str| {
        let notes = folder.run(0, line).1;
        number(notes.split("more than ").nth(1).expect(&notes).trim())
    };
    // The bump has the height 3/8, and all of it is lost.
    let lost = bound("reduce \"6*t^2*(1 - t)^2\" --approximate");
    assert!(number("3/8") <= lost && lost < number("2/5"));
    for (family, sides, is_rational) in [
        (Family::SPatch, 5, true),
        (Family::SPatch, 3, false),
        (Family::Gb, 5, false),
        (Family::Gregory, 4, false),
    ] {
        let polygon = Polygon::affine(sides)?;
        let patch = random.patch(&Scheme::new(family, sides, 4), &polygon, is_rational);
        folder.write("net.json", text(&Document::Patch(patch.clone()), Format::Json));
        let (bound, reduced) =
            (bound("reduce net.json --approximate"), patch.reduce_approximately(1)?);
        for _ in 0..10 {
            let place = random.inside(&polygon);
            let pairs = patch.evaluate(&place)?.into_iter().zip(reduced.evaluate(&place)?);
            let square = sum(pairs.map(|(a, b)| a.sub(&b).unwrap().pow(2).unwrap()));
            assert!(square <= bound.pow(2)?, "{family}");
        }
    }
    Ok(())
}

#[test]
fn a_formula_keeps_its_parameters_and_says_what_it_cancelled() {
    let folder = Folder::empty();
    let result = |line: &str| folder.json(0, &format!("prove {line}"))["results"][0].clone();
    let cancelled = result("--sides 5 --param a \"(a^2 - 1)/(a - 1)*sum(i, l[i])\"");
    assert_eq!(
        (&cancelled["value"], cancelled["conditions"].as_array().map(Vec::len)),
        (&"a + 1".into(), Some(1))
    );
    assert_eq!(result("--sides 4 --on-side 2 --param a \"a*u + v\"")["value"], "t + a");
    folder.run(2, "prove --param a \"1/(a - a)\"");
}

#[test]
fn bad_bases_are_refused() {
    for (basis, words) in [
        ("bernstien(3)", "bernstein"),
        ("hermite(4)", "odd"),
        ("lagrange([0, 1/2, 2/4])", "are the same"),
        ("bspline(2, [0,0,0,2,1,3,3,3])", "may not decrease"),
        ("bspline(2, [0,0,1,1])", "at least 6 knots"),
        ("bspline(1, [0,0,t,1,1])", "numbers and parameters"),
        ("[t, ]", "empty place"),
        ("[u, v]", "is in t"),
        ("power(100000)", "degree"),
    ] {
        refused(between(basis, "bernstein(3)", &MatrixOptions::default()), &[words]);
    }
}

#[test]
fn a_matrix_is_written_and_read_back() -> Result<()> {
    let numeric = found(between("bernstein(3)", "legendre(3)", &MatrixOptions::default()));
    let symbolic = found(between("lagrange([0, a, 1])", "bernstein(2)", &options("a", None)));
    let documents = [numeric, symbolic].map(Document::Matrix);
    let folder = Folder::empty();
    for document in &documents {
        folder.write("matrix.json", text(document, Format::Json));
        assert_eq!(&Document::read(folder.path().join("matrix.json"))?, document);
    }
    let formats = [Format::Text, Format::Json, Format::Latex, Format::C];
    snapshot!(
        "matrices",
        documents
            .iter()
            .cartesian_product(formats)
            .map(|(document, format)| text(document, format))
            .join("\n")
    );
    Ok(())
}
