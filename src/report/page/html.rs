//! Sections as one HTML file that needs nothing else.

use maud::{Markup, PreEscaped, html};
use rayon::prelude::*;

use crate::report::section::{Block, Entry, FileNames, Section, Table};
use crate::run::PAGE_MARK;

/// The page may fetch nothing.
const CONTENT_SECURITY_POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
/// A longer word in a table may be broken anywhere.
const LONG_WORD: usize = 28;

pub struct Page {
    pub title: String,
    pub subtitle: String,
    pub sections: Vec<Section>,
}

/// A figure or a table, as its files would hold it.
pub struct Exhibit {
    /// The name of the exhibit's files, without an extension.
    pub stem: String,
    /// The kind and the number, as in "Figure 3".
    label: String,
    pub svg: Option<String>,
    pub csv: String,
}

impl Exhibit {
    fn with_contents(self, block: &Block) -> Self {
        match block {
            Block::Figure(figure) => Self { svg: Some(figure.svg()), csv: figure.csv(), ..self },
            Block::Table(table) => Self { csv: table.csv(), ..self },
            _ => self,
        }
    }
}

impl Page {
    /// The page's figures and tables, in order.
    pub fn exhibits(&self) -> Vec<Exhibit> {
        let mut names = FileNames::default();
        let mut figures = 0;
        let mut tables = 0;
        let mut exhibits = Vec::new();
        let mut blocks = Vec::new();
        for block in self.sections.iter().flat_map(|section| &section.blocks) {
            let (title, label) = match block {
                Block::Figure(figure) => {
                    figures += 1;
                    (&figure.title, format!("Figure {figures}"))
                }
                Block::Table(table) => {
                    tables += 1;
                    (&table.title, format!("Table {tables}"))
                }
                _ => continue,
            };
            exhibits.push(Exhibit { stem: names.stem(title), label, svg: None, csv: String::new() });
            blocks.push(block);
        }
        exhibits.into_par_iter().zip(blocks).map(|(exhibit, block)| exhibit.with_contents(block)).collect()
    }

    pub fn html(&self, exhibits: &[Exhibit]) -> String {
        let mut exhibits = exhibits.iter();
        let page = html! {
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(CONTENT_SECURITY_POLICY);
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    link rel="icon" href="data:,";
                    title { (self.title) }
                    style { (PreEscaped(include_str!("style.css"))) }
                }
                body {
                    header { h1 { (self.title) } p { (self.subtitle) } }
                    nav {
                        @for (place, section) in self.sections.iter().enumerate() {
                            a href={ "#section_" (place + 1) } { (section.title) }
                        }
                    }
                    @for (place, section) in self.sections.iter().enumerate() {
                        section id={ "section_" (place + 1) } {
                            h2 { (section.title) }
                            @for block in &section.blocks { (block_html(block, &mut exhibits)) }
                        }
                    }
                    script { (PreEscaped(include_str!("save.js"))) }
                }
            }
        };
        format!("{PAGE_MARK}{}\n", page.into_string())
    }
}

fn block_html<'a>(block: &Block, exhibits: &mut impl Iterator<Item = &'a Exhibit>) -> Markup {
    html! {
        @match block {
            Block::Text(text) => p { (text) },
            Block::Finding { text, is_good } => p.verdict.bad[!is_good] { (text) },
            Block::Command(command) => pre { (command) },
            Block::Figure(figure) => @if let Some(exhibit) = exhibits.next() {
                figure.picture id=(exhibit.stem) {
                    // The plotting library has escaped its text.
                    div role="img" aria-label=(figure.title) { (PreEscaped(exhibit.svg.as_deref().unwrap_or(""))) }
                    (caption(exhibit, &figure.title, &figure.caption))
                }
            },
            Block::Table(table) => @if let Some(exhibit) = exhibits.next() {
                figure.table id=(exhibit.stem) {
                    (caption(exhibit, &table.title, &table.caption))
                    div.rows { (table_html(table)) }
                }
            },
        }
    }
}

fn caption(exhibit: &Exhibit, title: &str, words: &str) -> Markup {
    html! {
        figcaption {
            b { (exhibit.label) ". " (title) "." } " " (words)
            @if exhibit.svg.is_some() { button type="button" data-save="svg" { "SVG" } }
            button type="button" data-save="csv" { "CSV" }
            template { (exhibit.csv) }
        }
    }
}

fn table_html(table: &Table) -> Markup {
    let is_text: Vec<bool> = (0..table.header.len()).map(|column| table.is_text(column)).collect();
    let is_long = |text: &str| text.split(' ').any(|word| word.len() > LONG_WORD);
    html! {
        table {
            thead {
                tr { @for (name, &text) in table.header.iter().zip(&is_text) { th.text[text] scope="col" { (name) } } }
            }
            tbody {
                @for row in &table.rows {
                    tr {
                        @for (cell, &text) in row.iter().map(Entry::text).zip(&is_text) {
                            td.text[text].long[is_long(&cell)] { (breakable(&cell, is_long(&cell))) }
                        }
                    }
                }
            }
        }
    }
}

/// A long key may be broken after its dots.
fn breakable(text: &str, is_long: bool) -> Markup {
    html! { @for part in text.split_inclusive('.') { (part) @if is_long { wbr; } } }
}
