//! TOML text and `--set` options to trees.

use std::path::Path;

use toml_edit::{Document, Item, Key, TableLike};

use super::tree::{Node, Value, join};
use crate::stock::{InputError, Origin};

// Far above real use. Parsed TOML takes many times the memory of its text, and keys are found by going through them.
const MAX_MODEL_BYTES: usize = 4 << 20;
const MAX_KEYS: usize = 10_000;

/// Reads a whole model file.
pub(super) fn file(text: &str, path: &Path) -> Result<Node, InputError> {
    if text.len() > MAX_MODEL_BYTES {
        return Err(Origin::file(path).error(format!("the model file is larger than {} MB", MAX_MODEL_BYTES >> 20)));
    }
    let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
    let source = Source { origin: Origin::file(path), line_ends: Some(line_ends) };
    let document = Document::parse(text).map_err(|error| {
        let origin = source.place(error.span().map(|span| span.start));
        let line = origin.line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
        let origin = match line.split_once('=') {
            Some((key, _)) => origin.key(key.trim()),
            None => origin,
        };
        let problem = origin.error(format!("the file is not valid TOML: {}", error.message().trim()));
        InputError { help: likely_cause(line).map(Into::into), ..problem }
    })?;
    Ok(Node { origin: source.origin.clone(), ..Node::new(source.table(document.as_table(), "")?) })
}

/// What word processors, web pages and habit leave in a line that TOML refuses.
fn likely_cause(line: &str) -> Option<&'static str> {
    let value = line.split_once('=').map_or("", |(_, value)| value.split('#').next().unwrap_or_default().trim());
    let is_odd_space = |character: char| {
        !character.is_ascii() && (character.is_whitespace() || matches!(character, '\u{200B}' | '\u{FEFF}'))
    };
    let causes = [
        (line.starts_with("```"), "delete the lines of backticks around the model"),
        (line.contains(is_odd_space), "the line holds a no-break or other special space; type a plain one"),
        (line.contains(['“', '”', '‘', '’']), "the line holds curly quotes; type straight ones"),
        (value.starts_with('"') && value.contains('\\'), "write a path with / or in single quotes"),
        (
            value.contains(',') && value.replace(',', "").parse::<f64>().is_ok(),
            "write a number with no commas, as 1234.5",
        ),
        (value.starts_with(char::is_alphabetic), "put text in quotes, and write true and false in lower case"),
        (value.starts_with('.') || value.starts_with("-."), "write a digit before the decimal point, as 0.5"),
    ];
    causes.into_iter().find_map(|(applies, cause)| applies.then_some(cause))
}

/// Reads `key=value` as a tree that holds that one key. A value that is not TOML is taken as a word.
pub(super) fn setting(option: &str) -> Result<Node, InputError> {
    let source = Source { origin: Origin::file(format!("--set {option}")), line_ends: None };
    let split = |(at, _)| Some((Key::parse(option[..at].trim()).ok()?, option[at + 1..].trim()));
    let (keys, text) =
        option.match_indices('=').find_map(split).filter(|(_, text)| !text.is_empty()).ok_or_else(|| {
            source.origin.error("--set takes a key and a value").help("for example, --set natural_mortality.fixed=0.6")
        })?;
    let names: Vec<&str> = keys.iter().map(Key::get).collect();
    let key = names.join(".");
    let value = match text.parse::<toml_edit::Value>() {
        Ok(value) if !value.is_datetime() => value,
        Err(error) if text.starts_with(['[', '{', '"', '\'']) => {
            return Err(source.origin.key(&key).error(format!("the value is not valid TOML: {}", error.message())));
        }
        _ => text.into(),
    };
    let mut node = source.node(&Item::Value(value), key, None)?;
    for depth in (0..names.len()).rev() {
        let key = names[..depth].join(".");
        let value = Value::Keys(vec![(names[depth].to_owned(), node)]);
        node = Node { value, origin: source.origin.key(&key), key, layer: 0 };
    }
    Ok(node)
}

struct Source {
    origin: Origin,
    /// The offset of each line's end; an option has no lines.
    line_ends: Option<Vec<usize>>,
}

impl Source {
    fn place(&self, offset: Option<usize>) -> Origin {
        match (&self.line_ends, offset) {
            (Some(ends), Some(offset)) => self.origin.line(ends.partition_point(|&end| end < offset) + 1),
            _ => self.origin.clone(),
        }
    }

    fn table(&self, table: &dyn TableLike, key: &str) -> Result<Value, InputError> {
        if let Some((name, _)) = table.iter().nth(MAX_KEYS) {
            let origin = self.place(table.key(name).and_then(Key::span).map(|span| span.start)).key(key);
            return Err(origin.error(format!("the table has more than {MAX_KEYS} keys")));
        }
        let entry = |(name, item): (&str, &Item)| {
            let offset = table.key(name).and_then(Key::span).or(item.span()).map(|span| span.start);
            Ok((name.to_owned(), self.node(item, join(key, name), offset)?))
        };
        table.iter().map(entry).collect::<Result<_, _>>().map(Value::Keys)
    }

    fn node(&self, item: &Item, key: String, offset: Option<usize>) -> Result<Node, InputError> {
        let origin = self.place(offset).key(&key);
        let value = if let Some(table) = item.as_table_like() {
            self.table(table, &key)?
        } else if let Some(list) = item.as_array() {
            let element = |value: &toml_edit::Value| {
                self.node(&Item::Value(value.clone()), key.clone(), value.span().map(|span| span.start).or(offset))
            };
            Value::List(list.iter().map(element).collect::<Result<_, _>>()?)
        } else if let Some(number) = item.as_float().or(item.as_integer().map(|whole| whole as f64)) {
            Value::Number(number)
        } else if let Some(flag) = item.as_bool() {
            Value::Flag(flag)
        } else if let Some(text) = item.as_str() {
            Value::Text(text.to_owned())
        } else {
            let problem = origin.error(format!("a model file holds no {}", item.type_name()));
            return Err(problem.help("write a table as [name], with single brackets, and a year as a number"));
        };
        Ok(Node { value, key, origin, layer: 0 })
    }
}
