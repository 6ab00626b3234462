//! A page as SVG.

use base64::Engine;
use itertools::Itertools;
use svg::node::element::{Circle, Group, Image, Path, Rectangle, Text};
use svg::{Document, Node};

use super::canvas::{DASHES, FONT_SIZE, INK, Mark, Page, Pixel, SIDE};
use super::title::TITLE_SIZE;

fn short(x: f64) -> String {
    format!("{x:.1}").trim_end_matches(".0").into()
}

fn pair(&[x, y]: &Pixel) -> String {
    format!("{} {}", short(x), short(y))
}

fn text([x, y]: Pixel, text: &str) -> Text {
    Text::new(text).set("x", short(x)).set("y", short(y))
}

fn element(mark: &Mark) -> Box<dyn Node> {
    match mark {
        Mark::Lines { lines, colour, width, dashed } => {
            let data = |line: &Vec<Pixel>| format!("M{}", line.iter().map(pair).dedup().join(" "));
            let path = Path::new()
                .set("d", lines.iter().map(data).join(""))
                .set("fill", "none")
                .set("stroke", colour.as_str())
                .set("stroke-width", *width)
                .set("stroke-linejoin", "round");
            if *dashed { path.set("stroke-dasharray", DASHES.iter().join(" ")) } else { path }
                .into()
        }
        Mark::Area { corners, colour } => {
            let data = format!("M{}z", corners.iter().map(pair).join(" "));
            Path::new().set("d", data).set("fill", colour.as_str()).into()
        }
        Mark::Dot { centre: [x, y], radius, colour } => {
            let circle = Circle::new().set("cx", short(*x)).set("cy", short(*y)).set("r", *radius);
            circle.set("fill", colour.as_str()).into()
        }
        Mark::Bar { corner: [x, y], size: [width, height], colour } => {
            let bar = Rectangle::new().set("x", short(*x)).set("y", short(*y));
            let bar = bar.set("width", short(*width)).set("height", short(*height));
            bar.set("fill", colour.as_str()).into()
        }
        Mark::Text { place, text: words, size } if *size == FONT_SIZE => text(*place, words).into(),
        Mark::Text { place, text: words, size } => {
            text(*place, words).set("font-size", short(*size)).into()
        }
        Mark::Image(_, png) => {
            let png = base64::engine::general_purpose::STANDARD.encode(png);
            let image = Image::new().set("width", SIDE).set("height", SIDE);
            image.set("href", format!("data:image/png;base64,{png}")).into()
        }
    }
}

impl Page<'_> {
    pub(super) fn svg(&self) -> String {
        let Self { height, top, marks, title } = *self;
        let mut page = Document::new()
            .set("width", SIDE)
            .set("height", height)
            .set("viewBox", (0, 0, SIDE, height))
            .set("font-family", "DejaVu Sans, Verdana, sans-serif")
            .set("font-size", FONT_SIZE)
            .set("text-anchor", "middle")
            .set("fill", INK)
            .add(Rectangle::new().set("width", SIDE).set("height", height).set("fill", "white"));
        let drawing = marks.iter().map(element).fold(Group::new(), Group::add);
        page.append(drawing.set("transform", format!("translate(0 {top})")));
        for (line, y) in title.lines() {
            let line = text([SIDE / 2.0, y], line).set("font-size", TITLE_SIZE);
            page.append(if title.is_right_to_left { line.set("direction", "rtl") } else { line });
        }
        format!("{page}\n")
    }
}
