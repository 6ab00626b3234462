//! The commands that the manual and the help show really run.

use std::path::{Path, PathBuf};

use crate::common::Folder;

/// Runs a page's `polypatch` lines in an empty folder, and holds the output that it shows after `$`
/// lines against the real one. A block that starts with `# NAME` is a file to save first.
fn follow(page: &str, folder: &Folder) -> usize {
    let mut count = 0;
    for (language, block) in
        page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
    {
        if let Some(name) = block
            .strip_prefix("# ")
            .and_then(|rest| rest.lines().next())
            .filter(|_| ["toml", "scheme", "csv", "text"].contains(&language))
        {
            folder.write(name, block);
        }
        let mut printed = String::new();
        for line in block.lines().filter(|_| ["sh", "console"].contains(&language)) {
            let line = line.replace("cargo run --release --", "polypatch");
            if let Some(command) = line.trim_start_matches("$ ").strip_prefix("polypatch ") {
                let (command, remark) = command.split_once(" # ").unwrap_or((command, ""));
                let (out, error) = folder.run(
                    remark.strip_prefix("exits ").map_or(0, |status| status[..1].parse().unwrap()),
                    command,
                );
                (printed, count) = (out + &error, count + 1);
            } else if language == "console" {
                assert!(
                    line.split('…').all(|part| printed.contains(part.trim())),
                    "`{line}` is not in:\n{printed}"
                );
            }
        }
    }
    count
}

const IN_AN_EMPTY_FOLDER: [&str; 3] = [
    include_str!("../../README.md"),
    include_str!("../../docs/tutorial.md"),
    include_str!("../../docs/own-scheme.md"),
];

const ON_THE_EXAMPLES: [&str; 26] = [
    include_str!("../../docs/certificates.md"),
    include_str!("../../docs/joins.md"),
    include_str!("../../docs/meshes.md"),
    include_str!("../../docs/viewer.md"),
    include_str!("../../docs/code.md"),
    include_str!("../../docs/holes.md"),
    include_str!("../../docs/shape.md"),
    include_str!("../../docs/b-splines.md"),
    include_str!("../../docs/cad.md"),
    include_str!("../../docs/commands.md"),
    include_str!("../../docs/conversions.md"),
    include_str!("../../docs/floats.md"),
    include_str!("../../docs/formats.md"),
    include_str!("../../docs/integrals.md"),
    include_str!("../../docs/limits.md"),
    include_str!("../../docs/matrices.md"),
    include_str!("../../docs/parameters.md"),
    include_str!("../../docs/polynomials.md"),
    include_str!("../../docs/scheme-files.md"),
    include_str!("../../docs/schemes.md"),
    include_str!("../../docs/solving.md"),
    include_str!("../../docs/statements.md"),
    include_str!("../../docs/studies.md"),
    include_str!("../../docs/theorems.md"),
    include_str!("../../docs/inequalities.md"),
    include_str!("../../docs/roots.md"),
];

#[test]
fn the_readme_and_the_tutorials_work_in_an_empty_folder() {
    IN_AN_EMPTY_FOLDER.iter().for_each(|page| assert!(follow(page, &Folder::empty()) >= 4));
}

#[test]
fn the_other_pages_work_on_the_examples() {
    ON_THE_EXAMPLES.iter().for_each(|page| assert!(follow(page, &Folder::new()) > 0));
}

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn files_in(folder: &str, suffix: &str) -> Vec<PathBuf> {
    let paths =
        std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|own| own == suffix)).collect()
}

#[test]
fn the_pictures_are_those_that_their_commands_draw() {
    let (folder, pictures) = (Folder::new(), files_in("docs/pictures", "svg"));
    assert!(follow(include_str!("../../docs/pictures/README.md"), &folder) >= pictures.len());
    for path in pictures {
        let drawn = folder.read(path.file_name().unwrap().to_str().unwrap());
        assert!(
            drawn == std::fs::read_to_string(&path).unwrap(),
            "{} is out of date",
            path.display()
        );
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading_and_every_page_is_listed() {
    let (pages, readme) = (files_in("docs", "md"), Path::new(ROOT).join("README.md"));
    let anchor = |line: &str| {
        let words = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    for page in pages.iter().chain([&readme]) {
        let text = std::fs::read_to_string(page).unwrap().replace("src=\"", "](");
        for target in text.split("](").skip(1).filter_map(|rest| rest.split([')', '"']).next()) {
            let (file, heading) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                std::fs::read_to_string(&path)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(
                path.exists() && (heading.is_empty() || has_heading()),
                "{target} in {}",
                page.display()
            );
        }
        let name = page.strip_prefix(ROOT).unwrap().to_str().unwrap();
        assert!(
            *page == readme || IN_AN_EMPTY_FOLDER[0].contains(name),
            "{name} is not in the README"
        );
    }
}

/// The subcommands that a help text lists.
fn commands(help: &str) -> Vec<&str> {
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect()
}

#[test]
fn every_command_and_flag_is_in_the_manual_with_an_example_that_runs() {
    let manual = IN_AN_EMPTY_FOLDER.concat() + &ON_THE_EXAMPLES.concat();
    let (mut shown, mut flags) = (manual.clone(), Vec::new());
    let folder = Folder::new();
    folder.write("study.toml", "title = 'A study'\n[[section]]\nclaim = 'pseudoaffinity'");
    folder.run(0, "net polynomial u*v --sides 5 -o heights.json");
    folder.run(0, "net polynomial \"(u, v, u^3)\" --sides 3 --domain affine -o cubic.sp");
    let mut pending = vec![String::new()];
    while let Some(command) = pending.pop() {
        let help = folder.run(0, &format!("{command} --help")).0;
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  polypatch ")).collect();
        assert!(!examples.is_empty(), "`{command}` has no example");
        assert!(manual.contains(&format!("polypatch{command} ")), "`{command}` is on no page");
        shown.extend(examples.iter().map(|example| format!("polypatch {example}\n")));
        let options = help.lines().filter(|line| line.starts_with("      --"));
        flags.extend(options.filter_map(|line| line.split_whitespace().next().map(str::to_owned)));
        for example in examples {
            // Every command takes --json, and then prints nothing else.
            assert!(folder.json(0, example).is_object(), "{example}");
            folder.run(0, example);
        }
        pending.extend(commands(&help).iter().map(|name| format!("{command} {name}")));
    }
    let lines =
        shown.lines().filter(|line| line.trim_start_matches("$ ").starts_with("polypatch "));
    let used: Vec<_> = lines.flat_map(str::split_whitespace).collect();
    flags.retain(|flag| !used.contains(&flag.as_str()) || !manual.contains(flag));
    assert!(flags.is_empty(), "{flags:?} are on no page, or in no example");
}
