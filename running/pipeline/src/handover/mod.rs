//! Lets a command hand its input to the pipeline that already runs on a data folder, since there is only one writer.
//!
//! The pipeline is the *host*, and listens on a socket. A *guest* reads its input itself and sends the batches. It hears
//! nothing until they are committed, so if either side dies, running the guest again loses nothing. It doubles nothing
//! either, since ingest drops the facts that are stored.

mod guest;
mod host;
pub(crate) mod turn;

use serde::{Deserialize, Serialize};
use tubeflow_events::internal::Batch;

use crate::forgetting::Forgetting;

pub use guest::Guest;
pub use host::Host;
pub(crate) use host::{Request, Requests};

/// What the host sends first, by itself. The rest of the messages may differ between releases.
pub(crate) fn release() -> String {
    format!("{} with schema {}", env!("CARGO_PKG_VERSION"), tubeflow_sql::migrator().iter().count())
}

/// From a guest. The host answers the last two once they are committed, with its warnings for the guest.
#[derive(Serialize, Deserialize)]
enum Message {
    Batch(Box<Batch>),
    End,
    Forget(Forgetting),
}
