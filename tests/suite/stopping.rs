//! Long work can be stopped, and work that does not fit in memory is refused.

use std::process::Command;

use polypatch::format::write_atomically;
use polypatch::prove::{Outcome, Polygons, Theorem, Verdict};
use polypatch::{Error, Polygon, Polynomial, Result, cancellable};

use crate::common::Folder;

/// Hours of work.
const ENDLESS: &str = "(h[0]/7 + s[1] + s[2]/3)^40 + 1/9 >= lambda[3]^40";

fn endless() -> Result<Verdict> {
    let mut theorem = Theorem::new(ENDLESS, Polygons::One(Polygon::inscribed(11)?));
    theorem.max_degree = 2000;
    loop {
        theorem.prove()?;
    }
}

#[test]
fn a_cancelled_job_ends_and_the_next_one_runs() -> Result<()> {
    assert!(matches!(cancellable(endless, || true), Err(Error::Cancelled)));
    let parts = || {
        let quick = Theorem::new("u*v >= 0", Polygons::None).prove()?;
        Ok([quick.outcome, Verdict::unless_cancelled(endless)?.outcome])
    };
    let mut polls = 0..50;
    assert_eq!(
        cancellable(parts, || polls.next().is_none())?,
        [Outcome::Proved, Outcome::Undecided]
    );
    let square = cancellable(|| Polynomial::parse("(1 + u)^2", &["u"]), || false)?;
    assert_eq!(square.degree(), 2);
    Ok(())
}

#[test]
fn a_cancelled_job_leaves_the_old_file() {
    let folder = Folder::empty();
    folder.write("out.txt", "old");
    let write = |out: &mut dyn std::io::Write| {
        out.write_all(b"new")?;
        Verdict::unless_cancelled(endless)
    };
    let job = || write_atomically(&folder.path().join("out.txt"), write);
    assert!(matches!(cancellable(job, || true), Err(Error::Cancelled)));
    assert_eq!(folder.read("out.txt"), "old");
}

#[test]
fn a_timeout_leaves_a_proof_undecided_and_writes_nothing() {
    let folder = Folder::empty();
    let line = format!("prove --sides 11 --max-degree 2000 \"{ENDLESS}\" --certificate c.json");
    let (out, error) = folder.run(3, &format!("{line} --timeout 0.3"));
    assert!((out + &error).contains("stopped"));
    let table = "coefficients gregory --sides 11 --degree 9 --max-megabytes 99999 -o table.json --timeout 1/20";
    assert!(folder.run(2, table).1.contains("--timeout after 50ms"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    folder.run(0, "prove --sides 5 \"h[0] >= 0\" --timeout 1000");
    folder.run(0, "coefficients gregory --sides 5 --degree 3 -o table.json --timeout 1000");
    assert!(folder.run(2, "prove 1==1 --timeout 0").1.contains("positive"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_past_a_cap_on_memory_is_refused() {
    let folder = Folder::empty();
    let line = "ulimit -d 100000; exec \"$0\" coefficients gregory --sides 11 --degree 6 --max-megabytes 99999 -o t.json --threads 2";
    let mut shell = Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_polypatch")]).current_dir(folder.path());
    let output = shell.output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("more memory"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_timeout_takes_no_memory_from_a_job_that_fits() {
    let folder = Folder::empty();
    let line = "ulimit -d 150000; exec \"$0\" coefficients gregory --sides 7 --degree 6 -o t.json --threads 2 --timeout 100";
    let mut shell = Command::new("sh");
    shell.args(["-c", line, env!("CARGO_BIN_EXE_polypatch")]).current_dir(folder.path());
    assert!(shell.output().unwrap().status.success());
}
