//! Measures each hand-written operator beside its twin made of differential's own, on one worker and real crawls.
//!
//! The operators are private to the stream processor, so their source files are compiled into this program.

#![allow(dead_code, unused_imports, reason = "only a part of the stream processor's modules is measured")]

#[path = "../../stream-processor/src/history/mod.rs"]
mod history;
#[path = "../../stream-processor/src/operators/mod.rs"]
mod operators;
#[path = "../../stream-processor/src/publish.rs"]
mod publish;

#[path = "../reading.rs"]
mod reading;

mod measure;
mod pairs;

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::input::Input;
use tubeflow_events::internal::Fact;

use measure::compare;
use operators::collection::Collection;
use pairs::SharedVideo;

type Diff = isize;

fn videos(facts: Vec<Fact>) -> Vec<SharedVideo> {
    timely::execute_directly(move |worker| {
        let videos = Rc::new(RefCell::new(Vec::new()));
        let gathered = videos.clone();
        worker.dataflow(|scope| {
            let history = history::of(scope.new_collection_from(facts).1.map(Rc::new).into());
            history.videos.typed().inspect(move |(video, ..)| gathered.borrow_mut().push(video.clone()));
        });
        while worker.has_dataflows() {
            worker.step();
        }
        videos.take()
    })
}

fn main() {
    let facts = reading::facts_in(std::env::args().nth(1).expect("the first argument is a folder of crawls"));
    compare("`history`, against `reduce`", &facts, pairs::history, pairs::plain_history);

    let videos = videos(facts);
    compare("`top_k`, against `reduce` in two stages", &videos, pairs::top_k, pairs::plain_top_k);
    compare("`order_statistics`, against `reduce`", &videos, pairs::median, pairs::plain_median);
    compare("`totals` of few keys, against `explode` and `count_total`", &videos, pairs::sums, pairs::plain_sums);
    compare("`totals` of many keys, against the same", &videos, pairs::totals, pairs::plain_totals);
    compare("`publish_in_order`, against an arrangement", &videos, pairs::rows, pairs::plain_rows);
}
