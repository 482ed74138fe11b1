//! Single tokens, for programs that read their input piece by piece.

use super::lexer::{Kind, Lexer};
use super::{ReadOptions, SyntaxError};
use crate::{Node, Source};

#[derive(Clone, Debug)]
pub enum Token {
    Name(String),
    Variable(String),
    Number(Node),
    DoubleQuoted(String),
    BackQuoted(String),
    /// A bracket, a comma or a bar.
    Punctuation(char),
    FullStop,
    EndOfFile,
}

/// Skips layout and comments, and reads no further than the end of the token.
pub fn read_token<S: Source + ?Sized>(source: &mut S, options: &ReadOptions) -> Result<Token, SyntaxError> {
    let mut text = String::new();
    let mut lexer = Lexer::new(source, &mut text, *options);
    Ok(match lexer.next()?.kind {
        Kind::Number => Token::Number(lexer.number),
        Kind::Name | Kind::QuotedName => Token::Name(text),
        Kind::Variable => Token::Variable(text),
        Kind::DoubleQuoted => Token::DoubleQuoted(text),
        Kind::BackQuoted => Token::BackQuoted(text),
        Kind::Open(c) | Kind::Close(c) => Token::Punctuation(c),
        Kind::Comma => Token::Punctuation(','),
        Kind::Bar => Token::Punctuation('|'),
        Kind::End => Token::FullStop,
        Kind::EndOfFile => Token::EndOfFile,
    })
}
