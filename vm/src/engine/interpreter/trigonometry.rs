//! The sine and the cosine, to the same last digit as in EWVM and on every platform.
//!
//! JavaScript engines use the algorithm and the coefficients of Sun's fdlibm. Its successors, the
//! `libm` crate among them, order the arithmetic differently and round about one result in a
//! hundred the other way. So the order of the operations here matters.
//!
//! An angle is first reduced to a number of quarter turns and a rest within ±π/4. A polynomial
//! then gives the sine or the cosine of that rest.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4};

/// The coefficients of x³, x⁵ and so on in the sine.
const SINE: [f64; 6] = [
    -0.16666666666666632,
    0.00833333333332249,
    -0.0001984126982985795,
    2.7557313707070068e-6,
    -2.5050760253406863e-8,
    1.58969099521155e-10,
];

/// The coefficients of x⁴, x⁶ and so on in the cosine.
const COSINE: [f64; 6] = [
    0.0416666666666666,
    -0.001388888888887411,
    2.480158728947673e-5,
    -2.7557314351390663e-7,
    2.087572321298175e-9,
    -1.1359647557788195e-11,
];

/// π/2 in pieces of 33 bits, each with the sum of all the pieces after it.
const HALF_PI_PIECES: [(f64, f64); 3] = [
    (1.5707963267341256, 6.077100506506192e-11),
    (6.077100506303966e-11, 2.0222662487959506e-21),
    (2.0222662487111665e-21, 8.4784276603689e-32),
];

/// π/2 in pieces of 24 bits.
const HALF_PI_DIGITS: [f64; 5] = [
    1.570796251296997,
    7.549789415861596e-08,
    5.390302529957765e-15,
    3.282003415807913e-22,
    1.270655753080676e-29,
];

/// 2/π in binary: one word before the point, and twenty after it.
#[rustfmt::skip]
const TWO_OVER_PI: [u64; 21] = [
    0x0000000000000000, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041,
    0xfe5163abdebbc561, 0xb7246e3a424dd2e0, 0x06492eea09d1921c, 0xfe1deb1cb129a73e,
    0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4, 0x9c845f8bbdf9283b,
    0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
    0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
    0xf0cfbc209af4361d,
];

/// An angle of so many quarter turns, plus `head + tail` radians. `tail` is what rounding has
/// left out of `head`.
struct Reduced {
    quarters: u32,
    head: f64,
    tail: f64,
}

pub(super) fn sin(angle: f64) -> f64 {
    if !angle.is_finite() {
        return f64::NAN;
    }
    let size = angle.abs();
    let sine = if is_small(size) { small_sine(size) } else { reduced_sine(reduce(size)) };
    if angle.is_sign_negative() { -sine } else { sine }
}

pub(super) fn cos(angle: f64) -> f64 {
    if !angle.is_finite() {
        return f64::NAN;
    }
    let size = angle.abs();
    if is_small(size) {
        return cosine_polynomial(size, 0.0);
    }
    // The cosine is the sine a quarter turn further on.
    let reduced = reduce(size);
    reduced_sine(Reduced { quarters: reduced.quarters + 1, ..reduced })
}

/// The exponent and the first 20 bits of the fraction, by which fdlibm compares sizes.
fn high_word(x: f64) -> u32 {
    (x.abs().to_bits() >> 32) as u32
}

fn is_small(size: f64) -> bool {
    high_word(size) <= high_word(FRAC_PI_4)
}

fn reduced_sine(Reduced { quarters, head, tail }: Reduced) -> f64 {
    match quarters % 4 {
        0 => sine_polynomial(head, tail),
        1 => cosine_polynomial(head, tail),
        2 => -sine_polynomial(head, tail),
        _ => -cosine_polynomial(head, tail),
    }
}

/// Evaluates a polynomial by Horner's rule. The constant term comes first.
fn horner(coefficients: &[f64], x: f64) -> f64 {
    let mut sum = 0.0;
    for coefficient in coefficients.iter().rev() {
        sum = coefficient + x * sum;
    }
    sum
}

fn small_sine(x: f64) -> f64 {
    let square = x * x;
    x + square * x * horner(&SINE, square)
}

fn sine_polynomial(x: f64, tail: f64) -> f64 {
    if x.abs() < 1.0 / f64::from(1 << 27) {
        return x;
    }
    let square = x * x;
    let (cube, higher_terms) = (square * x, horner(&SINE[1..], square));
    x - ((square * (0.5 * tail - cube * higher_terms) - tail) - cube * SINE[0])
}

fn cosine_polynomial(x: f64, tail: f64) -> f64 {
    let square = x * x;
    let higher_terms = square * (square * horner(&COSINE, square)) - x * tail;
    // Taking the same short number from both 1 and x²/2 makes their difference more exact.
    let shift = if high_word(x) < high_word(0.3) {
        0.0
    } else if high_word(x) > high_word(0.78125) {
        0.28125
    } else {
        f64::from_bits(u64::from(high_word(x / 4.0)) << 32)
    };
    (1.0 - shift) - ((0.5 * square - shift) - higher_terms)
}

/// Subtracts a multiple of π/2, with more of its pieces the more digits cancel (Cody and Waite).
fn reduce(size: f64) -> Reduced {
    if high_word(size) > high_word(524_288.0 * FRAC_PI_2) {
        return reduce_large(size);
    }
    let quarters = (size * FRAC_2_PI + 0.5).trunc();
    let mut rest = size - quarters * HALF_PI_PIECES[0].0;
    let mut correction = quarters * HALF_PI_PIECES[0].1;
    let may_cancel = quarters >= 32.0 || high_word(size) == high_word(quarters * FRAC_PI_2);
    for (&(piece, after), most_lost_bits) in HALF_PI_PIECES[1..].iter().zip([16, 49]) {
        let lost_bits = (high_word(size) >> 20).saturating_sub(high_word(rest - correction) >> 20);
        if !may_cancel || lost_bits <= most_lost_bits {
            break;
        }
        let (before, product) = (rest, quarters * piece);
        rest = before - product;
        correction = quarters * after - ((before - rest) - product);
    }
    let head = rest - correction;
    Reduced { quarters: quarters as u32, head, tail: (rest - head) - correction }
}

/// Multiplies by 2/π in integers, using only the bits of 2/π that do not give whole turns (Payne
/// and Hanek).
fn reduce_large(size: f64) -> Reduced {
    // The angle is `mantissa` times 2 to the power of `exponent`.
    let mantissa = u128::from(size.to_bits() & ((1 << 52) - 1) | 1 << 52);
    let exponent = (size.to_bits() >> 52) as i32 - 1075;
    let first_bit = (exponent + 62) as usize;
    let [high, middle, low] = [0, 1, 2].map(|index| {
        let word = first_bit / 64 + index;
        let pair = u128::from(TWO_OVER_PI[word]) << 64 | u128::from(TWO_OVER_PI[word + 1]);
        mantissa * ((pair << (first_bit % 64)) >> 64)
    });
    // The number of quarter turns, with two bits before the point and 126 after it.
    let turns = (high << 64).wrapping_add(middle).wrapping_add(low >> 64);
    let quarters = (turns.wrapping_add(1 << 125) >> 126) as u32;
    let fraction = (turns << 2) as i128;

    // fdlibm counts its digits from the 24th bit of the mantissa.
    let missing_bits = (exponent + 29).rem_euclid(24) as u32;
    let (head, tail) = to_radians(fraction.unsigned_abs(), missing_bits);
    let sign = fraction.signum() as f64;
    Reduced { quarters, head: sign * head, tail: sign * tail }
}

/// Multiplies a fraction of 128 bits by π/2. fdlibm does this as a long multiplication with
/// digits of 24 bits, of which the first lacks `missing_bits`, and that decides the rounding.
fn to_radians(fraction: u128, missing_bits: u32) -> (f64, f64) {
    // Skip the leading zeros, so that a tiny fraction keeps all its precision.
    let zeros = fraction.leading_zeros().min(127);
    let (fraction, missing_bits) = (fraction << zeros, (missing_bits + zeros) % 24);
    let scale = u128::MAX as f64 * (1_u128 << zeros) as f64;
    let mut columns = [0.0; 5];
    for place in (0..columns.len()).rev() {
        let mask = (0xff_ffff << 104) >> (24 * place);
        let digit = (fraction >> missing_bits) & mask;
        let digit = (digit << missing_bits) as f64 / scale;
        for (column, half_pi_digit) in columns[place..].iter_mut().zip(HALF_PI_DIGITS) {
            *column += half_pi_digit * digit;
        }
    }
    let head: f64 = columns.iter().rev().sum();
    let mut tail = -head;
    for column in columns {
        tail += column;
    }
    (head, tail)
}
