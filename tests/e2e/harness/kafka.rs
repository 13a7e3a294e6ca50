//! Kafka brokers on loopback. Most tests share one, each with topics of its own.

use std::process::Command;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rdkafka::ClientConfig;
use rdkafka::producer::{BaseProducer, BaseRecord, Producer};

use super::free_port;
use super::service::{Service, certificate_command, new_dir, run};

pub static SHARED: LazyLock<Broker> = LazyLock::new(Broker::start);

pub struct Broker {
    pub address: String,
    /// Asks for TLS, and for the user `ann` with the password `hunter2`.
    pub secure_address: String,
    pub service: Service,
}

impl Broker {
    pub fn start() -> Self {
        let jars =
            std::env::var("TUBEFLOW_KAFKA_LIBS").expect("scripts/test fetches Kafka and sets TUBEFLOW_KAFKA_LIBS");
        let (dir, [address, secure_address, controller]) =
            (new_dir(), [(); 3].map(|()| format!("127.0.0.1:{}", free_port())));
        run(&mut certificate_command(&dir));
        let pem = |name| std::fs::read_to_string(dir.join(name)).unwrap();
        std::fs::write(dir.join("both.pem"), pem("key.pem") + &pem("certificate.pem")).unwrap();
        let settings = format!(
            "process.roles=broker,controller\nnode.id=1\nlog.dirs=data\nlog.index.size.max.bytes=100000\n\
             controller.quorum.voters=1@{controller}\ncontroller.listener.names=CONTROLLER\n\
             broker.session.timeout.ms=4000\nbroker.heartbeat.interval.ms=500\n\
             listeners=PLAINTEXT://{address},SASL_SSL://{secure_address},CONTROLLER://{controller}\n\
             listener.security.protocol.map=PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT\n\
             ssl.keystore.type=PEM\nssl.keystore.location=both.pem\nsasl.enabled.mechanisms=PLAIN\n\
             listener.name.sasl_ssl.plain.sasl.jaas.config=\
             org.apache.kafka.common.security.plain.PlainLoginModule required user_ann=\"hunter2\";\n\
             auto.create.topics.enable=false\noffsets.topic.replication.factor=1\noffsets.topic.num.partitions=1\n\
             transaction.state.log.replication.factor=1\ntransaction.state.log.min.isr=1\n\
             transaction.state.log.num.partitions=1\n"
        );
        std::fs::write(dir.join("server.properties"), settings).unwrap();
        let java = ["java", "-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", &format!("{jars}/*")];
        let format = ["kafka.tools.StorageTool", "format", "-t", "tubeflowtubeflowtubefA", "-c", "server.properties"];
        run(Command::new("java").args(&java[1..]).args(format).current_dir(&dir));
        let service = Service::start(&dir, &[&java[..], &["kafka.Kafka", "server.properties"]].concat());
        let broker = Self { address, secure_address, service };
        broker.await_ready();
        broker
    }

    pub fn await_ready(&self) {
        self.service.await_log("Kafka Server started");
    }

    pub fn new_topics(&self) -> Topics {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        Topics { brokers: self.address.clone(), prefix: format!("test{}-", MADE.fetch_add(1, Ordering::Relaxed)) }
    }
}

pub struct Topics {
    pub brokers: String,
    pub prefix: String,
}

impl Topics {
    pub fn new() -> Self {
        SHARED.new_topics()
    }

    /// `arguments`, and the flags that name these topics.
    pub fn with<'a>(&'a self, arguments: &[&'a str]) -> Vec<&'a str> {
        [arguments, &["--brokers", &self.brokers, "--topic-prefix", &self.prefix]].concat()
    }

    pub fn config(&self) -> ClientConfig {
        ClientConfig::new().set("bootstrap.servers", &self.brokers).clone()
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
