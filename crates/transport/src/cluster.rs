use std::sync::Mutex;
use std::time::{Duration, Instant};

use rdkafka::admin::{AdminClient, AdminOptions, NewTopic, TopicReplication};
use rdkafka::client::DefaultClientContext;
use rdkafka::config::RDKafkaLogLevel;
use rdkafka::consumer::{BaseConsumer, Consumer, ConsumerContext};
use rdkafka::error::{KafkaError, RDKafkaErrorCode};
use rdkafka::metadata::Metadata;
use rdkafka::{ClientConfig, ClientContext};
use tubeflow_events::internal::messages::{FIRST_TOPICS, LATER_TOPICS};
use tubeflow_events::{Error, Explain, Result};

pub(crate) const TIMEOUT: Duration = Duration::from_secs(15);
const PARTITIONS: i32 = 6;
/// Asks for the broker's default.
const REPLICAS: i32 = -1;

/// How to reach Kafka, and what our topics are called there.
#[derive(Clone)]
pub struct Cluster {
    pub brokers: String,
    pub topic_prefix: String,
    /// Settings of librdkafka, which override ours.
    pub options: Vec<(String, String)>,
}

impl Cluster {
    pub(crate) fn topic(&self, name: &str) -> String {
        format!("{}{name}", self.topic_prefix)
    }

    pub(crate) fn config(&self, ours: &[(&str, &str)]) -> ClientConfig {
        let mut config = ClientConfig::new();
        config
            .set_log_level(RDKafkaLogLevel::Emerg)
            .set("bootstrap.servers", &self.brokers)
            .set("client.id", "tubeflow");
        let theirs = self.options.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        for (key, value) in ours.iter().copied().chain(theirs) {
            config.set(key, value);
        }
        config
    }

    pub(crate) fn unreachable(&self) -> Error {
        Error::new(format!("cannot reach Kafka at {}", self.brokers))
            .hint("check --brokers, and give any TLS or SASL settings with --kafka-option")
    }

    /// Asks through a consumer, since only a client that is polled hears why its connection fails.
    fn metadata(&self) -> Result<Metadata> {
        let client: BaseConsumer<LastError> =
            self.config(&[]).create_with_context(LastError::default()).map_err(bad_option)?;
        let deadline = Instant::now() + TIMEOUT;
        loop {
            let cause = match client.fetch_metadata(None, TIMEOUT / 5) {
                Ok(metadata) => return Ok(metadata),
                Err(cause) => cause,
            };
            let errors = std::iter::from_fn(|| client.poll(Duration::from_millis(10))?.err()).take(100);
            if errors
                .filter_map(|error| error.rdkafka_error_code())
                .any(|code| code == RDKafkaErrorCode::Authentication)
            {
                return Err(Error::new(format!("Kafka at {} refuses the user name or the password", self.brokers))
                    .because(client.context().or(cause))
                    .hint("check sasl.username, sasl.password and sasl.mechanism in --kafka-option"));
            }
            if Instant::now() > deadline {
                return Err(self.unreachable().because(client.context().or(cause)));
            }
        }
    }

    /// Creates the topics that are missing, and returns the names of all that exist then, without the prefix.
    ///
    /// A client may have been given the first release's topics and no right to create others. It goes on without those.
    pub(crate) async fn create_topics(&self) -> Result<Vec<&'static str>> {
        let metadata = tokio::task::block_in_place(|| self.metadata())?;
        let mut names = [&FIRST_TOPICS, LATER_TOPICS].concat();
        let topics: Vec<_> = names.iter().map(|name| self.topic(name)).collect();
        let missing = topics.iter().filter(|name| metadata.topics().iter().all(|topic| topic.name() != *name));
        let missing: Vec<_> =
            missing.map(|name| NewTopic::new(name, PARTITIONS, TopicReplication::Fixed(REPLICAS))).collect();
        if missing.is_empty() {
            return Ok(names);
        }
        let admin: AdminClient<DefaultClientContext> = self.config(&[]).create().map_err(bad_option)?;
        let options = AdminOptions::new().operation_timeout(Some(TIMEOUT));
        for outcome in admin.create_topics(&missing, &options).await.explain(|| self.unreachable())? {
            match outcome {
                Ok(_) | Err((_, RDKafkaErrorCode::TopicAlreadyExists)) => {}
                Err((topic, code)) if LATER_TOPICS.iter().any(|name| self.topic(name) == topic) => {
                    tracing::warn!("cannot create the topic {topic}: {code}; its facts are left out until it exists");
                    names.retain(|name| self.topic(name) != topic);
                }
                Err((topic, code)) => {
                    return Err(Error::new(format!("cannot create the topic {topic} at {}", self.brokers))
                        .because(code)
                        .hint("check --topic-prefix, or have the topics created for you"));
                }
            }
        }
        Ok(names)
    }
}

/// Leaves out the option's value, which may be a password.
pub(crate) fn bad_option(error: KafkaError) -> Error {
    let cause = match error {
        KafkaError::ClientConfig(_, description, ..) => description,
        other => other.to_string(),
    };
    Error::new("Kafka's client refuses its settings").because(cause).hint("check each --kafka-option")
}

/// Remembers why a connection failed, which says more than the time-out that follows.
#[derive(Default)]
struct LastError(Mutex<Option<String>>);

impl LastError {
    fn or(&self, error: KafkaError) -> String {
        self.0.lock().ok().and_then(|mut last| last.take()).unwrap_or_else(|| error.to_string())
    }
}

impl ClientContext for LastError {
    fn error(&self, error: KafkaError, reason: &str) {
        if error.rdkafka_error_code() != Some(RDKafkaErrorCode::AllBrokersDown)
            && let Ok(mut last) = self.0.lock()
        {
            *last = Some(reason.to_owned());
        }
    }
}

impl ConsumerContext for LastError {}
