//! A server on loopback that keeps what is posted to it.

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use serde_json::Value;

#[derive(Clone)]
pub struct Post {
    pub path: String,
    pub body: String,
    pub is_taken: bool,
}

pub struct Webhook {
    pub url: String,
    posts: Arc<Mutex<Vec<Post>>>,
    refusals: Arc<Mutex<VecDeque<&'static str>>>,
}

impl Webhook {
    pub fn serve() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let webhook = Self { url, posts: Arc::default(), refusals: Arc::default() };
        let (posts, refusals) = (webhook.posts.clone(), webhook.refusals.clone());
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                let Some((path, body)) = read_post(&mut stream) else { continue };
                let refusal = refusals.lock().unwrap().pop_front();
                // Many servers repeat the path in an error.
                let (status, answer) = refusal.map_or(("200 OK", "ok".to_owned()), |status| (status, path.clone()));
                posts.lock().unwrap().push(Post { path, body, is_taken: refusal.is_none() });
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{answer}",
                    answer.len()
                );
            }
        });
        webhook
    }

    /// Answers the next posts with these statuses, which may go on with headers.
    pub fn refuse(&self, statuses: &[&'static str]) {
        *self.refusals.lock().unwrap() = statuses.iter().copied().collect();
    }

    pub fn posts(&self) -> Vec<Post> {
        self.posts.lock().unwrap().clone()
    }

    pub fn taken(&self) -> Vec<Value> {
        self.posts().iter().filter(|post| post.is_taken).map(|post| serde_json::from_str(&post.body).unwrap()).collect()
    }
}

/// Its body is JSON, and so shows where it ends.
fn read_post(stream: &mut impl Read) -> Option<(String, String)> {
    let (mut request, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        let length = stream.read(&mut chunk).ok().filter(|length| *length > 0)?;
        request.extend(&chunk[..length]);
        let text = String::from_utf8_lossy(&request);
        if let Some((head, body)) =
            text.split_once("\r\n\r\n").filter(|(_, body)| serde_json::from_str::<Value>(body).is_ok())
        {
            return Some((head.split(' ').nth(1)?.to_owned(), body.to_owned()));
        }
    }
}
