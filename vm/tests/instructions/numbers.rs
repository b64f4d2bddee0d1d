//! Numbers at their edges: the formats of the `cmc` dialect, and the results that are JavaScript's.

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

/// The expected digits are those of V8, the JavaScript engine under EWVM.
#[test]
fn sine_and_cosine_have_ewvms_last_digit() {
    for (angle, expected) in [
        ("0.1", "0.09983341664682815 0.9950041652780257"),
        ("0.48", "0.46177917554148284 0.8869949227792842"),
        ("0.7", "0.644217687237691 0.7648421872844885"),
        ("0.785", "0.706825181105366 0.7073882691671998"),
        ("-2.5", "-0.5984721441039564 -0.8011436155469337"),
        ("1.5707963267948966", "1 6.123233995736766e-17"),
        ("3.141592653589793", "1.2246467991473532e-16 -1"),
        ("100", "-0.5063656411097588 0.8623188722876839"),
        ("355", "-0.00003014435335948845 -0.999999999545659"),
        ("823549.6", "-0.06453775732851301 0.9979152658813302"),
        ("4000000000", "0.7392870259917508 -0.6733904463238786"),
        ("1e22", "-0.8522008497671888 0.523214785395139"),
        ("1.7e308", "-0.5952560848632077 0.803536056087918"),
        ("1e-300", "1e-300 1"),
        ("1e999", "NaN NaN"),
    ] {
        let text = format!("pushf {angle} fsin pushf {angle} fcos");
        check(Dialect::Ewvm, &text, Expected::Leaves(expected));
    }
}

#[test]
fn nan_is_false_for_and_and_or() {
    // The loop brings native code in.
    let nan = "pushf 0 pushf 0 fdiv";
    let text = format!(
        "pushi 3 start top: {nan} pushi 1 and writei  {nan} pushi 0 or writei  {nan} pushf -0.5 or writei
        pushg 0 pushi 1 sub dup 1 storeg 0 jz end jump top end:"
    );
    for &dialect in Dialect::ALL {
        assert_eq!(run(dialect, &text, b"").output, "001001001");
    }
}

#[test]
fn atof_reads_what_strf_writes_for_an_infinity() {
    let text = r#"pushs "Infinity" atof pushs " -Infinity!" atof pushs "infinity" atof"#;
    check(Dialect::Ewvm, text, Expected::Leaves("Infinity -Infinity NaN"));
}
