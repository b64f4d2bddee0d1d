//! Scopes and variables, as a tree that the client opens a level at a time.
//!
//! Every entry in the tree has an expression that names it, such as `m[1][2]` or `$gp[5]`. Showing
//! an entry, setting it and watching it all go through that expression.

use cmvm::Value;

use super::breakpoints::data_id;
use super::code::{frame, page_size};
use super::protocol::{
    Body, Children, DataBreakpointInfoArguments, Scope, ScopesArguments, SetExpressionArguments,
    SetVariableArguments, Variable, VariablesArguments,
};
use crate::cli::debug::draw;
use crate::compiler::diagnostic::quote;
use crate::compiler::ir::Type;
use crate::tools::debugger::{Answer, Array, Debugger, Evaluated, Notation, Object};
use crate::tools::inspect::Address;
use crate::tools::inspect::frames::{CellKind, Frame};

/// The characters in which an array is shown before it is opened.
const WIDEST_ARRAY: usize = 100;
const REGISTERS: [&str; 3] = ["pc", "fp", "sp"];

/// What the client may open, until the next stop. A reference is an index here, plus one.
#[derive(Default)]
pub(super) struct Variables(Vec<Container>);

#[derive(Clone)]
struct Container {
    /// The frame in which the entries' expressions are worked out.
    frame: Frame,
    contents: Contents,
}

#[derive(Clone)]
enum Contents {
    Named(Vec<Entry>),
    /// The elements of what `expression` names. Each is called by its subscript, after `prefix`.
    Elements {
        expression: String,
        prefix: &'static str,
        length: usize,
    },
    /// The machine's whole stack, top first.
    Stack {
        length: usize,
    },
}

#[derive(Clone)]
struct Entry {
    name: String,
    expression: String,
    type_name: Option<String>,
}

impl Variables {
    pub fn scopes(&mut self, arguments: ScopesArguments, debugger: &Debugger) -> Answer<Body> {
        let (frame, outermost) =
            (frame(Some(arguments.frame_id), debugger)?, debugger.frames().at(0));
        let (locals, globals) = match debugger.executable.compilation {
            Some(_) => (named(debugger.locals(frame)), named(debugger.globals())),
            None => {
                (cells("fp", debugger.local_cells(frame)), cells("gp", debugger.global_cells()))
            }
        };
        let register = |name: &str| Entry {
            name: name.to_owned(),
            expression: format!("${name}"),
            type_name: None,
        };
        let mut scopes = Vec::new();
        for (name, presentation_hint, frame, contents) in [
            ("Locals", Some("locals"), frame, locals),
            // No local hides a global from the outermost frame.
            ("Globals", None, outermost, globals),
            ("Stack", None, frame, Contents::Stack { length: debugger.machine().sp() }),
            (
                "Registers",
                Some("registers"),
                frame,
                Contents::Named(REGISTERS.map(register).into()),
            ),
        ] {
            let children = self.add(Container { frame, contents });
            scopes.push(Scope { name, presentation_hint, expensive: false, children });
        }
        Ok(Body::Scopes { scopes })
    }

    pub fn list(&mut self, arguments: VariablesArguments, debugger: &Debugger) -> Answer<Body> {
        let container = self.container(arguments.variables_reference)?.clone();
        let kind = if container.is_indexed() { "indexed" } else { "named" };
        let length =
            if arguments.filter.is_some_and(|it| it != kind) { 0 } else { container.length() };
        let mut variables = Vec::new();
        for index in (arguments.start.unwrap_or(0)..length).take(page_size(arguments.count)) {
            let Entry { name, expression, type_name } = container.entry(index, debugger);
            let evaluated = self.evaluate(&expression, container.frame, debugger);
            let (value, children) = evaluated.unwrap_or_else(|why| (why, Children::default()));
            variables.push(Variable {
                name,
                value,
                type_name,
                evaluate_name: expression,
                children,
            });
        }
        Ok(Body::Variables { variables })
    }

    /// An expression's value, and how to open it if it is an array or points into a heap block.
    pub fn evaluate(
        &mut self,
        expression: &str,
        frame: Frame,
        debugger: &Debugger,
    ) -> Answer<(String, Children)> {
        let (frames, evaluated) = (debugger.frames(), debugger.evaluate(expression, frame)?);
        let block_at = |value: &Value| match Address::of(value)? {
            first @ Address::Heap { .. } => Array::starting_at(frames, first, Type::Unknown),
            Address::Stack(_) => None,
        };
        let (text, array) = match &evaluated {
            &Evaluated::Object(object @ Object::Array(array)) => {
                (draw::within(object, frames, WIDEST_ARRAY), Some(array))
            }
            Evaluated::Object(Object::Cell(address, _)) => (
                evaluated.show_in(Notation::Natural, frames, 0),
                block_at(&address.read(frames.machine)),
            ),
            Evaluated::Value(value) => (value.to_string(), None),
        };
        let Some(Array { length: length @ 1.., .. }) = array else {
            return Ok((text, Children::default()));
        };
        let contents = Contents::Elements { expression: expression.to_owned(), prefix: "", length };
        Ok((text, self.add(Container { frame, contents })))
    }

    pub fn set_variable(
        &self,
        arguments: SetVariableArguments,
        debugger: &mut Debugger,
    ) -> Answer<Body> {
        let (expression, frame) =
            self.find(arguments.variables_reference, &arguments.name, debugger)?;
        set(&expression, &arguments.value, frame, debugger)
    }

    pub fn set_expression(
        &self,
        arguments: SetExpressionArguments,
        debugger: &mut Debugger,
    ) -> Answer<Body> {
        let frame = frame(arguments.frame_id, debugger)?;
        set(&arguments.expression, &arguments.value, frame, debugger)
    }

    pub fn data_breakpoint_info(
        &self,
        arguments: DataBreakpointInfoArguments,
        debugger: &Debugger,
    ) -> Answer<Body> {
        let (expression, frame) = match arguments.variables_reference {
            Some(reference @ 1..) => self.find(reference, &arguments.name, debugger)?,
            _ => (arguments.name, frame(arguments.frame_id, debugger)?),
        };
        let (data_id, description) = match debugger.evaluate(&expression, frame) {
            Ok(Evaluated::Object(_)) => (Some(data_id(&expression, frame.depth)), expression),
            Ok(Evaluated::Value(_)) => {
                (None, "only a variable, an element or a cell can be watched".to_owned())
            }
            Err(why) => (None, why),
        };
        Ok(Body::DataBreakpointInfo { data_id, description, access_types: ["write"] })
    }

    fn add(&mut self, container: Container) -> Children {
        let indexed_variables = container.is_indexed().then(|| container.length());
        self.0.push(container);
        Children { variables_reference: self.0.len(), indexed_variables }
    }

    fn container(&self, reference: usize) -> Answer<&Container> {
        let container = reference.checked_sub(1).and_then(|index| self.0.get(index));
        container.ok_or_else(|| "there is no such variable at this stop".to_owned())
    }

    /// The expression and the frame of a container's entry.
    fn find(&self, reference: usize, name: &str, debugger: &Debugger) -> Answer<(String, Frame)> {
        let container = self.container(reference)?;
        let index = container.index_of(name).filter(|&index| index < container.length());
        let index = index.ok_or_else(|| format!("there is no {} here", quote(name)))?;
        Ok((container.entry(index, debugger).expression, container.frame))
    }
}

impl Container {
    fn is_indexed(&self) -> bool {
        !matches!(self.contents, Contents::Named(_))
    }

    fn length(&self) -> usize {
        match self.contents {
            Contents::Named(ref entries) => entries.len(),
            Contents::Elements { length, .. } | Contents::Stack { length } => length,
        }
    }

    fn entry(&self, index: usize, debugger: &Debugger) -> Entry {
        let (name, expression) = match &self.contents {
            Contents::Named(entries) => return entries[index].clone(),
            Contents::Elements { expression, prefix, .. } => {
                (format!("{prefix}[{index}]"), format!("{expression}[{index}]"))
            }
            Contents::Stack { length } => {
                let index = length - 1 - index;
                let cell = debugger.frames().cell(index);
                let offset = match cell.kind {
                    CellKind::Global => format!("gp+{index}"),
                    _ => format!("fp{:+}", index as i64 - self.frame.fp as i64),
                };
                let meaning = if cell.name.is_empty() { cell.kind.name() } else { &cell.name };
                (
                    format!("{index} {offset} {meaning}").trim_end().to_owned(),
                    format!("$gp[{index}]"),
                )
            }
        };
        Entry { name, expression, type_name: None }
    }

    /// Undoes the naming in [`entry`](Self::entry).
    fn index_of(&self, name: &str) -> Option<usize> {
        match &self.contents {
            Contents::Named(entries) => entries.iter().position(|entry| entry.name == name),
            Contents::Elements { .. } => name.split_once('[')?.1.strip_suffix(']')?.parse().ok(),
            Contents::Stack { length } => {
                length.checked_sub(1)?.checked_sub(name.split(' ').next()?.parse().ok()?)
            }
        }
    }
}

fn set(expression: &str, value: &str, frame: Frame, debugger: &mut Debugger) -> Answer<Body> {
    Ok(Body::Set { value: debugger.assign(&format!("{expression} := {value}"), frame)?.new })
}

fn named(variables: Vec<crate::tools::debugger::Variable>) -> Contents {
    let mut entries = Vec::new();
    for variable in variables {
        let (name, type_name) = (variable.name.to_owned(), Some(variable.type_name.to_owned()));
        entries.push(Entry { expression: name.clone(), name, type_name });
    }
    Contents::Named(entries)
}

/// Plain assembly has cells in place of variables, counted from a register.
fn cells(register: &'static str, cells: Array) -> Contents {
    Contents::Elements { expression: register.to_owned(), prefix: register, length: cells.length }
}
