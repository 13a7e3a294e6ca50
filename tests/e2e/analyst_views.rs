//! Each view against the plain SQL that an analyst would write over `videos`, `readings` and `links`.

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::harness::{User, assert_same, crawl_line, id, python, sample};

/// Pairs of statements that give the same rows, to seven digits.
const TWINS: &str = include_str!("analyst_views.sql");

/// Videos read several times, with changing titles, categories, channels and links.
pub fn records() -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let words = ["great", "terrible", "cats", "war", "music", "the", "of", "2024", "happy", "recipe", "sad", "city"];
    let record = |number: usize, random: &mut ChaCha8Rng| {
        let text = |random: &mut ChaCha8Rng| {
            (0..random.random_range(1..7)).map(|_| *words.choose(random).unwrap()).collect::<Vec<_>>().join(" ")
        };
        let links: String = (0..random.random_range(0..5))
            .map(|_| format!(" youtu.be/video{:06}", random.random_range(0..70)))
            .collect();
        let views = 10f64.powf(random.random_range(1.0..7.5)) as i64;
        json!({
            "video_id": format!("video{:06}", random.random_range(0..50)),
            "trending_date": format!("2024-06-{:02}T00:{:02}:{:02}Z", random.random_range(10..20), number / 60, number % 60),
            "published_at": format!("2024-05-{:02}T{:02}:30:00Z", random.random_range(1..30), random.random_range(0..24)),
            "country": (["US", "GB", "JP"].choose(random)),
            "category": (["Music", "Gaming", "Sports"].choose(random)),
            "channel": format!("channel {}", random.random_range(0..7)),
            "title": text(random),
            "tags": text(random).replace(' ', "|"),
            "description": text(random) + &links,
            "view_count": views,
            "like_count": random.random_bool(0.8).then(|| views / random.random_range(10..100)),
            "dislikes": random.random_range(0..100),
            "comment_count": random.random_bool(0.8).then(|| views / random.random_range(100..1000)),
            "duration": random.random_range(1..2000),
        })
    };
    (0..200).map(|number| format!("{}\n", record(number, &mut random))).collect()
}

#[test]
fn each_view_equals_its_plain_sql_after_updates_and_in_any_order() {
    let (user, shuffled, mut records) = (User::new(), User::new(), records());
    let mut replay = user.start(&["replay", "-", "--workers", "3"]);
    for (part, sent) in records.chunks(40).zip(1..) {
        replay.send(part.concat());
        user.await_sql("select accepted from sources", &(sent * 40).to_string());
    }
    replay.finish().succeeded();
    records.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
    shuffled.replay(&[shuffled.write("all.jsonl", records.concat()), "--workers", "1"]);
    assert_same(&shuffled.results(), &user.results(), "shuffled");

    let rounded = |statement: &str| {
        let cell = |cell: &str| cell.parse::<f64>().map_or(cell.to_owned(), |number| format!("{number:.6e}"));
        let mut rows: Vec<_> =
            user.sql(statement).lines().map(|row| row.split('|').map(cell).collect::<Vec<_>>().join("|")).collect();
        rows.sort();
        rows.join("\n")
    };
    let statements: Vec<_> = TWINS.split(';').filter(|statement| !statement.trim().is_empty()).collect();
    for pair in statements.chunks(2) {
        let expected = rounded(pair[1]);
        assert!(!expected.is_empty(), "{}", pair[1]);
        assert_same(&rounded(pair[0]), &expected, pair[0]);
    }
}

#[test]
fn every_view_is_documented_and_can_be_queried() {
    let user = User::new();
    user.replay(&[user.write("all.jsonl", records().concat())]);
    for view in user.sql("select viewname from pg_views where schemaname = 'analytics'").lines() {
        assert!(
            include_str!("../../docs/views.md").contains(&format!("| `{view}` |")),
            "{view} is not in docs/views.md"
        );
        let rows: serde_json::Value =
            serde_json::from_str(&user.run(&["query", view, "--format", "json"]).succeeded().stdout).unwrap();
        assert_eq!(rows.as_array().unwrap().len().to_string(), user.sql(&format!("select count(*) from {view}")));
    }
}

#[test]
fn each_source_has_the_figures_that_it_would_give_alone() {
    let user = User::new();
    user.write("in/0222/0.txt", crawl_line('a', 5, "bc") + &crawl_line('b', 7, "c"));
    user.write("in/0301/0.txt", crawl_line('a', 9, "x"));
    user.replay(&["in"]);
    let stats = "select source, videos, links, channels, views, first_observed_at::date, last_observed_at::date from source_stats";
    assert_eq!(
        user.sql(stats),
        "in/0222/0.txt|2|3|2|12|2007-02-22|2007-02-22\nin/0301/0.txt|1|1|1|9|2007-03-01|2007-03-01"
    );
}

#[test]
fn communities_are_two_cliques_that_one_link_joins() {
    let user = User::new();
    let lines = [
        ('a', "bcde"),
        ('b', "acd"),
        ('c', "abd"),
        ('d', "abc"),
        ('e', "fghi"),
        ('f', "eghi"),
        ('g', "efhi"),
        ('h', "efgi"),
        ('x', "y"),
    ];
    let crawl: String = lines
        .iter()
        .map(|&(video, related)| {
            crawl_line(video, 1, related).replace("Music", if video < 'e' { "Music" } else { "Sports" })
        })
        .collect();
    user.replay(&[user.write("0222/0.txt", crawl)]);
    for _ in 0..2 {
        user.run(&["communities"]).succeeded();
    }
    assert_eq!(
        user.sql("select videos, main_category, main_category_share from components"),
        "9|Music|0.5\n2|Sports|1"
    );
    assert_eq!(
        user.sql("select videos, main_category, left(leaders[1], 1) from communities"),
        "5|Sports|e\n4|Music|a\n2|Sports|y"
    );
    assert_eq!(user.sql("select videos, groups from group_sizes where kind = 'component'"), "2|1\n9|1");

    std::fs::write(user.path("links.csv"), user.csv("links")).unwrap();
    std::fs::write(user.path("hits.csv"), user.csv("hits")).unwrap();
    let script = "import csv, igraph\n\
        graph = igraph.Graph.TupleList(list(csv.reader(open('links.csv')))[1:], directed=True)\n\
        scores = {'hub': graph.hub_score(), 'authority': graph.authority_score()}\n\
        rows = list(csv.DictReader(open('hits.csv')))\n\
        print(len(rows), max(abs(float(r['score']) - scores[r['role']][graph.vs.find(r['video_id']).index]) for r in rows) < 1e-4)";
    assert_eq!(python(script, user.dir.path()), "19 True");
    assert_eq!(
        user.sql(&format!("select string_agg(left(source_id, 1), '' order by source_id) from links_to('{}')", id('e'))),
        "afgh"
    );
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn sentiment_agrees_with_pythons_vader_and_is_for_english_titles_only() {
    let user = User::new();
    user.replay(&[&sample("data/topic/videos.json.gz"), "--date", "2025-12-22"]);
    std::fs::write(user.path("text.csv"), user.csv("video_text")).unwrap();
    // A title counts as English here if it is in Latin letters and has a word that only English has.
    let script = "import csv, re\n\
        from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer\n\
        vader = SentimentIntensityAnalyzer()\n\
        label = lambda score: 'positive' if score >= 0.05 else 'negative' if score <= -0.05 else 'neutral'\n\
        rows = list(csv.DictReader(open('text.csv', encoding='utf-8')))\n\
        scored = [r for r in rows if r['label']]\n\
        agreeing = [r for r in scored if r['label'] == label(vader.polarity_scores(r['title'])['compound'])]\n\
        latin = lambda title: all(ord(c) < 0x250 for c in title if c.isalpha())\n\
        assert all(r['language'] == 'en' for r in scored)\n\
        english = [r for r in rows if latin(r['title']) and re.search(r'\\b(the|and|with|from|is|of|to)\\b', r['title'].lower())]\n\
        print(len(agreeing), len(scored), len(english), sum(not r['label'] for r in english), len(rows))";
    let figures: Vec<f64> = python(script, user.dir.path()).split(' ').map(|figure| figure.parse().unwrap()).collect();
    let [agreeing, scored, english, unscored_english, titles] = figures[..] else { panic!() };
    println!("{agreeing} of {scored} labels agree; {titles} titles, {english} of them English");
    assert!(
        agreeing >= 0.97 * scored && english > 50.0 && unscored_english <= 0.03 * english && scored < titles,
        "{figures:?}"
    );
}
