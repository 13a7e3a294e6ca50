//! Connects each process to each other for timely, and each to the first for batches.

use std::io::ErrorKind;
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::Duration;

use tubeflow_events::{Error, Explain, Result, Stop};

use super::line::Message;
use crate::frames;

const RETRY: Duration = Duration::from_millis(50);
const GREETING: Duration = Duration::from_secs(5);

pub struct Connections {
    /// By the other process's index.
    pub dataflow: Vec<Option<TcpStream>>,
    pub batches: Vec<Option<TcpStream>>,
}

/// Blocks until all have come. A process calls those before it, and is called by those after it.
pub fn all(hosts: &[String], index: usize, terms: &str, stop: &Stop) -> Result<Connections> {
    let unusable = || Error::new(format!("cannot listen on {}", hosts[index])).hint("check --hosts and --index");
    let listener = TcpListener::bind(&hosts[index]).explain(unusable)?;
    listener.set_nonblocking(true).explain(unusable)?;
    tracing::info!("process {index} of {} is waiting for the others", hosts.len());

    let none = || hosts.iter().map(|_| None).collect();
    let mut connections = Connections { dataflow: none(), batches: none() };
    let calls = (0..index).map(|other| Some((other, true))).chain((index > 0).then_some(Some((0, false))));
    let answers = (hosts.len() - 1 - index) * if index == 0 { 2 } else { 1 };
    for call in calls.chain(std::iter::repeat_n(None, answers)) {
        loop {
            if stop.is_requested() {
                return Err(Error::new("stopped before the cluster was complete"));
            }
            let stream = match call {
                Some((other, _)) => hosts[other].to_socket_addrs().and_then(|mut found| {
                    found
                        .find_map(|address| TcpStream::connect_timeout(&address, GREETING).ok())
                        .ok_or(ErrorKind::NotConnected.into())
                }),
                None => listener.accept().map(|(stream, _)| stream),
            };
            let hello = Message::Hello {
                index,
                is_dataflow: call.is_none_or(|(_, is_dataflow)| is_dataflow),
                terms: terms.to_owned(),
            };
            // Whatever does not greet us properly, a port scan perhaps, is passed over.
            let Ok((stream, Message::Hello { index: other, is_dataflow, terms: theirs })) =
                stream.and_then(|stream| greet(stream, &hello))
            else {
                stop.sleep(RETRY);
                continue;
            };
            let list = if call.map_or(is_dataflow, |(_, is_dataflow)| is_dataflow) {
                &mut connections.dataflow
            } else {
                &mut connections.batches
            };
            if theirs != terms || other == index || list.get(other).is_none_or(Option::is_some) {
                return Err(Error::new(format!("process {other} does not fit this cluster"))
                    .because(format!("it has {theirs}\nand this one {terms}"))
                    .hint(
                        "give each process its own --index, and all the same version, --hosts, --workers and settings",
                    ));
            }
            list[other] = Some(stream);
            break;
        }
    }
    Ok(connections)
}

fn greet(stream: TcpStream, hello: &Message) -> std::io::Result<(TcpStream, Message)> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(GREETING))?;
    frames::write(&stream, hello)?;
    let answer = frames::read(&stream)?;
    stream.set_read_timeout(None).map(|()| (stream, answer))
}
