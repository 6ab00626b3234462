//! A scheme as the text of a file, which a certificate's checker expands on its own.

use itertools::Itertools;

use crate::Result;
use crate::domain::{Coordinates, Polygon};
use crate::expr::Expr;
use crate::scheme::rows::Rows;
use crate::scheme::{Family, Net, Scheme};

impl Scheme {
    /// Its own file, if it has one that names nothing that the checker lacks.
    pub(crate) fn checkable_text(&self) -> Option<&str> {
        if self.sides >= 4 && *self == Self::new(Family::Gregory, self.sides, self.degree) {
            return Some(include_str!("../../../examples/gregory.scheme"));
        }
        self.program()
            .filter(|program| program.uses.is_checkable)
            .map(|program| program.text.as_str())
    }

    /// [`Self::checkable_text`], or else a file with the blending functions on one polygon written out.
    /// None if it has roots, or a net that no file has.
    pub(crate) fn as_file(&self, polygon: &Polygon) -> Result<Option<String>> {
        let coordinates = Coordinates::new(polygon);
        if self.facts(polygon)?.has_roots
            || !Expr::radicals(&self.dropped_inverses(&coordinates)?).is_empty()
        {
            return Ok(None);
        }
        let net = match self.net() {
            _ if let Some(text) = self.checkable_text() => return Ok(Some(text.into())),
            Net::Rows(net) if !net.own_twists && net.rows == self.degree.div_ceil(2) => "layers",
            Net::Rows(net) if !net.own_twists && net.rows == 2 => "ribbons",
            Net::Simplex => "simplex",
            _ => return Ok(None),
        };
        let (blends, variables) = (self.blends_in(&coordinates)?, ["u".into(), "v".into()]);
        let (definitions, blends) =
            Expr::written(&blends.iter().collect_vec(), &coordinates.named_nodes(), &variables);
        // A family may have labels of its own for the points of its rows.
        let labels = Rows::of(self).map_or_else(|| self.labels(), |net| Ok(net.labels()))?;
        if labels.len() != blends.len() {
            return Ok(None);
        }
        let terms = labels
            .iter()
            .zip(blends)
            .map(|(label, blend)| format!("{}*{blend}", label.after("P")))
            .join("\n  + ");
        Ok(Some(format!(
            "title \"{}, written out by polypatch\"\nnet {net}\n{definitions}surface {terms}\n",
            self.to_string().replace(['"', '#'], "")
        )))
    }
}
