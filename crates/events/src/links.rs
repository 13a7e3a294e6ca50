use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use memchr::memchr2_iter;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::VideoId;

/// The videos that one video links to: sorted, distinct and without the video itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Links(Arc<[VideoId]>);

impl Links {
    pub fn new(from: VideoId, mut targets: Vec<VideoId>) -> Self {
        targets.retain(|&target| target != from);
        targets.sort_unstable();
        targets.dedup();
        Self(targets.into())
    }

    /// The videos whose addresses appear in the description of `video`.
    pub fn in_description(video: VideoId, description: &str) -> Self {
        let starts = memchr2_iter(b'y', b'Y', description.as_bytes());
        Self::new(video, starts.filter_map(|at| linked_video(&description[at..])).collect())
    }
}

impl Deref for Links {
    type Target = [VideoId];

    fn deref(&self) -> &[VideoId] {
        &self.0
    }
}

/// A binary format gets the ids as one run of bytes, so that they are copied at once and not byte by byte.
impl Serialize for Links {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            self.0.serialize(serializer)
        } else {
            serializer.serialize_bytes(bytemuck::cast_slice(&self.0))
        }
    }
}

impl<'de> Deserialize<'de> for Links {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Bytes;

        impl Visitor<'_> for Bytes {
            type Value = Links;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the bytes of video ids")
            }

            fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Links, E> {
                bytemuck::try_cast_slice(bytes).map(|ids: &[VideoId]| Links(ids.into())).map_err(E::custom)
            }
        }

        if deserializer.is_human_readable() {
            Arc::deserialize(deserializer).map(Self)
        } else {
            deserializer.deserialize_bytes(Bytes)
        }
    }
}

fn linked_video(address: &str) -> Option<VideoId> {
    if let Some(path) = after_host(address, "youtu.be/") {
        return leading_id(path);
    }
    let path = after_host(address, "youtube.com/")?;
    if let Some(query) = path.strip_prefix("watch?") {
        let query = query.split(char::is_whitespace).next()?;
        return query.split('&').find_map(|parameter| {
            let parameter = parameter.strip_prefix("amp;").unwrap_or(parameter);
            leading_id(parameter.strip_prefix("v=")?)
        });
    }
    ["shorts/", "live/", "embed/"].iter().find_map(|kind| leading_id(path.strip_prefix(kind)?))
}

fn after_host<'a>(address: &'a str, host: &str) -> Option<&'a str> {
    let (start, path) = address.split_at_checked(host.len())?;
    start.eq_ignore_ascii_case(host).then_some(path)
}

fn leading_id(text: &str) -> Option<VideoId> {
    let (id, rest) = text.as_bytes().split_at_checked(VideoId::LEN)?;
    VideoId::parse(id).filter(|_| !rest.first().is_some_and(|&next| VideoId::allows(next)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linked(description: &str) -> Vec<String> {
        let video = VideoId::parse("selfselfsel").unwrap();
        Links::in_description(video, description).iter().map(VideoId::to_string).collect()
    }

    #[test]
    fn every_form_of_address_is_a_link() {
        let description = "https://youtu.be/aaaaaaaaaaa?t=3 (www.youtube.com/shorts/bbbbbbbbbbb)\n\
            youtube.com/live/ccccccccccc, m.YouTube.com/embed/ddddddddddd\
            ▶youtube.com/watch?v=eeeeeeeeeee&list=x youtube.com/watch?t=1&v=fffffffffff";
        let expected: Vec<_> = ('a'..='f').map(|letter| letter.to_string().repeat(11)).collect();
        assert_eq!(linked(description), expected);
    }

    #[test]
    fn near_misses_repeats_and_the_video_itself_add_no_link() {
        let description = "youtu.be/aaaaaaaaaaa youtu.be/aaaaaaaaaaa youtu.be/selfselfsel \
            youtu.be/twelve_chars youtu.be/short youtube.com/user/bbbbbbbbbbb \
            youtube.com/watch?rv=ccccccccccc youtube.com/watch?list=x &v=ddddddddddd";
        assert_eq!(linked(description), ["aaaaaaaaaaa"]);
    }
}
