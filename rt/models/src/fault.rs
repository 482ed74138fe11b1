//! What can be wrong with a program, and where.

use hornlift_frontend::Span;

/// A stretch of one of a program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub file: u32,
    pub span: Span,
}

impl Place {
    pub fn line(self) -> u32 {
        self.span.start.line
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub text: String,
    pub place: Place,
    pub help: Option<String>,
}

impl Message {
    pub fn new(text: impl Into<String>, place: Place) -> Message {
        Message { text: text.into(), place, help: None }
    }

    pub fn with_help(self, help: impl Into<String>) -> Message {
        Message { help: Some(help.into()), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The program has these errors, and there is at least one.
    Invalid(Vec<Message>),
    /// Grounding has reached a limit, in the rule at this place.
    Limit(Box<Message>),
    /// The host has asked to stop, and knows why.
    Stopped,
}

impl Fault {
    pub fn messages(&self) -> &[Message] {
        match self {
            Fault::Invalid(messages) => messages,
            Fault::Limit(message) => std::slice::from_ref(message),
            Fault::Stopped => &[],
        }
    }
}

impl From<Message> for Fault {
    fn from(message: Message) -> Fault {
        Fault::Invalid(vec![message])
    }
}
