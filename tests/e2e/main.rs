//! The binary from end to end, against real Postgres and Kafka servers that the tests start.

mod analyst_views;
mod awkward_files;
mod bad_input;
mod commands;
mod expiry;
mod export;
mod harness;
mod kafka;
mod patterns;
mod polling;
mod private_database;
mod real_data;
mod replaying;
mod search;
