//! Copy propagation: after `x = y`, read `y` in place of `x`, so that the copy may become dead.
//!
//! ```text
//! t1 = a + b                   s = a + b
//! s = t1
//! x = y                 ►      x = y
//! p = &s                       p = &s
//! t2 = *p                      t2 = s
//! t3 = x * t2                  t3 = y * s
//! ```
//!
//! A temporary that is only copied is *coalesced* with its copy, as `t1` is here.

use super::Log;
use crate::compiler::tac::analysis::aliases::Aliases;
use crate::compiler::tac::analysis::dataflow::{self, Direction, Problem};
use crate::compiler::tac::analysis::known::Known;
use crate::compiler::tac::analysis::uses::Uses;
use crate::compiler::tac::{Function, Graph, Instruction, Kind, Op, Operand, Var};

/// What a variable is a copy of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Original {
    Value(Var),
    Address(Var),
}

type Originals = Known<Var, Original>;

pub(super) fn run(function: &mut Function, aliases: &Aliases, log: &mut Log) {
    coalesce(function, log);
    let (graph, uses) = (Graph::new(function), Uses::new(function));
    dataflow::visit(
        &Copies { aliases, uses },
        function,
        &graph,
        |function, position, originals| {
            for index in 0..function.body[position].operands.len() {
                let instruction = &function.body[position];
                if let Operand::Var(copy) = instruction.operands[index]
                    && let Some(Original::Value(original)) = originals.get(copy)
                {
                    log.note(instruction.span, || {
                        let (copy, original) = (&function[copy].name, &function[original].name);
                        format!(
                            "in {}, {copy} is a copy of {original}: propagated",
                            function.show(instruction)
                        )
                    });
                    function.body[position].operands[index] = Operand::Var(original);
                }
            }
            follow_pointer(function, position, originals, log);
        },
    );
}

fn coalesce(function: &mut Function, log: &mut Log) {
    let uses = Uses::new(function);
    for position in 1..function.body.len() {
        let (producer, copy) = (&function.body[position - 1], &function.body[position]);
        if let (Some(temporary), Op::Copy, Some(target)) = (producer.result, copy.op, copy.result)
            && copy.operands == [Operand::Var(temporary)]
            && uses.is_single_use(temporary)
        {
            log.note(copy.span, || {
                let (producer, target) = (function.show(producer), &function[target].name);
                format!("{producer} is only copied to {target}: coalesced")
            });
            // The producer moves down, so that a further copy finds it.
            function.body.swap(position - 1, position);
            function.body[position].result = Some(target);
            function.body[position - 1].delete();
        }
    }
    function.drop_deleted();
}

/// Where `p` is known to be `&x`, `*p` is `x`.
fn follow_pointer(function: &mut Function, position: usize, originals: &Originals, log: &mut Log) {
    let instruction = &function.body[position];
    if let (Op::LoadThrough | Op::StoreThrough, &[Operand::Var(pointer), ..]) =
        (instruction.op, &instruction.operands[..])
        && let Some(Original::Address(target)) = originals.get(pointer)
    {
        log.note(instruction.span, || {
            let (pointer, target) = (&function[pointer].name, &function[target].name);
            format!("in {}, {pointer} points at {target}: propagated", function.show(instruction))
        });
        let instruction = &mut function.body[position];
        if instruction.op == Op::LoadThrough {
            instruction.change(Op::Copy, vec![Operand::Var(target)]);
        } else {
            instruction.result = Some(target);
            instruction.change(Op::Copy, vec![instruction.operands[1]]);
        }
    }
}

struct Copies<'a> {
    aliases: &'a Aliases<'a>,
    uses: Uses,
}

impl Copies<'_> {
    fn original(
        &self,
        function: &Function,
        instruction: &Instruction,
        known: &Originals,
    ) -> Option<Original> {
        let original = match (instruction.op, &instruction.operands[..]) {
            (Op::Address(target), _) => Original::Address(target),
            (Op::Copy, &[Operand::Var(source)]) => {
                known.get(source).unwrap_or(Original::Value(source))
            }
            _ => return None,
        };
        let Original::Value(source) = original else { return Some(original) };
        let copy = instruction.result?;
        let pays = if function.is_stack_array(source) || !self.aliases.is_private(source) {
            // An array's address takes three steps, and native code has a global only in memory.
            self.uses.reads(copy) <= 1
        } else if function[source].kind == Kind::Temporary {
            // Unless the copy dies, a temporary that is read again needs a slot of its own.
            self.uses.writes(copy) == 1
                && matches!(function[copy].kind, Kind::Local | Kind::Temporary)
        } else {
            true
        };
        (pays && !self.aliases.may_change(instruction, source)).then_some(original)
    }
}

impl Problem for Copies<'_> {
    type Facts = Originals;
    const DIRECTION: Direction = Direction::Forward;

    fn boundary(&self, _: &Function) -> Originals {
        Known::nothing()
    }

    fn transfer(&self, known: &mut Originals, function: &Function, position: usize) {
        let instruction = &function.body[position];
        // After `y = x`, the copy `x = y` changes nothing.
        if let (Op::Copy, Some(target), &[Operand::Var(source)]) =
            (instruction.op, instruction.result, &instruction.operands[..])
            && (source == target || known.get(source) == Some(Original::Value(target)))
        {
            return;
        }
        let original = self.original(function, instruction, known);
        let changes = |var| self.aliases.may_change(instruction, var);
        known.forget_if(|&copy, &original| {
            changes(copy) || matches!(original, Original::Value(source) if changes(source))
        });
        if let (Some(copy), Some(original)) = (instruction.result, original) {
            known.learn(copy, original);
        }
    }

    fn meet(&self, known: &mut Originals, other: &Originals) {
        known.intersect(other);
    }
}
