use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};
use tubeflow_events::internal::{Fact, Observation};
use tubeflow_events::{Cell, Change, Settings};
use tubeflow_stream_processor::internal::DataflowId;
use tubeflow_stream_processor::{Engine, Setup};

fn wait<T>(future: impl Future<Output = T>) -> T {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Builder::new_current_thread().build().unwrap());
    RUNTIME.block_on(future)
}

/// The dataflow, the facts that it was given, and the tables as its changes leave them.
pub struct Run {
    engine: Rc<RefCell<Engine>>,
    dataflow: DataflowId,
    settings: Settings,
    pub facts: Vec<Observation>,
    pub other_facts: Vec<Fact>,
    pub tables: BTreeMap<String, BTreeMap<Vec<Cell>, Vec<Cell>>>,
    /// The tables in which a row has changed or gone.
    pub retracted: BTreeSet<String>,
}

impl Run {
    pub fn new(setup: Setup) -> Self {
        Self::on(Rc::new(RefCell::new(Engine::new(setup).unwrap())), DataflowId::WHOLE, setup.settings)
    }

    /// One more dataflow on the same workers, as for a study.
    pub fn beside(&self) -> Self {
        Self::on(self.engine.clone(), wait(self.engine.borrow().add_dataflow()).unwrap(), self.settings)
    }

    pub fn drop_dataflow(self) {
        wait(self.engine.borrow().drop_dataflow(self.dataflow)).unwrap();
    }

    fn on(engine: Rc<RefCell<Engine>>, dataflow: DataflowId, settings: Settings) -> Self {
        Self {
            engine,
            dataflow,
            settings,
            facts: Vec::new(),
            other_facts: Vec::new(),
            tables: BTreeMap::new(),
            retracted: BTreeSet::new(),
        }
    }

    pub fn add(&mut self, facts: Vec<Observation>) {
        self.facts.extend(facts.clone());
        wait(self.engine.borrow().feed_to(self.dataflow, facts.into_iter().map(Fact::from).collect(), 1)).unwrap();
    }

    pub fn remove(&mut self, mut is_gone: impl FnMut(&Observation) -> bool) {
        let gone = self.facts.extract_if(.., |fact| is_gone(fact)).map(Fact::from).collect();
        wait(self.engine.borrow().feed_to(self.dataflow, gone, -1)).unwrap();
    }

    pub fn add_other_facts(&mut self, facts: Vec<Fact>) {
        self.other_facts.extend(facts.clone());
        wait(self.engine.borrow().feed_to(self.dataflow, facts, 1)).unwrap();
    }

    pub fn remove_other_facts(&mut self, mut is_gone: impl FnMut(&Fact) -> bool) {
        let gone = self.other_facts.extract_if(.., |fact| is_gone(fact)).collect();
        wait(self.engine.borrow().feed_to(self.dataflow, gone, -1)).unwrap();
    }

    /// Returns the number of changed rows.
    pub fn close(&mut self) -> usize {
        let mut changed = 0;
        wait(self.engine.borrow().close_epoch_of(self.dataflow)).unwrap();
        while let Some(changes) = wait(self.engine.borrow_mut().next_changes()).unwrap() {
            let table = self.tables.entry(changes.table.clone()).or_default();
            changes.for_each(|change, cells| {
                let row: Vec<_> = cells.iter().copied().map(Cell::from).collect();
                let key = row[..changes.key_cells].to_vec();
                match change {
                    Change::Insert => assert_eq!(table.insert(key, row), None),
                    Change::Update => assert_ne!(table.insert(key, row.clone()).unwrap(), row),
                    Change::Delete => assert_eq!(table.remove(&key), Some(row)),
                }
                self.retracted.extend((change != Change::Insert).then(|| changes.table.clone()));
            });
            changed += changes.rows;
        }
        changed
    }

    pub fn close_and_check(&mut self, context: &str) {
        self.close();
        let facts = self.facts.iter().cloned().map(Fact::from).chain(self.other_facts.clone());
        let expected = tubeflow_batch::internal::Twin::of(facts.collect()).results(&self.settings);
        assert!(self.tables.keys().all(|name| expected.contains_key(name.as_str())), "each table needs a batch twin");
        for (name, mut table) in expected {
            let mut wrong: Vec<_> = self
                .tables
                .get(name)
                .into_iter()
                .flatten()
                .filter_map(|(key, row)| table.check(row, key.len()))
                .collect();
            wrong.extend(table.missing());
            assert!(wrong.is_empty(), "{name}, {context}: {:#?}", &wrong[..wrong.len().min(5)]);
        }
    }
}
