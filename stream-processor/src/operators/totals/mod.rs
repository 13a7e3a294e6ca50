//! Differential's `count_total`, for millions of keys that seldom change, such as words.
//!
//! Each worker first adds up its own updates in a hash table of bounded size, since a few keys have most of them. The
//! subtotals then go packed to the worker that owns their key, and stay packed in its `table`.
//!
//! On the crawls, `explode` and `count_total` take four times as long for few keys, and over three times the memory for many.

mod table;

use std::hash::Hash;
use std::marker::PhantomData;

use differential_dataflow::ExchangeData;
use differential_dataflow::difference::{Multiply, Semigroup};
use foldhash::HashMap;
use tubeflow_events::packed;

use super::state::{self, Progress, REPORT_LENGTH, State, Updates};
use crate::{Collection, Diff};
use table::{Entry, Table};

/// A worker hands its subtotals on when it has so many.
const MOST_SUBTOTALS: usize = 13_000;

/// Adds up what each record gives to keys, as `explode` and `count_total` would. A key whose total is zero is left out.
///
/// A key's old and new total follow each other in one message, so `consolidate_stream` cancels what both give.
pub fn by_key<D, K, R, I>(records: Collection<'_, D>, terms: impl Fn(D) -> I + 'static) -> Collection<'_, (K, R)>
where
    D: Clone + 'static,
    K: ExchangeData + Hash,
    R: ExchangeData + Semigroup + Multiply<Diff, Output = R>,
    I: IntoIterator<Item = (K, R)>,
{
    let packets = vec![Vec::new(); records.scope().peers()];
    let subtotals = Subtotals { terms, sums: HashMap::default(), packets, input: PhantomData };
    let packets = state::local(records, subtotals).collection().exchange(|(worker, _)| *worker);
    state::local(packets, Totals { table: Table::new(add_up::<R>), output: PhantomData }).collection()
}

/// As differential's `distinct_total`, of all that the records give.
pub fn distinct<D: Clone + 'static, K: ExchangeData + Hash, I: IntoIterator<Item = K>>(
    records: Collection<'_, D>,
    keys: impl Fn(D) -> I + 'static,
) -> Collection<'_, K> {
    by_key(records, move |record| keys(record).into_iter().map(|key| (key, 1 as Diff)))
        .map(|(key, _)| key)
        .consolidate_stream()
}

/// A worker's number, and some entries for its table.
type Packet = (u64, Vec<u8>);

struct Subtotals<D, F, K, R> {
    terms: F,
    sums: HashMap<K, R>,
    /// The entries that wait to be sent to each worker.
    packets: Vec<Vec<u8>>,
    input: PhantomData<D>,
}

impl<D, F, K: ExchangeData, R: ExchangeData + Semigroup> Subtotals<D, F, K, R> {
    fn pack_sums(&mut self) {
        let (mut bytes, workers) = (Vec::new(), self.packets.len());
        for (key, sum) in self.sums.drain().filter(|(_, sum)| !sum.is_zero()) {
            bytes.clear();
            packed::write(&mut bytes, &key);
            let key_length = bytes.len();
            packed::write(&mut bytes, &sum);
            let entry = Entry::new(&bytes[..key_length], &bytes[key_length..]);
            entry.write(&mut self.packets[entry.owner(workers)]);
        }
    }
}

impl<D, F, K, R, I> State for Subtotals<D, F, K, R>
where
    D: Clone + 'static,
    F: Fn(D) -> I + 'static,
    K: ExchangeData + Hash,
    R: ExchangeData + Semigroup + Multiply<Diff, Output = R>,
    I: IntoIterator<Item = (K, R)>,
{
    type Input = D;
    type Output = Packet;

    fn absorb(&mut self, record: D, copies: Diff) {
        for (key, term) in (self.terms)(record) {
            let term = if copies == 1 { term } else { term.multiply(&copies) };
            self.sums.entry(key).and_modify(|sum| sum.plus_equals(&term)).or_insert(term);
        }
        if self.sums.len() >= MOST_SUBTOTALS {
            self.pack_sums();
        }
    }

    fn report_early(&mut self, output: &mut Updates<Packet>) {
        let packets = (0..).zip(self.packets.iter_mut().map(std::mem::take));
        output.extend(packets.filter(|(_, entries)| !entries.is_empty()).map(|packet| (packet, 1)));
    }

    fn report(&mut self, output: &mut Updates<Packet>) -> Progress {
        self.pack_sums();
        self.sums.shrink_to_fit();
        self.report_early(output);
        Progress::Done
    }
}

struct Totals<K, R> {
    table: Table,
    output: PhantomData<(K, R)>,
}

impl<K: ExchangeData, R: ExchangeData> State for Totals<K, R> {
    type Input = Packet;
    type Output = (K, R);

    fn absorb(&mut self, (_, entries): Packet, _: Diff) {
        self.table.update(&entries);
    }

    fn report(&mut self, output: &mut Updates<(K, R)>) -> Progress {
        while output.len() < REPORT_LENGTH {
            let mut note = |Entry { mut key, mut sum, .. }: Entry, diff| {
                output.push(((packed::take(&mut key), packed::take(&mut sum)), diff));
            };
            if !self.table.settle_some(&mut note) {
                return Progress::Done;
            }
        }
        Progress::More
    }
}

fn add_up<R: ExchangeData + Semigroup>(entries: &[Entry], bytes: &mut Vec<u8>) {
    let mut sums = entries.iter().map(|entry| packed::take::<R>(&mut { entry.sum }));
    let mut total = sums.next().expect("a key has an entry");
    sums.for_each(|sum| total.plus_equals(&sum));
    if !total.is_zero() {
        packed::write(bytes, &total);
    }
}
