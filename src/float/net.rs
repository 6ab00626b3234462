//! Control nets in doubles, for drawing.

use crate::Result;
use crate::error::ensure;
use crate::number::linear::{doubles, project};
use crate::patch::Patch;

/// The control points of some patches, and the pairs of them that are connected.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ControlNet {
    /// The points. One of weight zero has no place, and is left out.
    pub points: Vec<[f64; 3]>,
    /// Pairs of positions in `points`.
    pub edges: Vec<[usize; 2]>,
}

impl ControlNet {
    /// Returns the nets of these patches, one after the other.
    pub fn new(patches: &[Patch]) -> Result<Self> {
        let mut net = Self::default();
        for patch in patches {
            let dimension = patch.dimension();
            ensure!(dimension <= 3, "a net is drawn with up to 3 coordinates, not {dimension}");
            let mut places = Vec::new();
            for point in patch.points().iter().map(|point| project(point)) {
                places.push(point.is_some().then_some(net.points.len()));
                net.points.extend(point.map(|point| doubles::<3>(&point)).transpose()?);
            }
            let edges = patch.scheme().edges()?.into_iter();
            net.edges.extend(edges.filter_map(|[a, b]| Some([places[a]?, places[b]?])));
        }
        Ok(net)
    }
}
