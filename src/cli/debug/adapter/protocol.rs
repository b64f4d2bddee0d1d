//! The messages of the Debug Adapter Protocol, as far as they are used here, under the names that
//! its specification gives them.

use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::tools::debugger::Answer;

/// A program has one thread, with this id.
pub(super) const THREAD: usize = 1;

#[derive(Deserialize)]
pub(super) struct Request {
    pub seq: i64,
    #[serde(default)]
    pub command: String,
    #[serde(default)]
    arguments: Value,
}

impl Request {
    pub fn arguments<T: DeserializeOwned>(&self) -> Answer<T> {
        let none = Value::Object(Default::default());
        let arguments = if self.arguments.is_null() { &none } else { &self.arguments };
        T::deserialize(arguments)
            .map_err(|error| format!("the arguments of `{}` are wrong: {error}", self.command))
    }
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct InitializeArguments {
    pub lines_start_at1: Option<bool>,
    pub columns_start_at1: Option<bool>,
    pub path_format: Option<String>,
    pub supports_invalidated_event: Option<bool>,
}

/// The protocol leaves these to each adapter. `docs/dap.md` describes them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct LaunchArguments {
    pub program: PathBuf,
    pub args: Option<Vec<String>>,
    pub cwd: Option<PathBuf>,
    pub input: Option<PathBuf>,
    pub input_text: Option<String>,
    pub stop_on_entry: Option<bool>,
    pub no_debug: Option<bool>,
    pub lang: Option<String>,
    pub dialect: Option<String>,
    pub extended: Option<bool>,
    pub sanitize: Option<bool>,
    pub strict: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct SetBreakpointsArguments {
    pub source: Source,
    #[serde(default)]
    pub breakpoints: Vec<SourceBreakpoint>,
}

/// The arguments of the requests that set the other kinds of breakpoint.
#[derive(Deserialize)]
pub(super) struct BreakpointList<T> {
    pub breakpoints: Vec<T>,
}

#[derive(Deserialize)]
pub(super) struct SourceBreakpoint {
    pub line: usize,
    pub condition: Option<String>,
}

#[derive(Deserialize)]
pub(super) struct FunctionBreakpoint {
    pub name: String,
    pub condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct InstructionBreakpoint {
    pub instruction_reference: String,
    pub offset: Option<i64>,
    pub condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DataBreakpoint {
    pub data_id: String,
    pub condition: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DataBreakpointInfoArguments {
    pub variables_reference: Option<usize>,
    pub name: String,
    pub frame_id: Option<usize>,
}

#[derive(Deserialize)]
pub(super) struct StepArguments {
    pub granularity: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StackTraceArguments {
    pub start_frame: Option<usize>,
    pub levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ScopesArguments {
    pub frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct VariablesArguments {
    pub variables_reference: usize,
    pub filter: Option<String>,
    pub start: Option<usize>,
    pub count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SetVariableArguments {
    pub variables_reference: usize,
    pub name: String,
    pub value: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SetExpressionArguments {
    pub expression: String,
    pub value: String,
    pub frame_id: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct EvaluateArguments {
    pub expression: String,
    pub frame_id: Option<usize>,
    pub context: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DisassembleArguments {
    pub memory_reference: String,
    pub offset: Option<i64>,
    pub instruction_offset: Option<i64>,
    pub instruction_count: usize,
}

/// The arguments of `input`, which is this adapter's own request. No line ends the input.
#[derive(Deserialize)]
pub(super) struct InputArguments {
    pub line: Option<String>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "camelCase")]
pub(super) enum Message<'a> {
    Response {
        seq: u64,
        request_seq: i64,
        command: &'a str,
        success: bool,
        #[serde(skip_serializing_if = "Option::is_none")]
        message: Option<String>,
        body: Body,
    },
    Event {
        seq: u64,
        #[serde(flatten)]
        event: Event,
    },
}

/// The body of a response.
#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub(super) enum Body {
    Empty {},
    Error {
        error: ErrorMessage,
    },
    Capabilities(Capabilities),
    Threads {
        threads: Vec<Thread>,
    },
    Breakpoints {
        breakpoints: Vec<Breakpoint>,
    },
    DataBreakpointInfo {
        data_id: Option<String>,
        description: String,
        access_types: [&'static str; 1],
    },
    Continue {
        all_threads_continued: bool,
    },
    StackTrace {
        stack_frames: Vec<StackFrame>,
        total_frames: usize,
    },
    Scopes {
        scopes: Vec<Scope>,
    },
    Variables {
        variables: Vec<Variable>,
    },
    Evaluate {
        result: String,
        #[serde(flatten)]
        children: Children,
    },
    Set {
        value: String,
    },
    ExceptionInfo {
        exception_id: &'static str,
        description: String,
        break_mode: &'static str,
    },
    Disassemble {
        instructions: Vec<DisassembledInstruction>,
    },
}

#[derive(Serialize)]
#[serde(tag = "event", content = "body", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(super) enum Event {
    Initialized,
    Stopped(Stopped),
    Output {
        category: &'static str,
        output: String,
    },
    Breakpoint {
        reason: &'static str,
        breakpoint: Breakpoint,
    },
    Invalidated {
        areas: [&'static str; 1],
    },
    Exited {
        exit_code: u8,
    },
    Terminated,
    /// This adapter's own event: the program waits for a line.
    InputNeeded {},
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Stopped {
    pub reason: &'static str,
    pub thread_id: usize,
    pub all_threads_stopped: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hit_breakpoint_ids: Vec<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Capabilities {
    supports_configuration_done_request: bool,
    supports_conditional_breakpoints: bool,
    supports_function_breakpoints: bool,
    supports_instruction_breakpoints: bool,
    supports_data_breakpoints: bool,
    supports_step_back: bool,
    supports_stepping_granularity: bool,
    supports_delayed_stack_trace_loading: bool,
    supports_evaluate_for_hovers: bool,
    supports_set_variable: bool,
    supports_set_expression: bool,
    supports_exception_info_request: bool,
    supports_disassemble_request: bool,
    supports_terminate_request: bool,
}

pub(super) const CAPABILITIES: Capabilities = Capabilities {
    supports_configuration_done_request: true,
    supports_conditional_breakpoints: true,
    supports_function_breakpoints: true,
    supports_instruction_breakpoints: true,
    supports_data_breakpoints: true,
    supports_step_back: true,
    supports_stepping_granularity: true,
    supports_delayed_stack_trace_loading: true,
    supports_evaluate_for_hovers: true,
    supports_set_variable: true,
    supports_set_expression: true,
    supports_exception_info_request: true,
    supports_disassemble_request: true,
    supports_terminate_request: true,
};

/// A client fills the braces in `format` from `variables`. So the text, which may quote the user's
/// own braces, is a variable.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ErrorMessage {
    id: u32,
    format: &'static str,
    variables: ErrorVariables,
    show_user: bool,
}

#[derive(Serialize)]
struct ErrorVariables {
    text: String,
}

impl ErrorMessage {
    pub fn new(text: String, show_user: bool) -> ErrorMessage {
        ErrorMessage { id: 1, format: "{text}", variables: ErrorVariables { text }, show_user }
    }
}

#[derive(Serialize)]
pub(super) struct Thread {
    pub id: usize,
    pub name: &'static str,
}

#[derive(Clone, Deserialize, Serialize)]
pub(super) struct Source {
    pub name: Option<String>,
    pub path: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Breakpoint {
    pub id: usize,
    pub verified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StackFrame {
    pub id: usize,
    pub name: String,
    pub source: Source,
    pub line: usize,
    pub column: usize,
    pub instruction_pointer_reference: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Scope {
    pub name: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub presentation_hint: Option<&'static str>,
    pub expensive: bool,
    #[serde(flatten)]
    pub children: Children,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Variable {
    pub name: String,
    pub value: String,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub type_name: Option<String>,
    pub evaluate_name: String,
    #[serde(flatten)]
    pub children: Children,
}

/// How a client opens a scope or a value. The reference is 0 if there is nothing in it.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Children {
    pub variables_reference: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub indexed_variables: Option<usize>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct DisassembledInstruction {
    pub address: String,
    pub instruction: String,
    pub presentation_hint: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub symbol: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Source>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
}
