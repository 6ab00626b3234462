//! Output never loses what was there. Every link and file here is the test's own.
#![cfg(unix)]

use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};

use polypatch::format::write_atomically;

use crate::common::Folder;

const JOB: &str = "convert dome.sp --format csv --digits 3";

#[test]
fn links_stay_links() {
    let folder = Folder::new();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("inner")).unwrap();
    symlink("inner/second", path("first")).unwrap();
    symlink("../not-yet", path("inner/second")).unwrap();
    folder.run(0, &format!("{JOB} -o first"));
    assert!(path("first").is_symlink() && path("inner/second").is_symlink());
    assert_eq!(folder.read("not-yet"), folder.run(0, JOB).0);

    folder.write("one", "old");
    fs::hard_link(path("one"), path("other")).unwrap();
    folder.run(0, &format!("{JOB} -o one"));
    assert_eq!(folder.read("other"), folder.read("not-yet"));

    symlink("circle", path("circle")).unwrap();
    folder.run(2, &format!("{JOB} -o circle"));
    fs::hard_link(path("dome.sp"), path("twin.sp")).unwrap();
    folder.run(2, "elevate dome.sp -o twin.sp");
}

#[test]
fn a_redirected_stream_keeps_its_lines() {
    let folder = Folder::new();
    let (log, table) = (folder.path().join("log"), folder.run(0, JOB).0);
    symlink("log", folder.path().join("stream")).unwrap();
    let mut file = File::create(&log).unwrap();
    writeln!(file, "earlier").unwrap();
    let mut command = folder.command(&format!("{JOB} -o stream"));
    assert!(command.stdout(file.try_clone().unwrap()).output().unwrap().status.success());
    writeln!(file, "later").unwrap();
    assert_eq!(folder.read("log"), format!("earlier\n{table}later\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn an_open_descriptor_is_appended_to() {
    let folder = Folder::empty();
    folder.write("log", "earlier\n");
    let open = OpenOptions::new().append(true).open(folder.path().join("log")).unwrap();
    let link = folder.path().join("descriptor");
    symlink(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&open)), &link).unwrap();
    write_atomically(&link, |out| Ok(writeln!(out, "more")?)).unwrap();
    assert_eq!(folder.read("log"), "earlier\nmore\n");
}

#[test]
fn a_dash_is_standard_output_and_a_read_only_file_stays() {
    let folder = Folder::new();
    for job in [JOB, "mesh dome.sp --resolution 2", "plot domain --sides 5", "example cube"] {
        assert_eq!(folder.run(0, &format!("{job} -o -")).0, folder.run(0, job).0);
    }
    assert!(!folder.path().join("-").exists());
    folder.write("kept", "kept");
    fs::set_permissions(folder.path().join("kept"), fs::Permissions::from_mode(0o444)).unwrap();
    assert!(folder.run(2, &format!("{JOB} -o kept")).1.contains("read-only"));
    assert_eq!(folder.read("kept"), "kept");
}

#[test]
fn a_file_being_written_has_no_name_to_leave_behind() {
    let folder = Folder::empty();
    let count = || fs::read_dir(folder.path()).unwrap().count();
    let during = write_atomically(&folder.path().join("new"), |out| {
        Ok(out.write_all(&[0; 1 << 20]).map(|()| count())?)
    });
    assert_eq!((during.unwrap(), count()), (0, 1));
}

#[test]
fn a_report_replaces_only_reports_and_all_or_nothing() {
    let folder = Folder::empty();
    let study =
        |title: &str| format!("title = \"{title}\"\n[[section]]\nfigure = \"domain\"\nsides = 5\n");
    folder.write("mine.toml", study("Old & dear"));
    for name in ["mine.md", "mine.html", "mine-1.svg"] {
        folder.write(name, "# Old & dear\n\nMy own words.\n");
        assert!(folder.run(2, "report mine.toml --out .").1.contains("not a report"));
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
        fs::remove_file(folder.path().join(name)).unwrap();
    }
    folder.run(0, "report mine.toml --out .");
    folder.write("mine.toml", study("New"));
    fs::remove_file(folder.path().join("mine-1.svg")).unwrap();
    fs::create_dir(folder.path().join("mine-1.svg")).unwrap();
    folder.run(2, "report mine.toml --out .");
    assert!(folder.read("mine.md").contains("Old") && folder.read("mine.html").contains("Old"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 4);
    fs::remove_dir(folder.path().join("mine-1.svg")).unwrap();
    folder.run(0, "report mine.toml --out .");
    assert!(folder.read("mine.md").starts_with("# New"));
}

#[test]
fn no_first_point_or_header_is_passed_over() -> polypatch::Result<()> {
    let read = |text: &str| polypatch::format::read_points(text.as_bytes());
    let expected = [["1/8".parse()?, "3/4".parse()?], ["1/2".parse()?, "1/4".parse()?]];
    for text in [
        "0.125 0.75 first point\n0.5 0.25\n",
        "vCoord,uCoord\n0.75,0.125\n0.25,0.5\n",
        "x,y,z,param u,param v\n1,2,3,0.125,0.75\n4,5,6,0.5,0.25\n",
        "Samples of 12 3 2024\n0.125 0.75\n0.5 0.25\n",
    ] {
        assert_eq!(read(text)?, expected, "{text}");
    }
    for text in [
        "name,v,u\nleft, top,0.75,0.125\nc,0.25,0.5\n",
        "v u label\n0.75 0.125 first point\n0.25 0.5\n",
        "0.125 m,0.75 m\n0.5,0.25\n",
        "P1 0.125 0.75\n0.5 0.25\n",
        "u\tv\tw\tname\n\t0.75\t0.5\tmy point\n",
        "id,u\n1,0.5\n",
    ] {
        assert!(read(text).is_err(), "{text}");
    }
    Ok(())
}

#[test]
fn a_report_replaces_neither_a_text_under_its_title_nor_a_plot_of_its_name() -> polypatch::Result<()>
{
    use polypatch::report::Study;
    let render = |title: &str, key: &str| {
        let text = format!(
            "title = '{title}'\n[[section]]\nfigure = 'domain'\n{key}\n[[section]]\nclaim = 'pseudoaffinity'\n{key}"
        );
        Study::parse("mine", text.as_bytes())?.render(&|| ())
    };
    let (first, second) = (render("Mine", "sides = 5")?, render("Renamed", "sides = 6")?);
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("mine-1.svg"), &second.files[2].1)?;
    assert!(first.write(folder.path()).is_err());
    second.write(folder.path())?;
    first.write(folder.path())?;
    std::fs::write(folder.path().join("mine.md"), "# Mine\n\nChapter three, rewritten.\n")?;
    assert!(first.write(folder.path()).is_err());
    Ok(())
}
