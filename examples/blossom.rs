//! A straight line on a Bézier triangle, found twice: by composition and by blossoming.

use polypatch::{Bezier, Number, Polynomial, Result, Simplex};

fn main() -> Result<()> {
    let cubic = Polynomial::parse("u^2*v - 1/3", &["u", "v"])?;
    let triangle = Bezier::from_power(&cubic, &[Simplex { dimension: 2, degree: 3 }])?;
    let ends: [Vec<Number>; 2] =
        [vec!["1/2".parse()?, 0.into()], vec!["1/4".parse()?, "3/4".parse()?]];
    let curve = triangle.compose(&Bezier::curve(&ends)?)?;

    for (k, point) in curve.points().iter().enumerate() {
        let arguments: Vec<_> = (0..3).map(|i| ends[usize::from(i < k)].clone()).collect();
        assert_eq!(&triangle.blossom(&arguments)?, point);
        println!("control value {k} is {}", point[0]);
    }
    Ok(())
}
