//! Studies and their reports.

use polypatch::Result;
use polypatch::report::Study;
use rayon::prelude::*;

use crate::common::{Folder, refused};

const REPORTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/reports");

fn check_committed(slow: bool) {
    Study::built_in().unwrap().par_iter().filter(|study| study.is_slow() == slow).for_each(
        |study| {
            if let Some(diff) = study.render(&|| ()).unwrap().drift(REPORTS).unwrap() {
                panic!("{diff}\nIf that is intended, run `polypatch report {}`.", study.name());
            }
        },
    );
}

#[test]
fn the_committed_reports_are_current() {
    check_committed(false);
}

#[test]
#[ignore = "takes minutes"]
fn the_committed_slow_reports_are_current() {
    check_committed(true);
}

#[test]
fn every_claim_is_in_a_report() {
    let pages = Study::built_in()
        .unwrap()
        .into_iter()
        .map(|study| std::fs::read_to_string(format!("{REPORTS}/{}.md", study.name())).unwrap());
    let all: String = pages.collect();
    polypatch::claims::catalogue().for_each(|claim| {
        assert!(all.contains(&format!("### {}\n", claim.name)), "{}", claim.name)
    });
}

const STUDY: &str = r#"title = "Mine"
[[section]]
statement = "L[0] <= 1"
sides = "4..5"
[[section]]
convert = "dome.sp"
[[section]]
figure = "domain"
sides = 8
"#;

#[test]
fn a_report_detects_a_changed_input_and_nothing_else() {
    let folder = Folder::new();
    folder.write("mine.toml", STUDY);
    assert!(folder.run(1, "report mine.toml --check").0.contains("missing"));
    assert!(!folder.path().join("reports").exists());
    folder.run(0, "report mine.toml --threads 1");
    let page = folder.read("reports/mine.md");
    assert!(page.contains("**refuted**") && !page.contains(folder.path().to_str().unwrap()));
    folder.write("reports/mine.md", page.replace('\n', "\r\n"));
    folder.run(0, "report mine.toml --check --threads 3");
    folder.write("dome.sp", folder.read("dome.sp").replace("  0 6 0", "  0 6 1e-30"));
    let diff = folder.run(1, "report mine.toml --check").0;
    assert!(diff.contains("\n-- SHA-256") && diff.contains("\n+- SHA-256"), "{diff}");
    assert_eq!(folder.read("reports/mine.md"), page.replace('\n', "\r\n"));
}

#[test]
fn a_users_words_stay_words() -> Result<()> {
    let words = "<script>x</script> *a* [b](c) $d$ | `e` &amp; # f";
    let study = format!(
        "title = '{words}'\ntext = '- {words}'\n[[section]]\nheading = '{words}'\nfigure = 'domain'\nsides = 5\ncaption = '{words}'"
    );
    let report = Study::parse("words", study.as_bytes())?.render(&|| ())?;
    assert!(report.files.iter().all(|(_, text)| !text.contains("<script>")));
    let escaped = r"\<script\>x\</script\> \*a\* \[b\](c) \$d\$ \| \`e\` \&amp; \# f";
    assert!(
        report.files[0].1.starts_with(&format!("# {escaped}\n\n\\- {escaped}\n\n## {escaped}\n"))
    );
    assert!(
        report.files[1]
            .1
            .contains("<h1>&lt;script&gt;x&lt;/script&gt; *a* [b](c) $d$ | `e` &amp;amp; # f</h1>")
    );
    Ok(())
}

#[test]
fn a_bad_study_is_refused_with_its_line() {
    for (section, words) in [
        ("claims = 'x'", ["line 3", "unknown field `claims`"]),
        ("claim = 'pseudoafinity'", ["line 2", "did you mean"]),
        ("claim = 'pseudoaffinity'\nstatement = '1 == 1'", ["line 2", "one thing"]),
        ("claim = 'pseudoaffinity'\nto = 'quads'", ["line 2", "does not use `to`"]),
        ("coefficients = 'spatch'\nsides = '3..5'\ndegree = 1", ["line 2", "not a range"]),
        ("convert = 'nowhere.sp'", ["line 2", "nowhere.sp"]),
        ("sides = 5.5", ["line 3", "quotes"]),
    ] {
        let study =
            Study::parse("bad", format!("title = 'Bad'\n[[section]]\n{section}").as_bytes());
        refused(study.and_then(|study| study.render(&|| ())), &words);
    }
}

#[test]
fn a_legacy_code_page_may_stand_only_in_comments() {
    assert!(Study::parse("study", b"# B\xe9zier\ntitle = 'A study'").is_ok());
    refused(Study::parse("study", b"\ntitle = 'B\xe9zier'"), &["line 2", "save the file as UTF-8"]);
}

#[test]
fn built_in_reports_link_only_to_those_that_are_there() {
    let folder = Folder::empty();
    folder.run(0, "report matrices --out .");
    assert!(!folder.read("matrices.html").contains("index.html"));
    folder.run(0, "report matrices index --out .");
    assert!(folder.read("matrices.md").contains("](index.md)"));
    let index = folder.read("index.md");
    assert!(
        index.contains("](matrices.md)")
            && index.contains("`polypatch report warren`")
            && !index.contains("warren.md")
    );
    folder.run(0, "report matrices --out . --check");
}

#[test]
fn headings_that_are_alike_get_anchors_of_their_own() -> Result<()> {
    let sections = ["A b?", "a b", "?", "T", "", "हिन्दी"]
        .map(|heading| format!("[[section]]\nheading = '{heading}'\n"));
    let study = format!("title = 'T'\nback = ['all', 'Up']\n{}", sections.concat());
    let page = Study::parse("own", study.as_bytes())?.render(&|| ())?.files.remove(0).1;
    assert!(
        page.contains(
            "[Up](all.md)\n\n1. [A b?](#a-b)\n2. [a b](#a-b-1)\n3. [?](#-1)\n4. [T](#t-1)\n5. [हिन्दी](#हिन्दी)"
        ),
        "{page}"
    );
    refused(Study::parse("own", b"title = 'T'\nback = ['../all', 'Up']"), &["same folder"]);
    Ok(())
}

#[test]
fn figure_links_survive_any_name() -> Result<()> {
    let study = Study::parse("a #1?", b"title = 'A'\n[[section]]\nfigure = 'domain'\nsides = 5")?;
    assert!(study.render(&|| ())?.files[0].1.contains("](a%20%231%3F-1.svg)"));
    // GitHub refuses this macro.
    assert!(polypatch::claims::catalogue().all(|claim| !claim.formula.contains("operatorname")));
    Ok(())
}
