//! A mock of the YouTube Data API on loopback. It refuses what the API's discovery document does not allow.

use std::collections::{BTreeMap, VecDeque};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use serde_json::{Value, json};

pub const KEY: &str = "secret-test-key";
pub const STATS: &str = "videos:batchGetStats";

#[derive(Clone, Debug)]
pub struct Request {
    pub resource: String,
    pub parameters: BTreeMap<String, String>,
}

impl Request {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.parameters.get(name).map(String::as_str)
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.get("id").into_iter().flat_map(|ids| ids.split(','))
    }
}

/// A status and a body. Status 0 is no answer at all.
pub type Reply = (u16, Value);

pub struct YouTube {
    pub url: String,
    shared: Arc<Mutex<Shared>>,
}

#[derive(Default)]
struct Shared {
    requests: Vec<Request>,
    refused: Vec<String>,
    faults: VecDeque<Reply>,
}

impl YouTube {
    pub fn serve(mut answer: impl FnMut(&Request) -> Reply + Send + 'static) -> Self {
        // Without the real data there is no contract, and only the rules of `check_usage` hold.
        let contract = std::env::var("TUBEFLOW_SAMPLES").ok().map(|_| super::sample("reference/youtube.v3.json"));
        let contract: Option<Value> =
            contract.map(|path| serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap());
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mock =
            Self { url: format!("http://{}/youtube/v3", listener.local_addr().unwrap()), shared: Arc::default() };
        let shared = mock.shared.clone();
        std::thread::spawn(move || {
            let mut unanswered = Vec::new();
            for mut stream in listener.incoming().flatten() {
                let Some((request, key)) = read(&stream) else { continue };
                let mut shared = shared.lock().unwrap();
                let checked = contract.iter().try_for_each(|contract| check(contract, &request));
                let (status, body) = if let Err(fault) = checked.and_then(|()| check_usage(&request)) {
                    shared.refused.push(fault);
                    error(400, "invalidParameter")
                } else if key != KEY {
                    (
                        400,
                        json!({"error": {"message": format!("{key} is not valid"), "details": [{"reason": "API_KEY_INVALID"}]}}),
                    )
                } else {
                    shared.faults.pop_front().unwrap_or_else(|| answer(&request))
                };
                shared.requests.push(request);
                if status == 0 {
                    unanswered.push(stream);
                    continue;
                }
                let body = body.to_string();
                let _ = write!(
                    stream,
                    "HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
                    body.len()
                );
            }
        });
        mock
    }

    /// Gives these replies to the next requests.
    pub fn fail_with(&self, faults: impl IntoIterator<Item = Reply>) {
        self.shared.lock().unwrap().faults.extend(faults);
    }

    /// All requests so far, none of which may have been refused.
    pub fn requests(&self) -> Vec<Request> {
        let shared = self.shared.lock().unwrap();
        assert_eq!(shared.refused, [""; 0]);
        shared.requests.clone()
    }
}

pub fn error(status: u16, reason: &str) -> Reply {
    (status, json!({"error": {"code": status, "message": reason, "errors": [{"reason": reason}]}}))
}

/// The page of `items` that the request asks for.
pub fn page(request: &Request, items: Vec<Value>) -> Reply {
    let size = request.get("maxResults").map_or(5, |size| size.parse().unwrap());
    let start: usize = request.get("pageToken").map_or(0, |token| token.parse().unwrap());
    let mut reply = json!({"items": items.iter().skip(start).take(size).collect::<Vec<_>>()});
    if start + size < items.len() {
        reply["nextPageToken"] = (start + size).to_string().into();
    }
    (200, reply)
}

pub fn video(id: &str, views: i64, description: &str) -> Value {
    json!({
        "kind": "youtube#video",
        "id": id,
        "snippet": {"title": format!("About {id}"), "description": description, "categoryId": "10", "publishedAt": "2024-01-01T00:00:00Z"},
        "contentDetails": {"duration": "PT3M"},
        "statistics": {"viewCount": views.to_string()},
    })
}

/// What `videos:batchGetStats` gives for these videos.
pub fn stats(videos: impl Iterator<Item = Value>) -> Reply {
    let item =
        |video: Value| json!({"kind": "youtube#videoStats", "id": video["id"], "statistics": video["statistics"]});
    (200, json!({"kind": "youtube#batchGetStatsResponse", "items": Vec::from_iter(videos.map(item))}))
}

fn read(stream: &TcpStream) -> Option<(Request, String)> {
    let head: Vec<_> =
        BufReader::new(stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let url =
        reqwest::Url::parse(&format!("http://mock{}", head.first()?.strip_prefix("GET ")?.split(' ').next()?)).ok()?;
    let resource = url.path().trim_start_matches("/youtube/v3/").to_owned();
    let key = head.iter().find_map(|line| line.strip_prefix("x-goog-api-key: ")).unwrap_or_default();
    Some((Request { resource, parameters: url.query_pairs().into_owned().collect() }, key.to_owned()))
}

fn check(contract: &Value, request: &Request) -> Result<(), String> {
    let (resource, method) = request.resource.split_once(':').unwrap_or((&request.resource, "list"));
    let method = &contract["resources"][resource]["methods"][method];
    let known = method["parameters"].as_object().ok_or(format!("no such method: {request:?}"))?;
    for (name, rules) in known {
        let bound = |bound: &str| rules[bound].as_str().map(|text| text.parse::<i64>().unwrap());
        let is_allowed = request.get(name).map_or(rules["required"] != true, |value| {
            let number = value.parse::<i64>().ok();
            rules["enum"].as_array().is_none_or(|allowed| allowed.contains(&value.into()))
                && (rules["type"] != "integer"
                    || number >= bound("minimum") && bound("maximum").is_none_or(|most| number <= Some(most)))
                && (rules["format"] != "google-datetime" || value.parse::<jiff::Timestamp>().is_ok())
        });
        if !is_allowed {
            return Err(format!("bad {name}: {request:?}"));
        }
    }
    let item = method["response"]["$ref"].as_str().map(|reply| &contract["schemas"][reply]["properties"]["items"]);
    let parts =
        item.and_then(|item| item["items"]["$ref"].as_str()).map(|item| &contract["schemas"][item]["properties"]);
    let mut asked = request.get("part").ok_or(format!("no part: {request:?}"))?.split(',');
    if let Some(part) = asked.find(|part| parts.is_none_or(|parts| parts[part].is_null())) {
        return Err(format!("no such part as {part}: {request:?}"));
    }
    request
        .parameters
        .keys()
        .find(|name| !known.contains_key(*name))
        .map_or(Ok(()), |name| Err(format!("unknown {name}")))
}

fn check_usage(request: &Request) -> Result<(), String> {
    let has_key = request.parameters.values().any(|value| value.contains(KEY));
    let has_one_filter = request.resource != "videos" || request.get("chart").is_some() != request.get("id").is_some();
    if has_key || !has_one_filter || request.ids().count() > 50 { Err(format!("misused: {request:?}")) } else { Ok(()) }
}
