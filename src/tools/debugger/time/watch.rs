//! Notices the instruction that changes a variable.
//!
//! Only a store can, and most stores cannot reach a given variable, so only the others are marked.
//! Before one of those runs, its operands say which cell it is about to write. So watching a whole
//! array costs no more than watching one cell, and a store past the end of another array is caught.

use std::collections::HashMap;

use cmvm::Instruction::{Copyarray, Store, Storeg, Storel, Storen};

use super::Cause;
use crate::compiler::diagnostic::quote;
use crate::compiler::emit::stack::Slot;
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::ir::{self, ExprKind, Place, Role, Stmt, Type, VariableId};
use crate::compiler::source::Span;
use crate::compiler::text::shorten;
use crate::tools::debugger::Answer;
use crate::tools::debugger::data::{Array, Change, Difference, Expr, Object, Scope, subscripted};
use crate::tools::debugger::lines::Lines;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

/// The characters that a hit shows of a value.
const LONGEST_VALUE: usize = 60;

pub(crate) struct Watch {
    pub name: String,
    subject: Subject,
    /// The frame in which it was set, which gives the condition's names their meaning.
    set_in: Frame,
    condition: Option<Expr>,
    /// In order, the instructions that may change it.
    pub(super) stores: Vec<usize>,
}

enum Subject {
    /// Its cells are looked up at each store, since a variable may come to hold another vector.
    Variable {
        id: VariableId,
        subscripts: Vec<usize>,
        frame: Frame,
    },
    Cell(Address),
}

/// The part of a watch's subject that an instruction is about to write, as it is before.
pub(super) struct PendingStore {
    subscripts: Vec<usize>,
    old: String,
    pc: usize,
}

impl Watch {
    pub fn new(text: &str, scope: Scope, frames: Frames, frame: Frame) -> Answer<Watch> {
        let expr = Expr::parse(text, scope)?;
        let object = expr.object(frames, frame)?;
        let (name, subject) = match (expr.path(frames, frame), scope.compilation, object) {
            (Some((id, subscripts)), Some(compilation), _) => {
                let variable = &compilation.checked.program[id];
                let frame = if variable.role == Role::Global { frames.at(0) } else { frame };
                (
                    subscripted(&variable.name, &subscripts),
                    Subject::Variable { id, subscripts, frame },
                )
            }
            (.., Some(Object::Cell(address, _))) => (text.to_owned(), Subject::Cell(address)),
            _ => return Err(format!("{} is no variable, element or cell", quote(text))),
        };
        let stores = subject.stores(frames.executable);
        Ok(Watch { name, subject, set_in: frame, condition: None, stores })
    }

    pub(super) fn set_condition(&mut self, text: Option<&str>, lines: &Lines) -> Answer<()> {
        let scope = lines.scope(self.set_in.pc);
        self.condition = text.map(|text| Expr::parse(text, scope)).transpose()?;
        Ok(())
    }

    /// A condition that names a local is false while there is no call for that local to be in.
    pub(super) fn condition_holds(&self, frames: Frames) -> Answer<bool> {
        let Some(condition) = &self.condition else { return Ok(true) };
        match frame_like(self.set_in, frames) {
            Some(frame) => condition.holds(frames, frame),
            None if !condition.locals(frames.executable).is_empty() => Ok(false),
            None => condition.holds(frames, frames.innermost()),
        }
    }

    /// The part of the subject that the next instruction writes, if it writes any.
    #[inline]
    pub(super) fn pending_store(&self, frames: Frames) -> Option<PendingStore> {
        let pc = frames.machine.pc();
        self.stores.binary_search(&pc).ok()?;
        let instruction = frames.executable.program.instructions()[pc];
        let subscripts = match (&self.subject, Address::target_of(instruction, frames.machine)) {
            (_, None) => Vec::new(),
            (Subject::Cell(address), Some(target)) => (*address == target).then(Vec::new)?,
            (Subject::Variable { .. }, Some(target)) => {
                let mut is_replaced = false;
                let object = self.object(frames, |holder| is_replaced |= holder == target)?;
                if is_replaced { Vec::new() } else { object.subscripts_of(frames, target)? }
            }
        };
        let old = self.part(frames, &subscripts)?.show(frames, usize::MAX);
        Some(PendingStore { old, subscripts, pc })
    }

    /// The change that a store has made, now that it has run, unless the value is the same.
    pub(super) fn change_by(&self, store: PendingStore, frames: Frames) -> Option<Cause> {
        let PendingStore { subscripts, old, pc } = store;
        let object = self.part(frames, &subscripts)?;
        let new = object.show(frames, usize::MAX);
        if new == old {
            return None;
        }
        let change = Change {
            name: subscripted(&self.name, &subscripts),
            object,
            owner: None,
            new: shorten(&new, LONGEST_VALUE),
            difference: Difference::Was(shorten(&old, LONGEST_VALUE)),
        };
        Some(Cause::Changed { change, pc })
    }

    fn part(&self, frames: Frames, subscripts: &[usize]) -> Option<Object> {
        let mut part = self.object(frames, drop)?;
        for &index in subscripts {
            part = part.element(frames, index)?;
        }
        Some(part)
    }

    /// The subject, if it exists just now. `on_the_way` is told of each cell that leads to it.
    #[inline]
    fn object(&self, frames: Frames, mut on_the_way: impl FnMut(Address)) -> Option<Object> {
        let (id, subscripts, set_in) = match &self.subject {
            Subject::Cell(address) => return Some(Object::Cell(*address, Type::Unknown)),
            Subject::Variable { id, subscripts, frame } => (*id, subscripts, frame),
        };
        let frame = frame_like(*set_in, frames)?;
        let compilation = frames.executable.compilation.as_ref()?;
        if compilation.checked.program[id].ty.length().is_none() {
            on_the_way(Address::Stack(frame.cells_of(id, compilation).start as i64));
        }
        let mut object = Object::variable(frames, frame, id);
        for &index in subscripts {
            if let Object::Array(array @ Array { element: Type::Vector(..), .. }) = object {
                on_the_way(array.address(index));
            }
            object = object.element(frames, index)?;
        }
        Some(object)
    }
}

/// The present frame of the same function and depth as an earlier one, if there is one.
#[inline]
fn frame_like(earlier: Frame, frames: Frames) -> Option<Frame> {
    if earlier.depth > frames.depth() {
        return None;
    }
    Some(frames.at(earlier.depth)).filter(|frame| frame.function == earlier.function)
}

impl Subject {
    /// The instructions that may change the subject.
    fn stores(&self, executable: &Executable) -> Vec<usize> {
        let code = executable.program.instructions();
        let stores = (0..code.len()).filter(|&pc| {
            matches!(code[pc], Storeg(_) | Storel(_) | Store(_) | Storen | Copyarray)
        });
        let (&Subject::Variable { id, frame, .. }, Some(compilation)) =
            (self, &executable.compilation)
        else {
            let is_elsewhere = |pc: usize| match (code[pc], self) {
                (Storeg(offset), Subject::Cell(cell)) => *cell != Address::Stack(offset.into()),
                _ => false,
            };
            return stores.filter(|&pc| !is_elsewhere(pc)).collect();
        };
        let (program, assembly) = (&compilation.checked.program, &compilation.assembly);
        let (slot, reaches) = (assembly.layout.slot(program, id), element_stores(compilation, id));
        let may_change = |&pc: &usize| match code[pc] {
            _ if program[id].role == Role::Reference => true,
            Storeg(offset) => slot == Slot::Global(offset),
            Storel(offset) => {
                slot == Slot::Frame(offset) && assembly.function_at(pc) == frame.function
            }
            Copyarray => matches!(program[id].ty, Type::Vector(..)),
            _ => reaches.get(&assembly.spans[pc]) != Some(&false),
        };
        stores.filter(may_change).collect()
    }
}

/// For each element that the program assigns, by its span, whether it may be part of `watched`.
fn element_stores(compilation: &Compilation, watched: VariableId) -> HashMap<Span, bool> {
    let program = &compilation.checked.program;
    let may_overlap = |array: &ir::Expr| match (array.ty, program[watched].ty) {
        // Nothing checks an index into a parameter, so it may reach anything.
        (Type::Slice, _) | (_, Type::Slice) => true,
        (Type::Vector(one, _), Type::Vector(other, _)) => one == other,
        (Type::Vector(..), _) => false,
        _ => root(array).is_none_or(|id| id == watched),
    };
    let mut reaches = HashMap::new();
    for function in &program.functions {
        Stmt::visit_expressions(&function.body, &mut |expr| {
            if let ExprKind::Assign(Place::Element(element), _) = &expr.kind {
                *reaches.entry(element.span).or_default() |= may_overlap(&element.array);
            }
        });
    }
    reaches
}

/// The variable that an array, or the matrix that it is a row of, is.
fn root(array: &ir::Expr) -> Option<VariableId> {
    match &array.kind {
        ExprKind::Load(Place::Variable(id)) => Some(*id),
        ExprKind::Load(Place::Element(row)) => root(&row.array),
        _ => None,
    }
}
