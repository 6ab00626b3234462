//! A surface's derivatives at a point, and the geometry that follows from them.

use crate::vector::{cross, dot, length, unit};
use crate::{Error, Result};

/// Tangents that are closer to parallel than this, or as unequal in length, are rounding noise.
const DEGENERATE: f64 = 1e-12;

/// A point of a surface with its first derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tangents {
    /// The point.
    pub position: [f64; 3],
    /// The derivative by u.
    pub du: [f64; 3],
    /// The derivative by v.
    pub dv: [f64; 3],
}

/// A point of a surface with its first and second derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Jet {
    /// The point and its first derivatives.
    pub tangents: Tangents,
    /// The second derivative by u.
    pub duu: [f64; 3],
    /// The mixed derivative.
    pub duv: [f64; 3],
    /// The second derivative by v.
    pub dvv: [f64; 3],
}

impl Tangents {
    /// The longest tangent's largest coordinate, by which everything is divided to stay in range.
    fn scale(&self) -> f64 {
        self.du.iter().chain(&self.dv).fold(0.0, |largest, x| x.abs().max(largest))
    }

    /// Returns the unit normal, du × dv; fails where the tangents do not span a plane.
    pub fn normal(&self) -> Result<[f64; 3]> {
        let [du, dv] = [self.du, self.dv].map(|tangent| tangent.map(|x| x / self.scale()));
        let normal =
            Some(cross(du, dv)).filter(|&normal| length(normal) > DEGENERATE).and_then(unit);
        let why = "the surface has no normal here: its two tangents do not span a plane";
        normal.ok_or_else(|| Error::Undefined(why.into()))
    }
}

impl Jet {
    /// The two fundamental forms (E, F, G) and (L, M, N) of the surface scaled to unit tangents,
    /// and that scale.
    fn fundamental_forms(&self) -> Result<([f64; 3], [f64; 3], f64)> {
        let (normal, scale) = (self.tangents.normal()?, self.tangents.scale());
        let [du, dv] =
            [self.tangents.du, self.tangents.dv].map(|tangent| tangent.map(|x| x / scale));
        let second = [self.duu, self.duv, self.dvv].map(|second| dot(second, normal) / scale);
        Ok(([dot(du, du), dot(du, dv), dot(dv, dv)], second, scale))
    }

    /// Returns the mean curvature, positive where the surface bends towards its normal.
    pub fn mean_curvature(&self) -> Result<f64> {
        let ([e, f, g], [l, m, n], scale) = self.fundamental_forms()?;
        Ok((e * n - 2.0 * f * m + g * l) / (2.0 * (e * g - f * f)) / scale)
    }

    /// Returns the Gaussian curvature.
    pub fn gaussian_curvature(&self) -> Result<f64> {
        let ([e, f, g], [l, m, n], scale) = self.fundamental_forms()?;
        Ok((l * n - m * m) / (e * g - f * f) / scale / scale)
    }
}
