use std::ops::Deref;
use std::sync::Arc;

use memchr::memchr2_iter;
use serde::{Deserialize, Serialize};

use crate::VideoId;

/// The videos that one video links to: sorted, distinct and without the video itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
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
