//! Differential's arranging operators, on records that are packed into bytes.
//!
//! The compiler makes a copy of an arrangement for each type of record, which adds seconds to the build. These share one
//! copy, and cost a little packing on each record. So use them, unless the records are very many, or share their texts
//! through an `Arc`.

use std::marker::PhantomData;

use differential_dataflow::ExchangeData;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use tubeflow_events::packed;

use crate::{Collection, Diff};

/// Most records need no allocation.
type Bytes = SmallVec<[u8; 24]>;
type Pair = (Bytes, Bytes);
type Logic = Box<dyn FnMut(&Bytes, &[(&Bytes, Diff)], &mut Vec<(Bytes, Diff)>)>;

/// A value for an arrangement of very many. One that has lists takes a fraction of the room so.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Packed<V>(#[serde(with = "serde_bytes")] Box<[u8]>, PhantomData<V>);

impl<V: ExchangeData> Packed<V> {
    pub fn new(value: &V) -> Self {
        Self(pack(value).into_boxed_slice(), PhantomData)
    }

    pub fn unpack(&self) -> V {
        unpack(&self.0)
    }
}

/// Differential's `reduce`.
pub fn reduce<'scope, K: ExchangeData, V: ExchangeData, O: ExchangeData>(
    pairs: Collection<'scope, (K, V)>,
    logic: impl Fn(&K, &[(&V, Diff)], &mut Vec<(O, Diff)>) + 'static,
) -> Collection<'scope, (K, O)> {
    let logic: Logic = Box::new(move |key, values, packed_outputs| {
        // The bytes are in another order than their values.
        let mut values: Vec<(V, Diff)> = values.iter().map(|&(value, copies)| (unpack(value), copies)).collect();
        values.sort_unstable();
        let mut outputs = Vec::new();
        logic(&unpack(key), &Vec::from_iter(values.iter().map(|(value, copies)| (value, *copies))), &mut outputs);
        packed_outputs.extend(outputs.iter().map(|(output, copies)| (pack(output), *copies)));
    });
    let outputs = reduce_bytes(pairs.map(|(key, value)| (pack(&key), pack(&value))), logic);
    outputs.map(|(key, output)| (unpack(&key), unpack(&output)))
}

fn reduce_bytes(pairs: Collection<'_, Pair>, logic: Logic) -> Collection<'_, Pair> {
    pairs.typed().reduce(logic).into()
}

/// As differential's `join`, for keys with few values. It is a `reduce`, which is compiled already.
pub fn join<'scope, K: ExchangeData, A: ExchangeData, B: ExchangeData>(
    left: Collection<'scope, (K, A)>,
    right: Collection<'scope, (K, B)>,
) -> Collection<'scope, (K, (A, B))> {
    let sides = left.map(|(key, a)| (key, Ok(a))).concat(right.map(|(key, b)| (key, Err(b))));
    reduce(sides, |_, values: &[(&Result<A, B>, Diff)], pairs| {
        for (a, copies) in values.iter().filter_map(|(value, copies)| Some((value.as_ref().ok()?, copies))) {
            let right = values.iter().filter_map(|(value, more)| Some((value.as_ref().err()?, more)));
            pairs.extend(right.map(|(b, more)| ((a.clone(), b.clone()), copies * more)));
        }
    })
}

fn pack(record: &impl ExchangeData) -> Bytes {
    let mut bytes = Vec::with_capacity(64);
    packed::write(&mut bytes, record);
    Bytes::from_slice(&bytes)
}

fn unpack<D: ExchangeData>(mut bytes: &[u8]) -> D {
    packed::take(&mut bytes)
}
