//! What explains a network: degrees by scope, its shape, the links between categories, and the parts of a PageRank.

use crate::harness::{User, crawl_line, expected, id, python, sample};

/// The videos a and b are of one channel. Nobody has read x and y.
fn small_crawl() -> User {
    let user = User::new();
    let lines = crawl_line('a', 1, "bx") + &crawl_line('b', 1, "acxy").replace("uploaderb", "uploadera");
    user.replay(&[user.write("0222/0.txt", lines + &crawl_line('c', 1, "a").replace("Music", "Sports"))]);
    user
}

#[test]
fn the_listed_videos_count_all_their_links_in_the_degrees_and_only_those_among_them_in_the_shape() {
    let user = small_crawl();
    let degrees = "select scope, nodes, round(avg::numeric, 2), min, max from degree_summary where direction = 'out'";
    assert_eq!(user.sql(degrees), "listed|3|2.33|1|4\nall|5|1.40|0|4");
    assert_eq!(user.sql("table category_links"), "Music|Music|2\nMusic|Sports|1\nSports|Music|1");
    user.run(&["communities"]).succeeded();
    let shape = "select scope, nodes, links, round(reciprocity::numeric, 3), round(clustering::numeric, 3), path_length, \
        round(random_reciprocity::numeric, 3), random_clustering, verdict from network_shape";
    assert_eq!(
        user.sql(shape),
        "listed|3|4|0.500|1.000|1|0.667|1|too few links to tell\nall|5|7|0.286|0.750|1.4|0.350|0.6|too few links to tell"
    );
}

#[test]
fn explain_gives_the_parts_that_a_pagerank_is_the_sum_of() {
    let user = small_crawl();
    let outcome = user.run(&["explain", &format!("https://youtu.be/{}", id('a')), "--format", "csv"]).succeeded();
    let score = |letter| {
        user.sql(&format!("select score from influence where video_id = '{}'", id(letter))).parse::<f64>().unwrap()
    };
    let parts = expected::rows(&outcome.stdout);
    let gives =
        |video: &str| parts.iter().find(|part| part["video_id"] == video).unwrap()["gives"].parse::<f64>().unwrap();
    assert!(parts.len() == 3 && (gives("") + gives(&id('b')) + gives(&id('c')) - score('a')).abs() < 1e-9);
    for (letter, links) in [('b', 4.0), ('c', 1.0)] {
        assert!((gives(&id(letter)) / (0.85 * score(letter) / links) - 1.0).abs() < 0.01, "{letter}");
    }
    outcome.said(&[
        "comes by 2 links",
        &format!("own channel gives {:.1}%, by 1 of them", 100.0 * gives(&id('b')) / score('a')),
    ]);
    user.run(&["explain", &id('x')]).succeeded().said(&["The channels are not known"]);
    user.run(&["explain", &id('z')]).failed(&["has no PageRank", "no link"]);
}

#[test]
#[ignore = "needs TUBEFLOW_SAMPLES"]
fn the_shape_of_two_crawls_is_that_of_igraph_and_the_power_law_that_of_powerlaw() {
    let user = User::new();
    user.replay(&[&sample("data/crawls/0418.zip"), &sample("data/crawls/0420.zip")]);
    user.run(&["communities"]).succeeded();
    let (shapes, right) = (expected::rows(&user.csv("network_shape")), expected::file("network-shape.csv"));
    assert_eq!([shapes.len(), right.len()], [2, 2]);
    for right in right {
        let shape = shapes.iter().find(|shape| shape["scope"] == right["scope"]).unwrap();
        let number = |column: &str| shape[column].parse::<f64>().unwrap();
        for (column, error) in
            [("nodes", 0.0), ("links", 0.0), ("reciprocity", 1e-5), ("clustering", 1e-5), ("path_length", 0.05)]
        {
            assert!(
                (number(column) / right[column].parse::<f64>().unwrap() - 1.0).abs() <= error,
                "{column}: {shape:?}"
            );
        }
        let among = if right["scope"] == "listed" { "where target_id in (select source_id from links)" } else { "" };
        user.write("degrees.txt", user.sql(&format!("select count(*) from links {among} group by target_id")));
        // By default it looks only for exponents below 3, and estimates them by a formula.
        let script = "import numpy, powerlaw\n\
            fit = powerlaw.Fit(numpy.loadtxt('degrees.txt'), discrete=True, estimate_discrete=False, verbose=0, \
                parameter_ranges={'alpha': [1, 30]})\n\
            print(fit.xmin, fit.power_law.alpha, *fit.distribution_compare('power_law', 'lognormal', normalized_ratio=True))";
        let theirs: Vec<f64> =
            python(script, user.dir.path()).split(' ').map(|figure| figure.parse().unwrap()).collect();
        assert!(
            number("power_law_xmin") == theirs[0] && (number("power_law_alpha") - theirs[1]).abs() < 1e-3,
            "{shape:?} {theirs:?}"
        );
        let verdict = if theirs[3] >= 0.1 {
            "fits as well"
        } else if theirs[2] < 0.0 {
            "lognormal fits better"
        } else {
            "power law fits better"
        };
        assert!(shape["verdict"].contains(verdict), "{shape:?} {theirs:?}");
    }
}
