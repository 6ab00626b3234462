//! B-splines, against the recurrence of Cox and de Boor, the matrices between bases, and laws.

use itertools::Itertools;
use polypatch::basis::{Basis, Matrix, MatrixOptions, Net, Rewriting};
use polypatch::format::{Document, Format};
use polypatch::{Number, Rational, Result};

use crate::common::{
    Folder, Random, formulas, number, product, refused, snapshot, sum, text, values,
};

/// Knots that may repeat and need not be clamped.
fn knots(random: &mut Random, degree: usize) -> Vec<Number> {
    loop {
        let count = 2 * degree + 2 + random.below(4);
        let whole = (0..count).map(|_| random.below(9)).sorted().collect_vec();
        let is_allowed = whole.iter().dedup_with_count().all(|(count, _)| count <= degree + 1);
        if is_allowed && whole[degree] < whole[count - degree - 1] {
            return whole.into_iter().map(|k| Rational::new(k, 3).unwrap().into()).collect();
        }
    }
}

struct Spline {
    degrees: Vec<usize>,
    knots: Vec<Vec<Number>>,
    points: Vec<Vec<Number>>,
    net: Net,
}

fn function(knots: &[Number], t: &Number) -> Number {
    let share = |from: &Number, to: &Number, lower: &[Number]| {
        t.sub(from)
            .unwrap()
            .div(&to.sub(from).unwrap())
            .map_or(Number::zero(), |x| x.mul(&function(lower, t)).unwrap())
    };
    match knots {
        [low, high] => Number::from(usize::from(low <= t && t < high)),
        [first, second, ..] => {
            let last = knots.len() - 1;
            sum([
                share(first, &knots[last - 1], &knots[..last]),
                share(&knots[last], second, &knots[1..]),
            ])
        }
        _ => unreachable!(),
    }
}

impl Spline {
    fn new(random: &mut Random, directions: usize, is_rational: bool) -> Result<Self> {
        let degrees = (0..directions).map(|_| random.below(4)).collect_vec();
        let knots = degrees.iter().map(|&degree| knots(random, degree)).collect_vec();
        let count =
            knots.iter().zip(&degrees).map(|(knots, degree)| knots.len() - degree - 1).product();
        let point = |_| [random.point(2), vec![Number::from(1 + random.below(5))]].concat();
        let points = (0..count).map(point).collect_vec();
        let rows = |rows: &[Vec<Number>]| rows.iter().map(|row| values(row)).collect();
        let net = Net::bspline(&degrees, rows(&knots), rows(&points))?;
        Ok(Self {
            net: if is_rational { net.into_rational()? } else { net },
            degrees,
            knots,
            points,
        })
    }

    /// A place before the end of each interval, and often at a knot.
    fn place(&self, random: &mut Random) -> Vec<Number> {
        let coordinate = |(knots, &degree): (&Vec<Number>, &usize)| {
            let (low, high) = (&knots[degree], &knots[knots.len() - degree - 1]);
            let share = Rational::new(random.below(12), 12).unwrap().into();
            low.add(&high.sub(low).unwrap().mul(&share).unwrap()).unwrap()
        };
        self.knots.iter().zip(&self.degrees).map(coordinate).collect()
    }

    fn value(&self, place: &[Number]) -> Vec<Number> {
        let each = |k: usize| {
            self.knots[k]
                .windows(self.degrees[k] + 2)
                .map(|own| function(own, &place[k]))
                .collect_vec()
        };
        let shares =
            (0..place.len()).map(each).multi_cartesian_product().map(product).collect_vec();
        let mut point = (0..3)
            .map(|c| {
                sum(shares.iter().zip(&self.points).map(|(x, point)| x.mul(&point[c]).unwrap()))
            })
            .collect_vec();
        let weight = point.pop_if(|_| self.net.is_rational()).unwrap_or(Number::one());
        point.iter().map(|x| x.div(&weight).unwrap()).collect()
    }
}

#[test]
fn every_step_keeps_the_values_of_the_recurrence() -> Result<()> {
    let mut random = Random::new(2631);
    for trial in 0..90 {
        let spline = Spline::new(&mut random, 1 + trial % 3, trial % 2 == 0)?;
        let (net, steps) =
            (&spline.net, spline.degrees.iter().map(|_| random.below(3)).collect_vec());
        let (direction, elevated) = (random.below(steps.len()), net.elevate(&steps)?);
        let knot = spline.place(&mut random).swap_remove(direction);
        let is_full = spline.knots[direction].iter().filter(|own| **own == knot).count()
            > spline.degrees[direction];
        let finer = net.insert_knot(direction, &knot.into());
        assert_eq!(finer.is_err(), is_full);
        let reduced = elevated.reduce(&steps)?;
        for same in [net, &elevated, &reduced].into_iter().chain(&finer) {
            let place = spline.place(&mut random);
            assert_eq!(same.evaluate(&place)?, spline.value(&place), "{net:?} at {place:?}");
        }
        assert_eq!(reduced.pieces()?, net.pieces()?);
        let starts = spline
            .knots
            .iter()
            .zip(&spline.degrees)
            .map(|(knots, &degree)| knots[degree].clone())
            .collect_vec();
        assert_eq!(
            net.pieces()?[0].evaluate(&vec![Number::zero(); starts.len()])?,
            spline.value(&starts)
        );
    }
    Ok(())
}

#[test]
fn the_blossom_at_knots_in_a_row_is_a_control_point() -> Result<()> {
    let knots = formulas("-2 -1 0 1/2 1 1 3 4 5 7 8");
    let net = Net::bspline(
        &[3],
        vec![knots.clone()],
        formulas("3 1 4 1 5 9 2").chunks(1).map(Vec::from).collect(),
    )?;
    for (k, point) in net.points().iter().enumerate() {
        let arguments = knots[k + 1..][..3].chunks(1).map(Vec::from).collect_vec();
        assert_eq!(&net.blossom(&arguments, None)?.0, point);
    }
    let open = formulas("a b 2").chunks(1).map(Vec::from).collect_vec();
    refused(net.blossom(&open, None), &["piece"]);
    let diagonal = net.blossom(&open, Some(1))?.0[0].at(&[2.into(), 2.into(), 0.into()])?;
    assert_eq!(vec![diagonal], net.evaluate(&[2.into()])?);
    Ok(())
}

#[test]
fn blossoms_and_linear_algebra_agree_on_knots_with_parameters() -> Result<()> {
    let mut options = MatrixOptions::default();
    options.parameters = vec!["a".parse()?, "b".parse()?, "w".parse()?];
    let unit = |k: usize| values(&(0..5).map(|c| Number::from(usize::from(c == k))).collect_vec());
    let net = Net::bspline(&[2], vec![formulas("-1 0 0 a 2 3 3 w")], (0..5).map(unit).collect())?;
    let basis = |net: &Net| {
        Basis::typed(&format!(
            "bspline({}, [{}])",
            net.shape()[0].degree,
            net.knots()[0].iter().join(",")
        ))
    };
    for changed in [net.insert_knot(0, &formulas("b")[0])?, net.elevate(&[2])?] {
        let Rewriting::Matrix(matrix) = Matrix::between(&basis(&net), &basis(&changed), &options)?
        else {
            panic!()
        };
        assert_eq!(matrix.entries, changed.points());
        refused(changed.at(&[5.into(), 1.into(), 4.into()]), &["holds only where"]);
    }
    Ok(())
}

#[test]
fn a_fit_is_within_its_bound_and_keeps_what_has_the_lower_degree() -> Result<()> {
    let (folder, mut random) = (Folder::empty(), Random::new(2632));
    for trial in 0..8 {
        let spline = Spline::new(&mut random, 1 + trial % 2, false)?;
        let steps = vec![1; spline.degrees.len()];
        let higher = spline.net.elevate(&steps)?;
        assert_eq!(higher.fit(&steps, 0)?.pieces()?, spline.net.pieces()?);
        let bumped = higher.points().iter().map(|_| values(&random.point(1))).collect();
        let degrees = spline.degrees.iter().map(|degree| degree + 1).collect_vec();
        let bumped = Net::bspline(&degrees, higher.knots().into(), bumped)?;
        refused(bumped.reduce(&steps), &["no exact reduction"]);
        folder.write("net.json", text(&bumped.clone().into(), Format::Json));
        let notes = folder.run(0, "reduce net.json --fit").1;
        let (bound, place) = (
            number(notes.split("more than ").nth(1).expect(&notes).trim()),
            spline.place(&mut random),
        );
        assert!(
            bumped.fit(&steps, 0)?.evaluate(&place)?[0].sub(&bumped.evaluate(&place)?[0])?.abs()
                <= bound
        );
    }
    Ok(())
}

#[test]
fn the_command_evaluates_a_surface_in_its_own_variables() -> Result<()> {
    let (folder, mut random) = (Folder::empty(), Random::new(2633));
    for trial in 0..6 {
        let spline = Spline::new(&mut random, 2, trial % 2 == 0)?;
        folder.write("net.json", text(&spline.net.clone().into(), Format::Json));
        let place = spline.place(&mut random);
        let (at, wanted) = (place.iter().join(","), spline.value(&place));
        assert_eq!(
            folder.run(0, &format!("eval net.json --exact --at {at}")).0.trim(),
            format!("({})", wanted.iter().join(", "))
        );
        let double =
            folder.json(0, &format!("eval net.json --at {at}"))["points"][0][0].as_f64().unwrap();
        assert!((double - wanted[0].to_f64()?).abs() < 1e-9);
        folder.run(2, "eval net.json --at 9,9");
    }
    Ok(())
}

#[test]
fn bad_knots_are_refused() {
    for (knots, count, words) in [
        ("0 0 2 1 3 3", 4, "may not decrease"),
        ("0 0 1 1 1 2 2", 5, "3 times"),
        ("0 1 1 2", 2, "no interval"),
        ("0 0 1", 1, "at least 4 knots"),
        ("0 0 1 1", 3, "need 2"),
        ("0 0 a a-1 1 1", 4, "may not decrease"),
    ] {
        refused(Net::bspline(&[1], vec![formulas(knots)], vec![formulas("1"); count]), &[words]);
    }
}

#[test]
fn a_b_spline_is_written_and_read_back() -> Result<()> {
    let points = ["1 0 1", "w w w", "0 1 1"].map(formulas);
    let conic =
        Net::bspline(&[2], vec![formulas("0 0 0 1 1 1")], points.into())?.into_rational()?;
    let finer = conic.insert_knot(0, &formulas("a")[0])?;
    let surface = Spline::new(&mut Random::new(2634), 2, true)?.net;
    for document in [finer.clone(), surface].map(Document::from) {
        assert_eq!(
            Document::parse(text(&document, Format::Json).as_bytes(), Format::Json)?,
            document
        );
    }
    snapshot!(
        "b_splines",
        [Format::Text, Format::Json, Format::C]
            .map(|format| text(&finer.clone().into(), format))
            .join("\n")
    );
    Ok(())
}
