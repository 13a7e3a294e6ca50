//! What a record may say.

use std::borrow::Cow;

use tubeflow_events::VideoId;

use super::layouts::Layout;
use crate::text::{ids, is_null};

macro_rules! fields {
    ($($(#[$comment:meta])* $field:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Field {
            $($(#[$comment])* $field,)*
        }

        impl Field {
            pub const ALL: &[Self] = &[$(Self::$field),*];

            /// As `--column` and `inspect` name it.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }
        }
    };
}

fields! {
    Id = "video_id",
    Observed = "observed_at",
    Published = "published_at",
    /// A bare date, which may be the observation's or the publication's. The survey of the file settles which.
    Date = "date",
    /// A second bare date, for a file that has both.
    Timestamp = "timestamp",
    /// The times in a column whose name says nothing. They are the observation's if they differ between a video's rows.
    UnnamedTime = "unnamed_time",
    /// Days from YouTube's founding to publication.
    Age = "age",
    Region = "region",
    Title = "title",
    Description = "description",
    Tags = "tags",
    /// The declared language of the title and the description.
    Language = "language",
    /// The declared language of the sound, which counts if the texts have none.
    AudioLanguage = "audio_language",
    Channel = "channel",
    ChannelId = "channel_id",
    /// The owner of the list that the video is in, which counts only if the video names no channel.
    ListChannel = "list_channel",
    ListChannelId = "list_channel_id",
    CategoryId = "category_id",
    Category = "category",
    Length = "length_seconds",
    Milliseconds = "length_milliseconds",
    /// A length without a unit, which is seconds unless the survey has a doubt.
    Duration = "length",
    Minutes = "length_minutes",
    Size = "size_bytes",
    /// A word such as `short`.
    Format = "format",
    /// tubeflow's own export says here whether the format was only guessed.
    FormatSource = "format_source",
    IsShort = "is_short",
    IsLive = "is_live",
    /// Only a stream or a premiere has this time.
    LiveStart = "live_start",
    LiveSchedule = "live_schedule",
    /// As `LiveStart`, but other videos have one too.
    Release = "released_at",
    Views = "views",
    ViewsRoundedTo = "views_rounded_to",
    Likes = "likes",
    Dislikes = "dislikes",
    Comments = "comments",
    Rating = "rating",
    Ratings = "ratings",
    Subscribers = "subscribers",
    SubscribersHidden = "subscribers_hidden",
    ChannelViews = "channel_views",
    ChannelVideos = "channel_videos",
    RatingsDisabled = "ratings_disabled",
    CommentsDisabled = "comments_disabled",
    /// Its address gives back an id that a spreadsheet has destroyed.
    Thumbnail = "thumbnail",
    OnChart = "on_chart",
    Rank = "rank",
    ChartCategory = "chart_category",
    /// A list of the videos that this one links to.
    Related = "related",
    /// One video that this one links to.
    Target = "target_id",
    /// One video that links to this one.
    Origin = "linked_from",
    Directed = "directed",
}

impl Field {
    pub const COUNTS: [Self; 5] = [Self::Views, Self::Likes, Self::Dislikes, Self::Comments, Self::Ratings];
    pub const CHANNEL_COUNTS: [Self; 3] = [Self::Subscribers, Self::ChannelViews, Self::ChannelVideos];
    pub const DATES: [Self; 4] = [Self::Observed, Self::Published, Self::Date, Self::Timestamp];
    pub const BARE_DATES: [Self; 2] = [Self::Date, Self::Timestamp];

    /// The field whose columns compete with this one's. A record takes its length from one column, in whichever unit.
    pub fn rival(self) -> Self {
        if matches!(self, Self::Milliseconds | Self::Duration | Self::Minutes) { Self::Length } else { self }
    }

    pub fn is_count(self) -> bool {
        Self::COUNTS.contains(&self) || Self::CHANNEL_COUNTS.contains(&self)
    }

    /// Whether `None` or `NA` may well be its value, as of a title or a country.
    pub fn is_free_text(self) -> bool {
        matches!(self, Self::Id | Self::Region | Self::Title | Self::Description | Self::Channel | Self::ChannelId)
    }
}

/// One record's fields, still as text.
#[derive(Clone)]
pub struct Fields<'a> {
    pub layout: &'static Layout,
    values: [Option<Cow<'a, str>>; Field::ALL.len()],
    /// The tags, if the format has real lists.
    pub tags: Option<Vec<&'a str>>,
    pub related: Option<Vec<VideoId>>,
    /// A date took its time of day from a column of its own.
    pub has_time_column: bool,
    /// One of its columns has the video's address as a Short.
    pub has_shorts_address: bool,
    /// The saved `videos.list` reply that it is an item of.
    pub reply: Option<InReply>,
    /// The further records of its row, such as the other days of a wide table.
    pub more: Vec<Self>,
}

#[derive(Clone, Copy)]
pub struct InReply {
    pub has_page_token: bool,
    /// From 1, over all pages. Unknown on a page that does not tell how many items came before it.
    pub place: Option<i64>,
}

impl<'a> Fields<'a> {
    pub fn new(layout: &'static Layout) -> Self {
        Self {
            layout,
            values: [const { None }; _],
            tags: None,
            related: None,
            has_time_column: false,
            has_shorts_address: false,
            reply: None,
            more: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.values.iter().all(Option::is_none) && self.tags.is_none()
    }

    /// Takes each of these fields that it lacks from `other`.
    pub fn fill_from(&mut self, other: &Self, fields: &[Field]) {
        for &field in fields {
            let own = &mut self.values[field as usize];
            *own = own.take().or_else(|| other.values[field as usize].clone());
        }
    }

    /// Shows `visit` all the records of its row.
    pub fn for_each_record(mut self, mut visit: impl FnMut(Self)) {
        let more = std::mem::take(&mut self.more);
        visit(self);
        more.into_iter().for_each(visit);
    }

    pub fn set(&mut self, field: Field, value: impl Into<Cow<'a, str>>) {
        self.values[field as usize] = Some(value.into());
    }

    pub fn take(&mut self, field: Field) -> Option<Cow<'a, str>> {
        self.values[field as usize].take()
    }

    /// Free text.
    pub fn text(&self, field: Field) -> Option<&str> {
        self.values[field as usize].as_deref().filter(|text| !text.is_empty())
    }

    /// A number, a date or a flag.
    pub fn value(&self, field: Field) -> Option<&str> {
        self.text(field).filter(|text| has_value(text))
    }

    /// Whether it is about a channel, or has a good video id.
    pub fn has_subject(&self) -> bool {
        self.layout.is_about_channels || self.video().is_ok()
    }

    /// Where a spreadsheet has saved an error such as `#NAME?`, the thumbnail's address still has the id.
    pub fn video(&self) -> Result<VideoId, String> {
        let id = self.text(Field::Id).ok_or("no video id")?;
        let in_thumbnail = || ids::in_address(self.text(Field::Thumbnail).filter(|_| id.starts_with('#'))?);
        ids::video_id(id).or_else(in_thumbnail).ok_or_else(|| format!("bad video id: {id}"))
    }
}

pub fn has_value(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) || !is_null(text)
}
