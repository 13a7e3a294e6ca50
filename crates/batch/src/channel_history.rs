use tubeflow_events::internal::{ChannelReading, Fact, of_kind};

use crate::state::{counted, grouped};
use crate::{Table, Tables};

pub fn add(tables: &mut Tables, facts: &[Fact]) {
    let readings = of_kind::<ChannelReading>(facts);
    let moments = grouped(readings.filter_map(|reading| Some(((reading.channel_key()?.clone(), reading.at), reading))));
    tables.insert("channels", Table::of(counted(moments.keys().map(|(channel, _)| channel.clone()))));
    let rows = moments.into_iter().map(|(key, all)| {
        let names = (greatest(&all, |of| of.channel_id.clone()), greatest(&all, |of| of.channel.clone()));
        (
            key,
            (names, greatest(&all, |of| of.subscribers), greatest(&all, |of| of.views), greatest(&all, |of| of.videos)),
        )
    });
    tables.insert("channel_history", Table::of(rows));
}

fn greatest<T: Ord>(readings: &[&ChannelReading], field: fn(&ChannelReading) -> Option<T>) -> Option<T> {
    readings.iter().filter_map(|reading| field(reading)).max()
}
