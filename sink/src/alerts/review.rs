//! Judges again the alerts that may rest on forgotten facts.
//!
//! An alert's candidate is looked for as of the alert's own time, once before the facts go and once after. The results keep
//! only the end of each day, so one of midday may be found neither time. Its video's readings then decide. An alert
//! whose evidence is the same both times stays as it is. Any other gets the new figures, or is deleted if it has none.

use std::collections::HashMap;

use serde::Serialize;
use tubeflow_database::{Form, Session};
use tubeflow_events::{Result, SourceId};
use tubeflow_sql::{self as sql, internal as more_sql};

use super::log::Candidate;
use super::{AlertSettings, Scope, find_candidates};

pub struct AlertReview(Vec<(Alert, Evidence)>);

struct Alert {
    id: i64,
    at: i64,
    kind: String,
    /// `None` once it has expired.
    subject: Option<String>,
    region: String,
    category: String,
    video_id: String,
    page: String,
    main_mark: Option<String>,
    videos: Vec<String>,
    sensitivity: f64,
}

#[derive(PartialEq)]
struct Evidence {
    wording: Option<Wording>,
    last_readings: Option<String>,
}

#[derive(PartialEq, Serialize)]
struct Wording {
    id: i64,
    subject: String,
    summary: String,
    video_id: String,
}

impl AlertReview {
    /// Call it before the facts of `sources` are deleted.
    pub async fn begin(session: &mut Session, sources: &[SourceId]) -> Result<Self> {
        let ids: Vec<_> = sources.iter().map(|source| source.0).collect();
        let rows = session.query(async |connection| {
            sqlx::query_as(more_sql::ALERTS_IN_DOUBT).persistent(false).bind(&ids).fetch_all(connection).await
        });
        let (mut judge, mut alerts) = (Judge::default(), Vec::new());
        for (id, at, kind, subject, region, category, video_id, page, main_mark, videos, sensitivity) in rows.await? {
            let alert =
                Alert { id, at, kind, subject, region, category, video_id, page, main_mark, videos, sensitivity };
            let evidence = judge.evidence(session, &alert).await?;
            alerts.push((alert, evidence));
        }
        Ok(Self(alerts))
    }

    /// Call it once the results without those facts are written.
    pub async fn conclude(self, session: &mut Session) -> Result<()> {
        let (mut judge, mut corrected, mut unsupported) = (Judge::default(), Vec::new(), Vec::new());
        for (alert, before) in self.0 {
            match judge.evidence(session, &alert).await? {
                after if after == before => {}
                Evidence { wording: Some(wording), .. } => corrected.push(wording),
                _ => unsupported.push(alert.id),
            }
        }
        session.write_rows(Form::Replanned, more_sql::CORRECT_ALERTS, &corrected).await?;
        session.write_rows(Form::Replanned, more_sql::DELETE_ALERTS, &unsupported).await
    }
}

/// Keeps the candidates that each statement has given, since the alerts of one moment share them.
#[derive(Default)]
struct Judge(HashMap<(String, u64), Vec<Candidate>>);

impl Judge {
    async fn evidence(&mut self, session: &mut Session, alert: &Alert) -> Result<Evidence> {
        let question = (alert.statement_as_of_then(), alert.sensitivity.to_bits());
        if !self.0.contains_key(&question) {
            let watched = alert.subject.iter().cloned().collect();
            let settings = AlertSettings { sensitivity: alert.sensitivity, watched, keep_seconds: None };
            self.0.insert(question.clone(), find_candidates(session, &question.0, &settings, &Scope::default()).await?);
        }
        let wording =
            self.0[&question].iter().find(|candidate| alert.tells(candidate)).cloned().map(
                |Candidate { subject, summary, video_id, .. }| Wording { id: alert.id, subject, summary, video_id },
            );
        let last_readings = session.query(async |connection| {
            let query = sqlx::query_scalar(more_sql::LAST_READINGS).bind(&alert.video_id).bind(alert.at);
            query.fetch_one(connection).await
        });
        Ok(Evidence { wording, last_readings: last_readings.await? })
    }
}

impl Alert {
    /// The statement that finds its kind of candidate, reading a clock and a log of alerts that stand as they did then.
    fn statement_as_of_then(&self) -> String {
        let statement = match self.kind.as_str() {
            "watched" => sql::STORIES_OF_WATCHES,
            "rising_topic" => sql::STORIES_OF_TOPICS,
            "outperformer" => sql::STORIES_OF_OUTPERFORMERS,
            _ => sql::STORIES_OF_VIDEOS,
        };
        let region: String = self.region.chars().filter(char::is_ascii_alphabetic).collect();
        let statement = statement
            .replace("results.region_clocks", "region_clocks")
            .replace("facts.alerts", &format!("(select * from facts.alerts where id < {}) earlier", self.id));
        format!(
            "with region_clocks (region, at) as not materialized (select '{region}' collate \"C\", to_timestamp({})) \
            select * from ({statement}) candidates",
            self.at
        )
    }

    /// A story is known by its videos. The address of any other alert's page has its video, its list or its term.
    fn tells(&self, candidate: &Candidate) -> bool {
        if self.kind == "rising_topic" {
            return self.videos.iter().any(|video| candidate.videos.contains(video));
        }
        [&candidate.kind, &candidate.region, &candidate.category, &candidate.page]
            == [&self.kind, &self.region, &self.category, &self.page]
            && self.main_mark.as_ref().is_none_or(|mark| candidate.marks.contains(mark))
    }
}
