//! A picture's title, broken into lines.

use ttf_parser::Face;
use unicode_bidi::{Direction, get_base_direction};

pub(super) const TITLE_SIZE: f64 = 15.0;
const LINE_HEIGHT: f64 = 20.0;
/// The room on each side of a line.
const MARGIN: f64 = 12.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Title {
    lines: Vec<String>,
    pub is_right_to_left: bool,
}

impl Title {
    /// Lines break where Unicode allows it, and within a word that is longer than a line.
    pub(super) fn new(text: &str, width: f64) -> Self {
        let text = text.replace(char::is_control, " ").replace(['\u{fffe}', '\u{ffff}'], "");
        let font = Face::parse(dejavu::sans::regular(), 0).ok();
        // A character that the font lacks is taken to be as wide as a Chinese one.
        let advance = |c: char| {
            let units = font.as_ref().and_then(|font| {
                Some([font.glyph_hor_advance(font.glyph_index(c)?)?, font.units_per_em()])
            });
            TITLE_SIZE * units.map_or(1.0, |[own, em]| f64::from(own) / f64::from(em))
        };
        let (mut lines, mut used, mut start) = (vec![String::new()], 0.0, 0);
        for (end, _) in unicode_linebreak::linebreaks(&text) {
            let word = &text[std::mem::replace(&mut start, end)..end];
            let mut needed = word.trim_end().chars().map(advance).sum::<f64>();
            for c in word.chars() {
                if used > 0.0 && c != ' ' && used + needed.max(advance(c)) > width - 2.0 * MARGIN {
                    lines.push(String::new());
                    used = 0.0;
                }
                lines.last_mut().into_iter().for_each(|line| line.push(c));
                (used, needed) = (used + advance(c), 0.0);
            }
        }
        Self { lines, is_right_to_left: get_base_direction(text.as_str()) == Direction::Rtl }
    }

    /// The room that it takes above the drawing.
    pub(super) fn height(&self) -> f64 {
        if self.lines.is_empty() { 0.0 } else { 14.0 + LINE_HEIGHT * self.lines.len() as f64 }
    }

    /// Each line, with the height of its baseline.
    pub(super) fn lines(&self) -> impl Iterator<Item = (&str, f64)> {
        (self.lines.iter().enumerate())
            .map(|(k, line)| (line.trim_end(), 24.0 + LINE_HEIGHT * k as f64))
    }
}
