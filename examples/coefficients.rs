//! Applies a table of conversion coefficients to one net, as a CAD kernel would.

use polypatch::{Number, Result, Target, examples};

fn main() -> Result<()> {
    let patch = examples::patch("dome")?;
    let table = patch.scheme().coefficients(patch.polygon(), Target::Tensor)?;
    let piece = &table.pieces[0];

    // The height of the new net's middle point.
    let (middle, mut sum) = (piece.weights.points().len() / 2, Number::zero());
    for (blend, point) in piece.blends.iter().zip(patch.points()) {
        sum = sum.add(&blend.points()[middle][0].mul(&point[2])?)?;
    }
    let height = sum.div(&piece.weights.points()[middle][0])?;

    let direct = &patch.convert(Target::Tensor)?.pieces[0].net.points()[middle];
    assert_eq!(height, direct[2].div(&direct[3])?);
    println!("{height} ≈ {}", height.to_decimal(10)?);
    Ok(())
}
