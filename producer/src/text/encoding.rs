use std::io::{BufRead, BufReader, Read};

use chardetng::{Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

const BUFFER: usize = 1 << 16;
/// So much text beyond ASCII is enough to tell a code page.
const SAMPLE: usize = 1 << 20;
const START: usize = 4096;

/// Tells the encoding of a whole file, fed to it in chunks.
#[derive(Default)]
pub struct EncodingDetector {
    start: Vec<u8>,
    /// The bytes of a character that the last chunk cut. At the end of the file they count for nothing.
    unfinished: Vec<u8>,
    valid: usize,
    invalid: usize,
    sample: Vec<u8>,
}

impl EncodingDetector {
    pub fn feed(&mut self, chunk: &[u8]) {
        self.start.extend(chunk.iter().take(START - self.start.len()));
        if self.unfinished.is_empty() && chunk.is_ascii() {
            return;
        }
        if self.sample.len() < SAMPLE {
            self.sample.extend(chunk);
        }
        let bytes = [&std::mem::take(&mut self.unfinished), chunk].concat();
        let mut parts = bytes.utf8_chunks().peekable();
        while let Some(part) = parts.next() {
            self.valid += part.valid().bytes().filter(|&byte| byte >= 0xc0).count();
            if parts.peek().is_none() {
                self.unfinished = part.invalid().to_vec();
            } else {
                self.invalid += 1;
            }
        }
    }

    /// The encoding that the file marks or plainly has. `None` is a legacy code page.
    pub fn unicode(&self) -> Option<&'static Encoding> {
        // Without a byte-order mark, UTF-16 shows by the zero half of each ASCII character.
        let zeros = |first: usize| self.start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        match Encoding::for_bom(&self.start) {
            Some((encoding, _)) => Some(encoding),
            None if zeros(1) * 6 > self.start.len() && zeros(1) > zeros(0) * 4 => Some(UTF_16LE),
            None if zeros(0) * 6 > self.start.len() && zeros(0) > zeros(1) * 4 => Some(UTF_16BE),
            // Text in a two-byte code page is valid UTF-8 here and there, by chance.
            None => (self.invalid * 2 <= self.valid).then_some(UTF_8),
        }
    }

    /// Whether the file's own bytes outweigh what a flag says.
    pub fn is_surely_unicode(&self) -> bool {
        Encoding::for_bom(&self.start).is_some() || self.invalid == 0 && self.valid > 0
    }

    pub fn code_page(&self) -> &'static Encoding {
        let mut detector = chardetng::EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&self.sample, false);
        detector.guess(None, Utf8Detection::Deny)
    }
}

/// The text as UTF-8, without a byte-order mark. UTF-8 itself passes unchecked, so that a bad byte spoils one record.
pub fn decoded<'a>(bytes: impl Read + 'a, encoding: &'static Encoding) -> impl BufRead + 'a {
    let decoder = DecodeReaderBytesBuilder::new()
        .encoding((encoding != UTF_8).then_some(encoding))
        .utf8_passthru(true)
        .strip_bom(true)
        .build_with_buffer(bytes, vec![0; BUFFER]);
    BufReader::with_capacity(BUFFER, decoder.expect("the buffer is long enough"))
}
