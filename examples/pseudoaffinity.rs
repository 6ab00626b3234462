//! Loop and DeRose's coordinates reproduce the point on a regular polygon, and not on every other.

use polypatch::prove::{Prover, Statement};
use polypatch::{Coordinates, Expr, Polygon, Result};

fn main() -> Result<()> {
    for polygon in [Polygon::inscribed(7)?, "0,0 4,0 5,3 2,5 -1,2".parse()?] {
        let coordinates = Coordinates::new(&polygon);
        let weighted =
            (0..).zip(polygon.vertices()).map(|(i, [x, _])| coordinates.loop_derose(i) * x);
        let statement = Statement::equal(weighted.sum::<Expr>(), Expr::u());
        println!("{} sides: {}", polygon.sides(), Prover::on(&polygon).prove(&statement)?);
    }
    Ok(())
}
