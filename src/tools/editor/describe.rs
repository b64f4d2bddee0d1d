//! What is said of a name or an instruction when the pointer rests on it.

use cmvm::Description;

use super::{Document, Kind, Name, NameKind};
use crate::compiler::diagnostic::count;
use crate::compiler::source::Span;

pub(crate) struct About {
    /// One line of code, such as `low: int`.
    pub heading: String,
    /// Sentences, with code between backquotes.
    pub text: String,
}

/// A function's or an instruction's heading, and where each parameter lies in it.
pub(crate) struct Signature {
    pub text: String,
    pub parameters: Vec<Span>,
}

impl Document {
    /// The word under the cursor, and what there is to say of it.
    pub fn hover(&self, cursor: u32) -> Option<(Span, About)> {
        let lexeme = self.word_at(cursor)?;
        let about = match lexeme.kind {
            Kind::Mnemonic(description) => About::instruction(description),
            _ => self.about(self.name_of(lexeme)?),
        };
        Some((lexeme.span, about))
    }

    pub(super) fn about(&self, name: &Name) -> About {
        let heading = match name.kind {
            NameKind::Function => Signature::of_function(name).text,
            NameKind::Type => name.text.clone(),
            NameKind::Label => format!("{}:", name.text),
            _ => format!("{}: {}", name.text, name.type_name),
        };
        let address = name.address.as_deref().unwrap_or_default();
        let of_owner = name.owner.map(|owner| format!(" of `{}`", self.names[owner].text));
        let of_owner = of_owner.unwrap_or_default();
        let text = match name.kind {
            NameKind::Function if name.is_predefined() => "A predefined function.".to_owned(),
            NameKind::Function => format!("A function, at the label `{address}`."),
            NameKind::Variable if name.depth == 0 => format!("A global variable, at `{address}`."),
            NameKind::Variable => format!("A local variable{of_owner}, at `{address}`."),
            NameKind::Parameter => format!("A parameter{of_owner}, at `{address}`."),
            NameKind::Type => "A predefined type.".to_owned(),
            NameKind::Constant => "A predefined constant.".to_owned(),
            NameKind::Label => {
                let uses = count(name.occurrences.len() - 1, "use");
                format!("A label on line {}, with {uses}.", self.source.line(name.extent))
            }
        };
        About { heading, text }
    }
}

impl About {
    pub(super) fn instruction(description: &Description) -> About {
        let Description { effect, help, cmc_only, .. } = *description;
        let heading = format!("{}  ( {effect} )", Signature::of_instruction(description).text);
        let only = if cmc_only { " Only the `cmc` dialect has it." } else { "" };
        About { heading, text: format!("`{}`: {help}.{only}", description.mnemonic) }
    }
}

impl Signature {
    /// Such as `sort(a: int[], size: int): void`, from the type `void(int[], int)`.
    pub(super) fn of_function(function: &Name) -> Signature {
        let (result, list) = function.type_name.split_once('(').unwrap_or_default();
        let list = list.trim_end_matches(')');
        let separator = if list.contains('|') { " | " } else { ", " };
        // C- writes `(void)` for no parameters.
        let types = list.split(separator).filter(|&ty| !ty.is_empty() && ty != "void");
        let parameters =
            types.enumerate().map(|(index, ty)| match function.parameters.get(index) {
                Some(name) => format!("{name}: {ty}"),
                None => ty.to_owned(),
            });
        let mut signature = Signature::new(format!("{}(", function.text), parameters, separator);
        signature.text += &format!("): {result}");
        signature
    }

    /// Such as `check N, M`.
    pub(super) fn of_instruction(description: &Description) -> Signature {
        let operands = description.operands.matches(char::is_alphabetic).map(String::from);
        let gap = if description.operands.is_empty() { "" } else { " " };
        Signature::new(format!("{}{gap}", description.mnemonic), operands, ", ")
    }

    fn new(start: String, parameters: impl Iterator<Item = String>, separator: &str) -> Signature {
        let (mut text, mut spans) = (start, Vec::new());
        for parameter in parameters {
            if !spans.is_empty() {
                text += separator;
            }
            spans.push(Span::new(text.len(), text.len() + parameter.len()));
            text += &parameter;
        }
        Signature { text, parameters: spans }
    }
}
