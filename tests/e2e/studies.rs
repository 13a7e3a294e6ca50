//! Studies: named parts of the data, each with every result of its own.

mod comparing;
mod living;
mod managing;
mod members;

use crate::harness::User;

#[track_caller]
fn add(user: &User, name: &str, conditions: &[&str]) {
    user.run(&[&["study", "add", name], conditions].concat()).succeeded();
}

/// The first letter of the id of each of a study's videos.
fn letters(study: &str) -> String {
    format!("select coalesce(string_agg(left(video_id, 1), '' order by video_id), '') from study_{study}.videos")
}
