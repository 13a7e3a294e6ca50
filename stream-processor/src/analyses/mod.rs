//! One module for each result: a function from collections to `(key, value)` rows.

pub mod buckets;
pub mod category_stats;
pub mod degrees;
pub mod influence;
pub mod region_stats;
pub mod top_tags;
pub mod top_videos;
pub mod trending;
pub mod trending_daily;
