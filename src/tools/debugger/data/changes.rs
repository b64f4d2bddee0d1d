//! What a motion has changed, found by comparing the machine with a copy from before it.

use std::collections::HashSet;
use std::fmt;

use cmvm::Value;

use super::{Array, Object, subscripted};
use crate::compiler::executable::Compilation;
use crate::compiler::ir::{Role, Type, VariableId};
use crate::compiler::text::shorten;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

/// With more changed elements than this, the array is shown whole.
const MOST_ELEMENTS: usize = 3;

/// A variable, an element or a cell that has another value than before.
pub(crate) struct Change {
    /// `total`, or `a[3]`.
    pub name: String,
    pub object: Object,
    /// The function whose variable it is, unless that is the innermost call's or a global.
    pub owner: Option<String>,
    pub new: String,
    pub difference: Difference,
}

pub(crate) enum Difference {
    /// The value before.
    Was(String),
    /// So many elements of an array have changed, too many to list.
    Elements(usize),
}

impl Change {
    pub fn is_of_same_thing(&self, other: &Change) -> bool {
        self.object == other.object && self.name == other.name
    }
}

/// `total = 77 (was 70) in main`
impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} = {} ", self.name, self.new)?;
        match &self.difference {
            Difference::Was(old) => write!(out, "(was {old})")?,
            Difference::Elements(count) => write!(out, "({count} changed)")?,
        }
        match &self.owner {
            Some(function) => write!(out, " in {function}"),
            None => Ok(()),
        }
    }
}

pub(crate) fn changes(before: Frames, after: Frames) -> Vec<Change> {
    let mut comparison = Comparison { before, after, seen: HashSet::new(), changes: Vec::new() };
    match &after.executable.compilation {
        Some(compilation) => comparison.variables(compilation),
        None => comparison.cells(),
    }
    comparison.changes
}

struct Comparison<'a> {
    before: Frames<'a>,
    after: Frames<'a>,
    /// A parameter and a global may be two names for one thing, which changes only once.
    seen: HashSet<Address>,
    changes: Vec<Change>,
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
        let is_same_call = (old.function, old.fp) == (frame.function, frame.fp);
        if is_same_call && let Some(id) = frame.function {
            let function = &program[id];
            let is_outer = depth < self.after.depth();
            let owner = is_outer.then_some(function.name.as_str());
            for &id in function.parameters.iter().chain(&function.locals) {
                self.variable(compilation, frame, id, owner);
            }
        }
        for &id in &program.globals {
            self.variable(compilation, frame, id, None);
        }
    }

    fn variable(
        &mut self,
        compilation: &Compilation,
        frame: Frame,
        id: VariableId,
        owner: Option<&str>,
    ) {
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
            self.report(name, None, cells, cells);
        }
        for block in after.blocks() {
            let (number, length) = (block.number(), block.cells().len());
            if before.block(number).is_some_and(|old| old.cells().len() == length) {
                let cells = run(Address::Heap { block: number, offset: 0 }, length);
                self.report(&format!("block{number}"), None, cells, cells);
            }
        }
    }

    fn report(&mut self, name: &str, owner: Option<&str>, old: Object, new: Object) {
        let (Object::Cell(address, _) | Object::Array(Array { first: address, .. })) = new;
        let mut differences = Differences::default();
        self.compare(old, new, &mut Vec::new(), &mut differences);
        if differences.count == 0 || !self.seen.insert(address) {
            return;
        }
        let show = |object: Object, frames| shorten(&object.show(frames, 8), 44);
        let mut add = |name, object, difference| {
            let (owner, new) = (owner.map(String::from), show(object, self.after));
            self.changes.push(Change { name, object, owner, new, difference });
        };
        if differences.count > MOST_ELEMENTS {
            return add(name.to_owned(), new, Difference::Elements(differences.count));
        }
        for (subscripts, old, new) in differences.first {
            add(subscripted(name, &subscripts), new, Difference::Was(show(old, self.before)));
        }
    }

    /// Adds to `found` the parts that differ. `path` has the subscripts that lead to these objects.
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
