//! Takes a message out of what a schema registry or Kafka Connect has put around it.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::value::RawValue;

/// A schema registry's serializer writes a 0 and the schema's number before the message.
const REGISTRY_HEADER: usize = 5;

#[derive(Deserialize)]
struct ConnectEnvelope<'a> {
    #[serde(borrow)]
    payload: &'a RawValue,
}

/// Gives the reason to reject a message that a registry holds in another format than JSON.
pub fn without_registry_header(bytes: &[u8]) -> Result<&[u8], String> {
    match bytes.split_at_checked(REGISTRY_HEADER) {
        Some(([0, ..], message)) if message.trim_ascii_start().starts_with(b"{") => Ok(message),
        Some(([0, ..], _)) => Err("not a tubeflow message: it comes from a schema registry as Avro or Protobuf; \
            publish it as JSON, with or without a JSON Schema"
            .to_owned()),
        _ => Ok(bytes),
    }
}

/// The payload beside Connect's `schema`. It is an object, or a text that holds one.
pub fn inside_connect_envelope(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let payload = serde_json::from_slice::<ConnectEnvelope>(bytes).ok()?.payload.get();
    Some(serde_json::from_str(payload).map_or(Cow::Borrowed(payload), Cow::Owned))
}
