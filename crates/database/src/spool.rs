//! Bytes that are kept in case they are needed, and mostly are not. Beyond a few megabytes they go to a temporary file.

use std::borrow::Cow;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

const IN_MEMORY: usize = 4 << 20;

#[derive(Default)]
pub struct Spool {
    held: usize,
    file: Option<File>,
    filed: u64,
}

pub enum Kept {
    Held(Vec<u8>),
    Filed {
        start: u64,
        length: usize,
    },
    /// The temporary file failed, for the given cause. The bytes are held until they have been read once.
    Unfiled(Option<Vec<u8>>, String),
}

impl Spool {
    pub fn keep(&mut self, bytes: &[u8]) -> Kept {
        if self.held + bytes.len() <= IN_MEMORY {
            self.held += bytes.len();
            return Kept::Held(bytes.to_vec());
        }
        self.file(bytes).unwrap_or_else(|error| Kept::Unfiled(Some(bytes.to_vec()), error.to_string()))
    }

    pub fn read<'a>(&self, kept: &'a mut Kept) -> io::Result<Cow<'a, [u8]>> {
        match kept {
            Kept::Held(bytes) => Ok(Cow::Borrowed(bytes)),
            Kept::Filed { start, length } => {
                let mut bytes = vec![0; *length];
                self.file.iter().try_for_each(|file| file.read_exact_at(&mut bytes, *start))?;
                Ok(Cow::Owned(bytes))
            }
            Kept::Unfiled(bytes, cause) => bytes.take().map(Cow::Owned).ok_or_else(|| io::Error::other(cause.clone())),
        }
    }

    fn file(&mut self, bytes: &[u8]) -> io::Result<Kept> {
        let file = self.file.take().map_or_else(tempfile::tempfile, Ok)?;
        self.file.insert(file).write_all_at(bytes, self.filed)?;
        self.filed += bytes.len() as u64;
        Ok(Kept::Filed { start: self.filed - bytes.len() as u64, length: bytes.len() })
    }
}
