use tubeflow_events::Result;

use crate::tokens::{Token, Tokens};

pub const MOST_VARIABLES: usize = 5;
const HINT: &str = "write a pattern such as (a)->(b)<-(c), (u:user)->(a)";

/// Variables, and the links and uploads between them.
#[derive(Debug)]
pub struct Pattern {
    pub(crate) variables: Vec<Variable>,
    pub(crate) edges: Vec<(usize, usize)>,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub is_user: bool,
    position: usize,
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        let mut tokens = Tokens::new(text, "pattern", HINT, true)?;
        let mut pattern = Self { variables: Vec::new(), edges: Vec::new() };
        let mut arrows = Vec::new();
        let mut last = pattern.node(&mut tokens)?;
        while *tokens.peek() != Token::End {
            let position = tokens.position();
            let joint = ["->", "<-", ","].into_iter().find(|joint| tokens.take(joint));
            let joint = joint.ok_or_else(|| tokens.error("expected ->, <- or a comma"))?;
            let next = pattern.node(&mut tokens)?;
            if joint != "," {
                pattern.edges.push(if joint == "->" { (last, next) } else { (next, last) });
                arrows.push(position);
            }
            last = next;
        }
        for (&(from, to), position) in pattern.edges.iter().zip(arrows) {
            if pattern.variables[to].is_user || from == to {
                let problem = if from == to {
                    "nothing links to itself"
                } else {
                    "an arrow goes from a user to a video, never to a user"
                };
                return Err(tokens.error_at(position, problem));
            }
        }
        match pattern.first_apart() {
            Some(apart) => Err(tokens.error_at(apart.position, &format!("no arrow joins {} to the rest", apart.name))),
            None => Ok(pattern),
        }
    }

    /// The name of each variable, and whether it is a user.
    pub fn names(&self) -> impl Iterator<Item = (&str, bool)> {
        self.variables.iter().map(|variable| (variable.name.as_str(), variable.is_user))
    }

    fn node(&mut self, tokens: &mut Tokens) -> Result<usize> {
        tokens.require("(")?;
        let position = tokens.position();
        let name = tokens.word("a name, such as a")?;
        let index = self.variables.iter().position(|variable| variable.name == name).unwrap_or(self.variables.len());
        if index == MOST_VARIABLES {
            return Err(tokens.error_at(position, &format!("a pattern has at most {MOST_VARIABLES} videos and users")));
        }
        if index == self.variables.len() {
            self.variables.push(Variable { name, is_user: false, position });
        }
        if tokens.take(":") && !tokens.take("video") {
            tokens.require("user")?;
            self.variables[index].is_user = true;
        }
        tokens.require(")")?;
        Ok(index)
    }

    fn first_apart(&self) -> Option<&Variable> {
        let mut joined = [false; MOST_VARIABLES];
        joined[0] = true;
        for &(from, to) in std::iter::repeat_n(&self.edges, MOST_VARIABLES).flatten() {
            (joined[from], joined[to]) = (joined[from] || joined[to], joined[from] || joined[to]);
        }
        self.variables
            .iter()
            .zip(joined)
            .find(|(_, joined)| !joined || self.edges.is_empty())
            .map(|(variable, _)| variable)
    }
}
