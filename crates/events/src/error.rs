use std::fmt::{self, Display};

use crate::printable;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure as a user reads it: what failed and where, why, and what to do next.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    causes: Vec<String>,
    hint: Option<String>,
    is_wrong_usage: bool,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), causes: Vec::new(), hint: None, is_wrong_usage: false }
    }

    pub fn because(mut self, cause: impl Display) -> Self {
        self.causes.extend(cause.to_string().lines().map(str::to_owned));
        self
    }

    /// Marks it as a mistake in the command line.
    pub fn in_usage(self) -> Self {
        Self { is_wrong_usage: true, ..self }
    }

    pub fn is_wrong_usage(&self) -> bool {
        self.is_wrong_usage
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn causes(&self) -> &[String] {
        &self.causes
    }

    /// What `hint` was given.
    pub fn remedy(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", printable(&self.message))?;
        for cause in &self.causes {
            write!(f, "\n  {}", printable(cause))?;
        }
        match &self.hint {
            Some(hint) => write!(f, "\n  hint: {}", printable(hint)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Turns a library's error into the cause of one of ours.
pub trait Explain<T> {
    fn explain(self, error: impl FnOnce() -> Error) -> Result<T>;
}

impl<T, E: Display> Explain<T> for Result<T, E> {
    fn explain(self, error: impl FnOnce() -> Error) -> Result<T> {
        self.map_err(|cause| error().because(cause))
    }
}
