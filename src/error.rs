//! What can go wrong, kept apart by what the caller can do about it.

use std::path::{Path, PathBuf};

use crate::Dialect;

/// A longer list of known names is cut short.
const LISTED: usize = 30;

/// The result of every fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a request was refused. A message names an option between ‹ and ›, as in "give ‹sides›".
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is wrong. The message gives the value and what is accepted.
    #[error("{0}")]
    Invalid(String),
    /// The result does not exist, such as a quotient by zero or a value at a pole.
    #[error("{0}")]
    Undefined(String),
    /// The result exists, but lies past one of the stated [limits](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// The job was [stopped](crate::cancellable) before it had ended.
    #[error("the work was stopped")]
    Cancelled,
    /// Two operands lie in different irrational fields.
    #[error(
        "the fields of conductor {0} and {1} are mixed; embed both operands in a common field first"
    )]
    MixedFields(u32, u32),
    /// A typed statement or polynomial is malformed.
    #[error("column {column}: {message}\n  {text}\n  {:>column$}", "^")]
    Syntax {
        /// What was typed.
        text: String,
        /// The offending character, counted from 1.
        column: usize,
        /// The cause.
        message: String,
    },
    /// One line of a text is wrong.
    #[error("line {line}: {cause}")]
    Line {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        cause: Box<Error>,
    },
    /// A file is wrong, or cannot be read or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// What a caller can do about an [`Error`], wherever it was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument, or the contents of a file, must be put right.
    Invalid,
    /// A typed formula must be put right.
    Syntax,
    /// The result does not exist.
    Undefined,
    /// A smaller job may succeed.
    Limit,
    /// The job was stopped.
    Cancelled,
    /// The operating system refused.
    Io,
}

impl Error {
    /// Returns the kind of its cause.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Invalid(_) | Self::MixedFields(..) => ErrorKind::Invalid,
            Self::Syntax { .. } => ErrorKind::Syntax,
            Self::Undefined(_) => ErrorKind::Undefined,
            Self::Limit(_) => ErrorKind::Limit,
            Self::Cancelled => ErrorKind::Cancelled,
            Self::Io(_) => ErrorKind::Io,
            Self::Line { cause, .. } | Self::File { cause, .. } => cause.kind(),
        }
    }

    /// Returns this error with the options that it names in a front end's spelling.
    #[doc(hidden)]
    pub fn spelled(mut self, dialect: Dialect) -> Self {
        let mut error = &mut self;
        while let Self::Line { cause, .. } | Self::File { cause, .. } = error {
            error = cause;
        }
        if let Self::Invalid(message)
        | Self::Undefined(message)
        | Self::Limit(message)
        | Self::Syntax { message, .. } = error
        {
            *message = dialect.spell(message);
        }
        self
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        let cause = Box::new(self);
        Self::Line { line, cause }
    }

    /// Returns this error with the file it concerns in front.
    pub fn in_file(self, path: &Path) -> Self {
        if matches!(self, Self::Cancelled) {
            return self;
        }
        let (path, cause) = (path.to_owned(), Box::new(self));
        Self::File { path, cause }
    }

    pub(crate) fn division_by_zero() -> Self {
        Self::Undefined("division by zero".into())
    }

    /// Refuses a name that is not among `known`, suggesting the closest one.
    pub(crate) fn unknown<'a>(
        kind: &str,
        name: &str,
        known: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let closest = known
            .iter()
            .map(|other| (strsim::jaro_winkler(&name.to_lowercase(), other), other))
            .filter(|(likeness, _)| *likeness > 0.8)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let name = excerpt(name);
        Self::Invalid(match closest {
            Some((_, other)) => format!("unknown {kind} `{name}`; did you mean `{other}`?"),
            None if known.len() > LISTED => format!(
                "unknown {kind} `{name}`; known: {} and {} more",
                known[..5].join(", "),
                known.len() - 5
            ),
            None => format!("unknown {kind} `{name}`; known: {}", known.join(", ")),
        })
    }
}

/// Shortens a user's text for quoting in a message.
pub(crate) fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(40).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    shown.replace(char::is_control, "\u{fffd}").replace('‹', "<")
}

/// Builds an [`Error::Invalid`] from a format string.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::Error::Invalid(format!($($message)*)) };
}

/// Returns an [`Error::Invalid`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::invalid!($($message)*));
        }
    };
}

pub(crate) use {ensure, invalid};

/// Words in a list, with "and" before the last.
pub(crate) fn listed(words: &[String]) -> String {
    match words {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => words.concat(),
    }
}
