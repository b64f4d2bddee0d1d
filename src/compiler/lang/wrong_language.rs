//! A file whose extension names no language is read as C-. If that fails, another may fit.

use cmvm::Dialect;

use super::{LANGUAGES, Language};
use crate::compiler::diagnostic::{Diagnostic, Phase};
use crate::compiler::source::Source;

/// The one error to show in place of `errors`, if the source's language was only assumed and the
/// source is evidently in another. `chosen` is the language that the user asked for, if any.
pub(crate) fn wrong_language(
    errors: &[Diagnostic],
    source: &Source,
    chosen: Option<Language>,
) -> Option<Diagnostic> {
    let first = errors.first().filter(|it| matches!(it.phase, Phase::Lexical | Phase::Syntax))?;
    // A file that one edit mends is in the language that it was read as.
    let is_one_slip = errors.len() == 1 && first.fix.is_some();
    let is_blank = first.span.start == first.span.end;
    if chosen.is_some() || Language::from_path(source.name()).is_some() || is_one_slip || is_blank {
        return None;
    }
    let assumed = Language::default();
    let others = LANGUAGES.iter().filter(|(language, ..)| *language != assumed);
    // Of several that get equally far, the last is taken, so the table is searched from its end.
    let &(language, name, extensions) = others.rev().max_by_key(|row| progress(row.0, source))?;
    // A few more lines could be chance, but not the whole file, nor a good part of a long one.
    const CONVINCING_LINES: usize = 5;
    let reached = progress(language, source);
    let failed_at = source.line(first.span);
    let is_extended = assumed.front_end(true)?.parses(source);
    if reached < 2 * failed_at + CONVINCING_LINES || is_extended {
        return None;
    }
    let (assumed, title) = (assumed.title(), language.title());
    let message = format!("this looks like {title}, but it was read as {assumed}");
    let mut error = Diagnostic::error(first.phase, first.code, first.span, message)
        .label(format!("{assumed} cannot have this here"))
        .note(format!(
            "the file's name has no extension that names a language, so {assumed} is assumed"
        ))
        .help(format!("add `--lang {name}`, or give the file the extension `.{}`", extensions[0]));
    error.unrepaired = Diagnostic::as_a_course_has_them(errors).to_vec();
    Some(error)
}

/// The line up to which a source parses in a language, or the greatest number if all of it does.
fn progress(language: Language, source: &Source) -> usize {
    let Some(front_end) = language.front_end(false) else {
        let assembles = |&dialect: &Dialect| cmvm::assemble(source.text(), dialect).is_ok();
        let fits = language == Language::Assembly && Dialect::ALL.iter().any(assembles);
        return if fits { usize::MAX } else { 0 };
    };
    front_end.parses_up_to(source).map_or(usize::MAX, |failure| source.line(failure))
}
