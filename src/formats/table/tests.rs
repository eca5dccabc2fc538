//! Tables in every form that they are saved in.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{Axis, Row, Table, text_cell};
use crate::formats::Sources;
use crate::stock::{InputError, Origin};

/// The parts of a workbook, from the name and the comma-separated rows of each sheet. A cell that starts with `<` is
/// the XML inside its element, and so is a row.
pub(in crate::formats) fn workbook_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    let schema = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut parts = Vec::new();
    let mut listed = String::new();
    let mut links = String::new();
    for ((name, rows), id) in sheets.iter().zip(1..) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &format!(r#"<Relationship Id="r{id}" Type="{schema}/worksheet" Target="worksheets/s{id}.xml"/>"#);
        let (after, rows): (Vec<&str>, Vec<&str>) = rows.lines().partition(|row| row.starts_with('<'));
        let rows: String = rows.into_iter().zip(1..).map(sheet_row).collect();
        let after = after.concat();
        let sheet = format!("<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>");
        parts.push((format!("xl/worksheets/s{id}.xml"), sheet));
    }
    let root = format!(r#"<Relationship Id="r1" Type="{schema}/officeDocument" Target="xl/workbook.xml"/>"#);
    let styles = r#"<styleSheet><cellXfs count="2"><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#;
    let shared = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml", format!(r#"<workbook xmlns:r="{schema}"><sheets>{listed}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml", styles.into()),
        ("xl/sharedStrings.xml", r#"<sst count="1" uniqueCount="1"><si><t>year</t></si></sst>"#.into()),
    ];
    parts.extend(shared.map(|(name, text)| (name.to_owned(), text)));
    parts
}

fn sheet_row((row, number): (&str, usize)) -> String {
    let cell = |(text, letter): (&str, char)| match text {
        "" => String::new(),
        "year" => format!(r#"<c r="{letter}{number}" t="s"><v>0</v></c>"#),
        "date" => format!(r#"<c r="{letter}{number}" s="1"><v>45000</v></c>"#),
        _ if text.starts_with('<') => format!(r#"<c r="{letter}{number}">{text}</c>"#),
        _ if text.parse::<f64>().is_ok() => format!(r#"<c r="{letter}{number}"><v>{text}</v></c>"#),
        _ => format!(r#"<c r="{letter}{number}" t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    format!(r#"<row r="{number}">{}</row>"#, row.split(',').zip('A'..='Z').map(cell).collect::<String>())
}

pub(in crate::formats) fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        writer.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn parse(text: &str) -> Result<Table, InputError> {
    Table::parse(text, Axis::Age, &Origin::file("t.csv"), &mut Sources::default()).and_then(super::long::widen)
}

fn open(bytes: &[u8], sheet: &str) -> Result<Table, InputError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.xlsx"), bytes).unwrap();
    Table::read(&folder.path().join(format!("t.xlsx{sheet}")), &Origin::file("model.toml"), &mut Sources::default())
}

fn workbook(sheets: &[(&str, &str)], sheet: &str) -> Result<Table, InputError> {
    open(&zipped(&workbook_parts(sheets)), sheet)
}

fn catches(table: Result<Table, InputError>) -> Result<Vec<(i32, usize, f64)>, InputError> {
    let table = table?;
    table.expect(&["year", "fleet", "catch"], &["log_se"])?;
    let names = ["Trawl", "Cerco año", "net", "NET"];
    let read = |row: Row| Ok((row.whole("year", 0, 3000)?, row.choice("fleet", &names)?, row.number("catch")?));
    table.rows().map(read).collect()
}

fn by_age(text: &str) -> Result<Vec<Option<Vec<f64>>>, InputError> {
    let table = parse(text)?;
    let ages = table.expect_ages(&["year", "fleet"], &[])?;
    table.rows().map(|row| row.optional_by_age(&ages)).collect()
}

#[track_caller]
fn assert_fault<T: std::fmt::Debug>(result: Result<T, InputError>, words: &str, place: &str) {
    let problem = result.unwrap_err();
    assert!(problem.to_string().contains(words) && problem.origin.to_string().ends_with(place), "{problem}");
}

#[test]
fn spreadsheet_and_r_habits_give_the_same_rows() {
    for text in [
        "year,fleet,catch\n2001,Trawl,1.5\n",
        "# landings\n Year , FLEET ,Catch,,\n\n,,,,\n2001.0, \"trawl\" ,1.5,,",
        "sep=;\nyear;fleet;catch\n2001;Trawl;1,500\n",
        "catch\tyear\tfleet\n1,5\t2001\tTrawl\n",
        "\"\",\"year\",\"fleet\",\"catch\"\n\"7\",2001,\"Trawl\",1.5\n",
        "year,fleet,catch\n1,2001,Trawl,15e-1\n",
        "\"year\" \"fleet\" \"catch\"\n\"1\" 2001 \"Trawl\" 1.5\n",
        "Landings, by year, fleet, and port\nYear;2024\n\nyear;fleet;catch\n2001;Trawl;1,5\n",
        ",,year,,fleet,catch,Notes,#port\n,,2001,,Trawl,1.5,\"two\nlines\",Vigo\n,,,,,,checked,\n",
        "```csv\nyear,fleet,catch\n2001,Ｔｒａｗｌ\u{A0},１.５\n```\n",
    ] {
        assert_eq!(catches(parse(text)), Ok(vec![(2001, 0, 1.5)]), "{text}");
    }
}

#[test]
fn titles_and_remarks_leave_a_note() {
    let mut sources = Sources::default();
    Table::parse("Landings\nyear,catch,notes\n2001,1,x\n", Axis::Age, &Origin::file("t.csv"), &mut sources).unwrap();
    assert!(matches!(&sources.notes[..], [one, two] if one.contains("titles") && two.contains("\"notes\"")));
}

#[test]
fn a_name_matches_however_its_accents_are_stored_unless_two_fit() {
    assert_eq!(catches(parse("year,fleet,catch\n1,CERCO  an\u{303}o,2\n1,NET,2")), Ok(vec![(1, 1, 2.0), (1, 3, 2.0)]));
    assert_fault(catches(parse("year,fleet,catch\n1,Net,2")), "\"net\" or \"NET\"", "line 2, column \"fleet\"");
}

#[test]
fn an_age_may_be_headed_in_several_ways() {
    let table = parse("Sample size,X0,a1,age 2,3.0,X4.,5.0E+00,10+\n").unwrap();
    assert_eq!(table.expect_ages(&["sample_size"], &[]), Ok(vec![0, 1, 2, 3, 4, 5, 10]));
}

#[test]
fn thousands_are_read_where_the_table_shows_its_marks() {
    for (separator, first, second, expected) in [
        (",", "\"1,500\"", "0.25", [1500.0, 0.25]),
        ("\t", "1,500", "2,345.5", [1500.0, 2345.5]),
        ("\t", "1,500", "1,234,567", [1500.0, 1_234_567.0]),
        (";", "1.500", "2.345,5", [1500.0, 2345.5]),
        (";", "1.500", "0.25", [1.5, 0.25]),
        (";", "1\u{A0}500", "12 345,5", [1500.0, 12345.5]),
        (",", "1'500", "\u{2212}1.500", [1500.0, -1.5]),
    ] {
        let text = format!("year|fleet|catch\n1|Trawl|{first}\n2|Trawl|{second}\n").replace('|', separator);
        assert_eq!(catches(parse(&text)), Ok(vec![(1, 0, expected[0]), (2, 0, expected[1])]), "{text}");
    }
}

#[test]
fn a_mark_that_may_be_decimal_or_not_is_refused() {
    for (text, words) in [
        ("year\tfleet\tcatch\n2001\tTrawl\t1,500\n", "may be 1.5 or 1500"),
        ("year,fleet,catch\n2001,Trawl,\"1,500\"\n", "may be 1.5 or 1500"),
        ("year;fleet;catch\n2001;Trawl;1.500\n", "may be 1.5 or 1500"),
        ("year;fleet;catch\n2001;Trawl;1.500\n2002;Trawl;1,5\n", "may be 1.5 or 1500"),
        ("year;fleet;catch\n2001;Trawl;1,5\n2002;Trawl;2.5\n", "one decimal mark"),
        ("year;fleet;catch\n2001;Trawl;12 34\n", "expected a number"),
    ] {
        assert_fault(catches(parse(text)), words, "line 2, column \"catch\"");
    }
}

#[test]
fn a_decimal_mark_that_nothing_confirms_gives_a_warning() {
    for (rows, warnings) in
        [("1\t1.500\n2\t850", 1), ("1\t1.500\n2\t8.5", 0), ("1;1,500\n2;850", 1), ("1;1,500\n2;8,5", 0)]
    {
        let mut sources = Sources::default();
        Table::parse(&format!("year{}catch\n{rows}\n", &rows[1..2]), Axis::Age, &Origin::default(), &mut sources)
            .unwrap();
        assert_eq!(sources.warnings.len(), warnings);
    }
}

#[test]
fn faults_name_their_line_and_column() {
    for (text, words, place) in [
        ("year,fleet,catch\n\n\n2001,Trawl,lots\n", "a number", "line 4, column \"catch\""),
        ("year,fleet,catch\n2001,Trawl,1\n2002,Tr", "cut off", "line 3, column \"catch\""),
        ("year,fleet,catch\n2001,Trawl,1,500\n", "4 cells", "line 2"),
        ("year,fleet\n2001,Trawl\n", "missing", "line 1, column \"catch\""),
        ("year,fleet,cacth\n", "did you mean \"catch\"?", "line 1, column \"cacth\""),
        ("2000,Trawl,1\nyear,fleet,catch\n2001,Trawl,1\n", "header is on line 2", "line 1"),
        ("year,fleet,catch\n2001,Trawl,1\nTotal,,1\n", "totals", "line 3, column \"year\""),
        ("year,fleet,catch,note\n2001,Trawl,1,\"low\n2002,Trawl,1,\n", "never closed", "line 2"),
        ("year,fleet,catch\n,,tonnes\n2001,Trawl,1\n", "units", "line 2"),
        ("year,fleet,catch,#REF!\n2001,Trawl,1,2\n", "unknown column", "line 1, column \"#ref!\""),
        ("year,fleet,,catch\n2001,Trawl,3,1\n", "no heading", "line 2"),
        ("year,fleet,age,value\n2001,Trawl,3,1\n", "not by age", "line 1, column \"age\""),
    ] {
        assert_fault(catches(parse(text)), words, place);
    }
}

#[test]
fn a_long_table_gives_the_rows_of_the_wide_one() {
    let expected = Ok(vec![Some(vec![5.0, 3.0]), Some(vec![0.5, 0.0]), None]);
    assert_eq!(by_age("year,fleet,1,2+\n2001,a,5,3\n2002,a,0.5,0\n2003,a,NA,\n"), expected);
    let long = "Age;year;Count;fleet\n2+;2001;3;a\nX1;2002;0,5;a\n1;2001,0;5;A\n2;2002;0;a\n1;2003;NA;a\n2;2003;;a";
    assert_eq!(by_age(long), expected);
}

#[test]
fn a_long_tables_faults_name_the_line_of_the_age() {
    for (rows, words, place) in [
        ("1,a,1,5\n1,a,2,x", "a number", "line 3, column \"value\""),
        ("1,a,1,5\n1,a,2,NA", "age 2 has no value", "line 3, column \"value\""),
        ("1,a,1,5\n1,a,1,6", "given twice", "line 3, column \"age\""),
        ("1,a,1,5\n1,a,2,6\n2,a,1,5", "none for age 2", "line 4, column \"age\""),
        ("1,a,1.5,5", "expected an age", "line 2, column \"age\""),
    ] {
        assert_fault(by_age(&format!("year,fleet,age,value\n{rows}")), words, place);
    }
    assert_fault(by_age("year,fleet,age,fish\n"), "no values", "line 1, column \"age\"");
}

#[test]
fn a_workbook_is_read_from_its_named_or_only_sheet() {
    let rows = "Landings\n\n,year,fleet,catch,log_se\n,2001,trawl,<f>1+0.234</f><v>1.234</v>";
    let expected = Ok(vec![(2001, 0, 1.234)]);
    assert_eq!(catches(workbook(&[("Blank", ""), ("Catches", rows)], "")), expected);
    let sheets = [("Notes", "by port"), ("Catch #2", rows)];
    assert_eq!(catches(workbook(&sheets, "#catch #2")), expected);
    assert_fault(workbook(&sheets, ""), "several sheets: Notes, Catch #2", "model.toml");
    assert_fault(workbook(&sheets, "#Note"), "did you mean \"Notes\"?", "model.toml");
}

#[test]
fn a_workbooks_faults_name_the_sheet_and_the_row() {
    let merged = "1\n2002,Trawl\n<mergeCells><mergeCell ref=\"C2:C3\"/></mergeCells>";
    for (cell, words, column) in
        [("date", "as a date", "catch"), ("<f>1+1</f>", "no stored result", "C"), (merged, "merged down", "C")]
    {
        let table = workbook(&[("S", &format!("year,fleet,catch\n2001,Trawl,{cell}"))], "");
        assert_fault(catches(table), words, &format!("t.xlsx#S, line 2, column \"{column}\""));
    }
    assert_fault(open(b"\xD0\xCF\x11\xE0\0\0", ""), "97-2003", "t.xlsx");
    assert_fault(open(b"PK\x03\x04\0\0", ""), "cannot read the workbook", "t.xlsx");
}

#[test]
fn a_table_or_a_workbook_past_the_limits_is_refused() {
    assert_fault(parse(&format!("year,catch\n1{}", ",".repeat(20_000))), "16384 columns", "line 2");
    assert_fault(parse(&format!("year{}\n", ",".repeat(9_999)).repeat(1100)), "10000000 cells", "line 1001");
    let mut parts = workbook_parts(&[("S", "year,catch")]);
    let far: String = (1..700).map(|row| format!(r#"<row><c r="XFD{row}"><v>1</v></c></row>"#)).collect();
    parts[0].1 = format!("<worksheet><sheetData>{far}</sheetData></worksheet>");
    assert_fault(open(&zipped(&parts), ""), "10000000 cells", "line 611");
    parts[0].1 = " ".repeat(257 << 20);
    assert_fault(open(&zipped(&parts), ""), "unpacks to more than 256 MB", "t.xlsx");
}

#[test]
fn guarded_text_and_exact_numbers_read_back_unchanged() {
    for (text, number) in [("=1+1", 0.1 + 0.2), ("'-a", 1e-300), ("'a", 1e21), ("a,\"b\"", 4.0), ("@b", -0.0)] {
        let mut table = Table::new(&["name"], [3]);
        table.push(&Origin::default(), [text_cell(text)], &[number]);
        let table = parse(&table.to_csv()).unwrap();
        let row = table.rows().next().unwrap();
        assert_eq!((row.text("name"), row.number("3").unwrap().to_bits()), (text, number.to_bits()));
    }
}

fn along(axis: Axis, text: &str) -> Result<Table, InputError> {
    Table::parse(text, axis, &Origin::file("t.csv"), &mut Sources::default()).and_then(super::long::widen)
}

#[test]
fn a_length_bin_is_headed_by_its_lower_edge_in_any_spelling() {
    let table = along(Axis::Length, "year;350+;7,5;X12.5;l10;Length 15;17.50 cm\n2001;6;1;3;2;4;5\n").unwrap();
    let bins = table.expect_bins(&["year"], &[]).unwrap();
    assert_eq!(bins, [7.5, 10.0, 12.5, 15.0, 17.5, 350.0]);
    assert_eq!(table.rows().next().unwrap().by_bin(&bins).unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn a_heading_that_may_be_no_lower_edge_is_refused() {
    for heading in ["10-12", "1,250", "a3", "f10", "-4", "inf"] {
        let table = along(Axis::Length, &format!("year;8;{heading}\n2001;1;2\n")).unwrap();
        let problem = table.expect_bins(&["year"], &[]).unwrap_err();
        assert!(problem.origin.line == Some(1) && problem.origin.field.is_some(), "{problem}");
    }
}

#[test]
fn a_long_table_needs_every_length_in_each_sample_but_not_every_size() {
    let rows = "2001,10.5,1\n2001,9,2\n2002,9,3\n";
    let problem = along(Axis::Length, &format!("year,length,count\n{rows}")).unwrap_err();
    assert!(problem.message.contains("none for length 10.5") && problem.origin.line == Some(4), "{problem}");

    let table = along(Axis::Size, &format!("year,size,count\n{rows}")).unwrap();
    assert_eq!(table.to_csv(), "year,9,10.5\n2001,2,1\n2002,3,\n");
}
