//! Headless Chromium, through WebDriver.

use serde_json::{Value, json};

use super::service::{Service, new_dir};
use super::{free_port, http, wait_until};

pub struct Browser {
    session: String,
    _driver: Service,
}

impl Browser {
    pub fn start() -> Self {
        let (port, dir) = (free_port(), new_dir());
        let driver = Service::start(&dir, &["chromedriver", &format!("--port={port}")]);
        driver.await_log("started successfully");
        let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
            --disable-component-update --disable-sync --disable-dev-shm-usage --no-proxy-server --window-size=1400,1000";
        let mut flags: Vec<_> = flags.split_whitespace().map(str::to_owned).collect();
        flags.push(format!("--user-data-dir={}", dir.join("profile").display()));
        flags.push("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1".into());
        flags.extend(nix::unistd::Uid::effective().is_root().then(|| "--no-sandbox".into()));
        let mut browser = Self { session: format!("http://127.0.0.1:{port}/session"), _driver: driver };
        let wanted = json!({"goog:chromeOptions": {"args": flags}, "goog:loggingPrefs": {"browser": "ALL"}});
        let session = browser.post("", json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.session += &format!("/{}", session["sessionId"].as_str().unwrap());
        browser
    }

    pub fn open(&self, url: &str) {
        self.post("/url", json!({"url": url}));
    }

    /// The value of a JavaScript expression, in which `all(selector)` lists elements.
    pub fn eval(&self, expression: &str) -> Value {
        let script = format!("const all = (selector) => [...document.querySelectorAll(selector)]; return {expression}");
        self.post("/execute/sync", json!({"script": script, "args": []}))
    }

    #[track_caller]
    pub fn await_true(&self, expression: &str) {
        wait_until(expression, || self.eval(&format!("Boolean({expression})")) == true);
    }

    /// Presses keys in an element. U+E007 is Enter.
    pub fn press(&self, selector: &str, keys: &str) {
        // The page may redraw the element between the two requests. Then no key was pressed.
        wait_until(selector, || {
            let found = self.post("/element", json!({"using": "css selector", "value": selector}));
            let element = found.as_object().unwrap().values().next().unwrap().as_str().unwrap();
            match self.try_post(&format!("/element/{element}/value"), json!({"text": keys})) {
                Err(error) if error.contains("stale element reference") => false,
                pressed => pressed.unwrap().is_null(),
            }
        });
    }

    pub fn resize(&self, width: u32) {
        self.post("/goog/cdp/execute", json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false}}));
    }

    /// What the console has shown since the last call, beyond mere information.
    pub fn complaints(&self) -> Vec<Value> {
        self.post("/se/log", json!({"type": "browser"}))
            .as_array()
            .unwrap()
            .iter()
            .filter(|entry| entry["level"] == "SEVERE")
            .cloned()
            .collect()
    }

    fn post(&self, path: &str, body: Value) -> Value {
        self.try_post(path, body).unwrap()
    }

    fn try_post(&self, path: &str, body: Value) -> Result<Value, String> {
        let response = http().post(format!("{}{path}", self.session)).body(body.to_string()).send().unwrap();
        let (status, text) = (response.status(), response.text().unwrap());
        if !status.is_success() {
            return Err(format!("{body}: {text}"));
        }
        Ok(serde_json::from_str::<Value>(&text).unwrap()["value"].take())
    }
}
