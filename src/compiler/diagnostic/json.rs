//! A diagnostic as one JSON object. `docs/errors.md` lists the fields.

use serde_json::{Value, json};

use super::Diagnostic;
use crate::compiler::source::Source;

impl Diagnostic {
    pub(crate) fn to_json(&self, source: &Source) -> Value {
        let related = self.related.iter().map(|(span, message)| {
            json!({"message": message, "line": source.line(*span), "column": source.column(*span)})
        });
        json!({
            "severity": self.severity.name(),
            "phase": self.phase.name(),
            "code": self.code,
            "message": self.message,
            "file": source.name(),
            "line": source.line(self.span),
            "column": source.column(self.span),
            "end_line": source.line(self.span.after()),
            "end_column": source.column(self.span.after()),
            "label": self.label,
            "related": related.collect::<Vec<Value>>(),
            "notes": self.notes,
            "help": self.help,
        })
    }
}
