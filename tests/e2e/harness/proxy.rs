//! Stands between tubeflow and Postgres on loopback, and misbehaves on request.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use super::postgres::SHARED;

const LONG_ANSWERS: usize = 3 << 20;

#[derive(Default)]
pub struct Proxy {
    streams: Mutex<Vec<TcpStream>>,
    /// The connections made before this number stay open, and carry nothing any more.
    silenced: AtomicUsize,
    made: AtomicUsize,
    pub refuses: AtomicBool,
    /// Passes on the next commit and cuts the connection in place of the answer. Then it resets itself.
    pub loses_commit: AtomicBool,
    /// Cuts this many more connections, each when it has carried `LONG_ANSWERS` bytes back.
    pub cuts_long_answers: AtomicUsize,
}

impl Proxy {
    /// Also gives the port that it listens on.
    pub fn to(port: u16) -> (Arc<Self>, u16) {
        let (proxy, listener) = (Arc::new(Self::default()), TcpListener::bind("127.0.0.1:0").unwrap());
        let (shared, own_port) = (proxy.clone(), listener.local_addr().unwrap().port());
        std::thread::spawn(move || {
            for client in listener.incoming().flatten().filter(|_| !shared.refuses.load(SeqCst)) {
                let Ok(server) = TcpStream::connect(("127.0.0.1", port)) else { continue };
                let (number, is_doomed) = (shared.made.fetch_add(1, SeqCst), Arc::new(AtomicBool::new(false)));
                shared.streams.lock().unwrap().push(client.try_clone().unwrap());
                for (from, to, is_answer) in [(&client, &server, false), (&server, &client, true)] {
                    let (from, to, proxy, is_doomed) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), shared.clone(), is_doomed.clone());
                    to.set_nodelay(true).unwrap();
                    std::thread::spawn(move || proxy.carry(from, to, number, is_answer, &is_doomed));
                }
            }
        });
        (proxy, own_port)
    }

    /// Takes the URL of a database on the shared server, and also gives its URL through the proxy.
    pub fn before_shared(url: &str) -> (Arc<Self>, String) {
        let (proxy, port) = Self::to(SHARED.port);
        (proxy, url.replace(&format!(":{}/", SHARED.port), &format!(":{port}/")))
    }

    pub fn cut(&self) {
        self.streams.lock().unwrap().drain(..).for_each(|stream| drop(stream.shutdown(Shutdown::Both)));
    }

    pub fn silence(&self) {
        self.silenced.store(self.made.load(SeqCst), SeqCst);
    }

    fn carry(&self, mut from: TcpStream, mut to: TcpStream, number: usize, is_answer: bool, is_doomed: &AtomicBool) {
        let (mut buffer, mut carried) = (vec![0; 1 << 16], 0);
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            if number < self.silenced.load(SeqCst) {
                continue;
            }
            if buffer[..length].ends_with(b"; commit\0") && self.loses_commit.swap(false, SeqCst) {
                is_doomed.store(true, SeqCst);
            }
            carried += length;
            let takes_cut = || self.cuts_long_answers.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)).is_ok();
            if is_answer && carried > LONG_ANSWERS && takes_cut() {
                break;
            }
            if is_answer && is_doomed.load(SeqCst) || to.write_all(&buffer[..length]).is_err() {
                break;
            }
        }
        if number >= self.silenced.load(SeqCst) {
            drop(to.shutdown(Shutdown::Both));
        }
    }
}
