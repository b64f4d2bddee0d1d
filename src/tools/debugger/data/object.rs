//! A variable, or a part of one, as it lies in the machine.
//!
//! An array may lie in a frame, on the heap, or behind a parameter that holds only its address.
//! Here all three become the same thing: a first cell, a length and a type of element.

use cmvm::Value;

use super::notation::{Notation, character, integer};
use crate::compiler::ir::{Role, Type, VariableId};
use crate::compiler::text::shorten;
use crate::tools::debugger::Answer;
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{Frame, Frames};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Object {
    /// The type is `Unknown` for a cell that is no variable's.
    Cell(Address, Type),
    Array(Array),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Array {
    pub first: Address,
    pub length: usize,
    pub element: Type,
}

impl Object {
    /// A global, or a variable of the frame's function.
    #[inline]
    pub fn variable(frames: Frames, frame: Frame, id: VariableId) -> Object {
        let compilation = frames.executable.compilation.as_ref().expect("it has variables");
        let variable = &compilation.checked.program[id];
        let slot = Address::Stack(frame.cells_of(id, compilation).start as i64);
        let is_indirect = variable.role == Role::Reference
            || (variable.ty.length().is_some() && compilation.assembly.layout.arrays_on_heap);
        let address =
            if is_indirect { Address::of(&slot.read(frames.machine)) } else { Some(slot) };
        address.map_or(Object::Cell(slot, variable.ty), |it| Object::at(frames, it, variable.ty))
    }

    /// The thing of type `ty` that lies at `address`.
    #[inline]
    pub fn at(frames: Frames, address: Address, ty: Type) -> Object {
        let array = |element| match ty.length() {
            Some(length) => Some(Array { first: address, length: length as usize, element }),
            None => {
                Array::starting_at(frames, Address::of(&address.read(frames.machine))?, element)
            }
        };
        ty.element().and_then(array).map_or(Object::Cell(address, ty), Object::Array)
    }

    pub fn element(self, frames: Frames, index: usize) -> Option<Object> {
        match self {
            Object::Array(array) if index < array.length => Some(array.element(frames, index)),
            _ => None,
        }
    }

    /// The subscripts that lead from this object to a cell, if it is part of it.
    #[inline]
    pub fn subscripts_of(self, frames: Frames, cell: Address) -> Option<Vec<usize>> {
        let array = match self {
            Object::Cell(address, _) => return (address == cell).then(Vec::new),
            Object::Array(array) => array,
        };
        let within = |index: usize| {
            Some([vec![index], array.element(frames, index).subscripts_of(frames, cell)?].concat())
        };
        let index = cell.after(array.first).map(|cells| cells / array.stride());
        match (index.filter(|&index| index < array.length), array.element) {
            (Some(index), Type::Array(_)) => within(index),
            (Some(index), _) => Some(vec![index]),
            (None, Type::Vector(..)) => (0..array.length).find_map(within),
            (None, _) => None,
        }
    }

    /// The value, with at most so many `elements` of an array.
    pub fn show(self, frames: Frames, elements: usize) -> String {
        self.show_in(Notation::Natural, frames, elements)
    }

    pub fn show_in(self, notation: Notation, frames: Frames, mut elements: usize) -> String {
        self.show_some(notation, frames, &mut elements)
    }

    /// Each element that is shown is taken off `elements`, which the rows of a matrix share.
    fn show_some(self, notation: Notation, frames: Frames, elements: &mut usize) -> String {
        match self {
            Object::Cell(address, ty) => notation.write(&address.read(frames.machine), ty),
            Object::Array(array) => match array.text(frames) {
                Some(text) if notation == Notation::Natural => {
                    format!("{:?}", shorten(&text, elements.saturating_mul(4).max(20)))
                }
                _ => format!("[{}]", array.items(notation, frames, elements).join(", ")),
            },
        }
    }

    /// The cell to store in and what to store there, if the object may be given this value.
    pub fn assignment(self, value: Value) -> Answer<(Address, Value)> {
        let whole_array =
            || "an array cannot be set as a whole; choose an element with `[]`".to_owned();
        let Object::Cell(address, ty) = self else { return Err(whole_array()) };
        let (fits, expected) = match ty {
            Type::Int => (integer(&value).is_some(), "a 32-bit integer"),
            Type::Real => (matches!(value, Value::Integer(_) | Value::Real(_)), "a number"),
            Type::Bool => (matches!(integer(&value), Some(0 | 1)), "`true` or `false`"),
            Type::Char => (character(&value).is_some(), "a character, such as 'c'"),
            Type::Str => (matches!(value, Value::String(_)), "a string, such as \"text\""),
            Type::Void | Type::Unknown => return Ok((address, value)),
            Type::Array(_) | Type::Matrix(..) | Type::Slice | Type::Vector(..) => {
                return Err(whole_array());
            }
        };
        if !fits {
            return Err(format!("expected {expected}, but found {value}"));
        }
        Ok((address, integer(&value).map_or(value, Value::Integer)))
    }
}

impl Array {
    /// A run of cells that are no variable's, as assembly has them.
    pub fn of_cells(first: Address, length: usize) -> Array {
        Array { first, length, element: Type::Unknown }
    }

    /// The array that an address points into, from there to the end of its block, row or variable.
    pub fn starting_at(frames: Frames, first: Address, element: Type) -> Option<Array> {
        let length = match first {
            Address::Heap { block, offset } => {
                frames.machine.block(block)?.cells().len().checked_sub(offset.try_into().ok()?)?
            }
            Address::Stack(index) => {
                let index = usize::try_from(index).ok().filter(|&it| it < frames.machine.sp())?;
                let cell = frames.cell(index);
                let program = &frames.executable.compilation.as_ref()?.checked.program;
                let row = program[cell.variable?].ty.element()?.length();
                row.map_or(cell.group.end - index, |columns| columns as usize)
            }
        };
        Some(Array { first, length, element })
    }

    /// The cells that one element takes.
    fn stride(self) -> usize {
        self.element.length().unwrap_or(1).max(1) as usize
    }

    pub fn address(self, index: usize) -> Address {
        self.first.plus((index * self.stride()) as i64)
    }

    pub fn element(self, frames: Frames, index: usize) -> Object {
        Object::at(frames, self.address(index), self.element)
    }

    /// What an array of characters spells, up to the first 0.
    pub fn text(self, frames: Frames) -> Option<String> {
        if self.element != Type::Char {
            return None;
        }
        let mut text = String::new();
        for index in 0..self.length {
            match character(&self.address(index).read(frames.machine)) {
                None | Some('\0') => break,
                Some(character) => text.push(character),
            }
        }
        Some(text)
    }

    /// The elements as text, with a long run of equal ones as one item.
    pub fn items(self, notation: Notation, frames: Frames, elements: &mut usize) -> Vec<String> {
        const LONGEST_RUN: usize = 10;
        let read = |index: usize| self.address(index).read(frames.machine);
        let (mut items, mut index) = (Vec::new(), 0);
        while index < self.length && *elements > 0 {
            *elements -= 1;
            let item = self.element(frames, index).show_some(notation, frames, elements);
            let (first, is_scalar) = (read(index), self.element.element().is_none());
            let run = (index..self.length).take_while(|&it| is_scalar && read(it) == first).count();
            if run > LONGEST_RUN {
                items.push(format!("{item} ({run} times)"));
                index += run;
            } else {
                items.push(item);
                index += 1;
            }
        }
        if index < self.length {
            items.push(format!("... {} more", self.length - index));
        }
        items
    }
}

/// `m[1][2]`
pub(crate) fn subscripted(name: &str, subscripts: &[usize]) -> String {
    subscripts.iter().fold(name.to_owned(), |name, index| format!("{name}[{index}]"))
}
