//! One study in a running pipeline.

use foldhash::HashSet;
use tubeflow_database::internal::study_definition;
use tubeflow_database::{Form, Session};
use tubeflow_events::internal::Fact;
use tubeflow_events::{Portion, Result};
use tubeflow_ingest::internal::{Selection, Store};
use tubeflow_sink::{Rebuild, Sink};
use tubeflow_stream_processor::internal::DataflowId;
use tubeflow_stream_processor::{Diff, Engine};
use tubeflow_studies::{Fitting, Member, Members, Moves, State, Study};

use super::Touched;
use crate::result_queue;

pub struct LiveStudy {
    pub members: Members,
    /// `None` until the end of the epoch builds it.
    running: Option<Running>,
}

struct Running {
    input: Input,
    sink: Sink,
}

/// The input of a study's dataflow.
struct Input {
    dataflow: DataflowId,
    /// An epoch that gives a study no fact costs its dataflow nothing.
    has_facts: bool,
}

impl Input {
    async fn feed(&mut self, engine: &Engine, facts: Vec<Fact>, diff: Diff) -> Result<()> {
        if facts.is_empty() {
            return Ok(());
        }
        self.has_facts = true;
        engine.feed_to(self.dataflow, facts, diff).await
    }
}

impl LiveStudy {
    /// Makes its tables and views, if it is new or someone has dropped one of its schemas by hand.
    pub async fn open(session: &mut Session, study: Study) -> Result<Self> {
        let names = study.schemas().all();
        let has_schemas = session.query(async |connection| {
            let statement = sqlx::query_scalar::<_, bool>(
                "select count(*) = cardinality($1) from pg_namespace where nspname = any ($1::text[])",
            );
            statement.bind(&names[..]).fetch_one(connection).await
        });
        if !has_schemas.await? {
            session.write(Form::Script, &study_definition(&study.schemas()), &[]).await?;
        }
        if study.state == State::New {
            if study.conditions.chooses_videos() {
                session.write(Form::Script, tubeflow_sql::internal::STUDY_INDEX_FACTS, &[]).await?;
            }
            session.write(Form::Script, &State::New.change_to(State::Ready, &study.name), &[]).await?;
        }
        Ok(Self { members: Members::load(session, study).await?, running: None })
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn chooses_videos(&self) -> bool {
        self.members.study.conditions.chooses_videos()
    }

    pub async fn stop(&mut self, engine: &Engine) -> Result<()> {
        let Some(running) = self.running.take() else { return Ok(()) };
        engine.drop_dataflow(running.input.dataflow).await
    }

    pub async fn feed(&mut self, engine: &Engine, facts: &[Fact], diff: Diff) -> Result<()> {
        let Some(running) = &mut self.running else { return Ok(()) };
        running.input.feed(engine, self.members.select(facts), diff).await
    }

    /// Gives it a dataflow, feeds that all its stored facts, and makes its tables equal to what comes out.
    pub async fn build(
        &mut self,
        session: &mut Session,
        store: &Store,
        engine: &mut Engine,
        fitting: Fitting,
    ) -> Result<()> {
        let (members, dataflow) = (&mut self.members, engine.add_dataflow().await?);
        if members.study.conditions.chooses_videos() {
            let videos = members.renew_videos(session, fitting, None, &mut HashSet::default()).await?;
            members.store(session, Member::Video, &videos).await?;
            let channels = members.renew_channels(session, None).await?;
            members.store(session, Member::Channel, &channels).await?;
        }
        let schemas = members.study.schemas();
        let mut rebuild = Rebuild::start_in(session, &engine.shapes().await?, &schemas).await?;
        if !members.is_empty() {
            let feed = async |facts| engine.feed_to(dataflow, facts, 1).await;
            store.read(session, &schemas, Selection::Portion(Portion::WHOLE), feed).await?;
        }
        engine.close_epoch_of(dataflow).await?;
        while let Some(changes) = engine.next_changes().await? {
            rebuild.add(&changes)?;
        }
        let mut sink = rebuild.finish(session).await?;
        sink.end_epoch(session).await?;
        self.running = Some(Running { input: Input { dataflow, has_facts: false }, sink });
        Ok(())
    }

    /// Follows the videos and the channels that have entered or left, and writes what the epoch changes.
    pub async fn end_epoch(
        &mut self,
        session: &mut Session,
        store: &Store,
        engine: &mut Engine,
        fitting: Fitting,
        touched: &Touched,
    ) -> Result<()> {
        let (members, Some(Running { input, sink })) = (&mut self.members, &mut self.running) else { return Ok(()) };
        if members.study.conditions.chooses_videos() {
            let mut channels = touched.channels.clone();
            let videos = members.renew_videos(session, fitting, Some(&touched.videos), &mut channels).await?;
            let channels = members.renew_channels(session, Some(&channels)).await?;
            // The facts are read through the study's views, which show those of a member only while it is stored as one.
            let mut feed = async |session: &mut Session, keys: fn(&Moves) -> &[String], diff| {
                for selection in [Selection::Videos(keys(&videos)), Selection::Channels(keys(&channels))] {
                    let feed = async |facts| input.feed(engine, facts, diff).await;
                    store.read(session, &members.study.schemas(), selection, feed).await?;
                }
                Result::<()>::Ok(())
            };
            feed(session, |moves| &moves.gone, -1).await?;
            members.store(session, Member::Video, &videos).await?;
            members.store(session, Member::Channel, &channels).await?;
            feed(session, |moves| &moves.came, 1).await?;
        }
        if !std::mem::take(&mut input.has_facts) {
            return Ok(());
        }
        engine.close_epoch_of(input.dataflow).await?;
        result_queue::drain(engine, async |results| results.write_to(sink, session).await).await?;
        sink.end_epoch(session).await
    }
}
