//! Turns a change of a value into the smallest change of the RON text that it was read from.
//!
//! The old and the new value are serialised and compared entry by entry, and each difference is spliced into the
//! user's text. Everything else there keeps its bytes.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::syntax::{self, Entry, Group, LINE_WIDTH, Shape, Style, Syntax};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::ron_text;

/// Changes `text` so that it reads as `new`. A map entry whose key changed in its place counts as renamed, and keeps
/// its comments. The result is read back, so a value that cannot be written is an error and never a damaged file.
pub fn rewrite<T: Serialize + DeserializeOwned + PartialEq>(text: &str, new: &T) -> Result<String> {
    let read = |text: &str| {
        let refuse = |error| Diagnostic::error(format!("cannot make this edit in the text: {error}"));
        ron_text::options().from_str::<T>(text).map_err(refuse)
    };
    let changed = apply_difference(text, &read(text)?, new)?;
    match read(&changed)? == *new {
        true => Ok(changed),
        false => Err(Diagnostic::error("cannot make this edit: the text would not read back as the same value")),
    }
}

/// Makes in `text` the changes that lead from `old` to `new`. The text may have moved on from `old` in other places.
pub(super) fn apply_difference<T: Serialize>(text: &str, old: &T, new: &T) -> Result<String> {
    let (old, new) = (serialize(old)?, serialize(new)?);
    let mut splicer = Splicer { source: text, style: Style::of(text), splices: Vec::new() };
    splicer.change(&Syntax::parse(text)?, Some(&Syntax::parse(&old)?), &Syntax::parse(&new)?, 0);
    Ok(splicer.finish())
}

fn serialize<T: Serialize>(value: &T) -> Result<String> {
    ron_text::options().to_string(value).map_err(|error| Diagnostic::error(error.to_string()))
}

struct Splicer<'a> {
    source: &'a str,
    style: Style,
    splices: Vec<(Range<usize>, String)>,
}

/// What becomes of the entries of one group in the text.
#[derive(Default)]
struct Changes<'t, 'a> {
    removed: HashSet<usize>,
    /// Each with the index of the entry that it follows.
    added: Vec<(Option<usize>, &'t Entry<'a>)>,
    /// The index, and the entry's old and new value.
    kept: Vec<(usize, Option<&'t Entry<'a>>, &'t Entry<'a>)>,
}

impl Splicer<'_> {
    fn finish(mut self) -> String {
        self.splices.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut done) = (String::new(), 0);
        for (range, new) in &self.splices {
            text += &self.source[done..range.start.max(done)];
            text += new;
            done = done.max(range.end);
        }
        text + &self.source[done..]
    }

    fn insert(&mut self, at: usize, text: String) {
        self.splices.push((at..at, text));
    }

    fn indent_at(&self, offset: usize) -> String {
        syntax::leading_space(&self.source[syntax::line_start(self.source, offset)..]).to_owned()
    }

    fn replace(&mut self, written: &Syntax<'_>, new: &Syntax<'_>, depth: usize) {
        let start = written.span.start;
        let used = start - syntax::line_start(self.source, start);
        self.splices.push((written.span.clone(), new.pretty(&self.style, &self.indent_at(start), used, depth)));
    }

    /// `old` is missing where the text spells out a default.
    fn change(&mut self, written: &Syntax<'_>, old: Option<&Syntax<'_>>, new: &Syntax<'_>, depth: usize) {
        if old.is_some_and(|old| old.text == new.text) {
            return;
        }
        let (Some(group), Some(new_group)) = (&written.group, &new.group) else {
            return self.replace(written, new, depth);
        };
        let old_entries = old.and_then(|old| old.group.as_ref()).map_or(&[][..], |old| &old.entries);
        let changes = match group.shape {
            _ if group.shape != new_group.shape || (group.name != new_group.name && !new_group.name.is_empty()) => None,
            Shape::Record | Shape::Map => Some(match_by_key(group, old_entries, &new_group.entries)),
            Shape::List | Shape::Tuple => match_by_place(group, old_entries, &new_group.entries),
        };
        let Some(mut changes) = changes else { return self.replace(written, new, depth) };
        let is_all_new = changes.removed.len() == group.entries.len();
        if !written.has_own_comments() && (is_all_new || self.outgrows_its_line(written, new, &changes)) {
            return self.replace(written, new, depth);
        }
        for (index, old, new) in &changes.kept {
            let entry = &group.entries[*index];
            if entry.key != new.key {
                self.splices.push((entry.key_span.clone(), syntax::quoted(&new.key)));
            }
            self.change(&entry.value, old.map(|old| &old.value), &new.value, depth + 1);
        }
        if group.shape == Shape::Record {
            changes.removed.retain(|index| !self.empty_around_comments(&group.entries[*index].value));
        }
        self.add(written, group, &changes, depth);
        self.remove(group, &changes);
    }

    fn outgrows_its_line(&self, written: &Syntax<'_>, new: &Syntax<'_>, changes: &Changes<'_, '_>) -> bool {
        let is_map = written.group.as_ref().is_some_and(|group| group.shape == Shape::Map);
        let column = written.span.start - syntax::line_start(self.source, written.span.start);
        (is_map && !changes.added.is_empty() && !written.text.contains('\n') && !written.has_comments())
            && changes.kept.len() + changes.removed.len() == written.group.as_ref().map_or(0, |it| it.entries.len())
            && column + new.flat().len() >= LINE_WIDTH
    }

    /// A map that lost its last entry is left out of the file, unless that would take comments with it.
    fn empty_around_comments(&mut self, written: &Syntax<'_>) -> bool {
        let map = written.group.as_ref().filter(|group| group.shape == Shape::Map && written.has_own_comments());
        map.inspect(|map| {
            self.remove(map, &Changes { removed: (0..map.entries.len()).collect(), ..Default::default() })
        })
        .is_some()
    }

    fn add(&mut self, written: &Syntax<'_>, group: &Group<'_>, changes: &Changes<'_, '_>, depth: usize) {
        let mut given_a_comma = HashSet::new();
        for (after, entry) in &changes.added {
            let inline = || group.shape.label(entry) + &entry.value.flat();
            let Some(index) = *after else {
                let first = group.entries.first().and_then(|first| syntax::own_lines(self.source, first));
                let deeper = || self.indent_at(written.span.start) + &self.style.indent;
                let indent = first.map_or_else(deeper, |first| self.indent_at(first.start));
                match syntax::next_line(self.source, group.inside) {
                    Some(at) => self.insert(at, self.style.line(group.shape, entry, &indent, depth)),
                    None if group.shape == Shape::Map => self.insert(group.inside, format!(" {},", inline())),
                    None => self.insert(group.inside, format!("{}, ", inline())),
                }
                continue;
            };
            let before = &group.entries[index];
            let Some(at) = syntax::next_line(self.source, before.end()).filter(|at| *at < written.span.end) else {
                self.insert(before.value_end, format!(", {}", inline()));
                continue;
            };
            if before.comma.is_none() && given_a_comma.insert(index) {
                self.insert(before.value_end, ",".into());
            }
            self.insert(at, self.style.line(group.shape, entry, &self.indent_at(before.start()), depth));
        }
    }

    fn remove(&mut self, group: &Group<'_>, changes: &Changes<'_, '_>) {
        let last_kept = (0..group.entries.len()).rev().find(|index| !changes.removed.contains(index));
        for &index in &changes.removed {
            let entry = &group.entries[index];
            let range = syntax::own_lines(self.source, entry).unwrap_or_else(|| {
                let before = &self.source[..entry.start()];
                let is_first_on_line = before.trim_end_matches([' ', '\t']).ends_with(['\n', '(', '[']);
                match is_first_on_line {
                    true => entry.start()..entry.end() + syntax::leading_space(&self.source[entry.end()..]).len(),
                    false => before.trim_end_matches([' ', '\t']).len()..entry.end(),
                }
            });
            self.splices.push((range, String::new()));
        }
        // On one line, the entry that has become the last gives up its comma.
        if let (Some(kept), Some(last)) = (last_kept.map(|index| &group.entries[index]), group.entries.last())
            && let (Some(comma), None) = (kept.comma, last.comma)
            && !self.source[comma..last.start()].contains('\n')
        {
            self.splices.push((comma..comma + 1, String::new()));
        }
    }
}

fn match_by_key<'t, 'a>(written: &Group<'_>, old: &'t [Entry<'a>], new: &'t [Entry<'a>]) -> Changes<'t, 'a> {
    fn places<'e>(entries: &'e [Entry<'_>]) -> HashMap<&'e str, usize> {
        entries.iter().enumerate().map(|(index, entry)| (entry.key.as_str(), index)).collect()
    }
    let (in_text, in_old, in_new) = (places(&written.entries), places(old), places(new));
    let mut changes = Changes::default();
    let gone = old.iter().map(|entry| entry.key.as_str()).filter(|key| !in_new.contains_key(key));
    changes.removed = gone.filter_map(|key| in_text.get(key).copied()).collect();
    let mut previous = None;
    for (place, entry) in new.iter().enumerate() {
        let is_renamed =
            |old: &&Entry<'_>| !in_new.contains_key(old.key.as_str()) && !in_text.contains_key(&*entry.key);
        let renamed = || old.get(place).filter(|_| written.shape == Shape::Map && old.len() == new.len());
        let was = in_old.get(entry.key.as_str()).map(|index| &old[*index]).or_else(|| renamed().filter(is_renamed));
        match in_text.get(was.unwrap_or(entry).key.as_str()) {
            Some(&index) => {
                changes.removed.remove(&index);
                changes.kept.push((index, was, entry));
                previous = Some(index);
            }
            None if was.is_some_and(|was| was.key == entry.key && was.value.text == entry.value.text) => {}
            None => changes.added.push((previous, entry)),
        }
    }
    changes
}

fn match_by_place<'t, 'a>(written: &Group<'_>, old: &'t [Entry<'a>], new: &'t [Entry<'a>]) -> Option<Changes<'t, 'a>> {
    if written.entries.len() != old.len() {
        return None;
    }
    let same = |(old, new): &(&Entry<'_>, &Entry<'_>)| old.value.text == new.value.text;
    let same_start = old.iter().zip(new).take_while(same).count();
    let same_end = old[same_start..].iter().rev().zip(new[same_start..].iter().rev()).take_while(same).count();
    let paired = old.len().min(new.len()) - same_end;
    Some(Changes {
        kept: (0..paired).map(|index| (index, Some(&old[index]), &new[index])).collect(),
        removed: (paired..old.len() - same_end).collect(),
        added: new[paired..new.len() - same_end].iter().map(|entry| (paired.checked_sub(1), entry)).collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::document::{Document, Node, Param, Pass};

    const GRAPH: &str = r#"// Top.
(
    version: 1,
    params: { "rate": Float(default: 1, range: (0, 2)), "mode": Choice(default: "a", options: ["a", "b", "c"]) },
    nodes: {
        // About a.
        "a": Compute(
            shader:   "a.wgsl", // Aligned.
            entry: Some("main"),
            inputs: { "x": "b.out", "y": "b.out" },
            bypass: false
        ),

        "b": Compute(shader: "b.wgsl"), // Last.
    },
)
"#;

    /// Checks that the edit changes `from` to `to` and nothing else, whatever the line ends and indentation.
    #[track_caller]
    fn check(edit: impl Fn(&mut Document), from: &str, to: &str) {
        assert_eq!(GRAPH.matches(from).count(), 1);
        for (newline, indent) in [("\n", "    "), ("\r\n", "\t")] {
            let styled = |text: &str| text.replace('\n', newline).replace("    ", indent);
            let mut document = Document::parse("g.ron".as_ref(), GRAPH).unwrap();
            edit(&mut document);
            assert_eq!(rewrite(&styled(GRAPH), &document).unwrap(), styled(&GRAPH.replace(from, to)));
        }
    }

    fn a(document: &mut Document) -> &mut Pass {
        let Node::Compute(pass) = &mut document.nodes["a"] else { panic!("`a` is a compute node") };
        pass
    }

    #[test]
    fn a_changed_value_keeps_its_surroundings() {
        check(|_| (), "Top", "Top");
        check(|it| a(it).shader = "it's.wgsl".into(), "a.wgsl", "it's.wgsl");
        check(|it| a(it).entry = Some("other".into()), "main", "other");
        check(|it| a(it).bypass = true, "false", "true");
        let rate = Param::Float { default: 0.5, range: Some((0.0, 2.0)), log: false, doc: String::new() };
        check(|it| it.params["rate"] = rate.clone(), "default: 1,", "default: 0.5,");
        check(|it| _ = it.nodes.replace_index(0, "first".into()), "\"a\": C", "\"first\": C");
    }

    #[test]
    fn new_entries_follow_the_style_of_their_neighbours() {
        check(|it| _ = a(it).inputs.insert("z".into(), "c".into()), "\" },\n ", "\", \"z\": \"c\" },\n ");
        let grouped = |it: &mut Pass| (it.bypass, it.group) = (true, Some("g".into()));
        check(|it| grouped(a(it)), "false\n", "true,\n            group: \"g\",\n");
        check(|it| a(it).doc = "Hi.".into(), "Compute(\n", "Compute(\n            doc: \"Hi.\",\n");
        let positions = "},\n    positions: {\n        \"a\": (1.0, 2.0),\n    },\n)";
        check(|it| _ = it.positions.insert("a".into(), (1.0, 2.0)), "},\n)", positions);
    }

    #[test]
    fn removed_entries_take_only_their_own_lines_and_commas() {
        check(|it| _ = a(it).inputs.shift_remove("x"), "\"x\": \"b.out\", ", "");
        check(|it| _ = a(it).inputs.shift_remove("y"), ", \"y\": \"b.out\"", "");
        check(|it| a(it).entry = None, "            entry: Some(\"main\"),\n", "");
        check(|it| _ = it.nodes.shift_remove("b"), "        \"b\": Compute(shader: \"b.wgsl\"), // Last.\n", "");
        let options = vec!["a".into(), "c".into()];
        let mode = Param::Choice { default: "a".into(), options, doc: String::new() };
        check(|it| it.params["mode"] = mode.clone(), " \"b\", ", " ");
    }

    #[test]
    fn a_value_that_cannot_be_written_is_refused() {
        let mut document = Document::parse("g.ron".as_ref(), GRAPH).unwrap();
        document.positions.insert("a".into(), (f32::NAN, 0.0));
        assert!(rewrite(GRAPH, &document).is_err());
    }
}
