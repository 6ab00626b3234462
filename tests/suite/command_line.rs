//! The binary: exit statuses, streams, and that nothing is lost.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::common::Folder;

#[test]
fn the_exit_status_is_the_verdict() {
    let folder = Folder::new();
    assert_eq!(
        folder.run(0, "verify pseudoaffinity --sides 3..12").0.matches("proved").count(),
        10
    );
    for (status, line) in [
        (1, "verify pseudoaffinity --polygon \"0,0 4,0 5,3 2,5 -1,2\""),
        (1, "verify pseudoaffinity --sides 5 --control"),
        (0, "verify --sides 4 --degree 2"),
        (2, "verify square-blends --sides 5"),
        (0, "prove --sides 4 \"L[0] <= 1\""),
        (1, "prove --sides 4..5 \"L[0] <= 1\""),
        (3, "prove --sides any \"lambda[0] <= 1\""),
        (0, "prove -- \"-u <= 0\""),
        (2, "prove --sides 5 \"sum(i, l[i]\""),
        (1, "join --check dome.sp dome.sp --other-side 1"),
        (2, "convert nowhere.sp"),
        (2, "coefficients spatch --sides 30 --degree 30"),
        (2, "convert dome.sp --threads 0"),
    ] {
        let (out, error) = folder.run(status, line);
        assert_eq!((out.is_empty(), error.is_empty()), (status == 2, status != 2), "{line}");
    }
}

#[test]
fn json_has_the_fixed_keys() {
    let folder = Folder::new();
    let table = folder.json(0, "coefficients gb --sides 4 --degree 2");
    assert_eq!(
        (&table["format"], &table["field"]["conductor"], &table["labels"][8]),
        (&json!("polypatch/1"), &json!(1), &json!("centre"))
    );
    assert_eq!(
        (&table["patches"][0]["degree"], &table["patches"][0]["blends"][8][1][1]),
        (&json!([2, 2]), &json!("1"))
    );
    assert_eq!(
        folder.json(0, "eval dome.sp --at vertex:0 --exact")["points"],
        json!([[0.0, 6.0, 0.0]])
    );
    assert_eq!(
        folder.json(1, "prove \"u*v == u\"")["results"][0]["witness"]["point"],
        json!(["1", "0"])
    );
    assert_eq!(
        folder.json(0, "blossom \"t^3\" --at 1 --at 2 --at 2/3,1/3")["value"],
        json!(["2/3"])
    );
    assert_eq!(
        folder.json(0, "eval sphere-triangle.sp --at centre --precision 100")["decimals"][0][0],
        json!(format!("0.{}", "54".repeat(15) + "5"))
    );
}

#[test]
fn points_come_from_a_file_or_standard_input() {
    let folder = Folder::new();
    folder.write("points.csv", "u,v\n0.5,0.5\n0.6,0.4\n");
    let expected = folder.run(0, "eval dome.sp --at 0.5,0.5 --at 0.6,0.4 --normal").0;
    assert!(expected.starts_with("x,y,z,normal_x,normal_y,normal_z\n"));
    assert_eq!(folder.run(0, "eval dome.sp --points points.csv --normal").0, expected);
    let mut child = folder
        .command("eval dome.sp --normal")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"0.5 0.5\n0.6 0.4").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, expected.as_bytes());
    assert!(folder.run(2, "eval dome.sp --at 0,0").1.contains("--outside"));
    folder.run(0, "eval dome.sp --at 0,0 --outside");
}

#[test]
fn output_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    for line in [
        "convert five-sided-hole.gbp --as gregory --to quads --json",
        "coefficients kato --sides 5 --degree 2 --format csv",
        "mesh fillets.json",
    ] {
        assert_eq!(
            folder.run(0, &format!("{line} --threads 1")),
            folder.run(0, &format!("{line} --threads 4"))
        );
    }
}

#[test]
fn a_failed_run_leaves_the_old_file_and_no_other() {
    let folder = Folder::new();
    folder.write("out.c", "kept");
    // The last number is the one that no double holds, so the failure comes in mid-write.
    folder.write("huge.sp", "3 1\n1 0 0 0 0 0\n0 1 0 1 0 0\n0 0 1 0 1 1e400");
    let before = std::fs::read_dir(folder.path()).unwrap().count();
    folder.run(2, "convert huge.sp -o out.c");
    assert_eq!(
        (folder.read("out.c"), std::fs::read_dir(folder.path()).unwrap().count()),
        ("kept".into(), before)
    );
    assert!(folder.run(2, "convert dome.sp -o nowhere/out.json").1.contains("out.json"));
}

#[test]
fn an_input_is_not_overwritten_by_accident() {
    let folder = Folder::new();
    let dome = folder.read("dome.sp");
    assert!(folder.run(2, "elevate dome.sp -o ./dome.sp").1.contains("--overwrite-input"));
    folder.run(2, "mesh dome.sp --format obj -o dome.sp");
    folder.run(2, "example warren-hexagon -o dome.sp");
    assert_eq!(folder.read("dome.sp"), dome);
    folder.run(0, "elevate dome.sp -o dome.sp --overwrite-input");
    assert!(folder.read("dome.sp").starts_with("5 3\n"));
}

#[test]
fn a_closed_pipe_is_no_panic_and_keeps_a_verdict() {
    let folder = Folder::new();
    for (line, status) in [("mesh dome.sp --resolution 300", 0), ("verify h-at-most-one", 1)] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(status), Vec::new()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    assert!(folder.run(2, "convert dome.sp --format json -o /dev/full").1.contains("/dev/full"));
    let output = folder
        .command("info dome.sp")
        .stdout(std::fs::File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn changes_of_degree_say_what_they_do() {
    let folder = Folder::new();
    assert!(
        folder
            .run(0, "elevate five-sided-hole.gbp -o up.gbp")
            .1
            .contains("the surface moves by up to")
    );
    assert!(folder.run(2, "reduce dome.sp").1.contains("--approximate"));
    let matrix = folder.json(0, "elevate \"t\" --matrix");
    assert_eq!(matrix["points"], json!([["1", "0", "1"], ["1/2", "1/2", "1"], ["0", "1", "1"]]));
    assert_eq!(folder.json(0, "reduce up.gbp --matrix")["points"].as_array().unwrap().len(), 21);
}

#[test]
fn subdivision_gives_the_pieces_of_the_same_map() {
    let folder = Folder::new();
    assert!(folder.run(0, "subdivide t^2 --at 1/3").0.contains("4/9*t^2 + 4/9*t + 1/9"));
    folder.run(2, "subdivide t^2 -o two.json");
    folder.run(2, "subdivide dome.sp");
    folder.run(0, "subdivide \"(u, v, u^2*v)\" --basis tensor -o four.json");
    assert!(folder.run(0, "join --check four.json --continuity C2").0.contains("4 of 4 seams"));
    folder.run(0, "subdivide cube.obj --doo-sabin -o finer.obj");
    assert_eq!(folder.run(0, "spline finer.obj --degree 3").0, folder.run(0, "spline cube.obj").0);
}
