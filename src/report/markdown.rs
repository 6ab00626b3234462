//! Reports as GitHub's Markdown.

use itertools::Itertools;

use super::content::{Block, Inline, Line, Page};

/// Text with everything escaped that Markdown, HTML or GitHub's mathematics could take for markup.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '#' | '|' | '~' | '$' | '&' | '@' => {
            format!("\\{c}")
        }
        _ if c.is_control() => " ".into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect::<String>().replace("://", "\\://").replace("www.", "www\\.")
}

/// A line's text, with `bar` for each | in its code. A table needs that escaped.
fn inline(items: &Line, bar: &str) -> String {
    let markup = |item: &Inline| match item {
        Inline::Text(text) => escaped(text),
        Inline::Strong(text) => format!("**{}**", escaped(text)),
        Inline::Code(code) => {
            let code = code.replace(char::is_control, " ").replace('|', bar);
            let fence = "`".repeat(1 + code.split(|c| c != '`').map(str::len).max().unwrap_or(0));
            let pad = if code.contains('`') { " " } else { "" };
            format!("{fence}{pad}{code}{pad}{fence}")
        }
        Inline::Math(latex) => format!("$`{latex}`$"),
        Inline::Link(text, name) => format!("[{}]({name}.md)", escaped(text)),
    };
    items.iter().map(markup).collect()
}

/// A line that starts a block, where a sign or a number could start a list or a rule.
fn opening(items: &Line) -> String {
    let line = inline(items, "|");
    let line = line.trim_start();
    let digits = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let marks: &[char] = if digits > 0 { &['.', ')'] } else { &['-', '+', '='] };
    if line[digits..].starts_with(marks) {
        format!("{}\\{}", &line[..digits], &line[digits..])
    } else {
        line.into()
    }
}

/// A file's name as a relative link.
fn percent_encoded(name: &str) -> String {
    let encode = |byte: u8| match char::from(byte) {
        c if c.is_ascii_alphanumeric() || "-_.~".contains(c) => c.to_string(),
        _ => format!("%{byte:02X}"),
    };
    name.bytes().map(encode).collect()
}

/// The page, whose k-th figure is the file `figure_name(k)`.
pub(super) fn page(page: &Page, figure_name: impl Fn(usize) -> String) -> String {
    let mut figures = 0;
    let mut block = |block: &Block| match block {
        Block::Heading(level, text) => format!("{} {}", "#".repeat(*level), escaped(text)),
        Block::Paragraph(line) => opening(line),
        Block::Listing(language, code) => format!("```{language}\n{code}```"),
        Block::Formula(latex) => format!("```math\n{latex}\n```"),
        Block::List(lines) => lines.iter().map(|line| format!("- {}", opening(line))).join("\n"),
        Block::Table(rows) => {
            let row = |cells: &Vec<Line>| {
                format!("| {} |", cells.iter().map(|cell| inline(cell, "\\|")).join(" | "))
            };
            let mut lines = rows.iter().map(row).collect_vec();
            lines.insert(1, format!("|{}", "---|".repeat(rows[0].len())));
            lines.join("\n")
        }
        Block::Figure { kind, caption, .. } => {
            figures += 1;
            let image = format!(
                "![{}]({})",
                escaped(caption.as_ref().unwrap_or(kind)),
                percent_encoded(&figure_name(figures))
            );
            let caption =
                caption.iter().map(|caption| opening(&vec![Inline::Text(caption.clone())]));
            [image].into_iter().chain(caption).join("\n\n")
        }
    };
    let mut parts = vec![format!("# {}", escaped(page.title))];
    parts.extend(page.back.iter().map(|link| format!("← {}", opening(&vec![link.clone()]))));
    parts.extend(page.opening.iter().map(&mut block));
    let entry = |((text, anchor), number): (&(&str, String), usize)| {
        format!("{number}. [{}](#{anchor})", escaped(text))
    };
    parts.extend(
        Some(page.contents().iter().zip(1..).map(entry).join("\n")).filter(|list| !list.is_empty()),
    );
    parts.extend(page.blocks.iter().map(block));
    parts.join("\n\n") + "\n"
}
