use serde::Serialize;
use ts_rs::TS;

/// Why a job has no result.
#[derive(Clone, Debug, PartialEq, Serialize, TS)]
#[serde(tag = "code", rename_all = "kebab-case")]
#[ts(rename = "Failure")]
pub enum Error {
    /// The problem cannot be solved as stated; `message` gives the cure.
    InvalidInput {
        field: String,
        message: String,
    },
    Cancelled,
    /// A fault of ours.
    Internal {
        message: String,
    },
}

impl Error {
    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::InvalidInput { field: field.into(), message: message.into() }
    }

    /// `fault` follows the words "the problem".
    pub fn too_large(fault: &str) -> Self {
        Self::invalid("", format!("the problem {fault}; make it smaller, or ask for fewer outputs"))
    }
}

pub type Result<T> = std::result::Result<T, Error>;

/// Something the user should know about a result.
#[derive(Clone, Debug, Serialize, TS)]
pub struct Warning {
    pub code: &'static str,
    pub message: String,
}
