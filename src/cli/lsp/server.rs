//! The server's state: its stage of life, the settings and the open files.

use std::collections::BTreeMap;

use lsp_types::notification::{LogMessage, PublishDiagnostics, ShowMessage};
use lsp_types::{
    DidChangeConfigurationParams, DidChangeTextDocumentParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, LogMessageParams, MessageType, PublishDiagnosticsParams,
    ShowMessageParams,
};
use serde_json::Value;

use super::client::{Client, with_settings};
use super::file::File;
use super::message::{ErrorCode, Failure, Outgoing, parse, to_json};
use super::{answers, colours, diagnostics};
use crate::compiler::options::Options;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

pub(super) struct Server {
    stage: Stage,
    client: Client,
    command_line: Options,
    /// The command line's options, changed by the editor's settings.
    options: Options,
    /// The settings that came with `initialize`. They are read once the server may complain.
    first_settings: Value,
    /// By their URI.
    files: BTreeMap<String, File>,
}

type Answer = fn(&File, Client, Value) -> Result<Value, Failure>;

impl Server {
    pub fn new(options: Options) -> Server {
        Server {
            stage: Stage::Starting,
            client: Client::default(),
            command_line: options,
            options,
            first_settings: Value::Null,
            files: BTreeMap::new(),
        }
    }

    pub fn is_shut_down(&self) -> bool {
        self.stage == Stage::ShutDown
    }

    /// The result of a request.
    pub fn answer(&mut self, method: &str, params: Value) -> Result<Value, Failure> {
        match (self.stage, method) {
            (Stage::Starting, "initialize") => {
                self.stage = Stage::Running;
                self.client = Client::new(&params);
                self.first_settings = params["initializationOptions"].clone();
                Ok(to_json(self.client.offer()))
            }
            (Stage::Starting, _) => {
                Err(Failure::new(ErrorCode::NotInitialized, "`initialize` must come first"))
            }
            (Stage::Running, "initialize") => {
                Err(Failure::new(ErrorCode::InvalidRequest, "`initialize` may come only once"))
            }
            (Stage::Running, "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Running, _) => self.answer_about_file(method, params),
            (Stage::ShutDown, _) => {
                Err(Failure::new(ErrorCode::InvalidRequest, "the server has been shut down"))
            }
        }
    }

    fn answer_about_file(&self, method: &str, params: Value) -> Result<Value, Failure> {
        let answer: Answer = match method {
            "textDocument/codeAction" => diagnostics::fixes,
            "textDocument/completion" => answers::completion,
            "textDocument/declaration" => answers::declaration,
            "textDocument/definition" => answers::definition,
            "textDocument/documentHighlight" => answers::highlights,
            "textDocument/documentSymbol" => answers::outline,
            "textDocument/hover" => answers::hover,
            "textDocument/prepareRename" => answers::prepare_rename,
            "textDocument/references" => answers::references,
            "textDocument/rename" => answers::rename,
            "textDocument/semanticTokens/full" => colours::of_file,
            "textDocument/signatureHelp" => answers::signature,
            _ => {
                let message = format!("cmc does not answer `{method}`");
                return Err(Failure::new(ErrorCode::MethodNotFound, message));
            }
        };
        let Some(uri) = params["textDocument"]["uri"].as_str() else {
            return Err(Failure::new(ErrorCode::InvalidParams, "the request names no file"));
        };
        match self.files.get(uri) {
            Some(file) => answer(file, self.client, params),
            // The protocol lets an editor ask about a file that it has not opened.
            None => Ok(Value::Null),
        }
    }

    /// Acts on a notification, and gives what to tell the editor as a result.
    pub fn take_note(&mut self, method: &str, params: Value) -> Vec<Outgoing> {
        if self.stage != Stage::Running {
            return Vec::new();
        }
        let first_settings = self.first_settings.take();
        let mut replies = self.configure(&first_settings);
        let outcome = match method {
            "textDocument/didOpen" => parse(params).map(|params| self.open(params)),
            "textDocument/didChange" => parse(params).map(|params| self.change(params)),
            "textDocument/didClose" => parse(params).map(|params| self.close(params)),
            "workspace/didChangeConfiguration" => parse(params)
                .map(|params: DidChangeConfigurationParams| self.configure(&params.settings)),
            _ => Ok(Vec::new()),
        };
        replies.extend(outcome.unwrap_or_else(|failure| {
            let message = format!("`{method}` is ignored: {}", failure.message);
            let params = LogMessageParams { typ: MessageType::ERROR, message };
            vec![Outgoing::notification::<LogMessage>(params)]
        }));
        replies
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) -> Vec<Outgoing> {
        let file = File::new(params.text_document, self.options);
        let published = diagnostics::publish(&file);
        self.files.insert(file.item.uri.to_string(), file);
        vec![published]
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Vec<Outgoing> {
        let Some(file) = self.files.remove(params.text_document.uri.as_str()) else {
            return Vec::new();
        };
        let text_document = file.changed(params.text_document.version, params.content_changes);
        self.open(DidOpenTextDocumentParams { text_document })
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) -> Vec<Outgoing> {
        let uri = params.text_document.uri;
        self.files.remove(uri.as_str());
        let none = PublishDiagnosticsParams::new(uri, Vec::new(), None);
        vec![Outgoing::notification::<PublishDiagnostics>(none)]
    }

    /// Takes new settings, and reads every open file again by them.
    fn configure(&mut self, settings: &Value) -> Vec<Outgoing> {
        // An editor that has no settings for us sends `null`, `{}` or `[]`.
        if settings.as_object().is_none_or(|fields| fields.is_empty()) {
            return Vec::new();
        }
        match with_settings(self.command_line, settings) {
            Ok(options) => self.options = options,
            Err(reason) => {
                let message = format!("cmc's settings are ignored: {reason}");
                let params = ShowMessageParams { typ: MessageType::ERROR, message };
                return vec![Outgoing::notification::<ShowMessage>(params)];
            }
        }
        let mut replies = Vec::new();
        for file in std::mem::take(&mut self.files).into_values() {
            replies.extend(self.open(DidOpenTextDocumentParams { text_document: file.item }));
        }
        replies
    }
}
