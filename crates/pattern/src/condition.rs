//! Conditions, with SQL's syntax and its logic of NULL. They are evaluated here and never reach the database.

use std::cmp::Ordering;

use tubeflow_events::Time;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Number,
    Time,
    Text,
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub(crate) enum Value {
    Number(f64),
    Text(Box<str>),
}

impl Type {
    pub(crate) fn read(self, text: &str) -> Option<Value> {
        match self {
            Self::Number => text.parse().ok().map(Value::Number),
            Self::Time => {
                let time = [text, &format!("{text}Z"), &format!("{text}T00:00:00Z")]
                    .iter()
                    .find_map(|text| text.parse::<Time>().ok());
                time.map(|time| Value::Number(time.0 as f64))
            }
            Self::Text => Some(Value::Text(text.into())),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    /// A variable, and an index into the filter's columns.
    Column(usize, usize),
    Literal(Value),
}

#[derive(Debug)]
pub(crate) enum Condition {
    Compare(Operand, [bool; 3], Operand),
    Like { text: Operand, pattern: Vec<char>, ignores_case: bool },
    IsNull(Operand),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Conditions that must all hold, each with the set of variables that it reads.
#[derive(Default)]
pub struct Filter {
    pub(crate) parts: Vec<(Condition, u8)>,
    /// The columns that are read: their indexes among those offered, and their types.
    pub(crate) columns: Vec<(usize, Type)>,
}

impl Filter {
    /// Which of the offered columns each node must bring, in order.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|(index, _)| *index)
    }
}

impl Condition {
    /// `None` is SQL's unknown. `cell` gives a variable's value in a column.
    pub fn holds<'a>(&'a self, cell: &impl Fn(usize, usize) -> Option<&'a Value>) -> Option<bool> {
        let value = |operand: &'a Operand| match operand {
            Operand::Column(variable, column) => cell(*variable, *column),
            Operand::Literal(value) => Some(value),
        };
        let unless_any = |parts: &'a [Self], decisive: bool| {
            let outcomes = || parts.iter().map(|part| part.holds(cell));
            let mut is_known = true;
            let is_decided =
                outcomes().inspect(|outcome| is_known &= outcome.is_some()).any(|outcome| outcome == Some(decisive));
            if is_decided { Some(decisive) } else { is_known.then_some(!decisive) }
        };
        match self {
            Self::Compare(left, passes, right) => {
                Some(passes[(value(left)?.partial_cmp(value(right)?)? as i8 - Ordering::Less as i8) as usize])
            }
            Self::Like { text, pattern, ignores_case } => {
                let Value::Text(text) = value(text)? else { return None };
                Some(is_like(
                    &if *ignores_case {
                        text.to_lowercase().chars().collect::<Vec<_>>()
                    } else {
                        text.chars().collect()
                    },
                    pattern,
                ))
            }
            Self::IsNull(operand) => Some(value(operand).is_none()),
            Self::Not(inner) => inner.holds(cell).map(|holds| !holds),
            Self::All(parts) => unless_any(parts, false),
            Self::Any(parts) => unless_any(parts, true),
        }
    }

    pub fn variables(&self) -> u8 {
        let of = |operand: &Operand| if let Operand::Column(variable, _) = operand { 1 << variable } else { 0 };
        match self {
            Self::Compare(left, _, right) => of(left) | of(right),
            Self::Like { text: operand, .. } | Self::IsNull(operand) => of(operand),
            Self::Not(inner) => inner.variables(),
            Self::All(parts) | Self::Any(parts) => parts.iter().fold(0, |all, part| all | part.variables()),
        }
    }
}

/// `%` is any text and `_` any character. Only the last `%` is ever tried again, so the time is at most quadratic.
fn is_like(text: &[char], pattern: &[char]) -> bool {
    let (mut at, mut next, mut retry) = (0, 0, None);
    while at < text.len() {
        match (pattern.get(next), retry) {
            (Some('%'), _) => (next, retry) = (next + 1, Some((at, next + 1))),
            (Some(&c), _) if c == '_' || c == text[at] => (at, next) = (at + 1, next + 1),
            (_, Some((from, after))) => (at, next, retry) = (from + 1, after, Some((from + 1, after))),
            _ => return false,
        }
    }
    pattern[next..].iter().all(|&c| c == '%')
}
