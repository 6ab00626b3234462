//! Meshes as modellers save them: rims, creases, corners and repairs.

use itertools::Itertools;
use polypatch::float::Tessellation;
use polypatch::format::parse_obj;
use polypatch::{Continuity, ControlMesh, Number, Result, Target};

use crate::common::{Folder, points, refused};

const VERTICES: &str =
    "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nv -1 -1 1\nv 1 -1 1\nv 1 1 1.5\nv -1 1 1\n";
const WALLS: &str = "f 1 4 3 2\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n";
const LID: &str = "f 5 6 7 8\n";

fn with(more: &str) -> Result<ControlMesh> {
    parse_obj(format!("{VERTICES}{WALLS}{more}").as_bytes())
}

fn corners(mesh: &ControlMesh, order: usize) -> Result<Vec<Vec<Number>>> {
    let surface = mesh.spline(order, 0, None)?;
    surface
        .patches()
        .iter()
        .flat_map(|patch| patch.polygon().vertices().iter().map(|vertex| patch.evaluate(vertex)))
        .collect()
}

#[test]
fn smooth_seams_are_g1_and_creases_are_not() -> Result<()> {
    let cases = [
        (String::new(), false, true),
        (format!("{LID}t crease 2/1/0 4 5 10"), true, false),
        (format!("{LID}t crease 4/1/0 4 5 5 6 10"), true, false),
        (format!("{LID}t crease 6/1/0 4 5 5 6 5 1 10"), true, false),
        (format!("{LID}t corner 1/1/0 6 10"), true, false),
        (format!("{LID}t crease 2/1/0 4 5 9.9"), false, false),
        (format!("{LID}t hole 1/0/0 5\nt crease 2/1/0 0 4 10"), true, true),
        ("v 0 0 2\nf 5 6 7 9\nf 5 9 7 8".into(), false, false),
    ];
    for ((more, is_creased, is_open), order) in cases.iter().cartesian_product([2, 3]) {
        let spline = with(more)?.spline_with_creases(order, 0, None)?;
        let (surface, (seams, open)) = (spline.surface(), spline.surface().seams()?);
        assert_eq!(
            (seams.iter().any(|&seam| spline.is_crease(seam)), open > 0),
            (*is_creased, *is_open),
            "{more}"
        );
        // The quick check of all seams agrees with the full proof of each.
        for (&seam, quick) in seams.iter().zip(surface.check_all(&seams, Continuity::G1, &|| ())?) {
            let full = surface.check(seam, Continuity::G1)?;
            assert!(
                quick.outcome == full.outcome
                    && full.is_proved() != spline.is_crease(seam)
                    && seam.opposite,
                "{more}, order {order}: {full}"
            );
        }
    }
    Ok(())
}

#[test]
fn a_rim_depends_on_its_own_vertices_and_corners_stay() -> Result<()> {
    for order in [2, 3] {
        let rim = |mesh: &ControlMesh| -> Result<Vec<_>> {
            let surface = mesh.spline(order, 0, None)?;
            let seams = surface.seams()?.0;
            let shared = seams
                .iter()
                .flat_map(|seam| seam.patches.into_iter().zip(seam.sides))
                .collect_vec();
            let sides = surface
                .patches()
                .iter()
                .enumerate()
                .flat_map(|(k, patch)| (0..patch.boundary_count()).map(move |side| (k, side)));
            sides
                .filter(|side| !shared.contains(side))
                .map(|(k, side)| surface.patches()[k].boundary_curve(side))
                .collect()
        };
        let moved = parse_obj(
            format!("{}{WALLS}", VERTICES.replacen("-1 -1 -1", "-2 -1 -3", 1)).as_bytes(),
        )?;
        assert!(rim(&with("")?)? == rim(&moved)? && !rim(&moved)?.is_empty());
        let tip = points("1 1 1.5").remove(0);
        assert!(corners(&parse_obj(format!("{VERTICES}{LID}").as_bytes())?, order)?.contains(&tip));
        assert!(corners(&with(&format!("{LID}t corner 1/1/0 6 10"))?, order)?.contains(&tip));
        assert!(
            !corners(
                &with(&format!("{LID}t corner 1/1/0 6 10"))?.sharp_from("11".parse()?),
                order
            )?
            .contains(&tip)
        );
    }
    Ok(())
}

#[test]
fn repairs_give_the_sound_mesh_and_are_reported() -> Result<()> {
    let sound = corners(&with(LID)?, 3)?;
    assert!(with(LID)?.notes().is_empty());
    for (more, note) in [
        ("f 8 7 6 5", "turned: 6"),
        ("v -1 -1 1\nv 1 -1 1\nv 1 1 1.5\nv -1 1 1\nf 9 10 11 12", "4 vertices were welded"),
        ("f 5 6 7 8\nt crease 2/1/0 0 6 10", "name no edge"),
        ("f 5 6 7 8\nt interpolateboundary 1/0/0 1", "ignored: interpolateboundary"),
        ("f 5 6 7 8\nt crease 2/1/0 0 1 3", "taken as smooth"),
    ] {
        let mesh = with(more)?;
        assert!(mesh.notes().concat().contains(note), "{:?}", mesh.notes());
        assert!(corners(&mesh, 3)?.iter().all(|corner| sound.contains(corner)), "{more}");
    }
    refused(
        parse_obj(format!("{VERTICES}f 1 2 6 5\nf 2 3 7 6\nf 3 5 1 7").as_bytes()),
        &["Möbius"],
    );
    Ok(())
}

#[test]
fn patches_that_share_their_work_give_what_each_gives_alone() -> Result<()> {
    let vertices = |patches| {
        let mut all = Vec::new();
        Tessellation::new(patches, 2)?.for_each_vertex(|batch| {
            all.extend_from_slice(batch);
            Ok(())
        })?;
        Ok::<_, polypatch::Error>(all)
    };
    let surface = with("")?.spline(3, 2, None)?;
    let (patches, whole) = (surface.patches(), vertices(surface.patches())?);
    assert!(patches.len() > 80);
    for target in [Target::Tensor, Target::Quads, Target::Triangle] {
        let alone: Vec<_> = patches.iter().map(|patch| patch.convert(target)).try_collect()?;
        assert!(surface.convert(target)? == alone, "{target}");
    }
    let is_near = |a: [f64; 3], b: [f64; 3]| a.iter().zip(b).all(|(x, y)| (x - y).abs() < 1e-12);
    for patch in patches.chunks(1) {
        for own in vertices(patch)? {
            assert!(
                whole.iter().any(|other| is_near(own.position, other.position)
                    && is_near(own.normal, other.normal))
            );
        }
    }
    let many = patches.iter().cycle().take(40_000).cloned().collect_vec();
    assert_eq!([patches, &many].map(Tessellation::default_resolution), [32, 8]);
    Ok(())
}

#[test]
fn off_files_are_read_and_other_mistakes_are_named() {
    let folder = crate::common::Folder::new();
    folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4");
    let body = "0 0 0\n1 0 0\n0 1 0\n0 0 1 # the top\n3 0 2 1\n3 0 1 3 255 0 0\n3 1 2 3\n3 2 0 3\n";
    for head in ["OFF\n4 4 6\n", "# made by hand\nCOFF 4 4 0\n", "4 4 6\n", "OFF4 4 6\n"] {
        folder.write("a.off", format!("{head}{body}"));
        assert_eq!(folder.run(0, "subdivide a.off").0, folder.run(0, "subdivide a.obj").0);
    }
    folder.write("b.obj", format!("{} \\", folder.read("a.obj")));
    assert_eq!(folder.run(0, "subdivide b.obj").0, folder.run(0, "subdivide a.obj").0);
    folder.write("short.off", format!("OFF\n4 5 6\n{body}"));
    folder.write(
        "point.obj",
        "v 1 1 1\nv 1 1 1\nv 1 1 1\nv 1 1 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4",
    );
    folder.write("a.ply", "ply\nformat ascii 1.0\n");
    for (line, words) in [
        ("spline short.off", "8 lines follow"),
        ("spline point.obj", "one point"),
        ("spline a.ply", "OFF"),
        ("view a.obj -o a.html", "`spline` makes a surface"),
        ("fill fillets.json --to nurbs -o a.h", "no place for knots"),
    ] {
        assert!(folder.run(2, line).1.contains(words), "{line}");
    }
}

#[test]
fn a_surfaces_file_keeps_its_creases() {
    let folder = Folder::new();
    folder.write("lid.obj", folder.read("cube.obj") + "t crease 8/1/0 4 5 5 6 6 7 7 4 10");
    let made = folder.run(0, "spline lid.obj -o lid.json").1;
    folder.run(0, "elevate lid.json -o higher.json");
    for file in ["lid.json", "higher.json"] {
        let checked = folder.run(0, &format!("join --check {file} --continuity G1")).0;
        assert!(checked.contains("more are creases") && made.ends_with(&checked), "{checked}");
    }
    for (target, count) in [("quads", 16), ("tensor", 8)] {
        folder.run(0, &format!("convert lid.json --to {target} -o converted.json"));
        assert_eq!(folder.json(0, "join --check converted.json --continuity G1")["creases"], count);
    }
    assert!(folder.run(0, "convert lid.json -o lid.bv").1.contains("which edges are sharp"));
    assert_eq!(folder.json(0, "join --check lid.json --continuity C0")["creases"], 0);
    let stored: serde_json::Value = serde_json::from_str(&folder.read("lid.json")).unwrap();
    for (key, value, status, words) in [
        ("creases", "[]", 1, "refuted"),
        ("creases", "[[0, 9]]", 2, "side 9 of patch 0"),
        ("creases", "[[999, 0]]", 2, "patch 999"),
        ("creases", "[[0]]", 2, "a patch and its side"),
        ("components", "[0]", 2, "one for each patch"),
    ] {
        let mut changed = stored.clone();
        changed[key] = serde_json::from_str(value).unwrap();
        folder.write("changed.json", changed.to_string());
        let (out, error) = folder.run(status, "join --check changed.json --continuity G1");
        assert!((out + &error).contains(words), "{value}: {error}");
    }
}

#[test]
fn two_boxes_that_share_a_face_are_two_solids() {
    let folder = Folder::empty();
    let corners = |x: i32| {
        itertools::iproduct!(0..2, 0..2, 0..2)
            .map(move |(i, j, k)| format!("v {} {j} {k}\n", x + i))
    };
    let faces =
        [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]];
    let mut text: String = corners(0).chain(corners(1)).collect();
    for face in [0, 8].into_iter().flat_map(|first| faces.map(|face| face.map(|k| first + k))) {
        text += &format!("f {}\n", face.map(|k| k + 1).iter().join(" "));
        text.extend(
            (0..4).map(|k| format!("t crease 2/1/0 {} {} 10\n", face[k], face[(k + 1) % 4])),
        );
    }
    folder.write("two.obj", text);
    folder.run(0, "spline two.obj -o two.json");
    for job in [
        "spline two.obj",
        "spline two.obj --to quads",
        "convert two.json",
        "convert two.json --to nurbs",
    ] {
        folder.run(0, &format!("{job} -o two.step"));
        assert_eq!(folder.read("two.step").matches("MANIFOLD_SOLID_BREP").count(), 2, "{job}");
    }
}
