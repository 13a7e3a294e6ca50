//! Times the whole dataflow with no database. It loads one crawl file, and takes each line of a second in an epoch of its own.
//!
//! It prints its times as JSON. The clock starts when the lines are parsed, and stops when the changed rows are encoded.

#[path = "../../src/allocator.rs"]
mod allocator;
#[path = "../reading.rs"]
mod reading;

use std::time::Instant;

use tubeflow_events::internal::{Batch, Fact};
use tubeflow_events::{Result, Settings};
use tubeflow_stream_processor::Engine;

async fn seconds_of_epoch(engine: &mut Engine, facts: Vec<Fact>) -> Result<f64> {
    let (started, mut facts, mut rows) = (Instant::now(), facts.into_iter(), 0);
    while facts.len() > 0 {
        engine.feed(facts.by_ref().take(Batch::FULL).collect(), 1).await?;
    }
    engine.close_epoch().await?;
    while let Some(changes) = engine.next_changes().await? {
        rows += changes.rows;
    }
    assert!(rows > 0, "an epoch has changed no result");
    Ok(started.elapsed().as_secs_f64())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<()> {
    allocator::return_freed_memory_soon();
    let file = |number| std::env::args().nth(number).expect("the arguments are a file of videos and a file of changes");
    let [loaded, changed] = [1, 2].map(file).map(reading::facts_in);
    let mut engine = Engine::start(Settings::DEFAULT, std::thread::available_parallelism().unwrap().get())?;
    let (load, mut changes) = (seconds_of_epoch(&mut engine, loaded).await?, Vec::new());
    for fact in changed {
        changes.push(seconds_of_epoch(&mut engine, vec![fact]).await?);
    }
    println!("{}", serde_json::json!({"load": load, "changes": changes}));
    Ok(())
}
