use tubeflow_events::{Error, Result, printable};

const SYMBOLS: [&str; 15] = ["->", "<-", "<=", ">=", "<>", "!=", "==", "<", ">", "=", "(", ")", ",", ":", "."];
const LONGEST: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(String),
    Number(f64),
    Text(String),
    Symbol(&'static str),
    End,
}

/// The tokens of a pattern or a condition, each with the byte at which it starts.
pub struct Tokens<'a> {
    text: &'a str,
    what: &'static str,
    hint: &'static str,
    tokens: Vec<(usize, Token)>,
    next: usize,
}

impl<'a> Tokens<'a> {
    /// Without `arrows`, `<-1` is "less than minus one".
    pub fn new(text: &'a str, what: &'static str, hint: &'static str, arrows: bool) -> Result<Self> {
        if text.len() > LONGEST {
            return Err(Error::new(format!("the {what} is longer than {LONGEST} bytes")).hint(hint));
        }
        let mut tokens = Self { text, what, hint, tokens: Vec::new(), next: 0 };
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let run = |from: usize| {
                rest[from..].find(|c: char| !c.is_alphanumeric() && c != '_').map_or(rest.len(), |end| from + end)
            };
            let (length, token) = if let Some(symbol) =
                SYMBOLS[if arrows { 0 } else { 2 }..].iter().find(|symbol| rest.starts_with(**symbol))
            {
                (symbol.len(), Token::Symbol(symbol))
            } else if first == '\'' || first == '"' {
                quoted(rest, first).ok_or_else(|| tokens.error_at(start, "this quote is not closed"))?
            } else if first.is_ascii_digit() || first == '-' && !arrows {
                let length = if rest[run(1)..].starts_with('.') { run(run(1) + 1) } else { run(1) };
                let number = rest[..length].replace('_', "").parse().ok().filter(|number: &f64| number.is_finite());
                (length, Token::Number(number.ok_or_else(|| tokens.error_at(start, "this is not a number"))?))
            } else if first.is_alphabetic() || first == '_' {
                (run(0), Token::Word(rest[..run(0)].to_owned()))
            } else {
                return Err(tokens.error_at(start, &format!("{first} has no meaning here")));
            };
            tokens.tokens.push((start, token));
            rest = rest[length..].trim_start();
        }
        tokens.tokens.push((text.len(), Token::End));
        Ok(tokens)
    }

    pub fn peek(&self) -> &Token {
        &self.tokens[self.next].1
    }

    pub fn position(&self) -> usize {
        self.tokens[self.next].0
    }

    pub fn skip(&mut self) {
        self.next = (self.next + 1).min(self.tokens.len() - 1);
    }

    /// Takes this symbol or keyword, if it comes next.
    pub fn take(&mut self, wanted: &str) -> bool {
        let is_next = match self.peek() {
            Token::Symbol(symbol) => *symbol == wanted,
            Token::Word(word) => word.eq_ignore_ascii_case(wanted),
            _ => false,
        };
        if is_next {
            self.skip();
        }
        is_next
    }

    pub fn require(&mut self, wanted: &str) -> Result<()> {
        if self.take(wanted) { Ok(()) } else { Err(self.error(&format!("expected {wanted}"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<String> {
        let Token::Word(word) = self.peek().clone() else { return Err(self.error(&format!("expected {what}"))) };
        self.skip();
        Ok(word)
    }

    pub fn error(&self, problem: &str) -> Error {
        self.error_at(self.position(), problem)
    }

    pub fn error_at(&self, position: usize, problem: &str) -> Error {
        let before = &self.text[..position];
        Error::new(format!("in the {}, at column {}: {problem}", self.what, before.chars().count() + 1))
            .because(printable(self.text))
            .because(format!("{}^", " ".repeat(printable(before).chars().count())))
            .hint(self.hint)
    }
}

/// A doubled quote stands for one, as in SQL.
fn quoted(rest: &str, quote: char) -> Option<(usize, Token)> {
    let (mut text, mut chars) = (String::new(), rest.char_indices().skip(1).peekable());
    loop {
        let (at, c) = chars.next()?;
        if c == quote && chars.next_if(|(_, next)| *next == quote).is_none() {
            return Some((at + 1, Token::Text(text)));
        }
        text.push(c);
    }
}
