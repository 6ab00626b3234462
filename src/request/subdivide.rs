//! Splitting a Bézier map, and giving a B-spline knots or splitting it.

use clap::Args;
use itertools::Itertools;

use super::net::{Map, NetOptions, NetSource, coordinates, has_formula, point};
use super::{Listener, Numbers};
use crate::basis::{Cells, Net, Value};
use crate::error::{ensure, invalid};
use crate::format::Document;
use crate::{Number, Result, Surface};

#[derive(Args, Default)]
pub struct SubdivideRequest {
    /// Where to split [default: the middle]. A B-spline takes each of these as a knot, and with none gives its Bézier pieces
    #[arg(long, value_name = "POINT", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Give only this piece, from 0
    #[arg(long, value_name = "K")]
    pub piece: Option<usize>,
}

impl SubdivideRequest {
    /// [`NetOptions::map`], unless that is an S-patch's simplex.
    pub fn map(
        &self,
        options: &NetOptions,
        source: NetSource,
        patch: Option<usize>,
        listener: &dyn Listener,
    ) -> Result<(Map, Vec<String>)> {
        let is_patch = matches!(&source, NetSource::Read(document, _) if !matches!(**document, Document::Bezier(_) | Document::Net(_)));
        let (map, names) = options.map(source, patch, listener)?;
        ensure!(
            !is_patch || map.shape().iter().all(|simplex| simplex.dimension <= 2),
            "Loop and DeRose know no subdivision of an S-patch; `convert ‹to quads›` splits it exactly"
        );
        Ok((map, names))
    }

    /// Whether the result is one net, and no list of pieces.
    pub fn gives_one(&self, map: &Map) -> bool {
        self.piece.is_some()
            || !self.at.is_empty() && matches!(map, Map::Net(net) if net.is_spline())
    }

    /// A tensor product takes no knot in a direction whose place is empty.
    fn with_knots(&self, net: &Net) -> Result<Net> {
        let (mut finer, mut last) = (net.clone(), vec![None; net.knots().len()]);
        for text in &self.at {
            let (knots, needed) = (coordinates(text, net)?, last.len());
            ensure!(
                knots.len() == needed,
                "give a knot or an empty place for each of the {needed} directions, not `{text}`"
            );
            for (direction, knot) in
                knots.into_iter().enumerate().filter_map(|(k, knot)| Some((k, knot?)))
            {
                finer = finer.with_parameters(net.declared())?.insert_knot_after(
                    direction,
                    last[direction].as_ref(),
                    &knot,
                )?;
                last[direction] = Some(knot);
            }
        }
        Ok(finer)
    }

    pub fn run(&self, map: &Map) -> Result<Vec<Document>> {
        let middle = map
            .shape()
            .iter()
            .flat_map(|own| vec![Number::ratio(1, own.dimension + 1); own.dimension]);
        let mut pieces = match (map, &self.at[..]) {
            (Map::Net(net), at) if net.is_spline() => {
                let finer = self.with_knots(net)?;
                return Ok(match self.piece {
                    Some(piece) => vec![Cells::new(&finer)?.piece(piece)?.into()],
                    None if at.is_empty() => {
                        finer.pieces()?.into_iter().map(Document::from).collect()
                    }
                    None => vec![finer.into()],
                });
            }
            (_, [_, _, ..]) => {
                return Err(invalid!("a Bézier map is split at one point, so give ‹at› once"));
            }
            (Map::Bezier(net), at) if has_formula(at) => return self.run(&Map::Net(net.into())),
            (Map::Net(net), at) => {
                let point = at.first().map_or_else(
                    || Ok(middle.map(Value::from).collect()),
                    |text| point(text, net),
                )?;
                net.subdivide(&point)?.into_iter().map(Document::from).collect_vec()
            }
            (Map::Bezier(net), at) => {
                let Numbers(point) = at
                    .first()
                    .map_or_else(|| Ok(Numbers(middle.collect())), |text| text.parse())?;
                net.subdivide(&point)?.into_iter().map(Document::Bezier).collect()
            }
        };
        match self.piece {
            Some(k) if k >= pieces.len() => {
                Err(invalid!("there is no piece {k}: they are 0 to {}", pieces.len() - 1))
            }
            Some(k) => Ok(vec![pieces.swap_remove(k)]),
            None => Ok(pieces),
        }
    }

    /// The surface of some pieces, if they are patches.
    pub fn surface(pieces: &[Document]) -> Result<Option<Document>> {
        if !pieces
            .iter()
            .all(|piece| matches!(piece, Document::Bezier(net) if net.parameters() == 2))
        {
            return Ok(None);
        }
        Ok(Some(Document::Surface(Surface::new(
            pieces.iter().map(Document::only_patch).try_collect()?,
        )?)))
    }
}
