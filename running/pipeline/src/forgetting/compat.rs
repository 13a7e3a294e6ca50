//! What version 0.1.1 offered. tubeflow itself uses [`Plan`].

use sqlx::PgConnection;
use tubeflow_events::{Result, SourceId};

use super::{Argument, Plan, Selected};

/// What is to be forgotten.
pub struct Selection {
    /// A source as the views list it has several ids if streams have repeated it.
    pub ids: Vec<SourceId>,
    pub sources: Vec<Selected>,
    pub warnings: Vec<String>,
}

impl Selection {
    /// Fails if any argument means no source, or leaves open which. The outer error is the database's.
    pub async fn of(arguments: &[Argument], connection: &mut PgConnection) -> sqlx::Result<Result<Self>> {
        Ok(Plan::of(arguments, false, connection).await?.map(|Plan { forgetting, sources, warnings }| Self {
            ids: forgetting.sources,
            sources: sources.into_iter().map(|(source, _)| source).collect(),
            warnings,
        }))
    }
}
