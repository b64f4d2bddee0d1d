//! What no compiler emits. Each hazard breaks one of the native engine's assumptions.

use cmvm::Dialect;

use super::{ARRAY, INTEGERS, WILD, Writer};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hazard {
    StoreIntoOwnScalar,
    StoreIntoCallersScalar,
    SlotChangesKind,
    Overflow,
    GrowingStack,
    LateFault,
    StrayAccess,
    TangledLoop,
    AnyInstructions,
    Walk,
}

pub const HAZARDS: [Hazard; 10] = [
    Hazard::StoreIntoOwnScalar,
    Hazard::StoreIntoCallersScalar,
    Hazard::SlotChangesKind,
    Hazard::Overflow,
    Hazard::GrowingStack,
    Hazard::LateFault,
    Hazard::StrayAccess,
    Hazard::TangledLoop,
    Hazard::AnyInstructions,
    Hazard::Walk,
];

impl Writer<'_> {
    pub(super) fn hazard(&mut self, hazard: Hazard) {
        let (skip, scope) = (self.label(), self.scope());
        // Global 1 counts the hazards passed, so that one can wait for its moment.
        emit!(self, "pushg 1 pushi 1 add storeg 1");
        if hazard == Hazard::LateFault || self.random.bool() {
            emit!(self, "pushg 1 pushi {} mod not jz {skip}", self.one_of(&[7, 19, 150, 1100]));
        }
        emit!(self, "hazard{}_{skip}:", hazard as usize);
        let scalar = self.random.i32(2..INTEGERS);
        let hidden = format!("pushg 1 pushi 0 mul pushi {scalar} add");
        let code = match hazard {
            Hazard::StoreIntoOwnScalar if self.has_frame() => match self.random.u8(..3) {
                0 => format!("pushfp pushi {scalar} padd pushg 1 store 0"),
                1 => format!("pushfp pushg 1 store {scalar} pushfp load {scalar} writei"),
                _ => format!("pushfp {hidden} pushg 1 storen"),
            },
            Hazard::StoreIntoOwnScalar => format!("pushgp {hidden} pushg 1 storen"),
            // The scalars lie just under the array that a caller passes.
            Hazard::StoreIntoCallersScalar if self.current.is_some() => {
                format!("pushl -1 pushl -1 load {} pushi 1 add store {0}", scalar - ARRAY)
            }
            Hazard::StoreIntoCallersScalar => {
                format!("pushg 1 storeg {}", ARRAY + self.array_length + scalar)
            }
            Hazard::SlotChangesKind => {
                let any = [
                    "pushi 0",
                    "pushf 0",
                    "pushf 1.5",
                    "pushs \"s\"",
                    "pushgp",
                    "alloc 2",
                    "alloc 2 pushi 1 padd",
                    "pusha l1",
                    "pushg -9",
                ];
                match self.random.u8(..3) {
                    0 => format!("push{scope} {scalar} itof store{scope} {scalar}"),
                    _ => format!(
                        "push{scope} {WILD} {} dup 1 store{scope} {WILD} equal writei push{scope} {WILD} jz {skip} writeln",
                        self.one_of(&any)
                    ),
                }
            }
            Hazard::Overflow => {
                let common = [
                    "pushi 65599 mul",
                    "pushi 2147483647 add",
                    "pushi 2147483647 sub",
                    "pop 1 pushi -2147483648 pushi -1 div",
                    "pushf 3e9 fadd ftoi",
                ];
                format!(
                    "push{scope} {scalar} {} store{scope} {scalar}",
                    self.mnemonic(&common, &["pushi 4000 mulc"])
                )
            }
            Hazard::GrowingStack => {
                self.one_of(&["pushg 1", "pushn 3", "pushsp pushi 5 store 2"]).to_owned()
            }
            Hazard::LateFault => {
                let common = [
                    "pushi 1 pushg 1 pushi 0 mul div",
                    "pushg 1 check 0, 5",
                    "pushg 8 pushg 1 loadn",
                    "pushgp writei",
                    "err \"late\"",
                    "pop 999",
                    "pushf 0.5 pushi 1 add",
                    "pushs \"x\" atoi",
                ];
                self.mnemonic(&common, &["pushundef checkset \"unset\"", "pushi 1 pushi -2 modpos"])
                    .to_owned()
            }
            Hazard::StrayAccess => {
                let base = self.one_of(&[
                    "pushgp",
                    "pushfp",
                    "pushsp",
                    "pushgp pushi 2147483647 padd pushi 9 padd",
                ]);
                let index = format!("pushg 1 pushi {} mod pushi 6 sub", self.one_of(&[9, 30, 400]));
                self.one_of(&[
                    &format!("{base} {index} loadn store{scope} {WILD}"),
                    &format!("{base} {index} pushi 1 storen"),
                ])
                .clone()
            }
            Hazard::TangledLoop => {
                let turn = format!("push{scope} 4 pushi 5 mod pushi 1 add dup 1 store{scope} 4");
                format!(
                    "pushg 1 pushi 2 mod jz b{skip} a{skip}: writeln b{skip}: {turn} pushi 4 sup jz a{skip}"
                )
            }
            Hazard::AnyInstructions => {
                (0..self.random.u8(1..4)).map(|_| self.any_instruction()).collect()
            }
            Hazard::Walk => self.walk(&skip),
        };
        emit!(self, "{code}\n{skip}:");
    }

    /// A small loop over neighbouring elements, where one turn tells the next about them. It may
    /// change an element's kind, and run off either end.
    fn walk(&mut self, end: &str) -> String {
        let scope = self.scope();
        self.address();
        emit!(self, "store{scope} {WILD}");
        let (first, last) = (self.random.i32(-1..3), self.one_of(&[2, 3, 3, 4, 7]));
        let (start, test, step) = match self.random.bool() {
            true => (first, format!("pushi {last} infeq"), "add"),
            false => (last, format!("pushi {first} supeq"), "sub"),
        };
        let mut code =
            format!("pushi {start} store{scope} 4 w{end}: push{scope} 4 {test} jz {end}\n");
        for _ in 0..self.random.u8(2..5) {
            let [target, source] = [(); 2].map(|()| {
                let base = self
                    .one_of(&["pushgp pushi 9 padd", &format!("push{scope} {WILD}")])
                    .to_owned();
                let shift = self.one_of(&["", "", "pushi 1 sub", "pushi 1 add"]);
                let check = self.one_of(&["", "", "check 0, 2147483647", "check -2, 9"]);
                format!("{base} push{scope} 4 {shift} {check}")
            });
            let skip = self.label();
            let rarely = format!("pushg 1 push{scope} 4 add pushi 11 mod not jz {skip}");
            code += &match self.random.u8(..6) {
                0 | 1 => format!("{target} {source} loadn storen\n"),
                2 => format!("{source} loadn writef\n"),
                3 => format!(
                    "{source} loadn pushi 2 fsup jz {skip} {target} pushi 1 storen {skip}:\n"
                ),
                4 => format!(
                    "{source} pushi 4 storen {rarely} {target} pushf 2.5 storen {skip}: \
                     {source} loadn writef {target} pushi 3 storen\n"
                ),
                _ => format!("{target} pushg 1 storen\n"),
            };
        }
        code + &format!("push{scope} 4 pushi 1 {step} store{scope} 4 jump w{end}")
    }

    fn any_instruction(&mut self) -> String {
        let is_known = |it: &&cmvm::Description| !it.cmc_only || self.dialect == Dialect::Cmc;
        let known: Vec<_> = cmvm::instruction_set().iter().filter(is_known).collect();
        let description = self.one_of(&known);
        let operands = description.operands.split([',', ' ']).map(|operand| match operand {
            "N" if description.mnemonic == "array" => " 2".to_owned(),
            "N" | "M" | "X" => format!(" {}", self.random.i32(-2..12)),
            "S" => " \"12\"".to_owned(),
            "L" => format!(" l{}", self.one_of(&[1, 3])),
            _ => String::new(),
        });
        let operands: String = operands.collect();
        format!(
            "{} {}{operands} ",
            self.one_of(&["", "pushi 2", "pushg 2 pushi 3 pushi 1"]),
            description.mnemonic
        )
    }
}
