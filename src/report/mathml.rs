//! Formulas as MathML Core, which browsers typeset themselves.

use itertools::Itertools;
use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use crate::format::html::escaped;

fn converted(latex: &str, display: MathDisplay) -> Option<String> {
    // That takes wide accents, which not every browser stretches.
    let config = MathCoreConfig { allow_unreliable_rendering: true, ..MathCoreConfig::default() };
    let mathml =
        LatexToMathML::new(config).ok()?.convert_with_local_state(latex, display).ok()?.mathml;
    // Chromium draws the combining low line of an \overline at the foot of its letter, or not at all.
    Some(mathml.replace("\u{332}</mo></mover>", "\u{203e}</mo></mover>"))
}

/// What is not understood is shown as it was written.
fn as_written(latex: &str) -> String {
    format!("<code class=\"latex\">{}</code>", escaped(latex))
}

pub(super) fn inline(latex: &str) -> String {
    converted(latex, MathDisplay::Inline).unwrap_or_else(|| as_written(latex))
}

/// A formula on a line of its own. Browsers break no lines in MathML, so equations that stand side
/// by side become elements of their own, between which a line can break.
pub(super) fn display(latex: &str) -> String {
    let parts = latex.split(r"\qquad").flat_map(|part| part.split(r"\quad"));
    // A cut within braces or brackets leaves parts that are not understood.
    let parts = parts.map(|part| converted(part, MathDisplay::Block)).collect::<Option<Vec<_>>>();
    let whole = || converted(latex, MathDisplay::Block);
    parts.map(|parts| parts.iter().join("")).or_else(whole).unwrap_or_else(|| as_written(latex))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_claims_formula_typesets() {
        let typesets = |latex| display(latex).starts_with("<math");
        assert!(!typesets(r"\nonsense{"));
        crate::claims::catalogue()
            .for_each(|claim| assert!(typesets(claim.formula), "{}", claim.name));
    }

    #[test]
    fn a_line_over_a_letter_is_one_that_chromium_draws() {
        assert!(inline(r"\overline C").contains('‾') && !inline(r"\underline C").contains('‾'));
    }

    #[test]
    fn a_formula_is_cut_only_between_equations() {
        assert_eq!(display(r"a = 1, \quad b = 2").matches("<math").count(), 2);
        assert_eq!(display(r"\left(a \quad b\right)").matches("<math").count(), 1);
    }
}
