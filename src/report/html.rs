//! Reports as one HTML page that needs no other file. Browsers typeset its MathML themselves.

use itertools::Itertools;
use pulldown_latex::config::{DisplayMode, RenderConfig};
use pulldown_latex::{Parser, Storage, push_mathml};

use super::content::{Block, Inline, Line};
use crate::format::html::escaped;

const STYLE: &str = "\
body{font:16px/1.55 system-ui,sans-serif;color:#1f2933;background:#fff;max-width:58rem;margin:2rem auto;padding:0 1rem}
h1,h2,h3{line-height:1.25}h2{margin-top:2.4rem;border-bottom:1px solid #d9dee3;padding-bottom:.3rem}h3{margin:1.8rem 0 .4rem}
code{font:.9em ui-monospace,monospace;background:#f1f3f5;padding:.1em .3em;border-radius:3px;overflow-wrap:anywhere}
table{border-collapse:collapse;font-size:.92em}th,td{border-bottom:1px solid #d9dee3;padding:.35em .8em;text-align:left}
th{border-bottom:2px solid #9aa5b1}strong{color:#a3261c}a{color:#1f5fa8}.wide{overflow-x:auto;margin:1rem 0;padding:.2rem 0}
math{font-family:'Latin Modern Math','STIX Two Math','Cambria Math',math;font-size:1.1em}td math{math-style:normal}
figure{display:inline-block;margin:.5rem 1rem .5rem 0}svg{width:26rem;max-width:100%;height:auto}";

fn mathml(latex: &str, display_mode: DisplayMode) -> String {
    let (storage, mut markup) = (Storage::new(), String::new());
    let config = RenderConfig { display_mode, ..RenderConfig::default() };
    if push_mathml(&mut markup, Parser::new(latex, &storage), config).is_err() {
        return format!("<code>{}</code>", escaped(latex));
    }
    markup.replace("<mo><<", "<mo>&lt;<").replace("<mo>><", "<mo>&gt;<")
}

fn line(items: &Line) -> String {
    let inline = |item: &Inline| match item {
        Inline::Text(text) => escaped(text),
        Inline::Strong(text) => format!("<strong>{}</strong>", escaped(text)),
        Inline::Code(code) => format!("<code>{}</code>", escaped(code)),
        Inline::Math(latex) => mathml(latex, DisplayMode::Inline),
        Inline::Link(text, name) => format!("<a href=\"{name}.html\">{}</a>", escaped(text)),
    };
    items.iter().map(inline).collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Heading(level, text) => format!("<h{level}>{}</h{level}>", escaped(text)),
        Block::Paragraph(items) => format!("<p>{}</p>", line(items)),
        Block::Listing(_, code) => {
            format!(
                "<pre style=\"overflow-x: auto\"><code>{}</code></pre>",
                code.lines().map(escaped).join("\n")
            )
        }
        Block::Formula(latex) => {
            format!("<div class=\"wide\">{}</div>", mathml(latex, DisplayMode::Block))
        }
        Block::List(lines) => {
            let items = lines.iter().map(|items| format!("<li>{}</li>\n", line(items))).join("");
            format!("<ul>\n{items}</ul>")
        }
        Block::Table(rows) => {
            let row = |(index, cells): (usize, &Vec<Line>)| {
                let tag = if index == 0 { "th" } else { "td" };
                let cells = cells.iter().map(|cell| format!("<{tag}>{}</{tag}>", line(cell)));
                format!("<tr>{}</tr>\n", cells.format(""))
            };
            let rows = rows.iter().enumerate().map(row).join("");
            format!("<div class=\"wide\"><table>\n{rows}</table></div>")
        }
        Block::Figure { frame: Some(frame), .. } => frame.clone(),
        Block::Figure { svg, description, .. } => {
            format!("<figure role=\"img\" aria-label=\"{}\">\n{svg}</figure>", escaped(description))
        }
    }
}

pub(super) fn page(title: &str, blocks: &[Block]) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>{}</title>\n\
         <style>\n{STYLE}\n</style>\n</head>\n<body>\n{}\n</body>\n</html>\n",
        escaped(title),
        blocks.iter().map(block).join("\n")
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claims_formula_typesets() {
        let typesets = |latex| !mathml(latex, DisplayMode::Block).contains("<merror");
        assert!(!typesets(r"\nonsense{"));
        crate::claims::catalogue()
            .for_each(|claim| assert!(typesets(claim.formula), "{}", claim.name));
    }
}
