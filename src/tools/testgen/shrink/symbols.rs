//! The passes that change every use of a name at once, which no edit in one place could do.

use std::collections::HashSet;

use super::change::{Change, Edit, apply};
use super::outline::{Named, Node, Outline, Tokens};
use super::trees::deletions;
use crate::compiler::lang::syntax::Class;

fn variables(outline: &Outline) -> impl Iterator<Item = &Named> {
    outline.names.iter().filter(|named| named.parameters.is_none())
}

/// Where a name is written, other than in its declaration and its definition.
fn uses(named: &Named) -> impl Iterator<Item = usize> {
    named.occurrences.iter().copied().filter(|&at| at != named.declared && at != named.defined)
}

/// The children of a call or a heading that stand after the name.
fn arguments(outline: &Outline, name: usize) -> Vec<Tokens> {
    let mut parts = outline.parts(outline.node_around(name));
    parts.retain(|part| part.start > name);
    parts
}

/// The ways to delete the declaration of a variable, which may be one name of a list or all of it.
fn undeclare(outline: &Outline, name: usize) -> Vec<Edit> {
    let mut edits = deletions(outline, outline.node_at(name).tokens.clone());
    let around = outline.node_around(name);
    if around.children.len() <= 2 && around.tokens.len() <= 6 {
        edits.extend(deletions(outline, around.tokens.clone()));
    }
    edits
}

/// The text of an expression, fit to stand in the place of a name.
fn as_operand(outline: &Outline, tokens: Tokens) -> String {
    let text = outline.text(tokens.clone());
    if tokens.len() == 1 { text.to_owned() } else { format!("({text})") }
}

/// The edits in `common`, with each of the `choices` in turn.
fn each_with(common: &[Edit], choices: Vec<Edit>) -> Vec<Vec<Edit>> {
    choices.into_iter().map(|choice| [common, &[choice]].concat()).collect()
}

/// Puts the body of a function, or just its result, in the place of its only call.
pub(super) fn inline_functions(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for function in &outline.names {
        let Some(parameters) = &function.parameters else { continue };
        let definition = outline.node_around(function.defined);
        let calls: Vec<usize> =
            uses(function).filter(|at| !definition.tokens.contains(at)).collect();
        let (&[call], Some(&body)) = (&calls[..], definition.children.last()) else { continue };

        let mut substitutions = Vec::new();
        for (&declared, argument) in parameters.iter().zip(arguments(outline, call)) {
            let text = as_operand(outline, argument);
            for parameter in variables(outline).filter(|named| named.declared == declared) {
                substitutions.extend(uses(parameter).map(|at| outline.replace(at..at + 1, &text)));
            }
        }
        let substituted = |tokens: Tokens| {
            let bytes = outline.bytes(tokens);
            let mut edits = substitutions.clone();
            edits.retain(|edit| bytes.contains(&edit.bytes.start));
            edits.push(Edit { bytes: 0..bytes.start, text: String::new() });
            apply(&outline.source.text()[..bytes.end], &edits)
        };

        let body = &outline.nodes[body];
        let call =
            if parameters.is_empty() { outline.node_at(call) } else { outline.node_around(call) };
        let statement = outline.with_terminator(call.tokens.clone());
        let mut replacements = Vec::new();
        for tokens in outline.inside(body.tokens.clone()).into_iter().chain([body.tokens.clone()]) {
            replacements.push(outline.replace(statement.clone(), &substituted(tokens)));
        }
        if let Some(result) = result_of(outline, body) {
            let text = format!("({})", substituted(result.tokens.clone()));
            replacements.push(outline.replace(call.tokens.clone(), &text));
        }
        let removal = outline.delete(outline.with_terminator(definition.tokens.clone()));
        changes.push(Change::new(each_with(&[removal], replacements)));
    }
    changes
}

/// The expression that the last statement of a function's body returns, or assigns to its result.
fn result_of<'a>(outline: &'a Outline, mut node: &'a Node) -> Option<&'a Node> {
    loop {
        let last = &outline.nodes[*node.children.last()?];
        if matches!(node.kind, "Return" | "Assign") {
            return Some(last);
        }
        node = last;
    }
}

/// Deletes a parameter, and its argument from every call.
pub(super) fn delete_parameters(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for function in &outline.names {
        let Some(parameters) = &function.parameters else { continue };
        changes.extend(delete_all_parameters(outline, function));
        if parameters.len() < 2 {
            continue;
        }
        for (position, &declared) in parameters.iter().enumerate().rev() {
            let mut edits = Vec::new();
            for &name in &function.occurrences {
                let list = arguments(outline, name);
                let is_declaring = outline.node_around(name).tokens.contains(&declared)
                    && (name == function.declared || name == function.defined);
                if !is_declaring && list.len() == parameters.len() {
                    edits.push(outline.delete(match position {
                        0 => list[0].start..list[1].start,
                        _ => list[position - 1].end..list[position].end,
                    }));
                }
            }
            changes.push(Change::new(each_with(&edits, undeclare(outline, declared))));
        }
    }
    changes
}

/// With no parameters, a language may want empty brackets, a keyword in them, or no brackets.
fn delete_all_parameters(outline: &Outline, function: &Named) -> Option<Change> {
    function.parameters.as_ref()?.first()?;
    let fillers = outline.keywords.iter().map(|keyword| format!("({keyword})"));
    let mut variants = Vec::new();
    for heading in ["()".to_owned(), String::new()].into_iter().chain(fillers) {
        let mut edits = Vec::new();
        for &name in &function.occurrences {
            let is_heading = name == function.declared || name == function.defined;
            let text = if is_heading || heading.is_empty() { &heading } else { "()" };
            edits.extend(
                outline.closer(name + 1).map(|end| outline.replace(name + 1..end + 1, text)),
            );
        }
        variants.push(edits);
    }
    Some(Change::new(variants))
}

/// Replaces a variable that is assigned only once by the value that it is given.
pub(super) fn propagate_values(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for variable in variables(outline) {
        let is_target = |&at: &usize| {
            let node = outline.node_around(at);
            node.kind == "Assign" && node.tokens.start == at
        };
        let (targets, reads): (Vec<usize>, Vec<usize>) = uses(variable).partition(is_target);
        // With no assignment, the value may be in the declaration, after the name.
        let giver = match targets[..] {
            [target] => outline.node_around(target),
            [] => outline.node_at(variable.declared),
            _ => continue,
        };
        let value = outline.parts(giver).pop().filter(|value| value.start > variable.declared);
        let Some(value) = value else { continue };
        let text = as_operand(outline, value);
        let mut edits: Vec<Edit> =
            reads.iter().map(|&at| outline.replace(at..at + 1, &text)).collect();
        if !targets.is_empty() {
            edits.push(outline.delete(outline.with_terminator(giver.tokens.clone())));
        }
        let mut variants = each_with(&edits, undeclare(outline, variable.declared));
        variants.push(edits);
        changes.push(Change::new(variants));
    }
    changes
}

/// Lets a variable do the work of one of the next few too.
pub(super) fn merge_variables(outline: &Outline) -> Vec<Change> {
    let all: Vec<&Named> = variables(outline).collect();
    let mut changes = Vec::new();
    for (index, gone) in all.iter().enumerate() {
        let mut variants = Vec::new();
        for kept in
            all[..index].iter().rev().filter(|kept| kept.type_name == gone.type_name).take(3)
        {
            let name = outline.spelling(kept.declared);
            let edits: Vec<Edit> = uses(gone).map(|at| outline.replace(at..at + 1, name)).collect();
            variants.extend(each_with(&edits, undeclare(outline, gone.declared)));
        }
        changes.push(Change::new(variants));
    }
    changes
}

/// Drops the brackets after every occurrence of an array's name.
pub(super) fn arrays_to_scalars(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for array in variables(outline) {
        let subscript = |&at: &usize| Some(outline.delete(at + 1..outline.closer(at + 1)? + 1));
        if let Some(edits) = array.occurrences.iter().map(subscript).collect() {
            changes.push(Change::new(vec![edits]));
        }
    }
    changes
}

/// Makes a scalar of an array parameter, and passes 0 for it.
pub(super) fn array_parameters_to_scalars(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for function in &outline.names {
        for (position, &declared) in function.parameters.iter().flatten().enumerate() {
            let Some(closer) = outline.closer(declared + 1) else { continue };
            let mut edits = vec![outline.delete(declared + 1..closer + 1)];
            for call in uses(function) {
                edits.extend(
                    arguments(outline, call)
                        .get(position)
                        .map(|it| outline.replace(it.clone(), "0")),
                );
            }
            changes.push(Change::new(vec![edits]));
        }
    }
    changes
}

/// Deletes a function, and calls one of the language's own in its place.
pub(super) fn replace_functions(outline: &Outline) -> Vec<Change> {
    let mut changes = Vec::new();
    for function in outline.names.iter().filter(|named| named.parameters.is_some()) {
        let definition = outline.node_around(function.defined).tokens.clone();
        let mut variants = Vec::new();
        for name in &outline.predefined {
            let calls = uses(function).map(|at| outline.replace(at..at + 1, name));
            variants.push(calls.chain([outline.delete(definition.clone())]).collect());
        }
        changes.push(Change::new(variants));
    }
    changes
}

/// Gives everything a name of one letter, and one that nothing else has.
pub(super) fn rename(outline: &Outline) -> Vec<Change> {
    // No `b` or `j`, which MIPS has as mnemonics, and no `e`, which is a keyword of Caju.
    const FOR_SCALARS: &str = "xyzuvwnmkipqrst";
    const FOR_ARRAYS: &str = "acdpqrst";
    const FOR_FUNCTIONS: &str = "fghpqrst";
    let names = outline.tokens.iter().filter(|token| token.class == Class::Identifier);
    let taken: HashSet<String> =
        names.map(|it| outline.source.slice(it.span).to_lowercase()).collect();
    let mut seen = HashSet::new();
    let mut changes = Vec::new();
    for named in outline.names.iter().filter(|named| !named.is_entry) {
        let letters = match named.parameters {
            Some(_) => FOR_FUNCTIONS,
            None if named.type_name.contains('[') => FOR_ARRAYS,
            None => FOR_SCALARS,
        };
        let name = outline.spelling(named.declared);
        let is_first = seen.insert(name);
        let free = letters.chars().map(String::from).find(|letter| !taken.contains(letter));
        if let Some(free) = free.filter(|_| !is_first || name.len() > 1 || !letters.contains(name))
        {
            let edits = named
                .occurrences
                .iter()
                .map(|&at| Edit { bytes: outline.bytes(at..at + 1), text: free.clone() });
            changes.push(Change::new(vec![edits.collect()]).cosmetic());
        }
    }
    changes
}
