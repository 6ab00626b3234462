//! Energies of a surface as sums of squares, which do not depend on its parameters.

use crate::vector::{Vector, cross, dot, length};

/// The derivatives by u, v, uu, uv, vv, and perhaps by uuu, uuv, uvv and vvv.
pub(super) type Jet<'a> = &'a [Vector];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Energy {
    /// κ₁² + κ₂².
    Bending,
    /// (κ₁ - κ₂)²/2. If the tangent planes on the boundary are given, Gauss and Bonnet's theorem makes
    /// its least the same surface as that of bending. It is smaller there, so it is found in fewer steps.
    Willmore,
    /// The square of the second fundamental form's derivative, after Moreton and Séquin,
    /// "Functional optimization for fair surface design", 1992.
    Variation,
}

impl Energy {
    /// Bending, for an order of continuity.
    pub(super) fn of_order(order: usize) -> Self {
        if order == 0 { Self::Bending } else { Self::Willmore }
    }

    /// The order of the derivatives that it needs.
    pub(super) fn order(self) -> usize {
        if self == Self::Variation { 3 } else { 2 }
    }

    /// How many of its [`Self::roots`] may be other than zero.
    pub(super) fn count(self) -> usize {
        match self {
            Self::Willmore => 2,
            Self::Bending => 3,
            Self::Variation => 4,
        }
    }

    /// Numbers whose squares sum to the energy on a unit of the domain's area.
    pub(super) fn roots(self, jet: Jet) -> [f64; 4] {
        let (normal, first) = (cross(jet[0], jet[1]), dot(jet[0], jet[0]));
        let area = length(normal);
        // The directions (p, 0) and (q, r) of the domain have orthonormal images.
        let (p, r) = (first.sqrt().recip(), first.sqrt() / area);
        let q = -dot(jet[0], jet[1]) / first * r;
        // The derivative of an order, of which so many are in the second direction.
        let derivative = |order: usize, second: usize| {
            let shares = [
                [1.0, 0.0, 0.0, 0.0],
                [q, r, 0.0, 0.0],
                [q * q, 2.0 * q * r, r * r, 0.0],
                [q * q * q, 3.0 * q * q * r, 3.0 * q * r * r, r * r * r],
            ];
            let (own, scale) =
                (&jet[order * (order + 1) / 2 - 1..], [1.0, p, p * p, p * p * p][order - second]);
            [0, 1, 2]
                .map(|c| scale * (0..=second).map(|k| shares[second][k] * own[k][c]).sum::<f64>())
        };
        let seconds = [0, 1, 2].map(|k| derivative(2, k));
        let form @ [l, m, n] = seconds.map(|own| dot(own, normal) / area);
        let roots = match self {
            Self::Bending => [l, 2_f64.sqrt() * m, n, 0.0],
            Self::Willmore => [(l - n) / 2.0, m, 0.0, 0.0].map(|x| 2_f64.sqrt() * x),
            Self::Variation => {
                let tangents = [0, 1].map(|k| derivative(1, k));
                let turn = |pair: usize, last: usize| {
                    (0..2).map(|k| dot(seconds[pair], tangents[k]) * form[k + last]).sum::<f64>()
                };
                let slope = |[i, j, k]: [usize; 3]| {
                    dot(derivative(3, i + j + k), normal) / area
                        - turn(i + j, k)
                        - turn(j + k, i)
                        - turn(i + k, j)
                };
                [
                    slope([0, 0, 0]),
                    3_f64.sqrt() * slope([0, 0, 1]),
                    3_f64.sqrt() * slope([0, 1, 1]),
                    slope([1, 1, 1]),
                ]
            }
        };
        roots.map(|x| x * area.sqrt())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The unit sphere at its pole, under (x, y) = (2u + v + uv, 3v + u²).
    const SPHERE: [Vector; 9] = [
        [2.0, 0.0, 0.0],
        [1.0, 3.0, 0.0],
        [0.0, 2.0, 4.0],
        [1.0, 0.0, 2.0],
        [0.0, 0.0, 10.0],
        [0.0; 3],
        [0.0, 0.0, 10.0],
        [0.0, 0.0, 2.0],
        [0.0; 3],
    ];

    #[test]
    fn a_sphere_bends_evenly_in_any_parameters() {
        let total = |energy: Energy, jet: Jet| energy.roots(jet).iter().map(|x| x * x).sum::<f64>();
        assert!((total(Energy::Bending, &SPHERE) - 2.0 * 6.0).abs() < 1e-12);
        assert!(total(Energy::Willmore, &SPHERE) + total(Energy::Variation, &SPHERE) < 1e-24);
        let mut bumped = SPHERE;
        (bumped[3][2], bumped[8][2]) = (3.0, 1.0);
        assert!(
            total(Energy::Willmore, &bumped) > 1e-3 && total(Energy::Variation, &bumped) > 1e-3
        );
    }
}
