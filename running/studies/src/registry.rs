//! The table of the studies. A command notes there what it wants, and whoever holds the writer's lock does the work.

use sqlx::{AssertSqlSafe, PgConnection};
use tubeflow_database::internal::Schemas;
use tubeflow_events::internal::StudyName;
use tubeflow_events::{Day, Error};
use tubeflow_sql::internal as sql;

use crate::Conditions;

/// Each has some 300 tables, indexes and views. A start locks them all, and a server's default settings allow for no more.
pub const MOST_STUDIES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// It has no results yet.
    New,
    Ready,
    /// A writer may still be using it.
    Dropping,
    /// No writer uses it any more, so its schemas may go.
    Dropped,
}

impl State {
    const ALL: [Self; 4] = [Self::New, Self::Ready, Self::Dropping, Self::Dropped];

    fn as_str(self) -> &'static str {
        ["new", "ready", "dropping", "dropped"][self as usize]
    }

    pub fn is_wanted(self) -> bool {
        matches!(self, Self::New | Self::Ready)
    }

    /// The statement that takes a study from this state to another. It leaves alone one that a command has changed since.
    pub fn change_to(self, next: Self, study: &StudyName) -> String {
        let [old, new] = [self, next].map(Self::as_str);
        format!("update facts.studies set state = '{new}' where name = '{study}' and state = '{old}'")
    }
}

#[derive(Clone, Debug)]
pub struct Study {
    pub name: StudyName,
    pub state: State,
    pub conditions: Conditions,
    /// Input has been read with `--study`, so it has only those sources and the ones that its patterns name.
    pub has_added_sources: bool,
}

impl Study {
    pub fn schemas(&self) -> Schemas {
        Schemas::of_study(&self.name)
    }
}

/// In the order of their names.
pub async fn read_all(connection: &mut PgConnection) -> sqlx::Result<Vec<Study>> {
    type Texts = Vec<String>;
    type Row = (String, String, bool, Texts, Option<i32>, Option<i32>, Texts, Texts, Texts, Texts);
    let study = |(name, state, has_added_sources, sources, first, last, regions, categories, channels, words): Row| {
        let (first_day, last_day) = (first.map(Day), last.map(Day));
        Ok(Study {
            name: name.parse().map_err(|cause: String| sqlx::Error::Decode(cause.into()))?,
            state: State::ALL.into_iter().find(|known| known.as_str() == state).ok_or(sqlx::Error::RowNotFound)?,
            conditions: Conditions { sources, first_day, last_day, regions, categories, channels, words },
            has_added_sources,
        })
    };
    sqlx::query_as(sql::STUDY_READ_ALL).persistent(false).fetch_all(connection).await?.into_iter().map(study).collect()
}

pub async fn find(connection: &mut PgConnection, name: &StudyName) -> sqlx::Result<Option<Study>> {
    Ok(read_all(connection).await?.into_iter().find(|study| study.name == *name))
}

/// Why a study of this name can neither be made nor be given sources, if there is a reason.
pub async fn obstacle(connection: &mut PgConnection, name: &StudyName) -> sqlx::Result<Option<Error>> {
    let (studies, refusal) = (read_all(connection).await?, Error::new(format!("cannot make the study {name}")));
    if let Some(study) = studies.iter().find(|study| study.name == *name) {
        let unfinished =
            refusal.because("it is being dropped").hint(format!("`tubeflow study drop {name}` finishes that"));
        return Ok((!study.state.is_wanted()).then_some(unfinished));
    }
    if studies.len() >= MOST_STUDIES {
        let cause = format!("a database has at most {MOST_STUDIES} studies");
        return Ok(Some(refusal.because(cause).hint("drop one with `tubeflow study drop NAME`")));
    }
    let state = "select has_database_privilege(current_database(), 'create'), \
        (select min(nspname::text) from pg_namespace where nspname = any ($1))";
    let schemas = Schemas::of_study(name).all();
    let state = sqlx::query_as(state).persistent(false).bind(&schemas[..]).fetch_one(connection);
    Ok(match state.await? {
        (_, Some::<String>(taken)) => {
            Some(refusal.because(format!("the schema {taken} exists")).hint("choose another name"))
        }
        (false, _) => Some(refusal.because("this user may create no schema").hint("grant it CREATE on the database")),
        _ => None,
    })
}

/// Ask for an `obstacle` first.
pub async fn add(connection: &mut PgConnection, name: &StudyName, conditions: &Conditions) -> sqlx::Result<()> {
    let Conditions { sources, first_day, last_day, regions, categories, channels, words } = conditions;
    let [first_day, last_day] = [first_day, last_day].map(|day| day.map(|day| day.0));
    let add = sqlx::query(sql::STUDY_ADD).bind(name.as_str()).bind(sources).bind(first_day).bind(last_day);
    add.bind(regions).bind(categories).bind(channels).bind(words).execute(connection).await.map(drop)
}

/// Other people's views that read from a study.
pub async fn dependents(connection: &mut PgConnection, name: &StudyName) -> sqlx::Result<Vec<String>> {
    sqlx::query_scalar(sql::STUDY_DEPENDENTS).bind(&Schemas::of_study(name).all()[..]).fetch_all(connection).await
}

pub async fn ask_to_drop(connection: &mut PgConnection, name: &StudyName) -> sqlx::Result<()> {
    let changes = [State::New, State::Ready].map(|state| state.change_to(State::Dropping, name));
    sqlx::raw_sql(AssertSqlSafe(changes.join(";"))).execute(connection).await.map(drop)
}

/// For a study that is `Dropped`. The command does this, since it must wait for the study's readers, and no writer should.
pub async fn remove(connection: &mut PgConnection, name: &StudyName) -> sqlx::Result<()> {
    let schemas = Schemas::of_study(name).all().join(", ");
    let script = format!("drop schema if exists {schemas} cascade; delete from facts.studies where name = '{name}'");
    sqlx::raw_sql(AssertSqlSafe(script)).execute(connection).await.map(drop)
}
