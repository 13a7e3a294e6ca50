//! Each commit sends a notification on the channel `tubeflow`, with its epoch as the payload.

use std::time::Duration;

use sqlx::postgres::{PgListener, PgPoolOptions};

use crate::Database;

/// Postgres sends it when the transaction commits.
pub const NOTIFY: &str = "select pg_notify('tubeflow', epoch::text) from facts.commits";

/// Hears of commits. A pooler or a standby passes no notification on, so whoever waits must also look now and then.
pub struct Commits(Option<PgListener>);

impl Commits {
    pub async fn of(database: &Database) -> Self {
        let listen = async {
            let pool = PgPoolOptions::new().max_connections(1).connect_lazy_with(database.accepted_options());
            let mut listener = PgListener::connect_with(&pool).await?;
            listener.listen("tubeflow").await.map(|()| listener)
        };
        Self(listen.await.ok())
    }

    /// Tells whether a notification has come since the last call, or comes within this time.
    pub async fn wait(&mut self, longest: Duration) -> bool {
        let Some(listener) = &mut self.0 else {
            tokio::time::sleep(longest).await;
            return false;
        };
        let heard = tokio::time::timeout(longest, listener.try_recv()).await;
        // Those that have piled up are about commits that the caller will see anyway.
        while let Ok(Ok(Some(_))) = tokio::time::timeout(Duration::ZERO, listener.try_recv()).await {}
        heard.is_ok()
    }
}
