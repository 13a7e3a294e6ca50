//! The Compose file. No Docker engine runs here, so its commands run natively, with local addresses for its hosts.

use std::path::Path;
use std::process::Command;

use nix::sys::signal::Signal;
use serde_json::Value;

use crate::harness::kafka::Topics;
use crate::harness::youtube::{KEY, YouTube, page, video};
use crate::harness::{BINARY, Running, User, crawl_line, free_port, get, id, project, python};

fn yaml(path: &str) -> Value {
    serde_json::from_str(&python(
        &format!("import json, yaml\nprint(json.dumps(yaml.safe_load(open({path:?}))))"),
        project("").as_ref(),
    ))
    .unwrap()
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|item| item.as_str().unwrap()).collect()
}

/// As Compose reads `${NAME:-default}`, `${NAME:?message}` and `$$`.
fn interpolate(text: &str, set: &[(&str, &str)]) -> String {
    let Some((before, rest)) = text.split_once("${") else { return text.replace("$$", "$") };
    let ((name, fallback), after) =
        rest.split_once('}').map(|(inside, after)| (inside.split_once(':').unwrap(), after)).unwrap();
    let value = set.iter().find(|(known, _)| *known == name).map(|(_, value)| *value).or(fallback.strip_prefix('-'));
    format!("{before}{}{}", value.unwrap_or_else(|| panic!("{name} must be set")), interpolate(after, set))
}

#[test]
fn images_are_pinned_ports_are_on_loopback_and_mounts_and_hosts_exist() {
    let compose = yaml("docker-compose.yml");
    let services = compose["services"].as_object().unwrap();
    for (name, service) in services {
        let tag = service["image"].as_str().unwrap().split_once(':').unwrap().1;
        assert!(service["pull_policy"] == "never" || tag.contains('.'), "{name}");
        assert_eq!(service["build"] == ".", name == "grant");
        assert_eq!(service["restart"] == "unless-stopped", name != "grant");
        assert!(name == "grant" || service["healthcheck"]["test"].is_array(), "{name}");
        assert!(texts(&service["ports"]).iter().all(|port| port.starts_with("127.0.0.1:")), "{name}");
        for mount in texts(&service["volumes"]).into_iter().map(|mount| interpolate(mount, &[])) {
            let source = mount.split(':').next().unwrap();
            let is_in_tree = source.starts_with("./") && Path::new(&project(source)).exists() && mount.ends_with(":ro");
            assert!(is_in_tree || compose["volumes"].get(source).is_some(), "{mount}");
        }
        for (key, value) in service["environment"].as_object().into_iter().flatten() {
            assert!(!key.contains("PASSWORD") || value.as_str().unwrap().contains(":?"), "{key} has a default");
        }
    }
    // Debian 12 has the client of Postgres 15, and each later release is two versions on.
    let major = |image: &str| image.rsplit(':').next().unwrap().split('.').next().unwrap().parse::<u32>().unwrap();
    let base = include_str!("../../Dockerfile").lines().rfind(|line| line.starts_with("FROM debian")).unwrap();
    assert!(15 + 2 * (major(base) - 12) >= major(services["postgres"]["image"].as_str().unwrap()));
    let prometheus = yaml("dashboards/prometheus/prometheus.yml");
    let sources = yaml("dashboards/grafana/provisioning/datasources/tubeflow.yml");
    let jobs = [
        &prometheus["scrape_configs"][0],
        &prometheus["scrape_configs"][1],
        &prometheus["alerting"]["alertmanagers"][0],
    ];
    let targets = jobs
        .map(|job| &job["static_configs"][0]["targets"][0])
        .into_iter()
        .chain([0, 1].map(|index| &sources["datasources"][index]["url"]));
    for target in targets.chain([&services["processor"]["environment"]["TUBEFLOW_BROKERS"]]) {
        let (host, port) = target.as_str().unwrap().trim_start_matches("http://").split_once(':').unwrap();
        assert!(services[host].to_string().contains(&format!(":{port}")), "{target}");
    }
    let folder =
        yaml("dashboards/grafana/provisioning/dashboards/tubeflow.yml")["providers"][0]["options"]["path"].take();
    assert!(
        texts(&services["grafana"]["volumes"])
            .contains(&format!("./dashboards/grafana/dashboards:{}:ro", folder.as_str().unwrap()).as_str())
    );
    assert_eq!(sources["datasources"][0]["jsonData"]["database"], services["postgres"]["environment"]["POSTGRES_DB"]);
}

#[test]
fn its_tubeflow_commands_replay_a_folder_or_poll_with_a_key() {
    let (compose, user, topics) = (yaml("docker-compose.yml"), User::new(), Topics::new());
    let youtube = YouTube::serve(|request| page(request, vec![video(&id('b'), 7, "")]));
    let [page_port, metrics_port] = [(); 2].map(|()| free_port());
    user.write("input/0222/0.txt", crawl_line('a', 5, ""));
    let start = |name: &str, more: &[(&str, &str)], metrics_port: u16| {
        let (service, set) = (
            &compose["services"][name],
            [&[("POSTGRES_PASSWORD", "p"), ("TUBEFLOW_READER_PASSWORD", "r")], more].concat(),
        );
        let local = |text: &str| {
            interpolate(text, &set)
                .replace("postgres://tubeflow:p@postgres:5432/tubeflow", user.database_url.as_ref().unwrap())
                .replace("kafka:19092", &topics.brokers)
                .replace("0.0.0.0:8080", &format!("127.0.0.1:{page_port}"))
                .replace("0.0.0.0:9464", &format!("127.0.0.1:{metrics_port}"))
                .replace(" /input", " input")
                .replace("/rules/", &project("rules/"))
        };
        let entrypoint = if service["entrypoint"].is_null() { vec!["tubeflow"] } else { texts(&service["entrypoint"]) };
        let words: Vec<_> = [entrypoint, texts(&service["command"])].concat().into_iter().map(local).collect();
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(&user.dir).env_clear().env("PATH", path).env("TUBEFLOW_DATA_DIR", "data");
        command.env("TUBEFLOW_TOPIC_PREFIX", &topics.prefix);
        command.envs(
            service["environment"]
                .as_object()
                .unwrap()
                .iter()
                .map(|(key, value)| (key, local(value.as_str().unwrap()))),
        );
        Running::start(command)
    };
    start("grant", &[], 0).finish().succeeded();
    let processor = start("processor", &[], metrics_port);
    let alert_settings =
        ["ALERT_ON", "ALERT_SENSITIVITY", "KEEP_EVENTS_DAYS", "NOTIFY"].map(|name| format!("TUBEFLOW_{name}"));
    for name in alert_settings {
        let setting = yaml("docker-compose.yml")["services"]["processor"]["environment"][&name].take();
        assert_eq!(interpolate(setting.as_str().unwrap(), &[(&name, "2")]), "2");
    }
    let producer = start("producer", &[], 0);
    user.await_sql("select sum(views) from videos", "5");
    producer.signal(Signal::SIGTERM).succeeded();
    let flags = format!("--chart US --search 'two words' --once --api-url {}", youtube.url);
    start("producer", &[("YOUTUBE_API_KEY", KEY), ("POLL_FLAGS", &flags)], 0).finish().succeeded();
    user.await_sql("select sum(views) from videos", "12");
    assert!(youtube.requests().iter().any(|request| request.get("q") == Some("two words")));
    assert_eq!(get(&format!("http://127.0.0.1:{metrics_port}/healthz")), "ok\n");
    assert!(get(&format!("http://127.0.0.1:{page_port}/")).contains("<title>tubeflow"));

    let role = yaml("dashboards/grafana/provisioning/datasources/tubeflow.yml")["datasources"][0]["user"].take();
    let url = user.database_url.as_ref().unwrap().replace("tester", &format!("{}:r", role.as_str().unwrap()));
    user.run(&["query", "totals", "--database-url", &url]).succeeded();
    processor.signal(Signal::SIGTERM).succeeded();
}

#[test]
fn the_written_files_have_this_installations_addresses_and_keep_the_users_destinations() {
    let user = User::with_private_database();
    let write =
        |more: &[&str]| user.run(&[&["dashboards", "my files", "--listen", "0.0.0.0:8100"], more].concat()).succeeded();
    assert!(write(&[]).stdout.contains("--postgres-listen 127.0.0.1:5433 --data-dir"));
    let written = |name: &str| yaml(user.path("my files").join(name).to_str().unwrap());
    let source = || written("grafana/provisioning/datasources/tubeflow.yml")["datasources"][0].take();
    assert_eq!([&source()["url"], &source()["jsonData"]["database"]], ["127.0.0.1:5433", "postgres"]);
    let folder = written("grafana/provisioning/dashboards/tubeflow.yml")["providers"][0]["options"]["path"].take();
    let count = |folder: &str| std::fs::read_dir(folder).unwrap().count();
    assert_eq!(count(folder.as_str().unwrap()), count(&project("dashboards/grafana/dashboards")));
    let jobs = written("prometheus/prometheus.yml")["scrape_configs"].take();
    assert_eq!(
        jobs,
        serde_json::json!([{"job_name": "tubeflow-processor", "static_configs": [{"targets": ["127.0.0.1:8100"]}]}])
    );
    crate::harness::service::run(
        Command::new("promtool").args(["check", "config"]).arg(user.path("my files/prometheus/prometheus.yml")),
    );

    let sources = written("grafana/provisioning/datasources/tubeflow.yml")["datasources"].take();
    for source in sources.as_array().unwrap() {
        assert!(source["name"].as_str().unwrap().starts_with("tubeflow") && source["isDefault"].is_null(), "{source}");
    }
    assert!(write(&[]).stdout.contains("--cluster.listen-address=\n"));

    user.write("my files/prometheus/alertmanager.yml", "mine: true");
    let certificate = crate::harness::service::new_dir();
    crate::harness::service::run(&mut crate::harness::service::certificate_command(&certificate));
    user.write("ca.pem", std::fs::read(certificate.join("certificate.pem")).unwrap());
    let url = "postgres://ann:hunter2@db.example:6000/tube?sslmode=verify-full&sslrootcert=ca.pem";
    assert!(write(&["--database-url", url]).stdout.contains("tubeflow grant"));
    assert_eq!([&source()["url"], &source()["jsonData"]["sslmode"]], ["db.example:6000", "verify-full"]);
    assert_eq!(source()["jsonData"]["sslRootCertFile"], user.path("ca.pem").to_str().unwrap());
    assert!(written("prometheus/alertmanager.yml")["mine"] == true && !source().to_string().contains("hunter2"));

    write(&["--database-url", "postgres://ann@localhost:6000/tube?host=/run/postgresql"]).said(&["only on port 5432"]);
    assert_eq!(source()["url"], "/run/postgresql");
    write(&["--database-url", "postgres://ann@db.example/tube"]).said(&["cannot try TLS"]);
    write(&["--database-url", "postgres://ann@db.example/tube?sslcert=me.pem"]).said(&["client certificate"]);
}

#[test]
fn writing_the_files_again_keeps_each_edit_and_brings_what_is_new() {
    let user = User::with_private_database();
    let write = |more: &[&str]| user.run(&[&["dashboards", "out"], more].concat()).succeeded();
    let read = |name: &str| std::fs::read_to_string(user.path("out").join(name)).unwrap();
    let edit = |name: &str, old: &str, new: &str| {
        assert!(read(name).contains(old));
        std::fs::write(user.path("out").join(name), read(name).replace(old, new)).unwrap();
    };
    let (settings, rules) = ("prometheus/prometheus.yml", "prometheus/rules.yml");
    write(&[]);
    edit(settings, "http://127.0.0.1:8080/", "https://charts.example/");
    edit(rules, "region=~\".+\"", "region=~\"DE\"");
    assert_eq!(write(&["--alertmanager", "127.0.0.1:7000"]).stderr, "");
    assert!(
        read(settings).contains("charts.example") && read(settings).contains(":7000") && read(rules).contains("\"DE\"")
    );

    write(&["--listen", "127.0.0.1:8100"]).said(&["prometheus.yml has edits", "prometheus.yml.new"]);
    assert!(read(settings).contains("charts.example") && read("prometheus/prometheus.yml.new").contains(":8100"));

    // As an earlier release has left the folder.
    std::fs::remove_dir_all(user.path("out/.as-written")).unwrap();
    edit("grafana/dashboards/overview.json", "Overview", "Earlier");
    write(&[]).said(&["rules.yml.new"]);
    assert!(read(rules).contains("\"DE\"") && !read("grafana/dashboards/overview.json").contains("Earlier"));
    assert!(read("grafana/dashboards/overview.json.old").contains("Earlier"));
}
