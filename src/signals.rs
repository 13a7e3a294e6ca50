use tokio::signal::unix::{Signal, SignalKind, signal};
use tubeflow_events::{Error, Explain, Result, Stop};

/// Makes Ctrl-C and SIGTERM request a stop. A second one ends the process at once.
pub fn stop_on_signal() -> Result<Stop> {
    let mut signals = Signals::listen()?;
    let stop = Stop::default();
    let requested = stop.clone();
    tokio::spawn(async move {
        signals.next().await;
        tracing::info!("stopping; press Ctrl-C again to leave without finishing");
        requested.request();
        signals.next().await;
        std::process::exit(1);
    });
    Ok(stop)
}

/// Drops `work` at Ctrl-C or SIGTERM, so that it lets go of a private server as it would at its end.
pub async fn cancellable(work: impl Future<Output = Result<()>>) -> Result<()> {
    unless_signalled(work).await?.unwrap_or_else(|| Err(Error::new("cancelled")))
}

/// As `cancellable`, for work that has no other end.
pub async fn until_stopped(work: impl Future<Output = Result<()>>) -> Result<()> {
    unless_signalled(work).await?.unwrap_or(Ok(()))
}

async fn unless_signalled<T>(work: impl Future<Output = T>) -> Result<Option<T>> {
    let mut signals = Signals::listen()?;
    tokio::select! {
        outcome = work => Ok(Some(outcome)),
        () = signals.next() => Ok(None),
    }
}

struct Signals([Signal; 2]);

impl Signals {
    fn listen() -> Result<Self> {
        let listen = |kind| signal(kind).explain(|| Error::new("cannot listen for signals"));
        Ok(Self([listen(SignalKind::interrupt())?, listen(SignalKind::terminate())?]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! { _ = interrupt.recv() => (), _ = terminate.recv() => () }
    }
}
