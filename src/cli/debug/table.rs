//! The commands of both prompts. Their names, short forms and help stand once, in these tables.

use super::command::Action::*;
use super::command::Rank::{Common, Rare, Usual};
use super::command::{Action, Command, Commands, Rank};
use crate::tools::debugger::Motion;

const fn command(
    rank: Rank,
    action: Action,
    names: &'static str,
    operands: &'static str,
    help: &'static str,
    details: &'static str,
) -> Command {
    Command { rank, action, names, operands, help, details }
}

const EXPRESSIONS: &str = "\
An expression has variables, subscripts, numbers, 'c', \"text\", parentheses and
+ - * / % < <= > >= == != ! && ||; also = <> not and or div mod.
gp[N], fp[N] and sp[N] are cells of the stack, and block0[N] is one of the heap.
/x shows it in hexadecimal, /o octal, /t binary, /d decimal, /u unsigned, /c as
a character.
  print a[i + 1] * 2      print m[1]      print fp[-1]      print/x n";

const PLACES: &str = "\
A place is a line number, a function or a label; with none, it is here.
  break 12      break sort      break endwhile1      break 12 if a[i] > 9";

const WATCHES: &str = "\
It may be a whole array or one element; a subscript is worked out once, now.
A local is watched in calls of its function that are as deep as this one.
  watch total      watch a[3]      watch gp[0]      watch total if total > 9";

const UNTIL: &str = "\
Alone it is like `next`, but a loop that jumps back is run to its end. With a
place, it runs until this call reaches the place or returns.";

const SETTING: &str = "\
Going back undoes it, and going forwards again repeats it, until `restart`.
  set var i = 3      set var a[i] = a[i] + 1      set var fp[-1] = 0";

const LISTING: &str = "  list      list 12      list sort      list 1,10      list 20,      list -";

#[rustfmt::skip]
const RUNNING: &[Command] = &[
    command(Common, Move(Motion::Step), "step s", "[N]", "run one line, going into calls", ""),
    command(Common, Move(Motion::Next), "next n", "[N]", "run one line, and any calls in it", ""),
    command(Common, Move(Motion::Finish), "finish fin", "[N]", "run until this call returns", ""),
    command(Rare, Until, "until", "[PLACE]", "run to the end of a loop, or to a place", UNTIL),
    command(Common, Move(Motion::StepInstruction), "stepi si", "[N]", "run one instruction", ""),
    command(Rare, Move(Motion::NextInstruction), "nexti ni", "[N]", "run one instruction, or the whole of a call", ""),
    command(Common, Move(Motion::Continue), "continue c", "[N]", "run to the next breakpoint or watch", ""),
    command(Rare, Move(Motion::Run), "run r", "[N]", "continue; after the end, start again", ""),
    command(Common, Move(Motion::Back), "back rs reverse-step", "[N]", "go back one line", ""),
    command(Rare, Move(Motion::ReverseNext), "reverse-next rn", "[N]", "go back one line, and over any calls in it", ""),
    command(Rare, Move(Motion::ReverseFinish), "reverse-finish", "[N]", "go back to where this call is made", ""),
    command(Usual, Move(Motion::BackInstruction), "backi rsi reverse-stepi", "[N]", "go back one instruction", ""),
    command(Common, Move(Motion::ReverseContinue), "reverse-continue rc", "[N]", "go back to the last breakpoint or watch", ""),
    command(Rare, Retype, "retype", "", "take back the last line of input", ""),
    command(Usual, Restart, "restart start", "", "start again, with new input", ""),
];

#[rustfmt::skip]
const BREAKPOINTS: &[Command] = &[
    command(Common, Break, "break b", "[PLACE] [if TEST]", "stop at a line, a function or a label", PLACES),
    command(Rare, BreakOnce, "tbreak", "[PLACE] [if TEST]", "stop there once", PLACES),
    command(Common, Watch, "watch", "VARIABLE [if TEST]", "stop when it changes", WATCHES),
    command(Rare, Condition, "condition", "N [TEST]", "give a breakpoint or watch a test, or none", "  condition 1 i > 9      condition 1"),
    command(Rare, Disable, "disable dis", "[N...]", "switch off these, or all", ""),
    command(Rare, Enable, "enable", "[N...]", "switch them on again", ""),
    command(Common, Delete, "delete d", "[N...]", "remove these breakpoints and watches, or all", ""),
    command(Rare, Clear, "clear", "[PLACE]", "remove the breakpoints at a place", ""),
    command(Usual, Info, "info i", "[TOPIC]", "list them; or `registers`, `display`", ""),
];

#[rustfmt::skip]
const DATA: &[Command] = &[
    command(Common, Print, "print p", "EXPRESSION", "show a value", EXPRESSIONS),
    command(Rare, Display, "display", "[EXPRESSION]", "show a value at every stop", EXPRESSIONS),
    command(Rare, Undisplay, "undisplay", "[N...]", "no longer show these, or any", ""),
    command(Rare, Set, "set", "var VARIABLE = VALUE", "change a variable, an element or a cell", SETTING),
    command(Common, Locals, "locals", "", "show the arguments and locals", ""),
    command(Usual, Globals, "globals", "", "show the globals", ""),
    command(Common, Stack, "stack", "[N]", "draw the globals and the last N frames", ""),
    command(Usual, Heap, "heap", "", "show the heap's blocks", ""),
    command(Common, Backtrace, "backtrace bt where", "[N]", "show the calls, with their arguments", ""),
    command(Usual, Up, "up", "[N]", "look at the caller's variables", ""),
    command(Usual, Down, "down", "[N]", "look at the callee's again", ""),
    command(Rare, Frame, "frame", "[N]", "look at call N of the backtrace", ""),
    command(Common, List, "list l", "[PLACE][,PLACE]", "show the source; again, show more", LISTING),
    command(Usual, Asm, "asm disassemble", "[PLACE]", "show the assembly of a function or a line", ""),
];

#[rustfmt::skip]
const OTHERS: &[Command] = &[
    command(Common, Help, "help h ?", "[WORD]", "explain a command, a topic or an instruction", ""),
    command(Common, Quit, "quit q exit", "", "leave; so does Ctrl-D", ""),
];

pub(super) const DEBUGGER: Commands = Commands {
    topics: &[("running", RUNNING), ("breakpoints", BREAKPOINTS), ("data", DATA), ("", OTHERS)],
    takes_prefixes: true,
    footnote: "An empty line repeats a command. Tab completes. Ctrl-C interrupts the program.",
};

#[rustfmt::skip]
const FOR_INSTRUCTIONS: &[Command] = &[
    command(Common, Undo, "undo u", "[N]", "take back the last line", ""),
    command(Common, Stack, "stack", "[N]", "draw the globals and the last N frames", ""),
    command(Common, Heap, "heap", "", "show the heap's blocks", ""),
    command(Common, Print, "print p", "EXPRESSION", "show a value", EXPRESSIONS),
    command(Common, List, "list l", "", "show the program so far", ""),
    command(Common, Restart, "restart", "", "start again with nothing", ""),
    command(Common, Help, "help h ?", "[WORD]", "explain a command or an instruction", ""),
    command(Common, Quit, "quit q exit", "", "leave; so does Ctrl-D", ""),
];

pub(super) const INSTRUCTION_PROMPT: Commands = Commands {
    topics: &[("", FOR_INSTRUCTIONS)],
    takes_prefixes: false,
    footnote: "\
Anything else is assembly, and runs at once: pushi 6 pushi 7 mul
A line that uses a label waits until the label is defined.
`help instructions` lists the instructions.",
};
