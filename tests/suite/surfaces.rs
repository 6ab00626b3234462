//! Spline surfaces, and holes among tensor product patches.

use polypatch::format::parse_obj;
use polypatch::{Continuity, ControlMesh, Family, Patch, Polygon, Result, Surface, examples};

use crate::common::{example, numbers, place, points, refused};

pub fn mesh(name: &str) -> ControlMesh {
    parse_obj(examples::file(name).unwrap().1.as_bytes()).unwrap()
}

fn smooth_seams(surface: &Surface) -> Result<(usize, usize)> {
    let (seams, open) = surface.seams()?;
    seams.iter().for_each(|&seam| {
        assert!(surface.check(seam, Continuity::G1).unwrap().is_proved(), "{seam:?}")
    });
    Ok((seams.len(), open))
}

#[test]
fn a_cube_and_a_prism_become_closed_smooth_surfaces() -> Result<()> {
    for (name, order, steps, patches) in [
        ("cube", 2, 0, 8),
        ("cube", 2, 1, 26),
        ("cube", 3, 0, 26),
        ("prism", 2, 0, 32),
        ("prism", 3, 0, 32),
    ] {
        let surface = mesh(name).spline(order, steps, None)?;
        let sides: usize = surface.patches().iter().map(Patch::boundary_count).sum();
        assert_eq!(
            (surface.patches().len(), smooth_seams(&surface)?),
            (patches, (sides / 2, 0)),
            "{name}, order {order}"
        );
        assert!(surface.seams()?.0.iter().all(|seam| seam.opposite));
    }
    refused(mesh("cube").spline(4, 0, None), &["order 2 or 3"]);
    refused(mesh("cube").spline(2, 40, None), &["limit"]);
    Ok(())
}

#[test]
fn a_regular_mesh_gives_the_uniform_b_spline() -> Result<()> {
    let ring = [(1, 0), (0, 1), (-1, 0), (0, -1)];
    let vertices = ring
        .iter()
        .flat_map(|(x, y)| {
            ring.map(|(r, z)| numbers(&format!("{} {} {z}", x * (6 + r), y * (6 + r))))
        })
        .collect();
    let faces = (0..16)
        .map(|k| {
            [(0, 0), (1, 0), (1, 1), (0, 1)]
                .map(|(i, j)| (k / 4 + i) % 4 * 4 + (k + j) % 4)
                .to_vec()
        })
        .collect();
    let torus = ControlMesh::new(vertices, faces)?.spline(3, 0, None)?;
    // The cubic B-spline's mask is 1, 4, 1 over 6 in each direction.
    assert_eq!(torus.patches()[0].evaluate(&place("0 1"))?, numbers("40/9 0 0"));
    assert!(
        torus
            .seams()?
            .0
            .iter()
            .all(|&seam| torus.check(seam, Continuity::C(2)).unwrap().is_proved())
    );
    Ok(())
}

#[test]
fn non_manifold_meshes_are_refused_by_name() {
    let tetrahedron = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 2 2 2\nv 3 2 2\nv 2 3 2\nf 1 3 2\nf 1 2 4\nf 2 3 4\n";
    for (more, words) in [
        ("f 3 1 4\nf 1 2 5", ["not a manifold", "vertices"]),
        ("t crease 2/1/0 1 2", ["line 11", "too few"]),
        ("f 3 1 4\nf 1 6 5\nf 1 5 7\nf 5 6 7\nf 6 1 7", ["not a manifold", "vertex 1"]),
        ("f 3 1 9", ["face 4", "past the last"]),
        ("f 3 1 x", ["line 11", "`x`"]),
    ] {
        refused(parse_obj(format!("{tetrahedron}{more}").as_bytes()), &words);
    }
    assert!(parse_obj(format!("{tetrahedron}vn 0 0 1\nf 3/1/1 1//1 \\\n-4").as_bytes()).is_ok());
}

#[test]
fn a_hole_among_rational_patches_is_filled_smoothly() -> Result<()> {
    let mut fillets = example("fillets").patches()?;
    // Neither a patch's own scale of weights nor its degree may matter.
    let tripled = fillets[1]
        .points()
        .iter()
        .map(|point| point.iter().map(|x| x.mul(&3.into()).unwrap()).collect())
        .collect();
    fillets[1] =
        Patch::rational(fillets[1].scheme().clone(), fillets[1].polygon().clone(), tripled)?
            .elevate(1)?;
    let filled =
        Surface::new(fillets.clone())?.hole_ribbons()?.fill(Family::Shk, Polygon::affine(3)?)?;
    assert_eq!(smooth_seams(&Surface::new([fillets.clone(), vec![filled]].concat())?)?, (3, 9));
    fillets[2] = Patch::new(
        fillets[2].scheme().clone(),
        fillets[2].polygon().clone(),
        &points("0 0 0, 0 0 1, 1 0 0, 1 0 1, 2 0 0, 2 0 1"),
    )?;
    refused(Surface::new(fillets)?.hole_ribbons(), &["close no loop"]);
    Ok(())
}
