//! The names that files give their columns. To teach tubeflow another spelling, add it to `NAMES`.

use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::Field;
use super::translations::TRANSLATIONS;
use crate::text::unit_named;

/// Names are in lower case, without spaces or marks, and a space parts one from the next. Of two columns for one
/// field, a record takes the one that comes first here and has a value.
const NAMES: &[(Field, &str)] = &[
    (
        Field::Id,
        "videoid id ytid youtubeid displayid vid idvideo externalvideoid videocode video url webpageurl watchurl \
         link href originalurl",
    ),
    (
        Field::Observed,
        "trendingdate snapshotdate observedat trendingday trendingat trenddate datetrending snapshotat snapshottime \
         snapshottimestamp snapshotday snapshot observed observationdate collectedat collectiontime collectiontimestamp \
         collectiondate collectionday collectedon collecteddate datecollected collected fetchedat fetchtime \
         fetchtimestamp fetchdate fetcheddate datefetched scrapedat scrapetime scrapetimestamp scrapedate scrapeddate \
         scrapingdate datescraped extractedat extractiontime extractiontimestamp extractiondate extracteddate \
         extractdate dateextracted crawledat crawltime crawldate retrievedat retrievaldate retrieveddate dateretrieved \
         capturedat capturedate recordedat checkedat measuredat trackedat polledat pulledat pulldate datepulled \
         queriedat querytime querydate ingestedat ingestiondate loadedat loaddate rundate runtimestamp asof asofdate \
         loggedat logdate accessedat dateaccessed statisticsupdated statsupdated",
    ),
    (
        Field::Published,
        "publishedat publishtime publishdate published uploaddate publishedtime publisheddate publishedon publishat \
         publishtimestamp publishedtimestamp publisheddatetime publishdatetime publishingdate publicationdate \
         publicationtime datepublished timepublished pubdate uploadedat uploadtime uploadtimestamp uploadeddate \
         uploadedon dateuploaded uploaded postedat posteddate dateposted timeofposting publishedatsql \
         releasedate releasingdate",
    ),
    (Field::Date, "date"),
    (Field::Timestamp, "timestamp datetime time ts createdat updatedat lastupdated lastupdate day"),
    (Field::Region, "countrycode regioncode country region trendingcountry publishcountry trendingregion"),
    (Field::Title, "title fulltitle videoname titleoriginal"),
    (Field::Description, "description desc descriptionoriginal"),
    (Field::Tags, "tags taglist tagslist keywordtags keywords"),
    // The 113-country table and YouTube Data Tools each misspell theirs.
    (Field::Language, "defaultlanguage language langauge languagecode lang"),
    (Field::AudioLanguage, "defaultaudiolanguage defaultlaudiolanguage audiolanguage"),
    (Field::Channel, "channeltitle channelname channel uploader author authorname creator"),
    (Field::ChannelId, "channelid"),
    (Field::CategoryId, "categoryid"),
    (Field::Category, "category categoryname categorytitle categorylabel categories"),
    (
        Field::Length,
        "lengthseconds durationseconds durationsecs durationsec durationinseconds durationinsec durations \
         lengthsecs lengthsec lengthinseconds",
    ),
    (Field::Milliseconds, "durationms durationmillis durationmilliseconds approxdurationms lengthms"),
    (Field::Duration, "duration length durationiso durationstring runtime"),
    (Field::Minutes, "durationminutes durationmins durationmin durationinminutes lengthminutes lengthmins lengthmin"),
    (Field::Size, "sizebytes"),
    (Field::Format, "format mediatype contenttype videotype uploadtype"),
    (Field::FormatSource, "formatsource"),
    (Field::IsShort, "isshort isshorts isshortform"),
    (Field::IsLive, "livestatus livebroadcastcontent waslive islivecontent islivestream islive"),
    (Field::LiveStart, "livestreamingdetailsactualstarttime actualstarttime startsat"),
    (Field::LiveSchedule, "livestreamingdetailsscheduledstarttime scheduledstarttime"),
    (Field::Views, "viewcount views viewscount viewcounts viewspublic viewsofvideo view"),
    (Field::ViewsRoundedTo, "viewsroundedto"),
    (Field::Likes, "likecount likes likescount likecounts likesadded like"),
    (Field::Dislikes, "dislikecount dislikes dislikescount dislikecounts dislike"),
    (Field::Comments, "commentcount commenttotal comments commentscount commentcounts commentsadded comment"),
    (Field::Rating, "rating rate averagerating"),
    (Field::Ratings, "ratings"),
    (
        Field::Subscribers,
        "subscribercount subscribers subscriberscount subs channelfollowercount channelsubscribercount \
         channelsubscribers channelsubs",
    ),
    (Field::SubscribersHidden, "hiddensubscribercount channelhiddensubscribercount"),
    (Field::ChannelViews, "channelviewcount channelviews channeltotalviews"),
    (Field::ChannelVideos, "channelvideocount channelvideos channeltotalvideos"),
    (Field::RatingsDisabled, "ratingsdisabled"),
    (Field::CommentsDisabled, "commentsdisabled"),
    (Field::Thumbnail, "thumbnaillink thumbnailurl thumbnail defaultthumbnail"),
    (Field::OnChart, "onchart"),
    (Field::Rank, "dailyrank trendingrank trendrank chartrank chartposition trendingposition rank ranking"),
    (Field::ChartCategory, "chartcategory"),
    (Field::Related, RELATED),
];

pub const RELATED: &str = "recommendations recommendationids recommendedids recommendedvideoids recommendedvideos \
    recs related relatedids relatedvideoids relatedvideos suggestions suggestedvideos";

/// The keys under which a tracker keeps a video's counts over time.
pub const HISTORIES: &str = "history viewhistory viewshistory snapshots series timeseries timeline readings";

/// Any name may follow these, as in `video_title`, `No of Views` or `snippet.title`.
const PREFIXES: [&str; 18] = [
    "video",
    "youtube",
    "youte",
    "yt",
    "items",
    "snippet",
    "statistics",
    "stats",
    "contentdetails",
    "details",
    "metadata",
    "meta",
    "data",
    "numberof",
    "noof",
    "num",
    "total",
    "current",
];
/// Any name may come before these. pandas adds `_x` to a column that both of two joined tables have.
const SUFFIXES: [&str; 2] = ["utc", "x"];

/// The lower, the better.
pub type Preference = usize;

static MEANINGS: LazyLock<HashMap<&str, (Field, Preference)>> = LazyLock::new(|| {
    let names = NAMES.iter().flat_map(|(field, names)| words(names).map(|name| (name, *field)));
    names.enumerate().map(|(place, (name, field))| (name, (field, place))).collect()
});

static IN_ENGLISH: LazyLock<HashMap<String, &str>> = LazyLock::new(|| {
    let names = TRANSLATIONS.iter().flat_map(|&(english, names)| words(names).map(move |name| (name, english)));
    names.map(|(name, english)| (PlainName::of(name).0, english)).collect()
});

pub fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split_ascii_whitespace()
}

/// A column's name in lower case, without spaces, marks or accents.
#[derive(Clone, Debug, PartialEq)]
pub struct PlainName(String);

impl PlainName {
    pub fn of(name: &str) -> Self {
        let plain = |c: char| c.is_alphanumeric().then(|| c.to_lowercase()).into_iter().flatten();
        Self(if name.is_ascii() {
            name.chars().flat_map(plain).collect()
        } else {
            name.nfkd().flat_map(plain).collect()
        })
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether it is one of these names, with or without prefixes.
    pub fn is_among(&self, names: &str) -> bool {
        self.spellings().any(|spelling| words(names).any(|name| name == spelling))
    }

    /// The field that it usually names. A name with a prefix is the lesser choice beside the same name without.
    pub fn meaning(&self) -> Option<(Field, Preference)> {
        self.spellings().enumerate().find_map(|(dropped, spelling)| {
            MEANINGS.get(spelling).map(|&(field, place)| (field, 4 * place + dropped.min(3)))
        })
    }

    /// The whole name in English, and then what is left as each prefix goes. Each also comes without its suffix.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        let shorter = |name: &&str| PREFIXES.into_iter().find(|prefix| name.starts_with(prefix)).map(str::len);
        let names =
            std::iter::successors(Some(IN_ENGLISH.get(self.as_str()).copied().unwrap_or(self.as_str())), move |name| {
                Some(&name[shorter(name)?..])
            });
        names.flat_map(|name| [Some(name), SUFFIXES.into_iter().find_map(|suffix| name.strip_suffix(suffix))]).flatten()
    }
}

/// Parts a count's name from its unit, as in `Subscribers (millions)`, `views_in_thousands` or `Views ('000)`.
pub fn without_unit(name: &str) -> (&str, Option<&'static str>) {
    let is_mark = |c: char| !c.is_alphanumeric();
    let split = name.trim_end_matches(is_mark).rsplit_once(is_mark).and_then(|(start, word)| {
        // A single letter may as well tell two columns apart.
        let word = if matches!(word, "000" | "000s" | "1000s") { "thousands" } else { word };
        let unit = unit_named(&word.to_lowercase()).filter(|unit| unit.len() > 2 || name.ends_with([')', ']']))?;
        let start = start.trim_end_matches(is_mark);
        let start = start
            .rsplit_once(is_mark)
            .filter(|(_, word)| word.eq_ignore_ascii_case("in"))
            .map_or(start, |split| split.0);
        Some((start, Some(unit)))
    });
    split.unwrap_or((name, None))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_is_listed_twice() {
        assert_eq!(MEANINGS.len(), NAMES.iter().flat_map(|(_, names)| words(names)).count());
    }

    #[test]
    fn a_name_is_known_behind_its_prefixes_but_not_as_part_of_another() {
        let field = |name| PlainName::of(name).meaning().map(|(field, _)| field);
        for name in ["View Count", "No. of Views", "statistics.viewCount", "items_statistics_viewCount", "views_x"] {
            assert_eq!(field(name), Some(Field::Views), "{name}");
        }
        for name in ["channel_like_count", "views_per_day", "snippet.localized.title", "video_count", "index"] {
            assert_eq!(field(name), None, "{name}");
        }
    }
}
