//! The one error type: what went wrong, where, and what to try.

use std::fmt;

/// A result whose error is an fpint [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A range of bytes in the text of an expression.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The smallest span that covers both. An empty span stands for "nowhere".
    #[must_use]
    pub(crate) fn to(self, other: Span) -> Span {
        match (self.start == self.end, other.start == other.end) {
            (true, _) => other,
            (_, true) => self,
            _ => Span { start: self.start.min(other.start), end: self.end.max(other.end) },
        }
    }
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed, or the request does not apply to it.
    Input,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
    /// The integral diverges.
    Diverges,
    /// The integrand is not real on the range.
    NotReal,
    /// The accuracy asked for could not be reached.
    Accuracy,
    /// A file, a pipe or the C compiler failed.
    System,
}

/// Why fpint gave no answer.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    span: Option<Span>,
    text: Option<String>,
    file: Option<String>,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to try instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The place at fault within [`text`](Self::text).
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The expression that [`span`](Self::span) points into.
    pub fn text(&self) -> Option<&str> {
        self.0.text.as_deref()
    }
}

#[doc(hidden)]
impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Error(Box::new(Details { kind, message, help: None, span: None, text: None, file: None }))
    }

    pub fn input(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Input, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Limit, message)
    }

    pub fn accuracy(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Accuracy, message)
    }

    pub fn system(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::System, message)
    }

    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Points at `span`, unless the error already points somewhere more precise.
    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        if self.0.span.is_none() && span.start < span.end {
            self.0.span = Some(span);
        }
        self
    }

    /// Names the text that the span points into, unless one is named already.
    #[must_use]
    pub fn within(mut self, text: &str) -> Self {
        if self.0.span.is_some() && self.0.text.is_none() {
            self.0.text = Some(text.to_owned());
        }
        self
    }

    /// Puts what the error is about before its message.
    #[must_use]
    pub fn prefixed(mut self, subject: &str) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// Names the file that holds the text.
    #[must_use]
    pub fn in_file(mut self, name: &str) -> Self {
        self.0.file = Some(name.to_owned());
        self
    }

    /// The exit status of the `fpint` command for this error.
    pub fn exit_code(&self) -> u8 {
        match self.0.kind {
            ErrorKind::System => 1,
            ErrorKind::Input | ErrorKind::Limit => 2,
            ErrorKind::Diverges | ErrorKind::NotReal => 3,
            ErrorKind::Accuracy => 4,
        }
    }
}

impl fmt::Display for Error {
    /// The message, then the text with carets under the place, then the help.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        if let (Some(text), Some(span)) = (self.text(), self.span()) {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            match &self.0.file {
                Some(file) => write!(f, "\n  {file}, line {line}:")?,
                None if text.trim_end().contains('\n') => write!(f, "\n  line {line}:")?,
                None => {}
            }
            write_excerpt(f, text, span)?;
        }
        match self.help() {
            Some(help) => write!(f, "\n  help: {help}"),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Error {
    /// The whole message, since this is what a build script's `?` and `unwrap` show.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:?}] {self}", self.kind())
    }
}

impl std::error::Error for Error {}

/// The line of `text` on which `span` starts, cut to fit a terminal, with carets beneath.
fn write_excerpt(f: &mut fmt::Formatter<'_>, whole: &str, span: Span) -> fmt::Result {
    const CONTEXT: usize = 36;
    let before = whole.get(..span.start).unwrap_or(whole);
    let first = before.rfind('\n').map_or(0, |at| at + 1);
    let text = whole[first..].lines().next().unwrap_or("");
    let span = Span { start: span.start - first, end: span.end - first };
    let column = |byte: usize| text.char_indices().take_while(|&(i, _)| i < byte).count();
    let start = column(span.start);
    let width = (column(span.end) - start).clamp(1, CONTEXT);
    let skip = start.saturating_sub(CONTEXT);
    let take = start - skip + width + CONTEXT;
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let line: String = text.chars().skip(skip).take(take).map(printable).collect();
    let before = if skip > 0 { "..." } else { "" };
    let after = if text.chars().count() > skip + take { "..." } else { "" };
    let indent = " ".repeat(before.len() + start - skip);
    write!(f, "\n  | {before}{line}{after}\n  | {indent}{}", "^".repeat(width))
}
