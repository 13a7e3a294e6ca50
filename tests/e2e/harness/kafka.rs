//! One Kafka broker on loopback, shared by the tests. Each test has topics of its own.

use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rdkafka::ClientConfig;
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};

use super::{Shared, free_port, supervised, wait_until};

static BROKER: LazyLock<Shared> = LazyLock::new(|| {
    let jars = std::env::var("TUBEFLOW_KAFKA_LIBS").expect("scripts/test fetches Kafka and sets TUBEFLOW_KAFKA_LIBS");
    let (dir, port, controller) = (tempfile::tempdir().unwrap().keep(), free_port(), free_port());
    let settings = format!(
        "process.roles=broker,controller\nnode.id=1\nlog.dirs=data\n\
         controller.quorum.voters=1@127.0.0.1:{controller}\ncontroller.listener.names=CONTROLLER\n\
         listeners=PLAINTEXT://127.0.0.1:{port},CONTROLLER://127.0.0.1:{controller}\n\
         auto.create.topics.enable=false\noffsets.topic.replication.factor=1\noffsets.topic.num.partitions=1\n"
    );
    std::fs::write(dir.join("server.properties"), settings).unwrap();
    let java = ["java", "-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", &format!("{jars}/*")];
    let format = ["kafka.tools.StorageTool", "format", "-t", "tubeflowtubeflowtubefA", "-c", "server.properties"];
    let output = Command::new("java").args(&java[1..]).args(format).current_dir(&dir).output().unwrap();
    assert!(output.status.success(), "{output:?}");

    let (server, log) = ([&java[..], &["kafka.Kafka", "server.properties"]].concat(), dir.join("log"));
    let supervisor = supervised(&server, "KILL", &dir, &log).spawn().unwrap();
    wait_until("Kafka is up", || std::fs::read_to_string(&log).unwrap().contains("Kafka Server started"));
    Shared { address: format!("127.0.0.1:{port}"), _supervisor: supervisor }
});

pub struct Topics {
    pub brokers: &'static str,
    pub prefix: String,
}

impl Topics {
    pub fn new() -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        Self { brokers: &BROKER.address, prefix: format!("test{}-", MADE.fetch_add(1, Ordering::Relaxed)) }
    }

    /// `arguments`, and the flags that name these topics.
    pub fn with<'a>(&'a self, arguments: &[&'a str]) -> Vec<&'a str> {
        [arguments, &["--brokers", self.brokers, "--topic-prefix", &self.prefix]].concat()
    }

    pub fn config(&self) -> ClientConfig {
        ClientConfig::new().set("bootstrap.servers", self.brokers).clone()
    }

    /// Publishes as another program would.
    pub fn publish(&self, topic: &str, partition: i32, payloads: &[Option<&str>]) {
        let (producer, topic) = (self.config().create::<BaseProducer>().unwrap(), format!("{}{topic}", self.prefix));
        for &payload in payloads {
            producer.send(BaseRecord { payload, ..BaseRecord::<(), str>::to(&topic).partition(partition) }).unwrap();
        }
        producer.flush(Duration::from_secs(60)).unwrap();
    }
}
