//! Parsing a path.

use std::str::FromStr;

use super::path::{Axis, Gives, Operand, Path, Predicate, Start, Step};
use crate::base::text::quoted;
use crate::document::name::{NameCodes, WantedName};

/// Bounds on a path, so that following it cannot exhaust the stack.
const MAX_STEPS: usize = 100;
const MAX_NESTING: usize = 12;

impl FromStr for Path {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parser = Parser { rest: text, steps: 0, nesting: 0 };
        let path = parser.path()?;
        if parser.rest.trim().is_empty() {
            Ok(Self { written: text.into(), ..path })
        } else {
            Err(parser.expected("`/`, `[` or the end of the path"))
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    steps: usize,
    nesting: usize,
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '.' | ':')
}

impl Parser<'_> {
    fn take(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn take_word(&mut self, word: &str) -> bool {
        self.rest.trim_start().strip_prefix(word).is_some_and(|rest| !rest.starts_with(is_name_char))
            && self.take(word)
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end of the path"),
            rest => format!("expected {what} before {}", quoted(rest)),
        }
    }

    fn path(&mut self) -> Result<Path, String> {
        let start = match self.rest.trim_start().starts_with('/') {
            true => Start::Document,
            false if self.take("current()") => Start::Current,
            false => Start::Here,
        };
        let mut path = Path {
            start,
            steps: Vec::new(),
            names: NameCodes::default(),
            gives: Gives::Text,
            written: String::new(),
            offset: 0,
        };
        let mut needs_slash = start != Start::Here;
        loop {
            let axis = match needs_slash {
                true if self.take("//") => Axis::Descendant,
                true if !self.take("/") => return Ok(path),
                _ => Axis::Child,
            };
            needs_slash = true;
            let endings =
                [("text()", Gives::OwnText), ("name()", Gives::Name), ("namespace()", Gives::Namespace)];
            if let Some((_, gives)) =
                endings.into_iter().find(|(token, _)| axis == Axis::Child && self.take(token))
            {
                return Ok(Path { gives, ..path });
            }
            let step = self.step(axis)?;
            if let Some(name) = &step.name {
                path.names.insert(name.code);
            }
            path.steps.push(step);
        }
    }

    fn step(&mut self, axis: Axis) -> Result<Step, String> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(format!("a path has at most {MAX_STEPS} steps"));
        }
        let (axis, name) = match axis {
            Axis::Child if self.take("..") => (Axis::Parent, None),
            Axis::Child if self.take(".") => (Axis::Itself, None),
            Axis::Child if self.take("@") => (Axis::Attribute, self.name()?),
            _ => (axis, self.name()?),
        };
        let mut step = Step { axis, name, predicates: Vec::new(), position: None };
        while step.position.is_none() && self.take("[") {
            match self
                .rest
                .split_once(']')
                .and_then(|(inside, _)| Some((inside, inside.trim().parse().ok()?)))
            {
                Some((_, 0)) => return Err("positions count from 1".into()),
                Some((inside, position)) => {
                    (step.position, self.rest) = (Some(position), &self.rest[inside.len()..])
                }
                None => step.predicates.push(self.predicate()?),
            }
            self.expect("]")?;
        }
        Ok(step)
    }

    /// A name without its prefix, or `None` for `*`.
    fn name(&mut self) -> Result<Option<WantedName>, String> {
        if self.take("*") {
            return Ok(None);
        }
        let (name, rest) =
            self.rest.split_at(self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len()));
        let local = name.rsplit(':').next().unwrap_or(name);
        if name.contains("::") || !local.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return Err(self.expected("the name of an element or attribute"));
        } else if rest.starts_with('(') {
            return Err(format!("there is no function {} here", quoted(name)));
        }
        self.rest = rest;
        Ok(Some(WantedName::new(local)))
    }

    fn predicate(&mut self) -> Result<Predicate, String> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(format!("conditions nest at most {MAX_NESTING} deep"));
        }
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.take_word("or") {
            let mut parts = vec![self.test()?];
            while self.take_word("and") {
                parts.push(self.test()?);
            }
            alternatives.push(Predicate::All(parts));
        }
        self.nesting -= 1;
        Ok(Predicate::Any(alternatives))
    }

    fn test(&mut self) -> Result<Predicate, String> {
        let test = if self.take("not(") {
            Predicate::Not(self.predicate()?.into())
        } else if self.take("contains(") {
            Predicate::Contains(self.path()?, self.expect(",").and_then(|()| self.literal())?)
        } else if self.take("starts-with(") {
            Predicate::StartsWith(self.path()?, self.expect(",").and_then(|()| self.literal())?)
        } else if self.take("(") {
            self.predicate()?
        } else {
            let left = self.path()?;
            let equal = self.take("=");
            let compares = equal || self.take("!=");
            return Ok(if compares {
                Predicate::Compare { left, right: self.operand()?, equal }
            } else {
                Predicate::Exists(left)
            });
        };
        self.expect(")").map(|()| test)
    }

    fn operand(&mut self) -> Result<Operand, String> {
        if self.take("(") {
            let mut literals = vec![self.literal()?];
            while self.take(",") {
                literals.push(self.literal()?);
            }
            return self.expect(")").map(|()| Operand::Literals(literals));
        }
        if !self.rest.starts_with(['/', '.', '@']) && !self.rest.starts_with("current()") {
            // A bare word is far more often a forgotten pair of quotes than a child element.
            return Ok(Operand::Literals(vec![self.literal()?]));
        }
        self.path().map(Operand::Path)
    }

    fn literal(&mut self) -> Result<String, String> {
        let quote = ["'", "\""].into_iter().find(|quote| self.take(quote));
        let quote = quote.ok_or_else(|| self.expected("a value in quotes"))?;
        let (literal, rest) = self.rest.split_once(quote).ok_or("a value's quote is not closed")?;
        self.rest = rest;
        Ok(literal.to_lowercase())
    }
}
