//! The one entry point: a MessagePack request in, progress and a MessagePack reply out.
//! A new kind of problem adds a variant to [`Request`] and [`Response`]; the bindings do not change.

use std::panic::{self, AssertUnwindSafe};

pub use job::{Context, Progress};
use job::{Error, Result};
use serde::{Deserialize, Serialize};
use transport::layered;
use ts_rs::TS;

#[derive(Debug, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Request {
    Heterostructure(layered::Request),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Response {
    Heterostructure(layered::Response),
}

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Reply {
    Solved(Response),
    Failed(Error),
}

fn internal(message: impl ToString) -> Error {
    Error::Internal { message: message.to_string() }
}

fn dispatch(context: &Context, request: &[u8]) -> Result<Response> {
    Ok(match rmp_serde::from_slice(request).map_err(internal)? {
        Request::Heterostructure(request) => Response::Heterostructure(layered::solve(context, &request)?),
    })
}

/// Never fails: a bad request, a cancellation and, where it can be caught, a panic are replies too.
pub fn run(context: &Context, request: &[u8]) -> Vec<u8> {
    let outcome =
        panic::catch_unwind(AssertUnwindSafe(|| dispatch(context, request))).unwrap_or_else(|cause| {
            let text =
                cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
            Err(internal(text.unwrap_or("unknown panic")))
        });
    rmp_serde::to_vec_named(&outcome.map_or_else(Reply::Failed, Reply::Solved)).unwrap_or_default()
}
