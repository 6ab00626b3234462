//! Reports as one HTML page that needs no other file.

use itertools::Itertools;

use super::content::{Block, Inline, Line, Page};
use super::mathml;
use crate::format::html::escaped;

/// A table with more columns than this is set smaller.
const COLUMNS: usize = 7;
/// Formulas that are longer than this together do not fit side by side. Each cell then carries its heading, and a row may break.
const ROW_LENGTH: usize = 120;

fn line(items: &Line) -> String {
    let inline = |item: &Inline| match item {
        Inline::Text(text) => escaped(text),
        Inline::Strong(text) => format!("<strong>{}</strong>", escaped(text)),
        Inline::Code(code) => format!("<code>{}</code>", escaped(code)),
        Inline::Math(latex) => mathml::inline(latex),
        Inline::Link(text, name) => format!("<a href=\"{name}.html\">{}</a>", escaped(text)),
    };
    items.iter().map(inline).collect()
}

/// The length of the LaTeX in the cells of a row that hold just one formula, if there are several.
fn unbreakable_length(cells: &[Line]) -> usize {
    let lengths = cells.iter().filter_map(|cell| {
        if let [Inline::Math(latex)] = &cell[..] { Some(latex.len()) } else { None }
    });
    Some(lengths.collect_vec()).filter(|lengths| lengths.len() > 1).into_iter().flatten().sum()
}

fn table(head: &[Line], rows: &[Vec<Line>]) -> String {
    let is_stacked = rows.iter().any(|cells| unbreakable_length(cells) > ROW_LENGTH);
    // A case such as "n = 5" stays on one line.
    let cell = |cell: &Line| line(cell).replace(" = ", "\u{a0}=\u{a0}");
    let data = |(own, name): (&Line, &Line)| match is_stacked {
        true => format!("<td><small>{}:</small> {}</td>", line(name), cell(own)),
        false => format!("<td>{}</td>", cell(own)),
    };
    let body = rows
        .iter()
        .map(|cells| format!("<tr>{}</tr>\n", cells.iter().zip(head).map(data).join("")))
        .join("");
    if is_stacked {
        return format!("<div class=\"wide\"><table class=\"stacked\">\n{body}</table></div>");
    }
    let class = if head.len() > COLUMNS { " class=\"dense\"" } else { "" };
    let head = head.iter().map(|name| format!("<th>{}</th>", cell(name))).join("");
    format!(
        "<div class=\"wide\"><table{class}>\n<thead><tr>{head}</tr></thead>\n{body}</table></div>"
    )
}

fn block(block: &Block, anchor: &str) -> String {
    match block {
        Block::Heading(level, text) => {
            format!("<h{level} id=\"{anchor}\">{}</h{level}>", escaped(text))
        }
        Block::Paragraph(items) => format!("<p>{}</p>", line(items)),
        Block::Listing(_, code) => {
            format!("<pre><code>{}</code></pre>", code.lines().map(escaped).join("\n"))
        }
        Block::Formula(latex) => {
            format!("<div class=\"formula\">{}</div>", mathml::display(latex))
        }
        Block::List(lines) => {
            let items = lines.iter().map(|items| format!("<li>{}</li>\n", line(items))).join("");
            format!("<ul>\n{items}</ul>")
        }
        Block::Table(rows) => table(&rows[0], &rows[1..]),
        Block::Figure { svg, kind, caption, frame } => {
            let picture = format!(
                "<div role=\"img\" aria-label=\"{}\">\n{svg}</div>",
                escaped(caption.as_ref().unwrap_or(kind))
            );
            let caption = caption
                .iter()
                .map(|text| format!("<figcaption>{}</figcaption>", escaped(text)))
                .join("");
            match frame {
                // On paper the picture takes the viewer's place.
                Some(frame) => {
                    format!("<figure class=\"viewer\">{frame}{picture}{caption}</figure>")
                }
                None => format!("<figure>{picture}{caption}</figure>"),
            }
        }
    }
}

pub(super) fn page(page: &Page) -> String {
    let title = escaped(page.title);
    let back = page.back.as_ref().map(|link| line(&vec![link.clone()]));
    let mut parts = vec![format!("<h1>{title}</h1>")];
    parts.extend(back.iter().map(|link| format!("<p class=\"back\">← {link}</p>")));
    parts.extend(page.opening.iter().map(|own| block(own, "")));
    let entry = |(text, anchor): &(&str, String)| {
        format!("<li><a href=\"#{anchor}\">{}</a></li>\n", escaped(text))
    };
    if let entries @ [_, ..] = &page.contents()[..] {
        parts.push(format!(
            "<nav aria-label=\"Contents\"><ol>\n{}</ol></nav>",
            entries.iter().map(entry).join("")
        ));
    }
    parts.extend(page.blocks.iter().zip(page.anchors()).map(|(own, anchor)| block(own, &anchor)));
    let links = back.into_iter().chain(["<a href=\"#\">Top of the page</a>".into()]).join(" · ");
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{title}</title>\n\
         <style>\n{}</style>\n</head>\n<body>\n{}\n<footer><p>{links}</p></footer>\n</body>\n</html>\n",
        include_str!("style.css"),
        parts.join("\n")
    )
}
