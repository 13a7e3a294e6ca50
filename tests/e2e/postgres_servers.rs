//! What a user's own Postgres server may be like.

use crate::harness::postgres::SHARED;
use crate::harness::service::{certificate_command, run};
use crate::harness::{Running, User, crawl_line};

fn loaded() -> User {
    let user = User::new();
    user.replay(&[user.write("0222/0.txt", crawl_line('a', 1, "b"))]);
    user
}

#[test]
fn a_root_certificate_counts_anywhere_in_a_bundle_and_among_the_systems() {
    let (user, ours) = (loaded(), SHARED.service.dir.join("certificate.pem"));
    run(&mut certificate_command(user.dir.path()));
    let bundle = [user.path("certificate.pem"), ours.clone()].map(|file| std::fs::read_to_string(file).unwrap());
    user.write("bundle.pem", bundle.join("# The next one\n"));
    let query = |root: &str, is_trusted_by_system: bool| {
        let url = user.database_url.as_ref().unwrap().replace("disable", &format!("verify-full&sslrootcert={root}"));
        let mut command = user.command(&["query", "totals", "--database-url", &url]);
        command.envs(is_trusted_by_system.then_some(("SSL_CERT_FILE", &ours)));
        Running::start(command).finish()
    };
    query("bundle.pem", false).succeeded();
    query("system", true).succeeded();
    query("system", false).failed(&["certificate"]);
    query("missing.pem", false).failed(&["missing.pem", "sslrootcert"]);
}

#[test]
fn every_table_can_be_published_for_replication() {
    let user = loaded();
    let without_identity = "select string_agg(relname, ' ') from pg_class c where relkind = 'r' and relreplident = 'd' \
        and relnamespace::regnamespace::text in ('facts', 'results', 'computed', 'tubeflow') \
        and not exists (select from pg_index where indrelid = c.oid and indisprimary)";
    assert_eq!(user.sql(without_identity), "");
    user.sql("create publication everything for all tables");
    user.run(&["forget", "0222"]).succeeded();
}

#[test]
fn the_reader_cannot_create_tables_in_public_unless_others_use_it_and_its_password_is_in_no_statement() {
    let user = loaded();
    let grant = || {
        // As before Postgres 15.
        user.sql("grant create on schema public to public");
        let mut grant = user.command(&["grant", "public_reader"]);
        grant.env("TUBEFLOW_READER_PASSWORD", "unloggable");
        Running::start(grant).finish().succeeded()
    };
    user.sql("do $$ begin execute format('alter database %I set log_statement = ddl', current_database()); end $$");
    grant();
    assert_eq!(user.sql("select has_schema_privilege('public_reader', 'public', 'create')"), "f");
    user.sql("create table public.theirs ()");
    grant().said(&["can also create tables in schema public"]);
    let log = std::fs::read_to_string(SHARED.service.dir.join("log")).unwrap();
    assert!(log.contains("alter role public_reader login password") && !log.contains("unloggable"));
}
