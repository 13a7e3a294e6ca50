//! The layouts that tools write. To teach tubeflow another, add it to `LAYOUTS`.
//!
//! A layout is recognised by its columns, whether they come as CSV, JSON, a sheet or Parquet. It says where the usual
//! meaning of a name does not hold, and what else is peculiar to it. Names are written as in `names.rs`.

use super::Field::{self, *};
use super::names::RELATED;
use super::quirks::Quirk;
use super::signs::Examples;
use super::signs::Sign::{self, *};
use crate::text::ListStyle;

pub struct Layout {
    /// What the file is taken for, or what is passed over.
    pub name: &'static str,
    /// All must hold.
    signs: &'static [Sign],
    /// Its records are not about videos, and nothing of them is stored.
    pub is_passed_over: bool,
    /// Each record has the counts of a channel, and no video.
    pub is_about_channels: bool,
    /// These beat the usual meanings, the first most.
    pub names: &'static [(Field, &'static str)],
    pub unused: &'static str,
    /// Of the usual meanings, only these fields count.
    pub only: Option<&'static [Field]>,
    pub chart: Chart,
    pub counts: Counting,
    pub tags: Option<ListStyle>,
    pub quirks: &'static [Quirk],
}

/// When its readings were on YouTube's own chart.
#[derive(Clone, Copy, PartialEq)]
pub enum Chart {
    Always,
    /// If they have a region, and the survey of the file finds nothing against it.
    WithRegion,
    Never,
}

/// What a record's counts cover.
#[derive(Clone, Copy, PartialEq)]
pub enum Counting {
    Lifetime,
    OneDay,
    /// The period that was chosen for the export.
    Period,
}

const TABLE: Layout = Layout {
    name: "a table of videos",
    signs: &[],
    is_passed_over: false,
    is_about_channels: false,
    names: &[],
    unused: "",
    only: None,
    chart: Chart::WithRegion,
    counts: Counting::Lifetime,
    tags: None,
    quirks: &[],
};
const OFF_CHART: Layout = Layout { chart: Chart::Never, ..TABLE };

const fn passed_over(name: &'static str, signs: &'static [Sign]) -> Layout {
    Layout { name, signs, is_passed_over: true, only: Some(&[]), ..TABLE }
}

const SOURCES: &str = "source sourceid sourcevideoid sourcevideo sourceurl src from fromid fromvideoid node1 parent \
    parentid parentvideoid seed seedid seedvideoid seedvideo recommendedfrom originid currentvideoid \
    seedurl parenturl fromurl currenturl sourcelink";
const TARGETS: &str = "target targetid targetvideoid targetvideo targeturl dst dest destination to toid tovideoid node2 \
    child childid childvideoid recommended recommendation recommendationid recommendedid recommendedvideoid \
    recommendedvideo recommendedurl recid recvideoid relatedid relatedvideoid relvideoid suggestedvideoid nextvideoid \
    recurl recommendationurl relatedurl suggestedurl tourl childurl nexturl targetlink";
const IDS: &str = "videoid id url video";
const TEXTS: &str = "comment text commentbody body message";
const CHANNEL_COUNTS: &str = "subscribercount subscriberscount subscribers subs videocount hiddensubscribercount \
    channelsubscribercount channelsubscribers channelvideocount";
const AUTHORS: &str = "author authorname user username commenter";
const TRENDING_DATES: &str = "trendingdate trendingday trendingat trenddate datetrending snapshotdate";
/// YouTube Studio and the Analytics API have these, and the Data API does not.
const ANALYTICS: &str = "watchtimehours watchtimeminutes estimatedminuteswatched averageviewduration engagedviews \
    averagewatchtime impressionsclickthroughrate subscribersgained";

const STUDIO_DAYS: Layout = Layout {
    name: "daily views from YouTube Studio or Analytics",
    names: &[(Id, "content"), (Observed, "date day"), (Length, "duration")],
    only: Some(&[Id, Title, Published, ChannelId, Views]),
    counts: Counting::OneDay,
    quirks: &[Quirk::HasTotalsRow],
    ..OFF_CHART
};
const STUDIO_TABLE: Layout = Layout {
    name: "YouTube Studio's table of videos",
    names: &[(Id, "content"), (Length, "duration")],
    only: Some(&[Id, Title, Published, Views, Likes, Dislikes, Comments]),
    counts: Counting::Period,
    ..STUDIO_DAYS
};
const YT_DLP: Layout = Layout {
    name: "yt-dlp's metadata",
    names: &[
        (Observed, "epoch"),
        (Published, "timestamp uploaddate"),
        (Release, "releasetimestamp"),
        (Length, "duration"),
        (ListChannel, "playlistchannel playlistuploader"),
        (ListChannelId, "playlistchannelid"),
    ],
    unused: "releasedate modifieddate creator format",
    quirks: &[Quirk::NamesFilesAfterVideos],
    ..OFF_CHART
};
const CHANNELS: Layout = Layout {
    name: "channels' counts",
    is_about_channels: true,
    names: &[
        (ChannelId, "channelid id channelurl url link"),
        (Channel, "channeltitle channelname channel title name displayname youtuber username"),
        // Beside a total, the plain name is that of a day's gain.
        (Subscribers, "totalsubscribers totalsubs"),
        (ChannelViews, "totalviews viewcount views viewscount"),
        // `names.rs` takes a column named `videos` for Studio's German word for `content`.
        (ChannelVideos, "videocount videoscount content videos uploads"),
        (Observed, "epoch"),
    ],
    // That is when the channel was created.
    unused: "createdat",
    only: Some(&[Observed, Date, Timestamp, Subscribers, SubscribersHidden, ChannelViews, ChannelVideos]),
    quirks: &[Quirk::GuardsFormulas],
    ..OFF_CHART
};
const EDGES: Layout = Layout {
    name: "an edge list",
    names: &[(Id, SOURCES), (Target, TARGETS), (Directed, "directed type")],
    // An edge's title or views may be those of either end, which `recognition` works out.
    only: Some(&[Id, Observed, Date, Timestamp]),
    ..OFF_CHART
};

/// The first that fits counts.
static LAYOUTS: &[Layout] = &[
    passed_over(
        "comments",
        &[Named("commentid commenttext commentauthor textdisplay textoriginal authordisplayname toplevelcommentid")],
    ),
    passed_over("comments", &[Valued("kind", "youtube#comment youtube#commentThread youtube#liveChatMessage")]),
    passed_over("comments", &[Named("replycount isreply cid authorchannelid authorchannelurl"), Lacks(Views)]),
    passed_over("comments", &[TextIn("comment comments"), Lacks(Views), Lacks(Duration)]),
    passed_over("comments", &[TextIn("comment"), Named(AUTHORS)]),
    passed_over("comments", &[Named(TEXTS), Named(AUTHORS), Lacks(Views), Lacks(Duration)]),
    passed_over("comments", &[Named(TEXTS), Named("videoid"), Lacks(Views), Lacks(Duration), Lacks(Title)]),
    passed_over("playlists", &[Named("playlistvideocreationtimestamp")]),
    passed_over(
        "watch history",
        &[Named("titleurl activitycontrols watchedat watchedon watchdate watcheddate datewatched")],
    ),
    passed_over("Analytics API's report", &[Valued("kind", "youtubeAnalytics#resultTable")]),
    passed_over("channel-wide analytics", &[Named(ANALYTICS), Lacks(Title), NoVideos]),
    Layout { signs: &[Valued("kind", "youtube#channel"), Named(CHANNEL_COUNTS)], ..CHANNELS },
    Layout { signs: &[Valued("type", "playlist"), ValuedOtherwise("channelfollowercount", ""), NoVideos], ..CHANNELS },
    // With both a title and a channel, a row is more likely a video whose id is missing.
    Layout {
        signs: &[
            Named(CHANNEL_COUNTS),
            Named("channelid channelurl channeltitle channelname channel name displayname youtuber username"),
            Lacks(Title),
            AnyOf(&[Named("videocount"), Lacks(Likes)]),
            NoVideos,
        ],
        ..CHANNELS
    },
    Layout {
        signs: &[
            Named(CHANNEL_COUNTS),
            Named("title"),
            Lacks(Channel),
            Lacks(Duration),
            AnyOf(&[Named("videocount"), Lacks(Likes)]),
            AnyOf(&[Named("videocount"), Lacks(Published)]),
            NoVideos,
        ],
        ..CHANNELS
    },
    Layout {
        name: "one channel's counts",
        signs: &[
            Named(CHANNEL_COUNTS),
            AnyOf(&[Has(Observed), Has(Date), Has(Timestamp)]),
            Lacks(Title),
            Lacks(Likes),
            Lacks(Duration),
            NotNamed("kind"),
            NoVideos,
        ],
        quirks: &[Quirk::NamesFilesAfterChannels],
        ..CHANNELS
    },
    passed_over("channels", &[Valued("kind idkind", "youtube#channel youtube#subscription"), NoVideos]),
    passed_over(
        "channels",
        &[Named("subscribercount subscribers subs videocount channelurl"), Lacks(Likes), Lacks(Duration), NoVideos],
    ),
    passed_over(
        "channel-wide analytics",
        &[Named("date day month"), Named("views"), Lacks(Title), Lacks(Id), Lacks(Published), Lacks(Channel)],
    ),
    passed_over("playlists", &[Valued("kind idkind type iekey", "youtube#playlist playlist YoutubeTab"), NoVideos]),
    passed_over("videos of other sites", &[Named("webpageurl"), ValuedOtherwise("extractorkey", "Youtube")]),
    passed_over(
        "rankings exported from tubeflow",
        &[Named("rank"), Named("basis metric"), Named("videoid"), Lacks(Views)],
    ),
    Layout { signs: &[IdsIn(SOURCES), IdsIn(TARGETS)], ..EDGES },
    Layout { signs: &[IdsIn(IDS), IdsIn(TARGETS)], ..EDGES },
    Layout {
        name: "a recommendation audit",
        signs: &[IdsIn(IDS), IdsIn(SOURCES)],
        names: &[(Origin, SOURCES)],
        ..OFF_CHART
    },
    Layout { signs: &[Named("videopublishtime"), Named("content video"), Named("date day")], ..STUDIO_DAYS },
    Layout { signs: &[Named("videotitle"), IdsIn("content"), Named("date day")], ..STUDIO_DAYS },
    Layout { signs: &[Named(ANALYTICS), Named("date day")], ..STUDIO_DAYS },
    Layout { signs: &[Named("videopublishtime"), Named("content video")], ..STUDIO_TABLE },
    Layout { signs: &[Named(ANALYTICS), Named("content video")], ..STUDIO_TABLE },
    Layout {
        name: "a search.list reply",
        signs: &[Named("idvideoid")],
        names: &[(Id, "idvideoid idchannelid idplaylistid")],
        unused: "rank publishtime",
        quirks: &[Quirk::EscapesHtml, Quirk::CutsDescriptions],
        ..OFF_CHART
    },
    Layout {
        // An item's own id, time and channel are those of its place in the playlist.
        name: "a playlistItems.list reply",
        signs: &[Named("resourceidvideoid contentdetailsvideoid")],
        names: &[
            (Id, "contentdetailsvideoid resourceidvideoid"),
            (Published, "videopublishedat"),
            (Channel, "videoownerchanneltitle"),
            (ChannelId, "videoownerchannelid"),
        ],
        only: Some(&[Observed, Timestamp, Title, Description]),
        quirks: &[Quirk::HasPlaceholders],
        ..OFF_CHART
    },
    Layout {
        name: "yt-dlp's flat playlist",
        signs: &[Valued("type", "url"), Named("id")],
        quirks: &[Quirk::CutsDescriptions, Quirk::HasPlaceholders, Quirk::ReadsRoughFigures],
        ..YT_DLP
    },
    Layout {
        signs: &[Named("extractor extractorkey iekey epoch"), Named("webpageurl uploaddate iekey extractor")],
        ..YT_DLP
    },
    Layout {
        name: "YouNiverse's videos",
        signs: &[Named("displayid"), Named("crawldate")],
        tags: Some(ListStyle::Commas),
        ..OFF_CHART
    },
    Layout {
        name: "a list from YouTube Data Tools",
        signs: &[Named("publishedatsql")],
        quirks: &[Quirk::HasBareTabs],
        tags: Some(ListStyle::Commas),
        ..TABLE
    },
    Layout {
        // Its region is that of each video's current reading, which need not have been on a chart.
        name: "tubeflow's export of videos",
        signs: &[Named("lengthseconds"), Named("sizebytes"), Named("ratings")],
        quirks: &[Quirk::GuardsFormulas],
        ..OFF_CHART
    },
    Layout {
        name: "tubeflow's export of chart positions",
        signs: &[Named("observedat"), Named("region"), Named("category"), Named("rank"), Lacks(Views)],
        names: &[(ChartCategory, "category")],
        quirks: &[Quirk::GuardsFormulas],
        chart: Chart::Always,
        ..TABLE
    },
    Layout {
        name: "search results",
        signs: &[
            Named("query searchquery searchterm searchkeyword searchrank"),
            Lacks(Related),
            NotNamed(TRENDING_DATES),
        ],
        unused: "rank ranking",
        ..TABLE
    },
    Layout {
        name: "a trending table in the 113-country layout",
        signs: &[Named("snapshotdate"), Named("videotags"), Named("dailyrank country")],
        chart: Chart::Always,
        tags: Some(ListStyle::Commas),
        ..TABLE
    },
    Layout {
        name: "a trending table",
        signs: &[Named(TRENDING_DATES)],
        names: &[(Rank, "dailyrank rank position")],
        chart: Chart::Always,
        ..TABLE
    },
    Layout { name: "a recommendation audit", signs: &[Named(RELATED), NotNamed("snippettitle")], ..OFF_CHART },
    Layout {
        name: "a videos.list reply",
        signs: &[Named("snippettitle statisticsviewcount contentdetailsduration")],
        ..TABLE
    },
    TABLE,
];

/// These layouts belong to formats of their own, and need no signs.
pub static CRAWL: Layout = Layout { name: "a crawl", ..OFF_CHART };
pub static ADJACENCY_LIST: Layout = Layout { name: "an adjacency list or edge list", ..OFF_CHART };
pub static GDF_NODES: Layout = Layout {
    name: "a network",
    names: &[(Id, "name"), (Title, "title label")],
    quirks: &[Quirk::ListsNodes],
    ..OFF_CHART
};
pub static GDF_EDGES: Layout = Layout { name: "a network", ..EDGES };
pub static ATOM_FEED: Layout = Layout {
    name: "a channel's feed",
    names: &[(Description, "groupdescription"), (Views, "groupcommunitystatisticsviews")],
    ..OFF_CHART
};

impl Layout {
    pub fn of(columns: &Examples) -> &'static Self {
        let fits = |layout: &&Self| layout.signs.iter().all(|sign| sign.holds(columns));
        LAYOUTS.iter().find(fits).expect("the last layout needs no sign")
    }

    pub fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }
}
