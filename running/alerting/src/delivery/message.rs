//! An alert as each service takes it. Its summary quotes titles, in which no mention, link or markup may take effect.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sqlx::{AssertSqlSafe, PgConnection};
use tubeflow_events::printable;
use tubeflow_sql::internal as sql;

use crate::rules::shortened;

/// Discord takes 2,000 characters, and Slack shows 4,000. An escape doubles one for the first, and makes it five for the second.
const LONGEST_TEXT: usize = 780;
/// Discord's flag for a message without previews of its links.
const SUPPRESS_EMBEDS: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Service {
    Slack,
    Discord,
    Json,
}

/// A row of the view `alerts`.
#[derive(Default, Deserialize, Serialize)]
pub struct Alert {
    pub id: i64,
    at: String,
    kind: String,
    rule: Option<String>,
    subject: String,
    summary: String,
    region: String,
    category: String,
    video_id: Option<String>,
    video_url: Option<String>,
    page: String,
}

impl Alert {
    /// Those with ids above `id`, but for `known`.
    pub async fn after(connection: &mut PgConnection, id: i64, known: &[i64]) -> sqlx::Result<Vec<Self>> {
        Self::read(connection, &format!("id > {id}"), known).await
    }

    /// The oldest that is yet to be posted, but for `refused`.
    pub async fn next_due(connection: &mut PgConnection, refused: &[i64]) -> sqlx::Result<Option<Self>> {
        let oldest = "id = (select min(id) from facts.alerts where delivery = 'due' and id <> all ($1))";
        Ok(Self::read(connection, oldest, refused).await?.pop())
    }

    async fn read(connection: &mut PgConnection, condition: &str, except: &[i64]) -> sqlx::Result<Vec<Self>> {
        let statement = AssertSqlSafe(sql::DELIVERY_READ.replace("{condition}", condition));
        let rows: Vec<String> =
            sqlx::query_scalar(statement).bind(except).persistent(false).fetch_all(connection).await?;
        rows.iter().map(|row| serde_json::from_str(row).map_err(|cause| sqlx::Error::Decode(cause.into()))).collect()
    }

    fn name(&self) -> &str {
        self.rule.as_deref().unwrap_or(&self.kind)
    }

    pub fn body_for(&self, service: Service) -> Value {
        let text = shortened(&format!("{}: {}", self.name(), printable(&self.summary)), LONGEST_TEXT);
        let link = self.video_url.as_ref().map(|url| format!("\n{url}")).unwrap_or_default();
        match service {
            Service::Json => json!(self),
            Service::Slack => json!({
                "text": escaped_for_slack(&text) + &link,
                "mrkdwn": false, "link_names": false, "unfurl_links": false, "unfurl_media": false,
            }),
            Service::Discord => json!({
                "content": escaped_for_discord(&text) + &link,
                "allowed_mentions": {"parse": []}, "flags": SUPPRESS_EMBEDS,
            }),
        }
    }
}

impl fmt::Display for Alert {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "alert of {}, {}: {}", self.at.split('T').next().unwrap_or_default(), self.name(), self.summary)
    }
}

/// Chats that copy Slack's format take a bare `@name` for a mention, so a space without width follows the sign.
fn escaped_for_slack(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('@', "@\u{200b}")
}

fn escaped_for_discord(text: &str) -> String {
    let escape = |sign: char| "\\*_~`|<>[]#@".contains(sign).then_some('\\');
    text.chars().flat_map(|sign| escape(sign).into_iter().chain([sign])).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alert(summary: &str) -> Alert {
        let video_url = Some("https://www.youtube.com/watch?v=aaaaaaaaaaa".into());
        Alert { kind: "surge".into(), summary: summary.into(), video_url, ..Alert::default() }
    }

    #[test]
    fn a_title_stays_text_and_mentions_nobody() {
        let (alert, link) = (alert("<!channel> @all *a* [b](c) &\n# d"), "https://www.youtube.com/watch?v=aaaaaaaaaaa");
        let [slack, discord] = [Service::Slack, Service::Discord].map(|service| alert.body_for(service));
        assert_eq!(slack["text"], format!("surge: &lt;!channel&gt; @\u{200b}all *a* [b](c) &amp;\\n# d\n{link}"));
        assert_eq!(discord["content"], format!("{}\n{link}", r"surge: \<!channel\> \@all \*a\* \[b\](c) &\\n\# d"));
        assert_eq!((&slack["mrkdwn"], &discord["allowed_mentions"]), (&json!(false), &json!({"parse": []})));
    }

    #[test]
    fn the_longest_summary_fits_a_message() {
        for sign in ["*", "&", "😀", "\u{1b}"] {
            let alert = alert(&sign.repeat(5000));
            let length = |service, field| alert.body_for(service)[field].as_str().unwrap().encode_utf16().count();
            assert!(length(Service::Discord, "content") <= 2000 && length(Service::Slack, "text") <= 4000, "{sign}");
        }
    }
}
