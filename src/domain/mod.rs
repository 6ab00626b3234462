//! Domain polygons, the coordinates on them, and the charts that map other domains into them.

mod any;
mod chart;
mod compact;
mod coordinates;
mod cyclic;
mod kind;
mod names;
mod open;
mod parameter;
mod polygon;
mod regular;
mod unknowns;

pub(crate) use chart::Chart;
pub use chart::Placement;
pub(crate) use compact::Compact;
pub use coordinates::Coordinates;
pub(crate) use cyclic::Cyclic;
pub use kind::DomainKind;
pub(crate) use open::OpenPolygon;
pub use parameter::Parameter;
pub(crate) use parameter::Trial;
pub use polygon::Polygon;
pub(crate) use polygon::{Point, between};

pub(crate) use any::area_of;
pub(crate) use names::PolygonNames;
pub(crate) use unknowns::Unknowns;
