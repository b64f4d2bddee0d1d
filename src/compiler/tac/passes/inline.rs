//! Inlining: replace a call of a small function by that function's body.
//!
//! ```text
//! param i                      square.x = i
//! t1 = call square, 1   ►      t2 = square.x * square.x
//!                              t1 = t2
//! ```
//!
//! That saves the call, and lets the other passes see the arguments. Only a function with no loop
//! and no call left in it is inlined: in any other, the call is a small part of the cost. Callees
//! are done before their callers, so a helper's helpers are gone by the time that it is looked at.
//!
//! Each copied instruction remembers the call, so that a fault there can still name it.

use std::collections::HashMap;

use super::Log;
use crate::compiler::emit::stack::InlinedCall;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::calls::callees_first;
use crate::compiler::tac::analysis::liveness::Liveness;
use crate::compiler::tac::{Code, Function, Instruction, Kind, Label, Op, Var, Variable};

/// The most instructions of a function that is inlined.
const LARGEST: usize = 48;
/// A caller may grow by this many instructions, or double.
const GROWTH: usize = 400;
/// The steps that any call takes: `pusha`, `call` and `return`.
const STEPS_OF_A_CALL: usize = 3;

/// A function that can be inlined, with the locals that must be made zero each time.
struct Small {
    function: Function,
    zeroed: Vec<Var>,
}

pub(super) fn run(code: &mut Code, log: &mut Log) {
    let count = code.tables.function_names.len();
    let mut small: Vec<Option<Small>> = (0..count).map(|_| None).collect();
    let mut was_inlined = vec![false; count];
    for index in callees_first(code) {
        let caller = &mut code.functions[index];
        inline_calls(caller, &small, &mut was_inlined, log);
        if is_small(caller) {
            let zeroed = Liveness::locals_at_entry(caller, &Aliases::new(caller, &[]));
            small[caller.id.0] = Some(Small { function: caller.clone(), zeroed });
        }
    }

    let mut is_needed: Vec<bool> = was_inlined.iter().map(|was_inlined| !was_inlined).collect();
    for id in code.functions.iter().flat_map(Function::callees).chain([code.entry]) {
        is_needed[id.0] = true;
    }
    for function in code.functions.iter().filter(|function| !is_needed[function.id.0]) {
        log.note(function.span, || format!("no call of {} is left: removed", function.name));
    }
    code.functions.retain(|function| is_needed[function.id.0]);
}

fn is_small(function: &Function) -> bool {
    if function.size() > LARGEST
        || function.callees().next().is_some()
        || function.has_local_array()
    {
        return false;
    }
    let positions = function.label_positions();
    let goes_forward = |(position, instruction): (usize, &Instruction)| {
        instruction.op.target().is_none_or(|label| positions[label.0 as usize] > position)
    };
    function.body.iter().enumerate().all(goes_forward)
}

fn inline_calls(
    caller: &mut Function,
    small: &[Option<Small>],
    was_inlined: &mut [bool],
    log: &mut Log,
) {
    let mut room = GROWTH.max(caller.body.len());
    let mut inliner = Inliner::new(caller);
    for call in std::mem::take(&mut inliner.caller.body) {
        if let Op::Call(id) = call.op
            && let Some(callee) = &small[id.0]
            && callee.function.body.len() <= room
            && pays(inliner.caller, &call)
        {
            log.note(call.span, || {
                format!("{} is small: its body replaces the call", callee.function.name)
            });
            room -= callee.function.body.len();
            was_inlined[id.0] = true;
            inliner.inline(&call, callee);
        } else {
            inliner.caller.body.push(call);
        }
    }
}

/// A call finds its arguments where they were computed. Inlined, each computed one takes a step to
/// store, and each variable or constant saves the step that pushed it.
fn pays(caller: &Function, call: &Instruction) -> bool {
    let computed = call
        .reads()
        .filter(|&var| caller[var].kind == Kind::Temporary && !caller[var].is_pointer)
        .count();
    computed <= STEPS_OF_A_CALL + (call.operands.len() - computed)
}

struct Inliner<'a> {
    caller: &'a mut Function,
    /// The caller's variable for each global that it names.
    globals: HashMap<usize, Var>,
    /// How many variables have been given each name.
    names: HashMap<String, usize>,
}

impl<'a> Inliner<'a> {
    fn new(caller: &'a mut Function) -> Inliner<'a> {
        let mut globals = HashMap::new();
        for var in caller.vars() {
            if let Kind::Global(number) = caller[var].kind {
                globals.insert(number, var);
            }
        }
        Inliner { caller, globals, names: HashMap::new() }
    }

    /// Adds the callee's code to the end of the caller's.
    fn inline(&mut self, call: &Instruction, Small { function: callee, zeroed }: &Small) {
        let mut vars: HashMap<Var, Var> = HashMap::new();
        let first_label = self.caller.label_count;
        self.caller.label_count += callee.label_count;
        let end = self.caller.new_label();

        for (index, &argument) in call.operands.iter().enumerate() {
            let parameter = self.adopt(callee, Var(index), &mut vars);
            self.caller.body.push(call.sibling(Op::Copy, Some(parameter), vec![argument]));
        }
        for &local in zeroed {
            let local = self.adopt(callee, local, &mut vars);
            self.caller.body.push(self.caller.zeroing(local, call));
        }
        let mut needs_end = false;
        for (position, original) in callee.body.iter().enumerate() {
            let mut copy = original.clone();
            copy.rename(|var| self.adopt(callee, var, &mut vars));
            copy.inlined.push(InlinedCall { function: callee.id, span: call.span });
            if let Op::Label(label) | Op::Goto(label) | Op::IfFalse(label) = &mut copy.op {
                *label = Label(first_label + label.0);
            }
            if copy.op != Op::Return {
                self.caller.body.push(copy);
                continue;
            }
            if let (Some(result), Some(&value)) = (call.result, copy.operands.first()) {
                self.caller.body.push(copy.sibling(Op::Copy, Some(result), vec![value]));
            }
            if position + 1 < callee.body.len() {
                self.caller.body.push(copy.sibling(Op::Goto(end), None, Vec::new()));
                needs_end = true;
            }
        }
        if needs_end {
            self.caller.body.push(call.sibling(Op::Label(end), None, Vec::new()));
        }
    }

    /// The caller's variable for one of the callee's.
    fn adopt(&mut self, callee: &Function, var: Var, vars: &mut HashMap<Var, Var>) -> Var {
        let (caller, variable) = (&mut *self.caller, &callee[var]);
        *vars.entry(var).or_insert_with(|| match variable.kind {
            Kind::Global(number) => {
                *self.globals.entry(number).or_insert_with(|| caller.add_variable(variable.clone()))
            }
            Kind::Temporary => {
                let temporary = caller.new_temporary(variable.ty);
                caller.variables[temporary.0].is_pointer = variable.is_pointer;
                temporary
            }
            Kind::Parameter | Kind::Local => {
                let mut name = format!("{}.{}", callee.name, variable.name);
                let count = self.names.entry(name.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    name += &format!(".{count}");
                }
                caller.add_variable(Variable { name, kind: Kind::Local, ..variable.clone() })
            }
        })
    }
}
