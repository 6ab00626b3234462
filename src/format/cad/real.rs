//! Doubles in CAD files.

use std::fmt;

/// A double as both formats need it: with a decimal point, and a capital exponent letter.
pub(super) struct Real(pub f64);

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shortest = format!("{:?}", self.0);
        match shortest.split_once('e') {
            Some((mantissa, exponent)) => {
                write!(f, "{mantissa}{}E{exponent}", if mantissa.contains('.') { "" } else { ".0" })
            }
            None => f.write_str(&shortest),
        }
    }
}
