//! The files in a tar archive, or in several that are joined, under their own names and those of the links to them.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read};

use tar::{Entry, EntryType};
use tubeflow_events::Stop;

use super::allowance::Allowance;
use super::container::Container;
use super::content::Content;
use super::names::is_litter_path;

const HEADER: u64 = 512;

#[derive(Default)]
pub struct TarListing {
    /// For each entry in order: its size, and the paths that it is read under.
    entries: Vec<(u64, Vec<String>)>,
    /// The path and the target of each link that leads to nothing in the archive.
    pub broken_links: Vec<(String, String)>,
    /// Something that is no tar archive follows the end.
    pub has_remainder: bool,
}

impl TarListing {
    /// Reads all of the archive, since a compressed one shows damage only at its end.
    pub fn of(content: &mut dyn Content, allowance: &Allowance, stop: &Stop) -> io::Result<Self> {
        let (mut listing, mut files, mut links) = (Self::default(), BTreeMap::new(), Vec::new());
        listing.has_remainder = for_each_entry(content, stop, &mut |entry| {
            let path = String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").to_owned();
            let target = String::from_utf8_lossy(&entry.link_name_bytes().unwrap_or_default()).into_owned();
            listing.entries.push((entry.size(), Vec::new()));
            let own = listing.entries.len() - 1;
            match entry.header().entry_type() {
                EntryType::Regular | EntryType::Continuous => listing.add(own, path, &mut files),
                EntryType::GNUSparse => {
                    allowance.spend(entry.size())?;
                    listing.add(own, path, &mut files);
                }
                // A later entry may take the target's name, so a hard link is resolved at once.
                EntryType::Link => match files.get(&normalized(&target)) {
                    Some(&file) => listing.add(file, path, &mut files),
                    None => links.push((path, normalized(&target))),
                },
                EntryType::Symlink if target.starts_with('/') => links.push((path, target)),
                EntryType::Symlink => links.push((path.clone(), normalized(&format!("{path}/../{target}")))),
                _ => {}
            }
            Ok(())
        })?;
        listing.resolve(links, files);
        for (size, paths) in &listing.entries {
            allowance.spend(size.saturating_mul(paths.len().saturating_sub(1) as u64))?;
        }
        Ok(listing)
    }

    /// Hands `visit` the bytes and the paths of each file.
    pub fn read(
        &self,
        content: &mut dyn Content,
        stop: &Stop,
        mut visit: impl FnMut(&mut dyn Read, &[String]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut listed = self.entries.iter();
        let read = for_each_entry(content, stop, &mut |mut entry| match listed.next() {
            Some((_, paths)) if !paths.is_empty() => visit(&mut entry, paths),
            _ => Ok(()),
        });
        read.map(drop)
    }

    fn add(&mut self, entry: usize, path: String, files: &mut BTreeMap<String, usize>) {
        files.insert(normalized(&path), entry);
        self.entries[entry].1.extend(Some(path).filter(|path| !is_litter_path(path)));
    }

    /// A link may lead to another. One to a folder adds nothing, since the files in that are read anyway.
    fn resolve(&mut self, mut links: Vec<(String, String)>, mut files: BTreeMap<String, usize>) {
        const LONGEST_CHAIN: usize = 8;
        for _ in 0..LONGEST_CHAIN {
            links.retain(|(path, target)| {
                files.get(target).copied().map(|file| self.add(file, path.clone(), &mut files)).is_none()
            });
        }
        let is_folder = |target: &str| {
            let start = format!("{target}/");
            files.range(start.clone()..).next().is_some_and(|(file, _)| file.starts_with(&start))
        };
        links.retain(|(path, target)| !is_litter_path(path) && !is_folder(target));
        self.broken_links = links;
    }
}

/// Returns whether anything else follows the last archive.
fn for_each_entry(
    content: &mut dyn Content,
    stop: &Stop,
    visit: &mut dyn FnMut(Entry<&mut dyn Read>) -> io::Result<()>,
) -> io::Result<bool> {
    let (mut bytes, mut header) = (BufReader::new(content.open()?), Vec::new());
    loop {
        for entry in tar::Archive::new(&mut header.as_slice().chain(&mut bytes) as &mut dyn Read).entries()? {
            if stop.is_requested() {
                return Ok(false);
            }
            visit(entry?)?;
        }
        // An archive ends with at least two blocks of zeros, of which one has been read.
        if bytes.fill_buf()?.is_empty() {
            return Err(io::Error::other("the tar archive is cut off"));
        }
        skip_zeros(&mut bytes)?;
        header.clear();
        (&mut bytes).take(HEADER).read_to_end(&mut header)?;
        if !matches!(Container::marked_by(&header), Some(Container::Tar)) {
            io::copy(&mut bytes, &mut io::sink())?;
            return Ok(!header.is_empty());
        }
    }
}

fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<()> {
    loop {
        match bytes.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(()),
            zeros => bytes.consume(zeros),
        }
    }
}

/// Without `.`, and without `..` where that stays inside the archive.
fn normalized(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !["", "."].contains(part)) {
        if part != ".." || parts.pop_if(|last| *last != "..").is_none() {
            parts.push(part);
        }
    }
    parts.join("/")
}
