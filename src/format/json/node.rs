//! A part of a JSON text that knows its line, and whose numbers never pass through a float.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::cancel::checkpoint;
use crate::error::{excerpt, invalid};
use crate::number::{Field, Number, Rational};
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    /// The whole text, of which `text` is a part.
    source: &'a str,
    text: &'a str,
}

/// An object's members that have not been read yet.
pub(super) struct Object<'a> {
    pub node: Node<'a>,
    members: Vec<(String, &'a RawValue)>,
}

/// The text with its title and comment lines left blank. No string spans lines, so none is cut.
pub(super) fn without_remarks(text: &str) -> Cow<'_, str> {
    let lines = || text.lines().map(str::trim_start);
    let is_comment = |line: &str| line.starts_with("//") || line.starts_with('#');
    let start = lines().position(|line| line.starts_with(['{', '[', '"'])).unwrap_or(0);
    if start == 0 && !lines().any(is_comment) {
        return text.into();
    }
    let kept = |(index, line)| if index < start || is_comment(line) { "" } else { line };
    lines().enumerate().map(kept).join("\n").into()
}

impl<'a> Node<'a> {
    pub(super) fn root(source: &'a str) -> Self {
        Self { source, text: source }
    }

    fn part(self, raw: &'a RawValue) -> Self {
        Self { text: raw.get(), ..self }
    }

    fn line(self) -> usize {
        let start = self.text.as_ptr().addr() - self.source.as_ptr().addr();
        1 + self.source[..start].matches('\n').count()
    }

    /// Puts this node's line on an error that has none.
    pub(super) fn locate<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| match error {
            Error::Line { .. } => error,
            _ => self.error(error),
        })
    }

    /// An error on this node's line.
    pub(super) fn error(self, error: Error) -> Error {
        error.on_line(self.line())
    }

    pub(super) fn parse<T: Deserialize<'a>>(self) -> Result<T> {
        checkpoint();
        serde_json::from_str(self.text).map_err(|error| {
            let message = error.to_string();
            let message =
                message.rsplit_once(" at line ").map_or(&message[..], |(message, _)| message);
            let mut message = message.replace("expected i64", "expected a whole number");
            for count in ["expected usize", "expected u32", "expected u64"] {
                message = message.replace(count, "expected a whole number from 0 up");
            }
            let before = error.line().saturating_sub(1);
            let line = self.text.lines().nth(before).unwrap_or_default();
            let rest = &line[line.floor_char_boundary(error.column().saturating_sub(1))..];
            let place =
                if error.is_syntax() { format!(" at `{}`", excerpt(rest)) } else { "".into() };
            invalid!("{}{place}", message.chars().take(300).collect::<String>())
                .on_line(self.line() + before)
        })
    }

    pub(super) fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub(super) fn items(self) -> Result<Vec<Self>> {
        Ok(self.parse::<Vec<&RawValue>>()?.into_iter().map(|raw| self.part(raw)).collect())
    }

    /// The items of a list that must have `count` of them.
    pub(super) fn exactly(self, count: usize, what: &str) -> Result<Vec<Self>> {
        let items = self.items()?;
        if items.len() != count {
            return Err(self.error(invalid!("expected {count} {what}, found {}", items.len())));
        }
        Ok(items)
    }

    /// The items of lists within lists, which must have these lengths.
    pub(super) fn grid(self, lengths: &[usize], what: &str) -> Result<Vec<Self>> {
        lengths.iter().try_fold(vec![self], |lists, &length| {
            lists.into_iter().map(|list| list.exactly(length, what)).flatten_ok().collect()
        })
    }

    /// Reads each item of a list.
    pub(super) fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items()?.into_iter().map(read).collect()
    }

    pub(super) fn object(self) -> Result<Object<'a>> {
        Ok(Object { node: self, members: self.parse::<Members>()?.0 })
    }

    /// A string such as "1/3", or a JSON number as the exact decimal that is written.
    fn rational(self) -> Result<Rational> {
        self.locate(match self.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) if text.contains('\\') => self.parse::<String>()?.parse(),
            text => text.unwrap_or(self.text).parse(),
        })
    }

    pub(super) fn number(self, field: Field) -> Result<Number> {
        if !self.is_list() {
            return self.rational().map(Number::from);
        }
        self.locate(Number::new(field, &self.each(Self::rational)?))
    }

    pub(super) fn point(self, field: Field) -> Result<Vec<Number>> {
        let items = self.items()?;
        let mut point = Vec::with_capacity(items.len());
        items.into_iter().try_for_each(|item| item.number(field).map(|x| point.push(x)))?;
        Ok(point)
    }
}

impl<'a> Object<'a> {
    pub(super) fn has(&self, name: &str) -> bool {
        self.members.iter().any(|(key, _)| key == name)
    }

    pub(super) fn optional(&mut self, name: &str) -> Option<Node<'a>> {
        let position = self.members.iter().position(|(key, _)| key == name)?;
        Some(self.node.part(self.members.remove(position).1))
    }

    pub(super) fn required(&mut self, name: &str) -> Result<Node<'a>> {
        let member = self.optional(name).ok_or_else(|| invalid!("this object has no \"{name}\""));
        self.node.locate(member)
    }

    /// Refuses what was not read, since a misspelt or repeated key would change the meaning silently.
    pub(super) fn finish(mut self) -> Result<()> {
        self.members.retain(|(key, _)| key != "comment");
        let Some((key, raw)) = self.members.first() else { return Ok(()) };
        let cause = invalid!("the key \"{}\" is unknown here, or repeated", excerpt(key));
        Err(self.node.part(raw).error(cause))
    }
}

/// An object's members in order, repeated keys included.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
