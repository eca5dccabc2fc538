//! The one place where input files are opened and decoded, with a record of what was read.

mod pipes;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;
use sha2::{Digest, Sha256};

use crate::stock::{InputError, Origin};

/// Far above any real input.
const MAX_FILE_BYTES: u64 = 256 << 20;
const GZIP_SIGNATURE: [u8; 2] = [0x1F, 0x8B];
const BYTE_ORDER_MARK: char = '\u{FEFF}';
const DOS_END_OF_FILE: char = '\u{1A}';

/// A file that was read.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub path: PathBuf,
    pub sha256: String,
}

/// The files behind a model, and what its readers have to say about them.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub inputs: Vec<Input>,
    /// Input that was read but does not affect the result, and values that were filled in. `check` lists them.
    pub notes: Vec<String>,
    /// What the user should know before trusting a result. Every command prints them.
    pub warnings: Vec<String>,
    /// What an SS3 model says about its par file and its output.
    pub ss3: super::ss3::Metadata,
    /// For an ASAP or pollock model, how many values each list of its par file has, by name.
    pub par_lengths: BTreeMap<String, usize>,
    /// What each named pipe has held, since it can be read only once.
    pub piped: BTreeMap<PathBuf, Vec<u8>>,
}

impl Sources {
    /// Reads a text file in UTF-8, UTF-16 or Windows-1252, with its line ends made `\n`.
    /// `named_at` is the place that asks for the file.
    pub fn read(&mut self, path: &Path, named_at: &Origin) -> Result<String, InputError> {
        let bytes = self.read_bytes(path, named_at)?;
        self.text(&bytes, path)
    }

    /// Reads a text file that may be compressed with gzip.
    pub fn read_unpacked(&mut self, path: &Path) -> Result<String, InputError> {
        let mut bytes = self.read_bytes(path, &Origin::default())?;
        if bytes.starts_with(&GZIP_SIGNATURE) {
            bytes = read_to_limit(MultiGzDecoder::new(&bytes[..]))
                .map_err(|error| Origin::file(path).error(format!("cannot unpack the file: {error}")))?;
        }
        self.text(&bytes, path)
    }

    /// The text of a file, to tell its format by. There is none if looking would use the contents up.
    pub(super) fn peek(path: &Path) -> Option<String> {
        if !path.is_file() && !Self::is_stream(path) {
            return None;
        }
        Self::default().read(path, &Origin::default()).ok()
    }

    /// Whether a path is the shell's name for an input, such as `/dev/stdin`, and so says nothing of its format.
    pub(super) fn is_stream(path: &Path) -> bool {
        pipes::is_descriptor(path)
    }

    fn contents(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(bytes) = self.piped.get(path) {
            return Ok(bytes.clone());
        }
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() && !pipes::is_pipe(&metadata) {
            return Err(io::Error::other("it is not a file"));
        }
        if metadata.len() > MAX_FILE_BYTES {
            return Err(too_large());
        }
        if pipes::is_descriptor(path) {
            return pipes::read_once(path, &metadata, || read_to_limit(File::open(path)?));
        }
        if metadata.is_file() {
            return read_to_limit(File::open(path)?);
        }
        let bytes = read_to_limit(pipes::open_named(path)?)?;
        self.piped.insert(path.to_owned(), bytes.clone());
        Ok(bytes)
    }

    pub(super) fn read_bytes(&mut self, path: &Path, named_at: &Origin) -> Result<Vec<u8>, InputError> {
        let bytes = self.contents(path).map_err(|error| {
            let reason =
                if error.kind() == io::ErrorKind::NotFound { "it does not exist".into() } else { error.to_string() };
            named_at.error(format!("cannot read {}: {reason}", path.display()))
        })?;
        if !self.inputs.iter().any(|input| input.path == path) {
            self.inputs.push(Input { path: path.to_owned(), sha256: format!("{:x}", Sha256::digest(&bytes)) });
        }
        Ok(bytes)
    }

    /// Decodes the contents of the file at `path`.
    pub(super) fn text(&mut self, bytes: &[u8], path: &Path) -> Result<String, InputError> {
        let text = decode(bytes);
        if utf_16(bytes).is_none() && std::str::from_utf8(bytes).is_err() {
            let note = format!("{} is not UTF-8, and was read as Windows-1252", path.display());
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        if let Some(at) = text.find('\0') {
            let line = text[..at].matches('\n').count() + 1;
            let problem = Origin::file(path).line(line).error("the file is not text: it holds a NUL character");
            return Err(problem.help("save it as UTF-8 text"));
        }
        Ok(text)
    }
}

/// A path that was written on Windows holds on any system.
pub(super) fn resolve(folder: &Path, name: &str) -> PathBuf {
    let as_written = folder.join(name);
    if as_written.exists() { as_written } else { folder.join(name.replace('\\', "/")) }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than {} MB", MAX_FILE_BYTES >> 20))
}

fn read_to_limit(file: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Without a byte-order mark, UTF-16 shows by the zero beside each of its first ASCII characters.
fn utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

fn decode(bytes: &[u8]) -> String {
    let text = match utf_16(bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        // A file that was edited on two systems can hold both encodings.
        None => bytes.utf8_chunks().fold(String::new(), |text, chunk| {
            text + chunk.valid() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        }),
    };
    let text = text.trim_start_matches(BYTE_ORDER_MARK).trim_end_matches(DOS_END_OF_FILE);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_common_encoding_and_line_end_gives_the_same_text() {
        let text = "año\n2\n";
        let utf16: Vec<u8> = [0xFF, 0xFE].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect();
        assert_eq!(decode(&utf16), text);
        assert_eq!(decode(b"\xEF\xBB\xBFa\xC3\xB1o\r\n2\r\n"), text);
        assert_eq!(decode(b"a\xF1o\r2\r\x1A"), text);
        assert_eq!(decode(b"\xC3\xB1 \xF1"), "ñ ñ");
        let unmarked: Vec<u8> = "# año".encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decode(&unmarked), "# año");
    }
}
