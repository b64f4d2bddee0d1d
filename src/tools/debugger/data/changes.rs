//! What a command has changed, found by comparing the machine with a copy from before it.

use std::collections::HashSet;

use cmvm::Value;

use super::{Array, Object, subscripted};
use crate::compiler::executable::Compilation;
use crate::compiler::ir::{Role, Type, VariableId};
use crate::compiler::text::shorten;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

/// With more changed elements than this, the array is shown whole.
const MOST_ELEMENTS: usize = 3;

/// A line for each change, such as `total = 77 (was 70)`.
pub(crate) fn changes(before: Frames, after: Frames) -> Vec<String> {
    let mut comparison = Comparison { before, after, seen: HashSet::new(), lines: Vec::new() };
    match &after.executable.compilation {
        Some(compilation) => comparison.variables(compilation),
        None => comparison.cells(),
    }
    comparison.lines
}

struct Comparison<'a> {
    before: Frames<'a>,
    after: Frames<'a>,
    /// A parameter and a global may be two names for one thing, which changes only once.
    seen: HashSet<Address>,
    lines: Vec<String>,
}

/// The first few parts of an object that differ, and how many there are in all.
#[derive(Default)]
struct Differences {
    first: Vec<(Vec<usize>, Object, Object)>,
    count: usize,
}

impl Comparison<'_> {
    /// Compares the globals, and the innermost frame that is there both before and after.
    fn variables(&mut self, compilation: &Compilation) {
        let program = &compilation.checked.program;
        let depth = self.before.depth().min(self.after.depth());
        let (old, frame) = (self.before.at(depth), self.after.at(depth));
        if let Some(id) =
            frame.function.filter(|_| (old.function, old.fp) == (frame.function, frame.fp))
        {
            let function = &program[id];
            let is_outer = depth < self.after.depth();
            let owner = if is_outer { format!(" in {}", function.name) } else { String::new() };
            for &id in function.parameters.iter().chain(&function.locals) {
                self.variable(compilation, frame, id, &owner);
            }
        }
        program.globals.iter().for_each(|&id| self.variable(compilation, frame, id, ""));
    }

    fn variable(&mut self, compilation: &Compilation, frame: Frame, id: VariableId, owner: &str) {
        let variable = &compilation.checked.program[id];
        let end = frame.cells_of(id, compilation).end;
        let exists = end <= self.before.machine.sp().min(self.after.machine.sp());
        if exists && variable.role != Role::Temporary {
            let [old, new] = [self.before, self.after].map(|it| Object::variable(it, frame, id));
            self.report(&variable.name, owner, old, new);
        }
    }

    /// Compares the cells and the blocks of plain assembly.
    fn cells(&mut self) {
        let (before, after) = (self.before.machine, self.after.machine);
        let (fp, sp) = (after.fp().min(before.sp()), before.sp().min(after.sp()));
        let run = |first, length| Object::Array(Array { first, length, element: Type::Unknown });
        for (name, cells) in [("gp", 0..fp), ("fp", fp..sp)] {
            let cells = run(Address::Stack(cells.start as i64), cells.len());
            self.report(name, "", cells, cells);
        }
        for block in after.blocks() {
            let (number, length) = (block.number(), block.cells().len());
            if before.block(number).is_some_and(|old| old.cells().len() == length) {
                let cells = run(Address::Heap { block: number, offset: 0 }, length);
                self.report(&format!("block{number}"), "", cells, cells);
            }
        }
    }

    fn report(&mut self, name: &str, owner: &str, old: Object, new: Object) {
        let (Object::Cell(address, _) | Object::Array(Array { first: address, .. })) = new;
        let mut differences = Differences::default();
        self.compare(old, new, &mut Vec::new(), &mut differences);
        if differences.count == 0 || !self.seen.insert(address) {
            return;
        }
        let show = |object: Object, frames| shorten(&object.show(frames, 8), 44);
        if differences.count > MOST_ELEMENTS {
            let (value, count) = (show(new, self.after), differences.count);
            return self.lines.push(format!("{name} = {value} ({count} changed){owner}"));
        }
        for (subscripts, old, new) in differences.first {
            let (old, new) = (show(old, self.before), show(new, self.after));
            self.lines
                .push(format!("{} = {new} (was {old}){owner}", subscripted(name, &subscripts)));
        }
    }

    fn compare(&self, old: Object, new: Object, path: &mut Vec<usize>, found: &mut Differences) {
        let (before, after) = (self.before, self.after);
        let differs = match (old, new) {
            (Object::Array(one), Object::Array(other))
                if one.length == other.length && one.element != Type::Char =>
            {
                for index in 0..one.length {
                    path.push(index);
                    self.compare(
                        one.element(before, index),
                        other.element(after, index),
                        path,
                        found,
                    );
                    path.pop();
                }
                false
            }
            (Object::Cell(one, _), Object::Cell(other, _)) => {
                are_different(&one.read(before.machine), &other.read(after.machine))
            }
            _ => old.show(before, usize::MAX) != new.show(after, usize::MAX),
        };
        found.count += usize::from(differs);
        if differs && found.count <= MOST_ELEMENTS {
            found.first.push((path.clone(), old, new));
        }
    }
}

/// Two values that print alike, such as NaN and NaN, are no change.
fn are_different(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Real(_), _) | (_, Value::Real(_)) => {
            old != new && old.to_string() != new.to_string()
        }
        _ => old != new,
    }
}
