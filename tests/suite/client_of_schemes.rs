//! A program written against the release that brought scheme files, theorems, B-splines and the viewer.
//! It must keep working as it stands, so lines are only added.

use polypatch::claims::{Card, Claim, Selection};
use polypatch::float::Tessellation;
use polypatch::format::{self, Document, Format};
use polypatch::plot::{Shading, View, Viewer};
use polypatch::prove::{Outcome, Polygons, Theorem, typeset};
use polypatch::{
    Continuity, Error, Family, Hole, NurbsOptions, Patch, Polygon, Result, Scheme, SchemeKind,
    Spline, Surface, Target, cancellable, examples,
};

#[test]
fn a_scheme_file_and_its_card() -> Result<()> {
    let text = "net simplex\nparam a = 0\nsurface over(m, P[m]*(a*prod(i, lambda[i]^m[i])))";
    let kind = SchemeKind::parse(text)?.set("a", "1".parse()?);
    let scheme: Scheme = kind.scheme_with_sides(Some(5), 1)?;
    let dome = Patch::dome(&scheme, &Polygon::affine(5)?)?;
    assert_eq!(
        dome.read_as_kind(&Scheme::new(Family::SPatch, 5, 1).kind())?.points(),
        dome.points()
    );

    let mut selection = Selection::default();
    (selection.sides, selection.degrees) = (Some("5".parse()?), Some("1".parse()?));
    selection.scheme = Some(kind);
    let card = Card::new(Card::cases(&selection)?, &|| ())?;
    assert_eq!((card.rows[0].0.name, card.exceptions().count()), ("partition-of-unity", 0));
    assert!(Claim::named("boundary")?.check(&card.cases[0])?.is_proved());
    Ok(())
}

#[test]
fn theorems_and_certificates() -> Result<()> {
    let (verdict, certificate) =
        Theorem::new("sum(i, lambda[i]*x[i]) == u", Polygons::EveryConvex).certify()?;
    assert!(
        verdict.is_proved()
            && certificate.is_some_and(|own| own.to_string().contains("polypatch-certificate/1"))
    );
    let mut theorem = Theorem::new("e*lambda[0] > 0", Polygons::One(Polygon::affine(5)?));
    theorem.parameters = vec!["e=1..2".parse()?];
    assert_eq!(theorem.prove()?.outcome, Outcome::Refuted);
    theorem.interior = true;
    assert!(cancellable(|| theorem.prove(), || false)?.is_proved());
    assert!(typeset("u^2/3")?.contains("frac"));
    assert!(matches!(Polygon::affine(101), Err(Error::Limit(_) | Error::Invalid(_))));
    Ok(())
}

#[test]
fn holes_and_b_splines() -> Result<()> {
    let fillets = Document::parse(examples::file("fillets")?.1.as_bytes(), Format::Json)?;
    let hole: Hole = Surface::new(fillets.patches()?)?.holes()?.remove(0);
    assert!(hole.neighbours().len() == 3 && hole.gap() == 0.0 && hole.length() > 0.0);
    assert_eq!(hole.ribbons()?.sides().len(), 3);
    let patch = examples::patch("box-corner")?.read_as_kind(&Family::Gregory.into())?;

    let mut options = NurbsOptions::default();
    (options.tolerance, options.degree) = (Some("1/100".parse()?), 4);
    let nurbs = patch.to_nurbs(&options)?;
    assert!(nurbs.bound <= 0.01 && nurbs.faces.len() == 3 && nurbs.faces[0].degrees() == [4, 4]);
    assert_eq!(nurbs.faces[0].knots()[0].len(), nurbs.faces[0].points().len() + 5);
    let (for_cad, _) = Document::for_cad(vec![examples::patch("dome")?], &[Target::Quads])?;
    assert!(matches!(for_cad, Document::Conversion(_)) && fillets.only_patch().is_err());
    assert_eq!(fillets.patch_as(Some(1), None)?, fillets.patches()?[1]);
    Ok(())
}

#[test]
fn creases_and_the_viewer() -> Result<()> {
    let text = format!("{}t crease 8/1/0 4 5 5 6 6 7 7 4 2", examples::file("cube")?.1);
    let mesh = format::parse_obj(text.as_bytes())?.sharp_from("1".parse()?);
    let spline: Spline = mesh.spline_with_creases(3, 0, None)?;
    let (surface, seams) = (spline.surface(), spline.surface().seams()?.0);
    assert_eq!(*surface, Surface::new(surface.patches().to_vec())?);
    for (&seam, verdict) in seams.iter().zip(surface.check_all(&seams, Continuity::G1, &|| ())?) {
        assert!(spline.is_own(seam) && verdict.is_proved() != spline.is_crease(seam));
    }
    assert_eq!(Tessellation::default_resolution(surface.patches()), 32);

    let viewer = Viewer::new(&[examples::patch("dome")?])?.titled("A dome").shaded(Shading::Mean);
    assert!(viewer.seen_from(View { azimuth: 10.0, elevation: 20.0 }).page().contains("A dome"));
    assert!(Viewer::unchecked(spline.into_surface().patches())?.frame().starts_with("<iframe"));
    Ok(())
}
