//! A program written against release 0.1.0. It must keep working as it stands, so lines are only added.

use polypatch::claims::{Case, Claim, Selection};
use polypatch::float::{ControlNet, Evaluator, Tessellation};
use polypatch::format::{self, Document, Format, MeshFormat, Unit, WriteOptions};
use polypatch::plot::{Figure, Shading, View};
use polypatch::prove::{Outcome, Prover, Statement};
use polypatch::report::Study;
use polypatch::{
    Bezier, Continuity, ConvertOptions, Coordinates, Embedding, Error, Expr, Family, Field,
    Integer, JoinOptions, Label, Number, Patch, Placement, Polygon, Polynomial, Rational, Result,
    Ribbons, Scheme, Simplex, Surface, Target, examples, limits,
};

#[test]
fn numbers_and_polynomials() -> Result<()> {
    let third: Number = Rational::new(Integer::from(1), 3)?.into();
    let theta = Number::new(Field::new(5)?, &["0".parse()?, "1".parse()?])?;
    assert_eq!(theta.mul(&theta)?.add(&theta)?, Number::one());
    assert!(matches!(third.div(&Number::zero()), Err(Error::Undefined(_))));
    let cubic = Polynomial::parse("t^3", &["t"])?;
    let curve = Bezier::from_power(&cubic, &[Simplex { dimension: 1, degree: 3 }])?;
    assert_eq!(curve.blossom(&[vec![1.into()], vec![3.into()], vec![third]])?, [Number::one()]);
    assert_eq!(curve.compose(&Bezier::curve(&[vec![0.into()], vec![1.into()]])?)?, curve);
    Ok(())
}

#[test]
fn patches_and_tables() -> Result<()> {
    let mut scheme = Scheme::new(Family::SPatch, 5, 1);
    scheme.coordinates = Some(Embedding::Wachspress);
    let polygon: Polygon = "0,0 4,0 5,3 2,5 -1,2".parse()?;
    assert_eq!(scheme.labels()?[0], Label::Index(vec![1, 0, 0, 0, 0]));
    let points: Vec<_> = polygon.vertices().iter().map(|vertex| vertex.to_vec()).collect();
    let identity = Patch::new(scheme.clone(), polygon.clone(), &points)?;
    assert_eq!(identity.evaluate(&[2.into(), 3.into()])?, [2, 3].map(Number::from));
    let mut options = ConvertOptions::from(Target::Quads);
    options.max_megabytes = 100;
    let table = scheme.coefficients(&polygon, options)?;
    assert!(
        table.weights.is_positive() && matches!(table.pieces[0].placement, Placement::Chart(_))
    );
    assert!(matches!(Polygon::inscribed(limits::SIDES + 1), Err(Error::Limit(_))));

    let text = examples::file("five-sided-hole")?.1;
    let hole = Document::parse(text.as_bytes(), Format::Gbp)?.patch(None, None)?;
    let filled = Ribbons::of(&hole)?.fill(Family::Gregory, Polygon::inscribed(5)?)?;
    assert_eq!(filled, hole.read_as(Family::Gregory)?);
    assert_eq!(hole.gb_parts()?.displacements.len(), 5);
    assert_eq!(filled.convert(Target::Tensor)?.pieces[0].net.degrees(), [21, 21]);
    Ok(())
}

#[test]
fn proofs_and_reports() -> Result<()> {
    let polygon = Polygon::affine(6)?;
    let sum: Expr = (0..6).map(|i| Coordinates::new(&polygon).loop_derose(i)).sum();
    assert!(Prover::on(&polygon).prove(&Statement::equal(sum, Number::one()))?.is_proved());
    let statement = Statement::parse("L[0] <= 1", Some(&polygon))?;
    let verdict = Prover::on(&polygon).max_degree(50).max_pieces(50).prove(&statement)?;
    let status = match verdict.outcome {
        Outcome::Proved => 0,
        Outcome::Refuted => 1,
        Outcome::Undecided => 3,
    };
    assert_eq!((status, verdict.witness.map(|witness| witness.right)), (1, Some(Number::one())));
    let claim = Claim::named("pseudoaffinity")?;
    assert!(claim.check(&Case::regular(5, None)?)?.is_proved());
    assert!(!claim.cases(&Selection::default())?.is_empty());
    let study = Study::parse("own", b"title = 'Own'\n[[section]]\nclaim = 'pseudoaffinity'")?;
    assert_eq!(study.render(&|| ())?.files[0].0, "own.md");
    Ok(())
}

#[test]
fn surfaces_files_and_doubles() -> Result<()> {
    let mesh = format::parse_obj(examples::file("cube")?.1.as_bytes())?;
    let surface: Surface = mesh.spline(3, 0, None)?;
    let (seams, open) = surface.seams()?;
    assert!(open == 0 && surface.check(seams[0], Continuity::G1)?.is_proved());
    let triangle = examples::patch("sphere-triangle")?;
    assert_eq!(triangle.join(0, &JoinOptions::new(5, Continuity::C(1)))?.patch.scheme().sides, 5);

    let (document, mut bytes) = (Document::Surface(surface.clone()), Vec::new());
    document.write(&mut bytes, Format::Json, &WriteOptions::default())?;
    assert_eq!(Document::parse(&bytes, Format::Json)?.patches()?, surface.patches());
    let (mut options, mut step) = (WriteOptions::default(), Vec::new());
    options.unit = Some(Unit::Inch);
    Document::Conversions(surface.convert(Target::Quads)?).write(
        &mut step,
        Format::Step,
        &options,
    )?;
    assert!(step.starts_with(b"ISO-10303-21"));

    let position = Evaluator::new(&triangle)?.portable().position([0.5, 0.5])?;
    assert!((position.iter().map(|x| x * x).sum::<f64>() - 1.0).abs() < 1e-12);
    let tessellation = Tessellation::new(surface.patches(), 2)?;
    assert_eq!(tessellation.triangle_count(), 2 * tessellation.vertex_count() - 4);
    assert_eq!(MeshFormat::of_path("a.ply".as_ref())?, MeshFormat::Ply);
    assert_eq!(ControlNet::new(std::slice::from_ref(&triangle))?.points.len(), 6);
    let view = View { azimuth: 30.0, elevation: 20.0 };
    assert!(Figure::surface(&[triangle], Shading::Plain, Some(view))?.svg().contains("<svg"));
    Ok(())
}
