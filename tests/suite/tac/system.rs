//! The values of three-address code, its operators, and its run-time system.

use std::cell::RefCell;
use std::cmp::Ordering::{Equal, Greater, Less};
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Value {
    Int(i32),
    Real(f64),
    Str(String),
    Array(Rc<RefCell<Vec<Value>>>),
    Pointer(Rc<RefCell<Value>>),
}
use Value::*;

impl Value {
    pub fn int(&self) -> i32 {
        let Int(value) = self else { panic!("{self:?} is no integer") };
        *value
    }

    pub fn elements(&self) -> &RefCell<Vec<Value>> {
        let Array(elements) = self else { panic!("{self:?} is no array") };
        elements
    }

    pub fn target(&self) -> &RefCell<Value> {
        let Pointer(target) = self else { panic!("{self:?} is no pointer") };
        target
    }
}

fn array(elements: impl Iterator<Item = Value>) -> Value {
    Array(Rc::new(RefCell::new(elements.collect())))
}

/// The zero value of a type such as `real`, `int[3][4]` or `char[]`.
pub fn zero(ty: &str) -> Value {
    let mut parts = ty.split('[');
    let base = parts.next().unwrap();
    filled(
        base,
        &parts.map(|size| size.trim_end_matches(']').parse().unwrap_or(0)).collect::<Vec<_>>(),
    )
}

fn filled(base: &str, sizes: &[i32]) -> Value {
    match (base, sizes) {
        (_, [length, rest @ ..]) => array((0..*length).map(|_| filled(base, rest))),
        ("real", _) => Real(0.0),
        ("string", _) => Str(String::new()),
        _ => Int(0),
    }
}

pub fn binary(left: Value, operator: &str, right: Value) -> Value {
    let order = match (&left, &right) {
        (Int(a), Int(b)) => a.partial_cmp(b),
        (Real(a), Real(b)) => a.partial_cmp(b),
        (Str(a), Str(b)) => a.partial_cmp(b),
        _ => panic!("{left:?} {operator} {right:?} mixes types"),
    };
    let truth = |holds: bool| Int(holds.into());
    match (left, operator, right) {
        (_, "<", _) => truth(order == Some(Less)),
        (_, ">", _) => truth(order == Some(Greater)),
        (_, "==", _) => truth(order == Some(Equal)),
        (_, "!=", _) => truth(order != Some(Equal)),
        (_, "<=", _) => truth(matches!(order, Some(Less | Equal))),
        (_, ">=", _) => truth(matches!(order, Some(Greater | Equal))),
        (Int(a), "+", Int(b)) => Int(a.wrapping_add(b)),
        (Int(a), "-", Int(b)) => Int(a.wrapping_sub(b)),
        (Int(a), "*", Int(b)) => Int(a.wrapping_mul(b)),
        (Int(a), "/", Int(b)) => Int(a.wrapping_div(b)),
        (Int(a), "%", Int(b)) => Int(a.wrapping_rem(b)),
        (Int(a), "mod", Int(b)) => Int(a.rem_euclid(b)),
        (Int(a), "and", Int(b)) => truth(a != 0 && b != 0),
        (Int(a), "or", Int(b)) => truth(a != 0 || b != 0),
        (Real(a), "+", Real(b)) => Real(a + b),
        (Real(a), "-", Real(b)) => Real(a - b),
        (Real(a), "*", Real(b)) => Real(a * b),
        (Real(a), "/", Real(b)) => Real(a / b),
        (Str(a), "+", Str(b)) => Str(a + &b),
        other => panic!("there is no operation {other:?}"),
    }
}

pub struct System {
    input: String,
    arguments: Vec<String>,
    pub output: String,
}

impl System {
    pub const NULLARY: &[&str] = &[
        "read",
        "read_comma",
        "read_point",
        "read_word",
        "read_char",
        "at_end",
        "argc",
        "writeln",
    ];

    pub fn new(input: String, arguments: Vec<String>) -> System {
        System {
            input: input.trim_start_matches('\u{feff}').into(),
            arguments,
            output: String::new(),
        }
    }

    fn take(&mut self, length: impl Fn(&str) -> Option<usize>) -> String {
        self.input = self.input.trim_ascii_start().into();
        self.input.drain(..length(&self.input).unwrap_or(self.input.len())).collect()
    }

    fn word(&mut self) -> String {
        self.take(|input| input.find(|c: char| c.is_ascii_whitespace()))
    }

    pub fn perform(&mut self, name: &str, operands: &[Value]) -> Value {
        let character = |value: &Value| char::from_u32(value.int() as u32).unwrap();
        match (name, operands) {
            ("write" | "writeln", _) => {
                self.output.extend(operands.iter().map(|value| match value {
                    Str(text) => text.clone(),
                    other => other.int().to_string(),
                }));
                self.output += if name == "writeln" { "\n" } else { "" };
                Int(0)
            }
            ("read", []) => Int(self.word().parse().unwrap()),
            ("read_comma" | "read_point", []) => {
                Real(self.word().replace(',', ".").parse().unwrap())
            }
            ("read_word", []) => Str(self.word()),
            ("read_char", []) => Int(self
                .take(|input| input.chars().next().map(char::len_utf8))
                .parse::<char>()
                .unwrap() as i32),
            ("at_end", []) => Int(self.input.trim_ascii().is_empty().into()),
            ("argc", []) => Int(self.arguments.len() as i32),
            ("argument", [Int(number)]) => Int(self
                .arguments
                .get((*number as usize).wrapping_sub(1))
                .map_or(0, |text| atoi(text))),
            ("to_real", [Int(value)]) => Real((*value).into()),
            ("to_int", [Real(value)]) => Int(*value as i32),
            ("truncate", [Real(value)]) => Real(value.trunc()),
            ("to_string", [Int(value)]) => Str(value.to_string()),
            ("char_to_string", [value]) => Str(character(value).into()),
            ("to_comma", [Real(value)]) => {
                Str(decimals(*value).trim_end_matches('.').replace('.', ","))
            }
            ("to_point", [Real(value)]) => {
                Str(decimals(*value) + if decimals(*value).ends_with('.') { "0" } else { "" })
            }
            ("to_scientific", [Real(value)]) => {
                Str(match format!("{value:.12E}").split_once('E') {
                    Some((digits, exponent)) => {
                        format!("{digits}E{:+03}", exponent.parse::<i32>().unwrap())
                    }
                    None => value.to_string().to_uppercase(),
                })
            }
            ("to_chars", [Str(text)]) => array(text.chars().map(|c| Int(c as i32))),
            ("to_text", [chars]) => Str(chars
                .elements()
                .borrow()
                .iter()
                .map(character)
                .take_while(|&c| c != '\0')
                .collect()),
            ("length", [vector]) => Int(vector.elements().borrow().len() as i32),
            ("copy", [target, source]) => copy(target, Some(source)),
            _ => filled(
                name.strip_prefix("new_").expect(name),
                &operands.iter().map(Value::int).collect::<Vec<_>>(),
            ),
        }
    }
}

/// Six decimals, less the zeros at the end.
fn decimals(value: f64) -> String {
    let text = format!("{value:.6}").to_lowercase().trim_end_matches('0').to_owned();
    if text == "-0." { "0.".into() } else { text }
}

fn atoi(text: &str) -> i32 {
    let digits =
        text.strip_prefix(['+', '-']).unwrap_or(text).chars().map_while(|digit| digit.to_digit(10));
    let magnitude =
        digits.fold(0_i32, |number, digit| number.wrapping_mul(10).wrapping_add(digit as i32));
    if text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude }
}

/// What `target` becomes: the value of `source`, or zero where there is none.
fn copy(target: &Value, source: Option<&Value>) -> Value {
    match (target, source) {
        (Array(elements), _) => {
            let from = source.map_or(Vec::new(), |source| source.elements().borrow().clone());
            let copied = (0..)
                .zip(&*elements.borrow())
                .map(|(index, old)| copy(old, from.get(index)))
                .collect();
            elements.replace(copied);
            target.clone()
        }
        (_, Some(value)) => value.clone(),
        (Real(_), None) => Real(0.0),
        _ => Int(0),
    }
}
