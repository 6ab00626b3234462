//! Triangle meshes, and the viewer.

use clap::Args;

use super::{Listener, Numbers};
use crate::float::{ControlNet, Tessellation};
use crate::format::Document;
use crate::number::linear::doubles;
use crate::plot::{Axis, Shading, View, Viewer, ViewerOptions};
use crate::{Patch, Result};

#[derive(Args)]
pub struct MeshRequest {
    /// The number of segments on each side of a patch [default: 32, halved while that gives over ten million vertices]
    #[arg(long, value_name = "N")]
    pub resolution: Option<usize>,
    /// Also write the control net, as lines
    #[arg(long)]
    pub net: bool,
}

impl MeshRequest {
    pub fn run(
        &self,
        patches: &[Patch],
        listener: &dyn Listener,
    ) -> Result<(Tessellation, Option<ControlNet>)> {
        let resolution =
            self.resolution.unwrap_or_else(|| Tessellation::default_resolution(patches));
        if self.resolution.is_none() && resolution < 32 {
            listener.note(&format!(
                "so many patches get a resolution of {resolution}; ‹resolution› changes that"
            ));
        }
        let mesh =
            listener.working("finding the seams", || Tessellation::new(patches, resolution))?;
        Ok((mesh, self.net.then(|| ControlNet::new(patches)).transpose()?))
    }
}

#[derive(Args)]
pub struct ViewRequest {
    /// The page's title [default: what the file holds]
    #[arg(long, allow_hyphen_values = true, value_name = "TEXT")]
    pub title: Option<String>,
    /// The first shading: plain, isophotes, mean or gaussian
    #[arg(long, default_value = "isophotes")]
    pub shading: Shading,
    /// Where from at first, in degrees [default: from the side that the surface faces]
    #[arg(long, value_name = "AZIMUTH,ELEVATION", allow_hyphen_values = true)]
    pub view: Option<View>,
    /// The axis that points upwards: x, y or z [default: z]
    #[arg(long, value_name = "AXIS")]
    pub up: Option<Axis>,
    /// The curvatures at the ends of the legend [default: from the samples]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true)]
    pub range: Option<Numbers>,
    /// The number of segments on each side of a patch, rounded up to a multiple of 3 [default: 3 to 48]
    #[arg(long, value_name = "N")]
    pub resolution: Option<usize>,
    /// Do not decide G1 and G2 on the seams
    #[arg(long)]
    pub unchecked: bool,
}

impl ViewRequest {
    pub fn run(&self, document: &Document, listener: &dyn Listener) -> Result<Viewer> {
        let range = self
            .range
            .as_ref()
            .map(|range| doubles(&range.exactly::<2>("‹range›")?))
            .transpose()?;
        let Self { unchecked, resolution, .. } = *self;
        let options =
            ViewerOptions { unchecked, resolution, range, up: self.up.unwrap_or_default() };
        let viewer = listener
            .working("sampling, and proving the seams", || Viewer::of(document, &options))?;
        let viewer = self.view.into_iter().fold(viewer.shaded(self.shading), Viewer::seen_from);
        Ok(self.title.as_deref().into_iter().fold(viewer, Viewer::titled))
    }
}
