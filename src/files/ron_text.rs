//! Versioned RON files, with errors that point into the text.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::path::Path;

use indexmap::IndexMap;
use ron::extensions::Extensions;
use ron2::ast::{Expr, StructBody, StructField};
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Result, unknown};

const DEEPEST_NESTING: usize = 48;
/// A syntax tree takes about 120 times the memory of its text. In a larger file, names are simply searched for.
const LARGEST_SYNTAX_TREE: usize = 2 << 20;

/// `Some(…)` and the inner brackets of `Variant((…))` are left out in all our files.
pub fn options() -> ron::Options {
    ron::Options::default()
        .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
        .with_recursion_limit(DEEPEST_NESTING)
}

/// Reads a file whose top level has a `version` from 1 to `newest`.
pub fn parse<T: DeserializeOwned>(file: &Path, text: &str, newest: u32) -> Result<T> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let text = &*with_line_feeds(text);
    if text.trim().is_empty() {
        return Err(Diagnostic::error("the file is empty").at_line(file, text, 1, None));
    }
    // First, since a newer file's unknown fields are not the user's mistake.
    if let Ok(Header { version }) = options().from_str(text)
        && !(1..=newest).contains(&version)
    {
        let message = match version {
            0 => "versions start at 1".to_owned(),
            _ => format!("this file has version {version}, newer than this program's {newest}; update Lightlab"),
        };
        return Err(point_at(Diagnostic::error(message), file, text, &["version"]));
    }
    options().from_str(text).map_err(|error| {
        let message = match &error.code {
            ron::Error::NoSuchStructField { expected, found, .. } => unknown("field", found, *expected),
            ron::Error::NoSuchEnumVariant { expected, found, .. } => unknown("kind", found, *expected),
            other => other.to_string(),
        };
        let place = error.span.end;
        Diagnostic::error(message).at_line(file, text, place.line, Some(place.col))
    })
}

/// Points the message at the entry reached by `keys` (fields, map keys, list indices), or as near as exists.
/// The text must have passed [`parse`]'s nesting limit.
pub fn point_at<S: AsRef<str>>(message: Diagnostic, file: &Path, text: &str, keys: &[S]) -> Diagnostic {
    let text = &*with_line_feeds(text);
    if text.len() > LARGEST_SYNTAX_TREE {
        let next = |from: usize, key: &S| text[from..].find(key.as_ref()).map_or(from, |found| from + found);
        return message.at_offset(
            file,
            text,
            keys.iter().filter(|key| key.as_ref().parse::<usize>().is_err()).fold(0, next),
        );
    }
    let document = ron2::ast::parse_document(text).ok();
    let Some(mut value) = document.as_ref().and_then(|document| document.value.as_ref()) else {
        return message.in_file(file);
    };
    let mut offset = value.span().start_offset;
    for key in keys {
        let Some(found) = child(value, key.as_ref()) else { break };
        (offset, value) = found;
    }
    message.at_offset(file, text, offset)
}

/// RON ends a comment only at a line feed, so a file whose lines end in carriage returns alone gets those.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\n') { text.into() } else { text.replace('\r', "\n").into() }
}

fn child<'a, 's>(value: &'a Expr<'s>, key: &str) -> Option<(usize, &'a Expr<'s>)> {
    let field = |fields: &'a [StructField<'s>]| {
        let field = fields.iter().find(|field| field.name.name == key)?;
        Some((field.name.span.start_offset, &field.value))
    };
    match value {
        Expr::AnonStruct(record) => field(&record.fields),
        Expr::Struct(record) => match record.body.as_ref()? {
            StructBody::Fields(body) => field(&body.fields),
            StructBody::Tuple(body) => child(&body.elements.first()?.expr, key),
        },
        Expr::Map(map) => (map.entries.iter())
            .find(|entry| matches!(&entry.key, Expr::String(name) if name.value == key))
            .map(|entry| (entry.key.span().start_offset, &entry.value)),
        Expr::Seq(list) => {
            let item = &list.items.get(key.parse::<usize>().ok()?)?.expr;
            Some((item.span().start_offset, item))
        }
        _ => None,
    }
}

/// A map that keeps the file's order and refuses a name that is given twice.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Named<T>(pub IndexMap<String, T>);

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<T> Deref for Named<T> {
    type Target = IndexMap<String, T>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Named<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct Visitor<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for Visitor<T> {
            type Value = Named<T>;
            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a map such as { \"name\": … }")
            }
            fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> std::result::Result<Named<T>, A::Error> {
                let mut entries = IndexMap::new();
                while let Some(name) = map.next_key::<String>()? {
                    if entries.contains_key(&name) {
                        return Err(de::Error::custom(format!("`{name}` is given twice")));
                    }
                    entries.insert(name, map.next_value()?);
                }
                Ok(Named(entries))
            }
        }
        deserializer.deserialize_map(Visitor(PhantomData))
    }
}

/// For `skip_serializing_if`.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
