//! The output of `buffer`.

use serde::Serialize;
use serde_json::json;

use super::Output;
use crate::advice::CatchTarget;
use crate::report::scenario::catch_target;
use crate::report::{columns, number};
use crate::stock::Year;

/// The buffer in one management year at one P*. Its fields are keys of the JSON.
#[derive(Clone, Copy, Serialize)]
pub struct Buffer {
    /// The first management year is 1.
    pub year: Year,
    pub pstar: f64,
    pub sigma: f64,
    /// The ABC as a share of the OFL.
    pub buffer: f64,
    /// Absent if no OFL was given.
    pub abc: Option<f64>,
}

pub struct Buffers {
    /// The category that sigma comes from, unless sigma was given.
    pub category: Option<u8>,
    /// In the first management year, at the P* that was asked for.
    pub first: Buffer,
    /// By year, then P*. It is empty unless it was asked for.
    pub table: Vec<Vec<Buffer>>,
    pub catch_target: Option<CatchTarget>,
    pub warnings: Vec<String>,
}

impl Buffers {
    pub fn output(&self) -> Output {
        let Buffer { pstar, sigma, buffer, abc, .. } = self.first;
        let label = self.category.map_or("sigma".into(), |category| format!("sigma, category {category}"));
        let mut rows =
            vec![vec![label, format!("{sigma:.4}")], vec![format!("buffer at P* {pstar}"), format!("{buffer:.4}")]];
        let mut json = json!({ "sigma": sigma, "pstar": pstar, "buffer": buffer });
        if let Some(abc) = abc {
            rows.push(vec!["ABC".into(), number(abc)]);
            json["abc"] = json!(abc);
        }
        let mut text = columns(&rows);
        if !self.table.is_empty() {
            text += &format!("\n{}", columns(&self.table_rows()));
            json["table"] = json!(self.table.concat());
        }
        if let Some(target) = &self.catch_target {
            text += &catch_target(target);
            json["catch_target"] = json!(target);
            if abc.is_none() {
                text += "  With no --ofl, the target is a share of the OFL.\n";
            }
        }
        json["warnings"] = json!(self.warnings);
        Output::new(text, json)
    }

    /// A column for each P*. Each year has a row of buffers and, given an OFL, a row of ABCs.
    fn table_rows(&self) -> Vec<Vec<String>> {
        let mut header = vec!["year".to_owned(), "sigma".to_owned()];
        header.extend(self.table[0].iter().map(|cell| format!("P* {}", cell.pstar)));
        let mut rows = vec![header];
        for cells in &self.table {
            let Buffer { year, sigma, abc, .. } = cells[0];
            let mut buffers = vec![year.to_string(), format!("{sigma:.4}")];
            buffers.extend(cells.iter().map(|cell| format!("{:.3}", cell.buffer)));
            rows.push(buffers);
            if abc.is_some() {
                let mut abcs = vec![String::new(), "ABC".to_owned()];
                abcs.extend(cells.iter().filter_map(|cell| cell.abc).map(number));
                rows.push(abcs);
            }
        }
        rows
    }
}
