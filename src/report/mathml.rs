//! Formulas as MathML Core, which browsers typeset themselves.

use itertools::Itertools;
use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

use crate::format::html::escaped;

const ELEMENTS: &str = "math mi mn mo mtext mspace mrow mfrac msqrt mroot msub msup msubsup munder mover munderover \
    mmultiscripts mprescripts mtable mtr mtd mstyle mpadded mphantom span code b i";
const ATTRIBUTES: &str = "display mathvariant stretchy symmetric largeop movablelimits form minsize maxsize accent \
    accentunder lspace rspace width height depth voffset linethickness displaystyle scriptlevel columnspan class style";

/// The converter copies some text as it stands, such as an operator's name. A user's words must not become markup that way.
fn has_only_known_tags(mathml: &str) -> bool {
    let is_in = |names: &str, name: &str| names.split(' ').any(|known| known == name);
    let is_known = |tag: &str| {
        let (name, attributes) = tag.split_once(' ').unwrap_or((tag, ""));
        let parts = attributes.split('"').collect_vec();
        let is_plain =
            |value: &str| value.chars().all(|c| c.is_ascii_alphanumeric() || " .:;#%-".contains(c));
        let is_attribute = |(name, value): (&&str, &&str)| {
            name.trim_start().strip_suffix('=').is_some_and(|name| is_in(ATTRIBUTES, name))
                && is_plain(value)
        };
        is_in(ELEMENTS, name)
            && parts.len() % 2 == 1
            && parts[parts.len() - 1].trim().is_empty()
            && parts.iter().tuples().all(is_attribute)
    };
    mathml
        .split('<')
        .skip(1)
        .all(|rest| rest.split_once('>').is_some_and(|(tag, _)| is_known(tag.trim_matches('/'))))
}

fn converted(latex: &str, display: MathDisplay) -> Option<String> {
    // That takes wide accents, which not every browser stretches.
    let config = MathCoreConfig { allow_unreliable_rendering: true, ..MathCoreConfig::default() };
    let mathml =
        LatexToMathML::new(config).ok()?.convert_with_local_state(latex, display).ok()?.mathml;
    // Chromium draws the combining low line of an \overline at the foot of its letter, or not at all.
    has_only_known_tags(&mathml)
        .then(|| mathml.replace("\u{332}</mo></mover>", "\u{203e}</mo></mover>"))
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
    fn no_markup_gets_through_a_formula() {
        for name in ["<script>x</script>", "a<b", "<mi/onclick=\"x\">", "<!--", "<a>"] {
            let shown = inline(&format!(r"\operatorname{{{name}}}"));
            assert!(shown.starts_with("<code") && shown.matches('<').count() == 2, "{shown}");
        }
        for latex in [
            r"a < b \text{ if <b> }",
            r"\begin{cases} \sqrt[3]{x} & \textbf{y} \end{cases}",
            r"\color{red} \operatorname{tr} A",
        ] {
            assert!(inline(latex).starts_with("<math"), "{latex}");
        }
    }

    #[test]
    fn a_formula_is_cut_only_between_equations() {
        assert_eq!(display(r"a = 1, \quad b = 2").matches("<math").count(), 2);
        assert_eq!(display(r"\left(a \quad b\right)").matches("<math").count(), 1);
    }
}
