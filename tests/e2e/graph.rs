use crate::harness::{User, crawl_line, id, python};

/// Two cycles, and a video that only one of them links to.
fn user_with_graph() -> User {
    let user = User::new();
    let lines = [('a', "b"), ('b', "c"), ('c', "ax"), ('d', "e"), ('e', "d")]
        .map(|(letter, related)| crawl_line(letter, 3_000_000_000, related));
    let title = serde_json::json!({"video_id": id('a'), "title": "<Tom> & \"Jerry\",\u{1}é\\", "date": "2007-02-22"});
    user.replay(&[user.write("0222/0.txt", lines.concat()), user.write("title.json", title.to_string())]);
    user
}

#[test]
fn networkx_reads_the_graph_with_its_attributes() {
    let user = user_with_graph();
    for format in ["gexf", "graphml"] {
        user.run(&["graph", "--output", &format!("all.{format}")]).succeeded().said(&["6 videos and 6 links"]);
        let script = format!(
            "import networkx\n\
             graph = networkx.read_{format}('all.{format}')\n\
             print(graph.is_directed(), *sorted(a[0] + b[0] for a, b in graph.edges))\n\
             print(*(graph.nodes['a' * 11][name] for name in ['label', 'title', 'category', 'channel']), graph.nodes['a' * 11]['views'] + 1)\n\
             print(sorted(graph.nodes['x' * 11]), *(node['community'] for node in graph.nodes.values()))\n\
             print(*(round(node['pagerank'], 1) for node in graph.nodes.values()))"
        );
        let scores =
            user.sql("select string_agg(round(score::numeric, 1)::text, ' ' order by video_id) from influence");
        let title = "<Tom> & \"Jerry\", é\\";
        assert_eq!(
            python(&script, user.dir.path()),
            format!(
                "True ab bc ca cx de ed\n{title} {title} Music uploadera 3000000001\n\
                 ['community', 'in_degree', 'label', 'out_degree', 'pagerank'] 1 1 1 2 2 1\n{scores}"
            )
        );
    }
}

#[test]
fn a_part_is_the_top_or_a_neighbourhood_and_gdf_can_be_replayed() {
    let (user, address) = (user_with_graph(), format!("https://youtu.be/{}", id('x')));
    let parts: [(&[&str], &str); 4] = [
        (&[], "ab bc ca cx de ed"),
        (&["--top", "2"], "de ed"),
        (&["--video", &address], "cx"),
        (&["--video", &address, "--hops", "2"], "ab bc ca cx"),
    ];
    for (flags, links) in parts {
        let (gdf, other) = (user.run(&[&["graph", "--format", "gdf"], flags].concat()).succeeded().stdout, User::new());
        other.replay(&[other.write("part.gdf", gdf), "--date", "2024-06-03", "--strict"]);
        assert_eq!(other.sql("select string_agg(left(source_id, 1) || left(target_id, 1), ' ' order by source_id, target_id) from links"), links);
        assert_eq!(other.sql("select max(views), min(category) from videos"), "3000000000|Music");
    }
    user.run(&["graph", "--output", "g.gexf", "--video", &id('q')]).failed(&["no link leads to or from"]);
    assert_eq!(user.run(&["graph", "--output", "g.txt"]).code, Some(2));
    assert!(!user.path("g.gexf").exists());
}
