//! Each result is a function from collections to `(key, value)` rows.

/// Declares an enum whose values are stored as these words.
macro_rules! labels {
    ($name:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub enum $name {
            $($variant),*
        }

        impl tubeflow_events::Cells for $name {
            fn cells<'a>(&'a self, row: &mut Vec<tubeflow_events::Value<'a>>) {
                row.push(tubeflow_events::Value::Text(match self { $(Self::$variant => $text),* }));
            }
        }

        impl tubeflow_events::Shaped for $name {
            fn shape(cells: &mut Vec<tubeflow_events::CellShape>) {
                <&str>::shape(cells);
            }
        }
    };
}
pub(crate) use labels;

pub mod buckets;
pub mod categories;
pub mod category_words;
pub mod channel_history;
pub mod channels;
pub mod degrees;
pub mod growth;
pub mod influence;
pub mod local_hits;
pub mod outliers;
pub mod regions;
pub mod sources;
pub mod statistics;
pub mod stories;
pub mod time;
pub mod titles;
pub mod top_videos;
pub mod topics;
pub mod trending;
pub mod videos;
pub mod words;

/// The videos that have a reading.
type Videos<'scope> = crate::Collection<'scope, std::sync::Arc<crate::history::Video>>;

/// A video is viral from this many views.
const VIRAL: i64 = 1_000_000;
/// Engagement is ranked only from this many views. One like on one view would lead otherwise.
const ENGAGEMENT_VIEWS: i64 = 1000;
