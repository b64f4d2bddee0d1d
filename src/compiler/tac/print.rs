//! How three-address code is written.

use super::names::{builtin_name, element_name, operator, type_name};
use super::{Checks, Function, Instruction, Kind, Label, Op, Operand, Variable};
use crate::compiler::source::Span;

impl Variable {
    /// Such as `table: int[10]`.
    pub fn declaration(&self) -> String {
        let pointer = if self.is_pointer { "*" } else { "" };
        format!("{}: {pointer}{}", self.name, type_name(self.ty))
    }
}

impl Function {
    /// Such as `gcd(u: int, v: int): int`.
    pub fn heading(&self) -> String {
        let parameters = self.variables[..self.parameter_count].iter();
        let parameters: Vec<String> = parameters.map(Variable::declaration).collect();
        format!("{}({}): {}", self.name, parameters.join(", "), type_name(self.result))
    }

    /// The locals to declare. The optimiser's code leaves out those that it no longer names.
    pub fn declared_locals(&self) -> Vec<&Variable> {
        let mut is_shown = vec![self.tables.checks == Checks::Hidden; self.variables.len()];
        for instruction in &self.body {
            for var in instruction.reads().chain(instruction.result) {
                is_shown[var.0] = true;
            }
            if let Op::Address(var) = instruction.op {
                is_shown[var.0] = true;
            }
        }
        let locals = self.vars().filter(|&var| self[var].kind == Kind::Local && is_shown[var.0]);
        locals.map(|var| &self[var]).collect()
    }

    /// The lines that an instruction is printed as: one, but for the `param` lines of a call.
    pub fn lines(&self, instruction: &Instruction) -> Vec<(String, Span)> {
        let mut lines = Vec::new();
        for (argument, span) in instruction.operands.iter().zip(&instruction.argument_spans) {
            lines.push((format!("param {}", self.show_operand(*argument)), *span));
        }
        lines.push((self.show(instruction), instruction.span));
        lines
    }

    pub fn show(&self, instruction: &Instruction) -> String {
        let operation = self.show_operation(instruction.op, &instruction.operands);
        match instruction.result {
            Some(result) => format!("{} = {operation}", self[result].name),
            None => operation,
        }
    }

    /// An instruction without its result, such as `a + b`.
    pub fn show_operation(&self, op: Op, operands: &[Operand]) -> String {
        let operand = |index: usize| self.show_operand(operands[index]);
        let listed = |name: &str| {
            let all: Vec<String> = (0..operands.len()).map(operand).collect();
            if all.is_empty() { name.to_owned() } else { format!("{name} {}", all.join(", ")) }
        };
        match op {
            Op::Label(label) => format!("{}:", self.show_label(label)),
            Op::Goto(label) => format!("goto {}", self.show_label(label)),
            Op::IfFalse(label) => {
                format!("if_false {} goto {}", operand(0), self.show_label(label))
            }
            Op::Return => listed("return"),
            Op::Copy => operand(0),
            Op::Binary(op, _) => format!("{} {} {}", operand(0), operator(op), operand(1)),
            Op::Negate(_) => format!("-{}", operand(0)),
            Op::Not => format!("!{}", operand(0)),
            Op::Address(var) => format!("&{}", self[var].name),
            Op::LoadThrough => format!("*{}", operand(0)),
            Op::StoreThrough => format!("*{} = {}", operand(0), operand(1)),
            Op::Load | Op::Row(_) => format!("{}[{}]", operand(0), operand(1)),
            Op::Store => format!("{}[{}] = {}", operand(0), operand(1), operand(2)),
            Op::Call(callee) => {
                format!("call {}, {}", self.tables.function_names[callee.0], operands.len())
            }
            Op::Builtin(builtin) => listed(builtin_name(builtin)),
            Op::NewVector(kind) => listed(&format!("new_{}", element_name(kind))),
            Op::CharToString => listed("char_to_string"),
            Op::Write { newline, .. } => listed(if newline { "writeln" } else { "write" }),
            Op::Fail => listed("fail"),
            Op::Check(low, i32::MAX) => format!("check {low} <= {}", operand(0)),
            Op::Check(low, high) => format!("check {low} <= {} <= {high}", operand(0)),
            Op::CheckSet(_) => listed("check_set"),
            Op::Unset => "unset".to_owned(),
            Op::Allocate(cells) => format!("allocate {cells}"),
            Op::Deleted => unreachable!("a pass drops what it deletes"),
        }
    }

    pub fn show_operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Int(value) => value.to_string(),
            Operand::Real(bits) => format!("{:?}", f64::from_bits(bits)),
            Operand::Text(id) => serde_json::Value::from(self.text(id)).to_string(),
            Operand::Var(var) => self[var].name.clone(),
        }
    }

    pub fn show_label(&self, label: Label) -> String {
        format!("L{}", self.first_label + label.0)
    }
}
