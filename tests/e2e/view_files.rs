//! Each view and function has one file in `sql/views/`, which is applied again when it changes.

use crate::harness::{User, crawl_line, project};
use crate::upgrading::restored;

#[test]
fn every_view_and_function_in_a_database_has_its_file() {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 5, "b"))]);
    let files = user.sql(
        "select concat(nullif(schema, 'analytics') || '/', name, '.sql') from ( \
        select schemaname::text, viewname::text from pg_views \
        union all select pronamespace::regnamespace::text, proname::text from pg_proc) objects (schema, name) \
        where schema not in ('pg_catalog', 'information_schema')",
    );
    assert!(files.lines().count() > 50);
    for file in files.lines() {
        assert!(std::fs::exists(project(&format!("sql/views/{file}"))).unwrap(), "{file}");
    }
}

#[test]
fn an_upgrade_and_a_changed_file_keep_grants_and_other_peoples_views() {
    let user = restored(&project("tests/e2e/released/database.sql.gz"));
    user.sql(
        "create role colleague; grant usage on schema analytics to colleague; \
        grant select on analytics.videos to colleague; grant execute on function analytics.links_to to colleague; \
        create view public.mine as select title, rank from analytics.videos join analytics.top_tags on rank = 1",
    );
    let (mine, as_colleague) =
        ("select count(*) from public.mine", "set role colleague; select count(*) from analytics.videos");
    let may_call = |role, function| {
        user.sql(&format!("select has_function_privilege('{role}', 'analytics.{function}'::regproc, 'execute')"))
    };
    let before = [mine, as_colleague].map(|statement| user.sql(statement));
    user.run(&["verify"]).succeeded();
    assert_eq!([mine, as_colleague].map(|statement| user.sql(statement)), before);
    assert_eq!([may_call("colleague", "search_videos"), may_call("public", "search_videos")], ["t", "f"]);

    // As if the last version had had another file for this view.
    user.sql(
        "create or replace view analytics.top_tags as select * from results.top_tags where false; \
        update tubeflow.views set digest = 'other'; revoke all on function analytics.term_trend from colleague",
    );
    assert_ne!(user.sql(mine), before[0]);
    user.run(&["verify"]).succeeded();
    assert_eq!([mine, as_colleague].map(|statement| user.sql(statement)), before);
    assert_eq!(may_call("colleague", "term_trend"), "f");
}
