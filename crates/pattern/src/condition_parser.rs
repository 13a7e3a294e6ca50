use tubeflow_events::Result;

use crate::Pattern;
use crate::condition::{Condition, Filter, Operand, Type, Value};
use crate::tokens::{Token, Tokens};

const HINT: &str = "write a condition such as a.category = 'Music' and b.views > 100000";
const DEEPEST: usize = 50;
/// Each operator, and whether it holds when the left side is less, equal or greater.
const COMPARISONS: [(&str, [bool; 3]); 8] = [
    ("=", [false, true, false]),
    ("==", [false, true, false]),
    ("!=", [true, false, true]),
    ("<>", [true, false, true]),
    ("<", [true, false, false]),
    ("<=", [true, true, false]),
    (">", [false, false, true]),
    (">=", [false, true, true]),
];

impl Filter {
    pub fn parse(text: &str, pattern: &Pattern, offered: &[(&str, Type)]) -> Result<Self> {
        let tokens = Tokens::new(text, "condition", HINT, false)?;
        let mut parser = Parser { tokens, pattern, offered, columns: Vec::new() };
        let condition = parser.any(0)?;
        if *parser.tokens.peek() != Token::End {
            return Err(parser.tokens.error("expected and, or, or the end"));
        }
        let parts = if let Condition::All(parts) = condition { parts } else { vec![condition] };
        Ok(Self {
            parts: parts
                .into_iter()
                .map(|part| {
                    let variables = part.variables();
                    (part, variables)
                })
                .collect(),
            columns: parser.columns,
        })
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    pattern: &'a Pattern,
    offered: &'a [(&'a str, Type)],
    columns: Vec<(usize, Type)>,
}

/// With its type and its position.
type Typed = (Operand, Type, usize);

impl Parser<'_> {
    fn any(&mut self, depth: usize) -> Result<Condition> {
        self.joined("or", Condition::Any, |parser| parser.joined("and", Condition::All, |parser| parser.single(depth)))
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: impl Fn(&mut Self) -> Result<Condition>,
    ) -> Result<Condition> {
        let mut parts = vec![part(self)?];
        while self.tokens.take(word) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn single(&mut self, depth: usize) -> Result<Condition> {
        if depth > DEEPEST {
            return Err(self.tokens.error(&format!("this is nested more than {DEEPEST} deep")));
        }
        if self.tokens.take("not") {
            return Ok(Condition::Not(self.single(depth + 1)?.into()));
        }
        if self.tokens.take("(") {
            let inner = self.any(depth + 1)?;
            return self.tokens.require(")").map(|()| inner);
        }
        let left = self.operand()?;
        if let Some((_, passes)) = COMPARISONS.iter().find(|(symbol, _)| self.tokens.take(symbol)) {
            return self.compared(&left, *passes);
        }
        let is = self.tokens.take("is");
        let is_negated = self.tokens.take("not");
        let test =
            if is { self.tokens.require("null").map(|()| Condition::IsNull(left.0))? } else { self.test(&left)? };
        Ok(if is_negated { Condition::Not(test.into()) } else { test })
    }

    fn test(&mut self, left: &Typed) -> Result<Condition> {
        if self.tokens.take("between") {
            let lower = self.compared(left, [false, true, true])?;
            self.tokens.require("and")?;
            return Ok(Condition::All(vec![lower, self.compared(left, [true, true, false])?]));
        }
        if self.tokens.take("in") {
            self.tokens.require("(")?;
            let any = self.joined(",", Condition::Any, |parser| parser.compared(left, [false, true, false]))?;
            return self.tokens.require(")").map(|()| any);
        }
        let ignores_case = self.tokens.take("ilike");
        if !ignores_case && !self.tokens.take("like") {
            return Err(self.tokens.error("expected a comparison, between, in, like or is null"));
        }
        match (left, self.operand()?) {
            ((text, Type::Text, _), (Operand::Literal(Value::Text(pattern)), ..)) => {
                let pattern = if ignores_case { pattern.to_lowercase() } else { pattern.into() };
                Ok(Condition::Like { text: text.clone(), pattern: pattern.chars().collect(), ignores_case })
            }
            (_, (.., position)) => Err(self.tokens.error_at(position, "like compares a text with a quoted pattern")),
        }
    }

    fn compared(&mut self, left: &Typed, passes: [bool; 3]) -> Result<Condition> {
        let right = self.operand()?;
        let converted = |(operand, own, _): &Typed, other: Type| match operand {
            Operand::Literal(Value::Text(text)) if other == Type::Time => {
                Some((Operand::Literal(other.read(text)?), other))
            }
            _ => Some((operand.clone(), *own)),
        };
        match (converted(left, right.1), converted(&right, left.1)) {
            (Some((left, a)), Some((right, b))) if a == b => Ok(Condition::Compare(left, passes, right)),
            _ => Err(self.tokens.error_at(
                right.2,
                ["expected a number", "expected a time, as '2024-06-03'", "expected a text in quotes"][left.1 as usize],
            )),
        }
    }

    fn operand(&mut self) -> Result<Typed> {
        let position = self.tokens.position();
        let (literal, kind) = match self.tokens.peek() {
            Token::Number(number) => (Value::Number(*number), Type::Number),
            Token::Text(text) => (Value::Text(text.as_str().into()), Type::Text),
            _ => return self.column(position),
        };
        self.tokens.skip();
        Ok((Operand::Literal(literal), kind, position))
    }

    fn column(&mut self, position: usize) -> Result<Typed> {
        let name = self.tokens.word("a column such as a.views, a number or a text in quotes")?;
        let variable = self.pattern.names().position(|(known, _)| known == name);
        let mut variable = variable.ok_or_else(|| {
            self.tokens.error_at(position, &format!("the pattern has no {name}; a text needs quotes"))
        })?;
        self.tokens.require(".")?;
        let column_position = self.tokens.position();
        let mut column = self.tokens.word("a column")?.to_lowercase();
        let is_user = self.pattern.variables[variable].is_user;
        if is_user {
            // A user's columns are those of a video that they uploaded.
            variable =
                self.pattern.edges.iter().find(|(from, _)| *from == variable).map_or(variable, |(_, video)| *video);
            column = if column == "name" { "channel".into() } else { column };
        }
        let usable =
            || self.offered.iter().enumerate().filter(|(_, (name, _))| !is_user || name.starts_with("channel"));
        let Some((index, &(_, kind))) = usable().find(|(_, (name, _))| *name == column) else {
            let names: Vec<_> = usable().map(|(_, (name, _))| *name).collect();
            return Err(self
                .tokens
                .error_at(column_position, &format!("{name} has no {column}; it has {}", names.join(", "))));
        };
        if !self.columns.contains(&(index, kind)) {
            self.columns.push((index, kind));
        }
        Ok((
            Operand::Column(variable, self.columns.iter().take_while(|(other, _)| *other != index).count()),
            kind,
            position,
        ))
    }
}
