//! Splitting an expression into tokens.

use std::fmt;

/// Longer ones first.
const SYMBOLS: [&str; 18] =
    ["||", "&&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*", "/", "%", "!", "(", ")", ",", "."];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Choice(&'a str),
    Symbol(&'static str),
}

pub fn split(text: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let run = |belongs: &dyn Fn(usize, char) -> bool| {
            rest.char_indices().find(|(at, character)| !belongs(*at, *character)).map_or(rest, |(at, _)| &rest[..at])
        };
        let (token, length) = if first.is_ascii_digit() {
            let is_exponent_sign = |at: usize, sign: char| "+-".contains(sign) && rest[..at].ends_with(['e', 'E']);
            let digits = run(&|at, next| next.is_alphanumeric() || "._".contains(next) || is_exponent_sign(at, next));
            let number = digits.replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
            (Token::Number(number.ok_or_else(|| format!("`{digits}` is not a number"))?), digits.len())
        } else if first.is_alphabetic() || first == '_' {
            let name = run(&|_, next| next.is_alphanumeric() || next == '_');
            (Token::Name(name), name.len())
        } else if first == '\'' {
            let (name, _) = rest[1..].split_once('\'').ok_or("a quote is not closed")?;
            (Token::Choice(name), name.len() + 2)
        } else {
            let symbol = SYMBOLS.into_iter().find(|symbol| rest.starts_with(symbol));
            let symbol = symbol.ok_or_else(|| format!("unexpected `{first}`"))?;
            (Token::Symbol(symbol), symbol.len())
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "`{number}`"),
            Self::Name(text) | Self::Choice(text) | Self::Symbol(text) => write!(out, "`{text}`"),
        }
    }
}
