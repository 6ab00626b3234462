//! A formula's signs on the faces of a region, read off its structure with nothing expanded.
//!
//! The faces are the vertices, the open sides and the interior. An affine function's signs follow
//! from the vertices, and those of sums and products from their operands'. That settles the
//! denominators of barycentric coordinates at any number of sides.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::convert::Infallible;
use std::rc::Rc;

use itertools::Itertools;

use super::region::Region;
use crate::domain::{Cyclic, Polygon};
use crate::expr::{Arithmetic, Expr, Found, Functions, Memo, Radical, Variable};
use crate::number::Number;
use crate::reals::Signs;

/// Sums of a higher degree are not factored for their signs.
const SMALL_DEGREE: usize = 8;

/// A vertex, an open side or the interior.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Face {
    Vertex(isize),
    Side(isize),
    Interior,
}

#[derive(Clone)]
pub(super) enum Value {
    Affine(Rc<Affine>),
    Other(Rc<[Signs]>),
}

pub(super) struct Affine {
    /// Of 1, u and v.
    coefficients: [Number; 3],
    /// Found only if a nonlinear operation needs them.
    signs: OnceCell<Rc<[Signs]>>,
}

impl Value {
    fn affine(coefficients: [Number; 3]) -> Self {
        Self::Affine(Rc::new(Affine { coefficients, signs: OnceCell::new() }))
    }

    fn coefficients(&self) -> Option<&[Number; 3]> {
        if let Self::Affine(affine) = self { Some(&affine.coefficients) } else { None }
    }

    fn constant(&self) -> Option<&Number> {
        self.coefficients().filter(|[_, du, dv]| du.is_zero() && dv.is_zero()).map(|all| &all[0])
    }
}

/// The signs of formulas on one region, whose field holds their constants.
pub(super) struct FaceSigns<'a> {
    region: &'a Region,
    faces: Vec<Face>,
    memo: Memo<Value>,
}

impl Arithmetic for FaceSigns<'_> {
    type Value = Value;
    type Error = Infallible;

    fn constant(&mut self, value: &Number) -> Found<Self> {
        Ok(Value::affine([value.lifted(self.region.polygon.field()), 0.into(), 0.into()]))
    }

    fn variable(&mut self, variable: Variable) -> Found<Self> {
        Ok(match variable {
            Variable::Point(k) => Value::affine([0, 1, 2].map(|c| u32::from(c == k + 1).into())),
            _ => self.combined(&[], Signs::plus),
        })
    }

    fn sum(&mut self, terms: Vec<Value>) -> Found<Self> {
        Ok(match terms.iter().map(Value::coefficients).collect::<Option<Vec<_>>>() {
            Some(all) => Value::affine([0, 1, 2].map(|c| Number::total(all.iter().map(|x| &x[c])))),
            None => self.combined(&terms, Signs::plus),
        })
    }

    fn product(&mut self, factors: Vec<Value>) -> Found<Self> {
        let scale =
            || factors.iter().filter_map(Value::constant).fold(Number::one(), |a, b| a.times(b));
        match factors.iter().filter(|x| x.constant().is_none()).at_most_one() {
            Ok(None) => self.constant(&scale()),
            Ok(Some(Value::Affine(moving))) => {
                let scale = scale();
                Ok(Value::affine(moving.coefficients.each_ref().map(|x| x.times(&scale))))
            }
            _ => Ok(self.combined(&factors, Signs::times)),
        }
    }

    fn power(&mut self, base: Value, exponent: i32) -> Found<Self> {
        match base.constant().map(|base| base.pow(exponent)) {
            Some(Ok(power)) => self.constant(&power),
            _ => Ok(Value::Other(
                self.signs(&base).iter().map(|x| x.power(exponent.into())).collect(),
            )),
        }
    }

    fn radical(&mut self, kind: Radical, operand: Value) -> Found<Self> {
        Ok(Value::Other(self.signs(&operand).iter().map(|&own| kind.signs(own)).collect()))
    }
}

impl<'a> FaceSigns<'a> {
    pub(super) fn on(region: &'a Region) -> Self {
        let (all, n) = (region.polygon.indices(), region.polygon.sides() as isize);
        let faces = match region.side {
            Some(i) => vec![Face::Vertex((i + n - 1) % n), Face::Vertex(i), Face::Side(i)],
            None => {
                let boundary = all.clone().map(Face::Vertex).chain(all.map(Face::Side));
                boundary.chain([Face::Interior]).collect()
            }
        };
        Self { region, faces, memo: Memo::default() }
    }

    pub(super) fn of(&mut self, formula: &Expr) -> Vec<(Face, Signs)> {
        let mut memo = std::mem::take(&mut self.memo);
        let Ok(value) = formula.evaluate(self, &mut memo);
        self.memo = memo;
        self.faces.iter().copied().zip(self.signs(&value).iter().copied()).collect()
    }

    /// The same function wherever a formula is defined. A small sum is factored if that shows its sign inside,
    /// as it does for 1 - s.
    pub(super) fn clarified(&mut self, formula: &Expr) -> Expr {
        let is_plain = self.region.side.is_none()
            && !formula.has_radicals()
            && Expr::variables([formula]).into_iter().all(Variable::is_of_point);
        let (true, Ok(functions)) = (is_plain, Functions::symbolic(self.region.polygon.field(), 2))
        else {
            return formula.clone();
        };
        let mut functions = functions.with_max_degree(SMALL_DEGREE);
        let mut is_clear =
            |own: &Expr| self.of(own).last().is_some_and(|(_, inside)| inside.is_strict());
        formula.with_sums(|sum| match is_clear(&sum) {
            true => sum,
            false => functions.refactored(&sum).ok().filter(&mut is_clear).unwrap_or(sum),
        })
    }

    /// On each face, the signs that `operation` makes of those of the operands.
    fn combined(&self, operands: &[Value], operation: fn(Signs, Signs) -> Signs) -> Value {
        let operands = operands.iter().map(|operand| self.signs(operand)).collect_vec();
        let on_face = |face: usize| operands.iter().map(|signs| signs[face]).reduce(operation);
        Value::Other((0..self.faces.len()).map(|k| on_face(k).unwrap_or(Signs::ANY)).collect())
    }

    fn signs(&self, value: &Value) -> Rc<[Signs]> {
        let affine = match value {
            Value::Other(signs) => return signs.clone(),
            Value::Affine(affine) => affine,
        };
        let compute = || {
            let [constant, du, dv] = &affine.coefficients;
            if value.constant().is_some() {
                return vec![Signs::of([constant.sign()]); self.faces.len()].into();
            }
            let sign = |[u, v]: &[Number; 2]| constant.plus(&du.times(u)).plus(&dv.times(v)).sign();
            let at: Cyclic<_> = self.region.polygon.vertices().iter().map(sign).collect();
            let among = |signs: &[Ordering]| {
                let each = signs.iter().map(|&sign| Signs::of([sign]));
                each.reduce(Signs::plus).unwrap_or(Signs::ANY)
            };
            let on = |face: &Face| match *face {
                Face::Vertex(i) => among(&[at[i]]),
                Face::Side(i) => among(&[at[i - 1], at[i]]),
                Face::Interior => among(at.as_slice()),
            };
            self.faces.iter().map(on).collect()
        };
        affine.signs.get_or_init(compute).clone()
    }
}

/// Whether the structure of each formula shows that it has one sign inside a polygon, as that of
/// a sum of products of side functions does.
pub(crate) fn keep_their_signs(polygon: &Polygon, formulas: &[Expr]) -> bool {
    let region = Region::of(polygon);
    let mut signs = FaceSigns::on(&region);
    let is_one_sign = |inside: Signs| [Signs::NEGATIVE, Signs::POSITIVE].contains(&inside);
    formulas.iter().all(|own| signs.of(own).last().is_some_and(|&(_, inside)| is_one_sign(inside)))
}
