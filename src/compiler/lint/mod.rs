//! Warnings: what is legal but probably not meant. They are found in the IR, once for all languages.

mod endless;
mod layout;
mod typing_slips;
mod unset;

use std::collections::HashSet;

use layout::Layout;

use crate::compiler::diagnostic::{Code, Diagnostic, count, quote};
use crate::compiler::ir::{
    BinaryOp, Element, Expr, ExprKind, Function, Place, Role, Stmt, StmtKind, Type,
};
use crate::compiler::lang::syntax::Marks;
use crate::compiler::lang::{Analysis, Checked, FrontEnd, Meaning};
use crate::compiler::source::Source;

/// The front end's analysis. If it has no error, it gets the warnings that all languages share.
pub(crate) fn analyse(front_end: &dyn FrontEnd, source: &Source) -> Analysis {
    let mut analysis = front_end.analyse(source);
    if !analysis.has_errors() {
        add_warnings(&mut analysis, &front_end.marks(), source);
    }
    analysis
}

/// The program with all its warnings if it is correct, or else its errors.
pub(crate) fn check(front_end: &dyn FrontEnd, source: &Source) -> Result<Checked, Vec<Diagnostic>> {
    analyse(front_end, source).into_checked()
}

/// Adds the warnings to those of the front end, all in source order.
fn add_warnings(analysis: &mut Analysis, marks: &Marks, source: &Source) {
    let mut warnings = unset::reads_before_writes(&analysis.program);
    warnings.extend(unused_variables(analysis));
    let layout = Layout { marks, source };
    for id in analysis.program.function_ids() {
        let function = &analysis.program[id];
        warnings.extend(path_without_return(function));
        warnings.extend(endless::recursion(id, function));
        statements(&function.body, false, &layout, &mut warnings);
    }
    // A loop with `;` for its body changes nothing, and has had its warning.
    let empty: HashSet<u32> = warnings
        .iter()
        .filter(|it| it.is(Code::EmptyBody))
        .map(|it| it.related[0].0.start)
        .collect();
    let loops = endless::loops(&analysis.program).into_iter();
    warnings.extend(loops.filter(|warning| !empty.contains(&warning.span.start)));
    analysis.diagnostics.append(&mut warnings);
    analysis.diagnostics.sort_by_key(|warning| warning.span.start);
    // A front end may use one piece of the source twice, as in `a[9] += 1`.
    analysis.diagnostics.dedup_by_key(|warning| (warning.span, warning.code));
}

fn unused_variables(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for symbol in &analysis.symbols {
        let Meaning::Variable(id) = symbol.meaning else { continue };
        let variable = &analysis.program[id];
        if symbol.uses.is_empty() && matches!(variable.role, Role::Local | Role::Global) {
            let message = format!("{} is never used", quote(&variable.name));
            let warning = Diagnostic::new(Code::UnusedVariable, variable.span, message);
            warnings.push(warning.help("remove it"));
        }
    }
    warnings
}

fn path_without_return(function: &Function) -> Option<Diagnostic> {
    // Nothing takes the result of `main`, and C lets it be left out.
    if function.result == Type::Void || function.name == "main" || !Stmt::all_finish(&function.body)
    {
        return None;
    }
    let message = format!("{} can reach its end without returning a value", quote(&function.name));
    let warning = Diagnostic::new(Code::PathWithoutReturn, function.end, message)
        .related(function.span, "this has a result")
        .help("return a value on every path");
    Some(warning)
}

/// `in_heading` says that the statements are the first or the last part of a `for`.
fn statements(list: &[Stmt], in_heading: bool, layout: &Layout, warnings: &mut Vec<Diagnostic>) {
    if let Some([last, next]) = list.windows(2).find(|pair| !pair[0].can_finish()) {
        let warning = Diagnostic::new(Code::Unreachable, next.span, "this code can never run")
            .related(last.span, "control never gets past this")
            .help("remove it, or move it up");
        warnings.push(warning);
    }
    for (index, statement) in list.iter().enumerate() {
        let next = list.get(index + 1);
        warnings.extend(typing_slips::in_statement(statement, next, in_heading, layout.source));
        layout.check(statement, next, warnings);
        for expr in statement.expressions() {
            expression(expr, warnings);
        }
        let is_loop = matches!(statement.kind, StmtKind::Loop { .. });
        let [first, second, third] = statement.bodies();
        statements(first, is_loop, layout, warnings);
        statements(second, false, layout, warnings);
        statements(third, is_loop, layout, warnings);
    }
}

fn expression(expr: &Expr, warnings: &mut Vec<Diagnostic>) {
    match &expr.kind {
        ExprKind::Load(Place::Element(element)) | ExprKind::Assign(Place::Element(element), _) => {
            warnings.extend(index_out_of_range(element));
        }
        ExprKind::Binary(BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::Modulo, _, divisor)
            if constant(divisor) == Some(0) =>
        {
            let warning =
                Diagnostic::new(Code::DivisionByZero, divisor.span, "this divides by zero");
            warnings.push(warning.help("change the divisor: the program stops if it gets here"));
        }
        _ => {}
    }
    for operand in expr.operands() {
        expression(operand, warnings);
    }
}

fn index_out_of_range(element: &Element) -> Option<Diagnostic> {
    let index = constant(&element.index)?;
    let help = match element.array.ty.length() {
        Some(0) => "the array has no elements".to_owned(),
        Some(length) if index < 0 || index as u32 >= length => {
            format!(
                "with {}, the indices are 0 to {}",
                count(length as usize, "element"),
                length - 1
            )
        }
        None if index < 0 => "indices start at 0".to_owned(),
        _ => return None,
    };
    let message = format!("the index {index} is out of range");
    Some(Diagnostic::new(Code::IndexOutOfRange, element.index.span, message).help(help))
}

/// The value of an integer expression that is made of literals.
fn constant(expr: &Expr) -> Option<i32> {
    match &expr.kind {
        ExprKind::Int(value) => Some(*value),
        ExprKind::Binary(BinaryOp::Add, a, b) => constant(a)?.checked_add(constant(b)?),
        ExprKind::Binary(BinaryOp::Subtract, a, b) => constant(a)?.checked_sub(constant(b)?),
        ExprKind::Binary(BinaryOp::Multiply, a, b) => constant(a)?.checked_mul(constant(b)?),
        _ => None,
    }
}
