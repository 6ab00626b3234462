//! A page as PNG.

use tiny_skia::{
    Color, FillRule, FilterQuality, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapPaint, Rect,
    Stroke, StrokeDash, Transform,
};
use ttf_parser::{Face, OutlineBuilder};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::canvas::{DASHES, INK, Mark, Page, Pixel, SIDE, failure};
use super::title::TITLE_SIZE;
use crate::Result;

/// The file's pixels along one of the drawing's.
const ZOOM: f64 = 2.0;

fn paint(colour: &str) -> Paint<'static> {
    let [_, r, g, b] = u32::from_str_radix(&colour[1..], 16).unwrap_or(0).to_be_bytes();
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, 255);
    paint
}

fn polylines(lines: &[Vec<Pixel>]) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (k, &[x, y]) in lines.iter().flat_map(|line| line.iter().enumerate()) {
        if k == 0 { path.move_to(x as f32, y as f32) } else { path.line_to(x as f32, y as f32) }
    }
    path.finish()
}

/// The outlines of a line of glyphs in the font's units, and where the next one starts.
#[derive(Default)]
struct Pen(PathBuilder, f32);

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(self.1 + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(self.1 + x, y);
    }

    fn quad_to(&mut self, a: f32, b: f32, x: f32, y: f32) {
        self.0.quad_to(self.1 + a, b, self.1 + x, y);
    }

    fn curve_to(&mut self, a: f32, b: f32, c: f32, d: f32, x: f32, y: f32) {
        self.0.cubic_to(self.1 + a, b, self.1 + c, d, self.1 + x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

/// The font comes with the crate, so that a picture looks the same everywhere.
fn lettering(text: &str, [x, y]: Pixel, size: f64) -> Option<Path> {
    let (font, mut pen) = (Face::parse(dejavu::sans::regular(), 0).ok()?, Pen::default());
    for glyph in text.chars().map(|c| font.glyph_index(c).unwrap_or_default()) {
        font.outline_glyph(glyph, &mut pen);
        pen.1 += f32::from(font.glyph_hor_advance(glyph).unwrap_or(0));
    }
    let scale = size as f32 / f32::from(font.units_per_em());
    let left = x as f32 - scale * pen.1 / 2.0;
    pen.0.finish()?.transform(Transform::from_row(scale, 0.0, 0.0, -scale, left, y as f32))
}

fn fill(paper: &mut Pixmap, path: Option<Path>, colour: &str, view: Transform) {
    if let Some(path) = path {
        paper.fill_path(&path, &paint(colour), FillRule::Winding, view, None);
    }
}

fn draw(paper: &mut Pixmap, mark: &Mark, view: Transform) {
    match mark {
        Mark::Lines { lines, colour, width, dashed } => {
            let dash = StrokeDash::new(DASHES.into(), 0.0).filter(|_| *dashed);
            let (width, line_join) = (*width as f32, LineJoin::Round);
            let stroke = Stroke { width, line_join, dash, ..Stroke::default() };
            if let Some(path) = polylines(lines) {
                paper.stroke_path(&path, &paint(colour), &stroke, view, None);
            }
        }
        Mark::Area { corners, colour } => {
            fill(paper, polylines(std::slice::from_ref(corners)), colour, view);
        }
        Mark::Dot { centre: [x, y], radius, colour } => {
            let circle = PathBuilder::from_circle(*x as f32, *y as f32, *radius as f32);
            fill(paper, circle, colour, view);
        }
        Mark::Bar { corner: [x, y], size: [width, height], colour } => {
            let bar = Rect::from_xywh(*x as f32, *y as f32, *width as f32, *height as f32);
            fill(paper, bar.map(PathBuilder::from_rect), colour, view);
        }
        Mark::Text { place, text, size } => fill(paper, lettering(text, *place, *size), INK, view),
        Mark::Image(image, _) => {
            let smooth = PixmapPaint { quality: FilterQuality::Bicubic, ..PixmapPaint::default() };
            let scale = SIDE as f32 / image.width() as f32;
            paper.draw_pixmap(0, 0, image.as_ref(), &smooth, view.pre_scale(scale, scale), None);
        }
    }
}

impl Page<'_> {
    pub(super) fn png(&self) -> Result<Vec<u8>> {
        let paper = Pixmap::new((ZOOM * SIDE) as u32, (ZOOM * self.height) as u32);
        let mut paper = paper.ok_or_else(|| failure("it is empty"))?;
        paper.fill(Color::WHITE);
        let view = Transform::from_scale(ZOOM as f32, ZOOM as f32);
        for mark in self.marks {
            draw(&mut paper, mark, view.pre_translate(0.0, self.top as f32));
        }
        let level = if self.title.is_right_to_left { Level::rtl() } else { Level::ltr() };
        for (line, y) in self.title.lines().filter(|(line, _)| !line.is_empty()) {
            let shown = ParagraphBidiInfo::new(line, Some(level)).reorder_line(0..line.len());
            fill(&mut paper, lettering(&shown, [SIDE / 2.0, y], TITLE_SIZE), INK, view);
        }
        paper.encode_png().map_err(failure)
    }
}
