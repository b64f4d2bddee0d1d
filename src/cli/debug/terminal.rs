//! The person at the keyboard, or the script that stands in for one.
//!
//! A script's lines are echoed after the prompt, so its output reads like a session.

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Vocabulary;
use super::draw::Style;
use crate::cli::signals;
use crate::compiler::text::visible;

pub(super) struct Terminal<'t> {
    input: &'t mut dyn BufRead,
    output: &'t mut dyn Write,
    /// Only a terminal that can move its cursor has one.
    editor: Option<Editor<Vocabulary, FileHistory>>,
    history: Option<PathBuf>,
    pub is_interactive: bool,
    colour: bool,
    /// Whether the program's last output left a line open.
    is_within_line: bool,
    /// Set by Ctrl-C, and cleared at the next prompt. A script has none: Ctrl-C ends it.
    interrupted: Option<&'static AtomicBool>,
}

pub(super) enum Typed {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    /// Ctrl-D, or the end of the script.
    End,
}

impl<'t> Terminal<'t> {
    pub fn scripted(input: &'t mut dyn BufRead, output: &'t mut dyn Write) -> Self {
        Terminal {
            input,
            output,
            editor: None,
            history: None,
            is_interactive: false,
            colour: false,
            is_within_line: false,
            interrupted: None,
        }
    }

    /// Takes over the keyboard. `history` names the file in which the lines are kept.
    pub fn interactive(mut self, has_screen: bool, colour: bool, history: &str) -> Self {
        let is_dumb = std::env::var("TERM")
            .is_ok_and(|name| matches!(&*name.to_lowercase(), "dumb" | "cons25" | "emacs"));
        if has_screen && !is_dumb {
            self.history = state_folder().map(|folder| folder.join("cmc").join(history));
            self.editor = editor(self.history.as_ref());
        }
        // This comes second, because the editor sets a handler of its own.
        let interrupted = Some(signals::catch_interruptions());
        Terminal { is_interactive: true, colour: has_screen && colour, interrupted, ..self }
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    fn set_interrupted(&self, is_interrupted: bool) {
        if let Some(flag) = self.interrupted {
            flag.store(is_interrupted, Ordering::Relaxed);
        }
    }

    pub fn style(&mut self) -> Style {
        let columns = self.editor.as_mut().and_then(Editor::dimensions).map(|size| size.0.into());
        Style { width: columns.unwrap_or(80).clamp(60, 120), colour: self.colour }
    }

    /// Whether Tab completes anything.
    pub fn completes(&self) -> bool {
        self.editor.is_some()
    }

    /// Asks for a command, with the words that Tab may complete, and remembers it.
    pub fn command(&mut self, prompt: &str, vocabulary: Option<Vocabulary>) -> io::Result<Typed> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(vocabulary);
        }
        let typed = self.ask(prompt)?;
        self.set_interrupted(false);
        if let (Some(editor), Typed::Line(line)) = (&mut self.editor, &typed) {
            // History is a convenience, so failing to keep it is no error.
            _ = editor.add_history_entry(line.trim());
            if let Some(file) = &self.history {
                _ = file.parent().map(std::fs::create_dir_all);
                _ = editor.append_history(file);
            }
        }
        Ok(typed)
    }

    /// Asks for a line of the program's input.
    pub fn program_input(&mut self) -> io::Result<Typed> {
        if let Some(editor) = &mut self.editor {
            editor.set_helper(None);
        }
        let typed = self.ask("program input> ")?;
        if let Typed::Cancelled = typed {
            self.set_interrupted(true);
        }
        Ok(typed)
    }

    fn ask(&mut self, prompt: &str) -> io::Result<Typed> {
        self.say("")?;
        let Some(editor) = &mut self.editor else { return self.ask_plainly(prompt) };
        match editor.readline(prompt) {
            Ok(line) => Ok(Typed::Line(line)),
            Err(ReadlineError::Eof) => Ok(Typed::End),
            Err(ReadlineError::Interrupted) => Ok(Typed::Cancelled),
            // The key was not UTF-8.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                Ok(Typed::Cancelled)
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn ask_plainly(&mut self, prompt: &str) -> io::Result<Typed> {
        const LONGEST_LINE: u64 = 1 << 20;
        if self.is_interactive {
            self.say(prompt)?;
        }
        let mut bytes = Vec::new();
        if (&mut *self.input).take(LONGEST_LINE).read_until(b'\n', &mut bytes)? == 0 {
            self.is_within_line = self.is_interactive;
            return self.say("").map(|()| Typed::End);
        }
        let line = String::from_utf8_lossy(&bytes);
        let line = line.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        if !self.is_interactive {
            self.say(&format!("{}\n", format!("{prompt}{}", visible(line)).trim_end()))?;
        }
        Ok(Typed::Line(line.to_owned()))
    }

    /// Writes the debugger's own text, which always starts on a new line.
    pub fn say(&mut self, text: &str) -> io::Result<()> {
        // A terminal echoes Ctrl-C as `^C`.
        let was_interrupted = !text.is_empty() && self.is_interrupted();
        if was_interrupted {
            self.set_interrupted(false);
        }
        if std::mem::take(&mut self.is_within_line) || was_interrupted {
            self.output.write_all(b"\n")?;
        }
        self.output.write_all(text.as_bytes())?;
        self.output.flush()
    }
}

/// Takes the program's output.
impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(&last) = bytes.last() {
            self.is_within_line = last != b'\n';
        }
        self.output.write_all(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn editor(history: Option<&PathBuf>) -> Option<Editor<Vocabulary, FileHistory>> {
    let config = Config::builder().completion_type(CompletionType::List);
    let mut editor = Editor::with_config(config.max_history_size(1000).ok()?.build()).ok()?;
    _ = history.map(|file| editor.load_history(file));
    Some(editor)
}

/// Where this user's programs keep what they remember.
fn state_folder() -> Option<PathBuf> {
    let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    folder("XDG_STATE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".local").join("state")))
}
