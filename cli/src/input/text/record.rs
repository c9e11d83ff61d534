//! A record is a line, or a JSON object with the objects in it. Its finds are held to its end, since what it says of a
//! key may come after the key, and since the other fields of a record that gave a key are no concern.

use crate::input::found::{Found, Out, What};

/// Finds after which a long record is passed on at the end of its next object. At twice as many it is anyway.
const MOST_HELD: usize = 512;

/// Objects within each other. Deeper ones count as part of the last.
const DEEPEST: usize = 128;

/// Labels of keys that are remembered.
const MOST_LABELS: usize = 16;

struct Item {
    found: Found,
    /// For a problem that is none beside a key, its label and the count of the objects around it.
    doubt: Option<(u64, usize)>,
}

#[derive(Default)]
struct Object {
    /// Of its first item.
    start: usize,
    /// An element of an array is a record of its own, as one JWK of many.
    is_element: bool,
    has_key: bool,
    /// Its fields that are objects with keys.
    parts_with_keys: usize,
    name: Option<String>,
}

#[derive(Default)]
pub struct Record {
    items: Vec<Item>,
    line: Object,
    objects: Vec<Object>,
    too_deep: usize,
    number: u64,
    /// The labels that keys have had.
    key_labels: Vec<u64>,
}

impl Record {
    pub fn is_in_object(&self) -> bool {
        !self.objects.is_empty()
    }

    pub fn has_key(&self) -> bool {
        self.objects.last().unwrap_or(&self.line).has_key
    }

    fn innermost(&mut self) -> &mut Object {
        self.objects.last_mut().unwrap_or(&mut self.line)
    }

    pub fn add(&mut self, mut found: Found, out: Out) {
        self.innermost().has_key |= found.what.is_any_key();
        if let What::Key(key) = &mut found.what {
            (key.record, key.depth) = (self.number, self.objects.len());
        }
        self.push(Item { found, doubt: None }, out);
    }

    /// Adds a problem that is dropped if the record gives a key.
    pub fn doubt(&mut self, found: Found, label: u64, out: Out) {
        self.push(Item { found, doubt: Some((label, self.objects.len())) }, out);
    }

    fn push(&mut self, item: Item, out: Out) {
        self.items.push(item);
        if self.items.len() > 2 * MOST_HELD {
            self.flush(out);
        }
    }

    pub fn note_key_label(&mut self, label: u64) {
        if label != 0 && self.key_labels.len() < MOST_LABELS && !self.key_labels.contains(&label) {
            self.key_labels.push(label);
        }
    }

    /// The name of the keys in the innermost object.
    pub fn set_name(&mut self, name: Option<String>) {
        self.innermost().name = name;
    }

    /// Whether a key on the line has no name.
    pub fn wants_name(&self) -> bool {
        self.items.iter().any(|item| matches!(&item.found.what, What::Key(key) if key.name.is_none()))
    }

    pub fn open(&mut self, is_element: bool) {
        match self.objects.len() {
            DEEPEST => self.too_deep += 1,
            _ => self.objects.push(Object { start: self.items.len(), is_element, ..Object::default() }),
        }
    }

    pub fn close(&mut self, out: Out) {
        if self.too_deep > 0 {
            return self.too_deep -= 1;
        }
        let Some(object) = self.objects.pop() else { return };
        self.settle(&object, true);
        if !object.is_element && self.is_in_object() {
            self.innermost().has_key |= object.has_key;
            self.innermost().parts_with_keys += usize::from(object.has_key);
        } else if !self.objects.iter().any(|outer| outer.has_key) {
            self.number += 1;
        }
        if self.items.len() > MOST_HELD {
            self.flush(out);
        }
    }

    /// Ends the record, with any objects that were left open.
    pub fn end(&mut self, out: Out) {
        self.too_deep = 0;
        while self.is_in_object() {
            self.close(out);
        }
        let line = std::mem::take(&mut self.line);
        self.settle(&line, false);
        self.number += 1;
        self.flush(out);
    }

    fn settle(&mut self, object: &Object, is_json: bool) {
        if object.has_key {
            // What has a key's label stays in doubt in an array of keys, or in an object that maps names to records.
            let depth = self.objects.len() + usize::from(is_json);
            let is_company = |item: &mut Item| {
                item.doubt.take().is_some_and(|(label, own)| {
                    !self.key_labels.contains(&label) || own > depth && object.parts_with_keys < 2
                })
            };
            self.items.extract_if(object.start.., is_company).for_each(drop);
        }
        for item in self.items[object.start..].iter_mut().filter(|_| object.name.is_some()) {
            match &mut item.found.what {
                What::Key(key) if key.name.is_none() || is_json && key.depth == self.objects.len() + 1 => {
                    key.name = object.name.clone();
                }
                _ => (),
            }
        }
    }

    fn flush(&mut self, out: Out) {
        self.objects.iter_mut().for_each(|object| object.start = 0);
        self.items.sort_by_key(|item| item.found.line);
        self.items.drain(..).for_each(|item| out(item.found));
    }
}
