//! Fair fills, on holes whose right fill is known.

use polypatch::float::Evaluator;
use polypatch::format::{Document, Format};
use polypatch::prove::Outcome;
use polypatch::{
    Continuity, FairOptions, Family, Hole, Patch, Polygon, Result, Ribbons, Scheme, ShapeClaim,
    Surface,
};

use crate::common::{Folder, Random, example, points, refused, tensor, written};

const PENTAGON: [[f64; 2]; 5] =
    [[0.3, 0.0], [0.1, 0.25], [-0.2, 0.2], [-0.25, -0.15], [0.05, -0.3]];
const SPHERE: &str = "(2*x, 2*y, 1 - x^2 - y^2, 1 + x^2 + y^2)";

/// Pieces of a surface in x and y round a polygon. `across` is how each leaves its side, in u and v.
fn ring(surface: &str, corners: &[[f64; 2]], across: &str) -> Vec<Patch> {
    let piece = |k: usize| {
        let ([a, b], [c, d]) = (corners[k], corners[(k + 1) % corners.len()]);
        let x = format!("({a} + u*({c} - ({a})) + ({across})*({d} - ({b})))");
        let y = format!("({b} + u*({d} - ({b})) - ({across})*({c} - ({a})))");
        tensor(&surface.replace('x', &x).replace('y', &y))
    };
    (0..corners.len()).map(piece).collect()
}

fn hole(neighbours: Vec<Patch>) -> Result<Hole> {
    Ok(Surface::new(neighbours)?.holes()?.remove(0))
}

fn options(continuity: Continuity) -> FairOptions {
    let mut options = FairOptions::default();
    options.continuity = continuity;
    options
}

/// The largest size of a function on a patch, by samples.
fn largest(patch: &Patch, function: impl Fn([f64; 3]) -> f64) -> Result<f64> {
    let (evaluator, mut random) = (Evaluator::new(patch)?, Random::new(1));
    let mut sample =
        || evaluator.position(random.inside(patch.polygon()).map(|x| x.to_f64().unwrap()));
    (0..100).try_fold(0.0, |most: f64, _| Ok(most.max(function(sample()?).abs())))
}

fn off_sphere([x, y, z]: [f64; 3], radius: f64) -> f64 {
    (x * x + y * y + z * z).sqrt() / radius - 1.0
}

fn meets(hole: &Hole, fill: &Patch, continuity: Continuity) -> Result<bool> {
    Ok(hole.meets(fill, continuity)?.iter().all(|own| own.is_proved()))
}

#[test]
fn a_hole_in_a_sphere_gets_the_sphere_however_it_is_written() -> Result<()> {
    let mut mixed = ring(SPHERE, &PENTAGON, "v/2");
    mixed[1] = mixed[1].elevate(2)?;
    mixed.swap(0, 3);
    for neighbours in [mixed, ring(SPHERE, &PENTAGON, "v*(1 + u)/9 + v^2/7")] {
        let hole = hole(neighbours)?;
        let fill = hole.fair(&FairOptions::default())?.patch;
        assert!(largest(&fill, |point| off_sphere(point, 1.0))? < 3e-5);
        assert!(meets(&hole, &fill, Continuity::G2)?);
    }
    Ok(())
}

#[test]
fn equal_fillets_get_an_eighth_of_a_sphere() -> Result<()> {
    let hole = hole(example("fillets").patches()?)?;
    let fair = hole.fair(&FairOptions::default())?;
    assert!((fair.energy - std::f64::consts::PI).abs() < 2e-3);
    // The example's weights are rounded, so its arcs are not quite circles.
    assert!(largest(&fair.patch, |point| off_sphere(point, 10.0))? < 5e-3);
    assert!(
        meets(&hole, &fair.patch, Continuity::G1)? && !meets(&hole, &fair.patch, Continuity::G2)?
    );
    assert!(fair.patch.verify(ShapeClaim::Facing)?.is_proved());
    Ok(())
}

#[test]
fn g2_holds_between_neighbours_that_agree_in_nothing_but_their_corners() -> Result<()> {
    let mut random = Random::new(7);
    for sides in [3, 4, 5] {
        let mut neighbours = ring("(x, y, x*y, 1)", &PENTAGON[..sides], "v/2");
        for own in &mut neighbours {
            let raised = own.elevate(random.below(2))?;
            let (mut net, width) = (raised.points().to_vec(), raised.to_bezier()?.degrees()[1] + 1);
            let count = net.len();
            for (_, point) in
                net.iter_mut().enumerate().filter(|(k, _)| *k > 0 && *k != count - width)
            {
                let weight = format!("{}/40", 39 + random.below(3)).parse()?;
                point[2] = point[2].add(&format!("{}/200", random.below(3)).parse()?)?;
                point.iter_mut().for_each(|x| *x = x.mul(&weight).unwrap());
            }
            *own = Patch::rational(raised.scheme().clone(), raised.polygon().clone(), net)?;
        }
        let hole = hole(neighbours)?;
        assert!(
            meets(&hole, &hole.fair(&options(Continuity::G2))?.patch, Continuity::G2)?,
            "{sides}"
        );
    }
    Ok(())
}

#[test]
fn bare_curves_are_stored_and_filled() -> Result<()> {
    let curves =
        ["0 0 0 1, 1 -1 0 2, 2 0 0 1", "2 0 0 1, 2 2 0 1", "2 2 0 1, 1 2 0 1, 0 1 0 1, 0 0 0 1"];
    let loop_of =
        |curves: &[&str]| Ribbons::of_curves(curves.iter().map(|own| points(own)).collect());
    let bare = loop_of(&curves)?;
    let stored =
        Document::parse(&written(&Document::Ribbons(bare.clone()), Format::Json), Format::Json)?;
    assert!(matches!(stored, Document::Ribbons(own) if own == bare && own.is_bare()));
    let (hole, flat) = (bare.hole()?, options(Continuity::C(0)));
    let fill = hole.fair(&flat)?.patch;
    assert!(meets(&hole, &fill, Continuity::C(0))? && largest(&fill, |[_, _, z]| z)? == 0.0);
    refused(bare.fill(Family::Gb, Polygon::affine(3)?), &["no inner rows"]);
    refused(loop_of(&[curves[0], curves[2], curves[1]])?.hole(), &["corner 0"]);
    Ok(())
}

#[test]
fn free_points_are_fitted_and_the_sides_stay() -> Result<()> {
    let bump = |x: f64, y: f64| 8.0 * (x * (1.0 - x) * y * (1.0 - y)).powi(2);
    let mut options = FairOptions::default();
    options.points = (1..8)
        .flat_map(|i| (1..8).map(move |j| [i, j].map(|k| f64::from(k) / 8.0)))
        .map(|[x, y]| [x, y, bump(x, y)])
        .collect();
    let flat = tensor("(u, v, 0)").elevate(3)?;
    let fitted = flat.fair(&options)?;
    assert!(
        fitted.distance.unwrap() < 1e-4
            && largest(&fitted.patch, |[x, y, z]| z - bump(x, y))? < 1e-4
    );
    assert_eq!(flat.points().iter().zip(fitted.patch.points()).filter(|(a, b)| a != b).count(), 1);
    let hole = hole(ring("(x, y, 0)", &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], "v"))?;
    let fill = hole.fair(&options)?;
    assert!(fill.distance.unwrap() < 1e-4 && meets(&hole, &fill.patch, Continuity::G1)?);
    refused(tensor("(u, v, u^3*v^3)").fair(&options), &["no point that is free"]);
    let dome = Patch::dome(&Scheme::new(Family::Gb, 4, 5), &Polygon::affine(4)?)?;
    assert_eq!(Ribbons::of(&dome.fair(&FairOptions::default())?.patch)?, Ribbons::of(&dome)?);
    Ok(())
}

#[test]
fn the_command_exits_by_continuity_and_refuses_what_it_cannot_do() -> Result<()> {
    let folder = Folder::new();
    assert!(folder.run(0, "fill fillets.json --continuity G1 -o a.json").1.contains("--fair"));
    assert!(
        folder
            .run(1, "fill five-sided-hole.gbp --as c0-coons --continuity G1 -o a.json")
            .1
            .contains("0 of 5")
    );
    folder.run(0, "net dome gb --sides 4 --degree 5 -o three-rows.json");
    assert!(
        folder
            .run(0, "fill three-rows.json --continuity G2 -o a.json")
            .1
            .contains("4 of 4 sides are proved G2")
    );
    folder.write("short.csv", "1 2 3\n4 5\n");
    folder.run(0, "convert five-sided-hole.gbp --to nurbs -o knots.json");
    folder.run(0, "convert dome.sp -o trimmed.json");
    let two = Document::Surface(Surface::new(example("fillets").patches()?[..2].to_vec())?);
    folder.write("two.json", written(&two, Format::Json));
    for (line, cause) in [
        ("fillets.json --continuity C1", "C0, G1 or G2"),
        ("ribbons.json --continuity G2", "no curvature"),
        ("fillets.json --fair --middle 1,1,1", "--points"),
        ("fillets.json --points short.csv", "line 2"),
        ("knots.json", "knot spans"),
        ("two.json trimmed.json", "untrimmed"),
        ("two.json", "two-sided"),
    ] {
        assert!(folder.run(2, &format!("fill {line} -o a.json")).1.contains(cause), "{line}");
    }
    Ok(())
}

#[test]
fn a_cap_that_wraps_round_is_not_passed_in_silence() -> Result<()> {
    let corners = PENTAGON.map(|corner| corner.map(|x| 5.0 * x));
    let fill = hole(ring(SPHERE, &corners, "v/8"))?.fair(&FairOptions::default())?.patch;
    assert_eq!(fill.verify(ShapeClaim::Facing)?.outcome, Outcome::Refuted);
    Ok(())
}

#[test]
fn a_label_with_a_space_loses_no_point() {
    let folder = Folder::new();
    folder.write("plain.csv", "x;y;z\n6;6;6\n7,5;5;4,5\n");
    folder.write("named.csv", "Point X,Point Y,Point Z,label\n6,6,6,top point\n7.5,5,4.5,b\n");
    let [plain, named] = ["plain", "named"]
        .map(|own| folder.run(0, &format!("fill fillets.json --points {own}.csv")).0);
    assert_eq!(plain, named);
    folder.write("odd.csv", "6 6 6 top\n7.5 5 4.5\n");
    assert!(folder.run(2, "fill fillets.json --points odd.csv").1.contains("line 1"));
}
