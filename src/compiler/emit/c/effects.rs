//! What an expression reads and writes, which tells when the order of two of them matters.
//!
//! C evaluates operands in any order, and the IR from left to right. The two agree unless one
//! operand writes what another reads or writes. The state of a program is cut into 64 parts, a bit
//! for each. Variables may share a bit, which at worst costs a temporary that is not needed.

use std::ops::BitOr;

use crate::compiler::emit::calls::CallGraph;
use crate::compiler::ir::{
    Builtin, Expr, ExprKind, FunctionId, Place, Program, Role, Stmt, StmtKind, VariableId,
};

/// Printing writes it. A fault reads it, since what has been printed by then is what stays.
const OUTPUT: u64 = 1;
const INPUT: u64 = 1 << 1;
/// The elements of all arrays and vectors.
const ELEMENTS: u64 = 1 << 2;
/// The one buffer in which a real waits for `printf`.
const REAL_TEXT: u64 = 1 << 3;
/// The variables that a call can reach: globals, and locals that are passed by reference.
const SHARED: u64 = 0xFFFF_FFF0;
/// The other locals.
const PRIVATE: u64 = 0xFFFF_FFFF << 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Effects {
    reads: u64,
    writes: u64,
    /// What it writes by `=` rather than in a call. C allows only one of those to a variable.
    assigns: u64,
}

impl Effects {
    pub const NONE: Effects = Effects { reads: 0, writes: 0, assigns: 0 };
    pub const FAULT: Effects = Effects::reading(OUTPUT);
    pub const PRINT: Effects = Effects::writing(OUTPUT);
    pub const FORMAT: Effects = Effects::writing(REAL_TEXT);

    const fn reading(reads: u64) -> Effects {
        Effects { reads, ..Effects::NONE }
    }

    const fn writing(writes: u64) -> Effects {
        Effects { writes, ..Effects::NONE }
    }

    pub fn conflicts_with(self, other: Effects) -> bool {
        self.writes & (other.reads | other.writes) != 0 || other.writes & self.reads != 0
    }

    pub fn assigns_same_as(self, other: Effects) -> bool {
        self.assigns & other.assigns != 0
    }

    /// Whether the program could tell if it were left out.
    pub fn is_noticeable(self) -> bool {
        self.writes != 0 || self.reads & OUTPUT != 0
    }

    fn seen_by_caller(self) -> Effects {
        Effects { reads: self.reads & !PRIVATE, writes: self.writes & !PRIVATE, assigns: 0 }
    }
}

impl BitOr for Effects {
    type Output = Effects;
    fn bitor(self, other: Effects) -> Effects {
        Effects {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            assigns: self.assigns | other.assigns,
        }
    }
}

pub(super) struct EffectTable {
    /// The bits of each variable.
    variables: Vec<u64>,
    /// What a call of each function does.
    functions: Vec<Effects>,
}

impl EffectTable {
    pub fn new(program: &Program, calls: &CallGraph) -> EffectTable {
        // A call may never return, so like a fault it must keep its place among the output.
        let functions = vec![Effects::FAULT; program.functions.len()];
        let mut table = EffectTable { variables: bits_of_variables(program), functions };
        for id in program.function_ids() {
            table.functions[id.0] = table.of_body(&program[id].body).seen_by_caller();
        }
        // A function has the effects of those that it calls too. Bits are only ever added, so
        // this reaches a fixed point.
        let mut grown: Vec<FunctionId> = program.function_ids().collect();
        while let Some(callee) = grown.pop() {
            for &caller in &calls.callers[callee.0] {
                let joined = table.functions[caller.0] | table.functions[callee.0];
                if joined != table.functions[caller.0] {
                    table.functions[caller.0] = joined;
                    grown.push(caller);
                }
            }
        }
        table
    }

    fn of_body(&self, body: &[Stmt]) -> Effects {
        let mut effects = Effects::FAULT;
        Stmt::visit_expressions(body, &mut |expr| effects = effects | self.of_node(expr));
        Stmt::visit_all(body, &mut |statement| match statement.kind {
            StmtKind::Write { .. } => effects.writes |= OUTPUT,
            StmtKind::Declare(id, Some(_)) => effects.writes |= self.variables[id.0],
            _ => {}
        });
        effects
    }

    /// What an expression does apart from its operands, and from checking an index.
    pub fn of_node(&self, expr: &Expr) -> Effects {
        match &expr.kind {
            // The value of an array is its address, which never changes.
            ExprKind::Load(_) if expr.ty.length().is_some() => Effects::NONE,
            ExprKind::Load(place) => Effects::reading(self.bits(place)),
            ExprKind::Assign(place, _) => self.of_store(place),
            ExprKind::Binary(op, _, divisor) if op.needs_check(divisor) => Effects::FAULT,
            ExprKind::Call(function, _) => self.functions[function.0],
            ExprKind::Builtin(Builtin::CharsToStr, _) => Effects::reading(ELEMENTS),
            ExprKind::Builtin(Builtin::CopyVector, _) => {
                Effects::writing(ELEMENTS) | Effects::FAULT
            }
            ExprKind::Builtin(builtin, _) if builtin.has_effect() => {
                Effects::writing(INPUT) | Effects::FAULT
            }
            ExprKind::NewVector(_) | ExprKind::Fail(_) => Effects::FAULT,
            _ => Effects::NONE,
        }
    }

    pub fn of_store(&self, place: &Place) -> Effects {
        Effects { reads: 0, writes: self.bits(place), assigns: self.bits(place) }
    }

    /// Whether only its own function's assignments can change it.
    pub fn is_private(&self, variable: VariableId) -> bool {
        self.variables[variable.0] & PRIVATE != 0
    }

    fn bits(&self, place: &Place) -> u64 {
        match place {
            Place::Variable(variable) => self.variables[variable.0],
            Place::Element(_) => ELEMENTS,
        }
    }
}

fn bits_of_variables(program: &Program) -> Vec<u64> {
    let one_of = |set: u64, id: usize| 1 << (set.trailing_zeros() + id as u32 % set.count_ones());
    let mut is_passed = vec![false; program.variables.len()];
    for function in &program.functions {
        Stmt::visit_expressions(&function.body, &mut |expr| {
            if let ExprKind::Address(variable) = expr.kind {
                is_passed[variable.0] = true;
            }
        });
    }
    let bits = |id: usize| match program.variables[id].role {
        Role::Reference => SHARED,
        role if role == Role::Global || is_passed[id] => one_of(SHARED, id),
        _ => one_of(PRIVATE, id),
    };
    (0..program.variables.len()).map(bits).collect()
}
