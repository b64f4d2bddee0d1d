//! The number formats of the `cmc` dialect, at their edges.

use cmvm::Dialect::Cmc;

use crate::Expected::{Leaves, Prints};
use crate::*;

#[test]
fn reals_as_text() {
    for (value, exponent, comma, point) in [
        ("pushi 100", "1.000000000000E+02", "100", "100.0"),
        ("pushf -0.00125", "-1.250000000000E-03", "-0,00125", "-0.00125"),
        ("pushi 1 pushi 3 fdiv", "3.333333333333E-01", "0,333333", "0.333333"),
        ("pushf 9.9999999999999", "1.000000000000E+01", "10", "10.0"),
        ("pushf 0.0078125", "7.812500000000E-03", "0,007812", "0.007812"),
        ("pushf 1234567890122.5", "1.234567890122E+12", "1234567890122,5", "1234567890122.5"),
        ("pushf -1e-100", "-1.000000000000E-100", "0", "0.0"),
        ("pushf -0", "-0.000000000000E+00", "0", "0.0"),
        ("pushf 1e999", "INF", "inf", "inf"),
        ("pushf -1e999", "-INF", "-inf", "-inf"),
        ("pushi 0 pushi 0 fdiv", "NAN", "nan", "nan"),
    ] {
        for (format, text) in [("strexp", exponent), ("strcomma", comma), ("strpoint", point)] {
            check(Cmc, &format!("{value} {format} writes"), Prints(text));
        }
    }
}

#[test]
fn text_as_reals() {
    for (text, comma, point) in [
        ("+007", Leaves("7"), Leaves("7")),
        ("-2.5", Leaves("-2.5"), Leaves("-2.5")),
        ("0,1", Leaves("0.1"), BAD_INPUT),
        ("2.5E-1", BAD_INPUT, Leaves("0.25")),
    ] {
        check(Cmc, &format!("pushs \"{text}\" atofcomma"), comma);
        check(Cmc, &format!("pushs \"{text}\" atofpoint"), point);
    }
    for text in ["", "-", ".5", "5.", "1e3", "1.5e", "1,2,3", "1.2.3", " 1", "1x", "inf"] {
        check(Cmc, &format!("pushs \"{text}\" atofcomma"), BAD_INPUT);
        check(Cmc, &format!("pushs \"{text}\" atofpoint"), BAD_INPUT);
    }
}
