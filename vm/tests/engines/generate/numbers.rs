//! Small hot loops that only compute. Their globals start as integers, their branches are short,
//! and their numbers lie about the edges of 32, 53 and 63 bits.

use fastrand::Rng;

const EDGES: &[&str] = &[
    "0",
    "1",
    "-1",
    "2",
    "3",
    "7",
    "-13",
    "1000003",
    "65536",
    "1103515245",
    "2147483647",
    "-2147483648",
    "2147483648",
    "-2147483649",
    "9007199254740991",
    "9007199254740992",
    "-9007199254740993",
    "4611686018427387904",
    "8999999999999998976",
];

/// Globals 0 to 3 are scalars and 4 to 7 an array. Local 0 counts the turns, and 1 to 3 are scalars.
pub fn program(random: &mut Rng) -> String {
    let body: String = (0..random.usize(1..7)).map(|number| statement(random, number)).collect();
    let step = ["pushl 0 pushi 1 add storel 0", "pushl 0 pushi -1 sub storel 0"][random.usize(..2)];
    format!(
        "pushn 8 start pushn 4
        top: pushl 0 pushi 300 inf jz end\n{body} {step} jump top
        end: stop
        larger: pushl -2 pushl -1 sup jz second pushl -2 storel -3 return
        second: pushl -1 storel -3 return
        set: pushl -2 pushl -1 store 0 return"
    )
}

fn statement(random: &mut Rng, number: usize) -> String {
    let (value, other, store) =
        (expression(random, 2), expression(random, 1), scalar(random, "store"));
    let relation = ["inf", "infeq", "sup", "supeq", "equal", "equal not"][random.usize(..6)];
    let test =
        format!("{} {} {relation} jz else{number}", expression(random, 1), expression(random, 0));
    let late = format!("pushl 0 pushi {} equal jz else{number}", random.u8(..200));
    let global = random.u8(..8);
    match random.u8(..10) {
        0 => format!("{test} {value} {store} else{number}:\n"),
        1 => {
            format!("{test} {value} jump end{number} else{number}: {other} end{number}: {store}\n")
        }
        2 => format!("{} {value} storen\n", element(random)),
        3 => format!("pushi 0 {value} {other} pusha larger call pop 2 {store}\n"),
        // A global stops being an integer, by its name or through an address.
        4 => format!("{late} pushf 3 storeg {global} else{number}:\n"),
        5 => format!(
            "{late} pushgp pushl 0 pushi 8 mod padd pushf 4 pusha set call pop 2 else{number}:\n"
        ),
        6 => format!("{value} pushi 2147483647 mod {store}\n"),
        _ => format!("{value} {store}\n"),
    }
}

fn expression(random: &mut Rng, depth: u8) -> String {
    if depth == 0 {
        return match random.u8(..6) {
            0 | 1 => format!("pushi {}", EDGES[random.usize(..EDGES.len())]),
            2 => "pushl 0".to_owned(),
            3 => format!("{} loadn", element(random)),
            _ => scalar(random, "push"),
        };
    }
    let [left, right] = [depth - 1, random.u8(..depth)].map(|depth| expression(random, depth));
    let divisor = EDGES[random.usize(1..EDGES.len())];
    match random.u8(..10) {
        0..=2 => format!("{left} {right} add"),
        3 | 4 => format!("{left} {right} sub"),
        5 => format!("{left} {right} mul"),
        6 => format!("{left} pushi {divisor} div"),
        7 => format!("{left} pushi {divisor} mod"),
        8 => format!("{left} pushl 0 pushi 250 sub {}", ["div", "mod"][random.usize(..2)]),
        _ => {
            let dividend = scalar(random, "push");
            format!("{dividend} {dividend} pushi {divisor} div pushi {divisor} mul sub")
        }
    }
}

fn scalar(random: &mut Rng, verb: &str) -> String {
    match random.bool() {
        true => format!("{verb}g {}", random.u8(..4)),
        false => format!("{verb}l {}", random.u8(1..4)),
    }
}

/// An address and an index. Without the `check`, the engine cannot tell that it is among the globals.
fn element(random: &mut Rng) -> String {
    let (start, check) = ([0, 4][random.usize(..2)], ["", "check 0, 3"][random.usize(..2)]);
    format!("pushgp pushi {start} padd pushl 0 pushi 4 mod {check}")
}
