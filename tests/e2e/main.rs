//! The binary from end to end, against real Postgres and Kafka servers that the tests start.

mod alerts;
mod analyst_views;
mod awkward_files;
mod bad_input;
mod cluster;
mod commands;
mod dashboards;
mod deployment;
mod expiry;
mod export;
mod faults;
mod harness;
mod kafka;
mod logging;
mod many_rows;
mod page;
mod patterns;
mod polling;
mod predictions;
mod private_database;
mod real_data;
mod replaying;
mod restarting;
mod search;
mod streams;
mod verify;
