//! JSON-RPC: the requests, responses and notifications that the protocol is made of.

use lsp_types::notification::Notification;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// What a client sends.
pub(super) enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The server asks nothing, so it has no use for an answer.
    Response,
    Invalid {
        id: Value,
        failure: Failure,
    },
}

impl Message {
    /// A message so broken that it has no `id` to answer to.
    pub fn invalid(code: ErrorCode, reason: impl Into<String>) -> Message {
        Message::Invalid { id: Value::Null, failure: Failure::new(code, reason) }
    }
}

impl From<Value> for Message {
    fn from(json: Value) -> Message {
        let Value::Object(mut fields) = json else {
            return Message::invalid(ErrorCode::InvalidRequest, "a message must be an object");
        };
        let params = fields.remove("params").unwrap_or_default();
        match (fields.remove("id"), fields.remove("method")) {
            (_, None) if fields.contains_key("result") || fields.contains_key("error") => {
                Message::Response
            }
            (None, Some(Value::String(method))) => Message::Notification { method, params },
            (Some(id @ (Value::Number(_) | Value::String(_))), method) => match method {
                Some(Value::String(method)) => Message::Request { id, method, params },
                _ => {
                    let failure = Failure::new(ErrorCode::InvalidRequest, "there is no method");
                    Message::Invalid { id, failure }
                }
            },
            _ => Message::invalid(ErrorCode::InvalidRequest, "this is no request or notification"),
        }
    }
}

/// The codes that JSON-RPC and the protocol give to failures.
#[derive(Clone, Copy)]
pub(super) enum ErrorCode {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    NotInitialized = -32002,
    RequestFailed = -32803,
}

/// Why a request has no result.
#[derive(Serialize)]
pub(super) struct Failure {
    code: i32,
    pub message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Failure {
        Failure { code: code as i32, message: message.into() }
    }
}

/// What the server sends.
#[derive(Serialize)]
pub(super) struct Outgoing {
    jsonrpc: &'static str,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Content {
    Result { id: Value, result: Value },
    Error { id: Value, error: Failure },
    Notification { method: &'static str, params: Value },
}

impl Outgoing {
    pub fn response(id: Value, outcome: Result<Value, Failure>) -> Outgoing {
        let content = match outcome {
            Ok(result) => Content::Result { id, result },
            Err(error) => Content::Error { id, error },
        };
        Outgoing { jsonrpc: "2.0", content }
    }

    pub fn notification<N: Notification>(params: N::Params) -> Outgoing {
        let content = Content::Notification { method: N::METHOD, params: to_json(params) };
        Outgoing { jsonrpc: "2.0", content }
    }
}

pub(super) fn to_json(value: impl Serialize) -> Value {
    serde_json::to_value(value).expect("the protocol's types are all JSON")
}

/// The parameters of a message, as the type that its method takes.
pub(super) fn parse<P: DeserializeOwned>(params: Value) -> Result<P, Failure> {
    serde_json::from_value(params).map_err(|error| {
        Failure::new(ErrorCode::InvalidParams, format!("the parameters are wrong: {error}"))
    })
}
