//! The draw log, whole, torn and damaged.

use chains::{Draw, LogError, LogWriter, read_log};
use tempfile::NamedTempFile;

/// From the documented layout, with two dimensions and a checksum of 4 bytes on each block.
const HEADER: usize = 16 + 4;
const POINT: usize = 16 + 4;
const RECORD: usize = 33 + 4 + POINT;
const RECORD_ENDS: [usize; 3] = [HEADER + RECORD, HEADER + 2 * RECORD + POINT, HEADER + 3 * RECORD + POINT];

fn draws() -> Vec<Draw> {
    let draw = |index: u32| Draw {
        position: vec![f64::from(index) + 0.1, -1e-300],
        lp: -3.5,
        energy: 4.25,
        diverging: index == 1,
        tree_depth: index + 2,
        n_steps: 70_000 + index,
        step_size: 0.3,
        divergence_start: (index == 1).then(|| vec![8.0, 9.0]),
    };
    (0..3).map(draw).collect()
}

fn read_after(edit: impl FnOnce(&mut Vec<u8>)) -> Result<Vec<Draw>, LogError> {
    let file = NamedTempFile::new().unwrap();
    let mut writer = LogWriter::create(&file, 2).unwrap();
    for draw in draws().iter() {
        writer.append(draw).unwrap();
    }
    writer.finish().unwrap();
    let mut bytes = std::fs::read(&file).unwrap();
    edit(&mut bytes);
    std::fs::write(&file, bytes).unwrap();
    read_log(&file)
}

#[test]
fn a_log_cut_anywhere_gives_back_exactly_its_whole_draws() {
    for length in HEADER..=RECORD_ENDS[2] {
        let whole = RECORD_ENDS.iter().filter(|&&end| end <= length).count();
        assert_eq!(read_after(|bytes| bytes.truncate(length)).unwrap(), draws()[..whole]);
    }
}

#[test]
fn a_tail_of_zeros_is_a_torn_end() {
    assert_eq!(read_after(|bytes| bytes[RECORD_ENDS[0] + 10..].fill(0)).unwrap(), draws()[..1]);
}

#[test]
fn any_damaged_byte_in_the_middle_is_reported_with_its_draw() {
    for offset in RECORD_ENDS[0]..RECORD_ENDS[1] {
        assert!(matches!(read_after(|bytes| bytes[offset] ^= 2), Err(LogError::Damaged { draw: 2, .. })));
    }
}

#[test]
fn a_newer_format_is_refused_as_such() {
    assert!(read_after(|bytes| bytes[8] = 2).unwrap_err().to_string().contains("format 2, from a newer program"));
}

#[test]
fn a_foreign_or_damaged_header_is_refused() {
    assert!(matches!(read_after(|bytes| bytes[0] = b'#'), Err(LogError::Header { .. })));
    assert!(matches!(read_after(|bytes| bytes[12] = 3), Err(LogError::Header { .. })));
    assert!(matches!(read_after(Vec::clear), Err(LogError::Header { .. })));
}

#[test]
fn a_draw_of_another_dimension_is_refused_and_leaves_the_log_sound() {
    let file = NamedTempFile::new().unwrap();
    let mut writer = LogWriter::create(&file, 3).unwrap();
    assert!(matches!(writer.append(&draws()[0]), Err(LogError::Dimension { expected: 3, found: 2, .. })));
    assert_eq!(read_log(&file).unwrap(), []);
}
