//! What a record may say, and the names that files give it.

use std::borrow::Cow;

use tubeflow_events::VideoId;

use crate::text::is_null;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Id,
    Observed,
    Region,
    Title,
    Description,
    Tags,
    Channel,
    ChannelId,
    CategoryId,
    Category,
    Published,
    /// Days from YouTube's founding to publication.
    Age,
    Length,
    Size,
    Views,
    Likes,
    Dislikes,
    Comments,
    Rating,
    Ratings,
    RatingsDisabled,
    CommentsDisabled,
    Thumbnail,
}

const FIELDS: usize = Field::Thumbnail as usize + 1;

/// In lower case, without spaces or marks. Of two names for one field in a file, the first here counts.
const NAMES: [(Field, &[&str]); 22] = [
    (Field::Id, &["videoid", "id", "ytid", "youtubeid"]),
    (Field::Observed, &["trendingdate", "videotrendingdate", "snapshotdate", "date", "observedat"]),
    (
        Field::Region,
        &[
            "countrycode",
            "regioncode",
            "country",
            "region",
            "trendingcountry",
            "videotrendingcountry",
            "publishcountry",
        ],
    ),
    (Field::Title, &["title", "videotitle"]),
    (Field::Description, &["description", "videodescription"]),
    (Field::Tags, &["tags", "videotags"]),
    (Field::Channel, &["channeltitle", "channelname", "channel", "uploader"]),
    (Field::ChannelId, &["channelid"]),
    (Field::CategoryId, &["categoryid", "videocategoryid"]),
    (Field::Category, &["category", "categoryname", "categorytitle"]),
    (Field::Published, &["publishedat", "videopublishedat", "publishtime", "publishdate", "published", "uploaddate"]),
    (Field::Length, &["lengthseconds", "durationseconds", "duration", "videoduration", "length"]),
    (Field::Size, &["sizebytes"]),
    (Field::Views, &["viewcount", "videoviewcount", "views"]),
    (Field::Likes, &["likecount", "videolikecount", "likes"]),
    (Field::Dislikes, &["dislikecount", "dislikes"]),
    (Field::Comments, &["commentcount", "videocommentcount", "commenttotal", "comments"]),
    (Field::Rating, &["rating", "rate"]),
    (Field::Ratings, &["ratings"]),
    (Field::RatingsDisabled, &["ratingsdisabled"]),
    (Field::CommentsDisabled, &["commentsdisabled"]),
    (Field::Thumbnail, &["thumbnaillink", "thumbnailurl", "thumbnail"]),
];

impl Field {
    pub const COUNTS: [Self; 5] = [Self::Views, Self::Likes, Self::Dislikes, Self::Comments, Self::Ratings];

    /// The field that a column or key names, and how far down its list the name is.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        let plain: String = name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        NAMES.iter().find_map(|(field, names)| Some((*field, names.iter().position(|known| *known == plain)?)))
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

/// One record's fields, still as text.
#[derive(Default)]
pub struct Fields<'a> {
    values: [Option<Cow<'a, str>>; FIELDS],
    pub tags: Vec<&'a str>,
    pub related: Option<Vec<VideoId>>,
    pub on_chart: bool,
}

impl<'a> Fields<'a> {
    pub fn set(&mut self, field: Field, value: impl Into<Cow<'a, str>>) {
        self.values[field as usize] = Some(value.into());
    }

    /// Free text, where `None` or `NA` may well be a title or a country.
    pub fn text(&self, field: Field) -> Option<&str> {
        self.values[field as usize].as_deref().filter(|text| !text.is_empty())
    }

    /// A number, a date or a flag.
    pub fn value(&self, field: Field) -> Option<&str> {
        self.text(field).filter(|text| text.starts_with(|c: char| c.is_ascii_digit()) || !is_null(text))
    }
}
