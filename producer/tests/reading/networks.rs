use crate::{DATED, read};

fn lists(content: &str) -> String {
    let rows = read("network.txt", content, DATED).cleanly().rows("id related");
    rows.lines().filter(|row| row.contains("to ")).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_videos_edges_are_one_list_wherever_they_lie_in_the_file() {
    for content in [
        "@a @b\n@b @c\n@a @c\n",
        "# made by networkx\n@a @b {}\n@b @c {'weight': 2}\n@a @c {}\n",
        "@a: @b, @c\n@b: @c\n",
        "from to\n@a\t@b\t@c\n@b\t@c\t\n",
        "Source,Target,Weight,title\n@a,@b,1,B\n@b,@c,1,C\n@a,https://youtu.be/@c,1,C\n",
        "video_id;recommended_video_id;rank\n@a;@b;1\n@b;@c;1\n@a;@c;2\n",
        "video_id,parent_id,title\n@a,seed,A\n@b,@a,B\n@c,@b,C\n@c,@a,C\n",
        "video_id,related_videos\n@a,\"['@b', '@c']\"\n@b,@c\n",
        r#"{"@a": ["@b", "@c", "@a"], "@b": ["@c"]}"#,
        r#"[{"id": "@a", "recommendations": [{"videoId": "@b"}]}, {"id": "@b", "recommendations": ["@c"]}, {"id": "@a", "recommendations": ["@c"]}]"#,
        r#"{"nodes": [], "links": [{"source": "@a", "target": "@b"}, {"source": "@b", "target": "@c"}, {"source": "@a", "target": "@c"}]}"#,
    ] {
        assert_eq!(lists(content), "a|to bc, b|to c", "{content}");
    }
}

#[test]
fn a_node_without_edges_has_an_empty_list_and_an_undirected_edge_goes_both_ways() {
    assert_eq!(lists("@a @b\n@b\n"), "a|to b, b|to ");
    assert_eq!(lists("video_id,views,related\n@a,1,[]\n@b,1,yes\n"), "a|to ");
    assert_eq!(lists("source,target,type\n@a,@b,Undirected\n"), "a|to b, b|to a");
}

#[test]
fn a_column_that_may_describe_either_end_describes_neither() {
    let read = read("edges.csv", "source,target,title,views\n@a,@b,Whose,5\n@a,short,T,5\n", DATED);
    assert_eq!((read.rows("id title views related"), read.rejects()), ("a|||to b".into(), "3: bad video id".into()));
}

#[test]
fn columns_that_are_named_like_a_networks_but_hold_no_ids_make_no_network() {
    assert_eq!(
        read("t.csv", "video_id,source,target,views\n@a,search_page,1,5\n", DATED).cleanly().rows("views related"),
        "5|"
    );
}

#[test]
fn gdf_gives_readings_and_links_with_either_kind_of_quote() {
    for quote in ['"', '\''] {
        let gdf = format!(
            "nodedef>name VARCHAR,label VARCHAR(99),publishedAt INT,viewCount INT default 0\n\
             @a,{quote}One, two{quote},1714521600,5,\n@b,B,1714521600,6\n\
             edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN\n@a,@b,true\n@a,@c,true\n"
        );
        assert_eq!(
            read("US.gdf", &gdf, DATED).cleanly().rows("id title published views on_chart related"),
            "a|One, two|2024-05-01|5|false|\nb|B|2024-05-01|6|false|\na|||||to bc\nb|||||to "
        );
    }
}

#[test]
fn each_end_of_an_edge_gets_what_the_row_says_of_it() {
    let described = |content: &str| {
        let rows = read("t", content, DATED).cleanly().rows("id title views related");
        Vec::from_iter(std::collections::BTreeSet::from_iter(rows.lines())).join(" ")
    };
    let named = "Source ID,Source Title,Source Views,Target ID,title_target,Target Views\n@a,One,1K,@b,Two,2\n@a,One,1K,@c,Three,3\n";
    assert_eq!(described(named), "a|One|1000| a|||to bc b|Two|2| c|Three|3|");
    assert_eq!(described("video_id,recommended_id,title\n@a,@b,Two\n@a,@c,Three\n"), "a|||to bc b|Two|| c|Three||");
    assert_eq!(
        described("video_id,recommended_id,title\n@a,@b,One\n@c,@b,Three\n"),
        "a|One|| a|||to b c|Three|| c|||to b"
    );
    assert_eq!(described("video_id,rel_video_id,title\n@a,@b,Two\n"), "a|||to b b|Two||");
    assert_eq!(described("seed_id,seed_title,video_id,title\n@a,One,@b,Two\n"), "a|One|| a|||to b b|Two||");
}

#[test]
fn every_list_of_a_json_object_is_read_in_any_order() {
    let videos = r#""videos":[{"id":"@a","views":5},{"id":"@b","views":6}]"#;
    for edges in [
        r#""edges":[{"source":"@a","target":"@b"}]"#,
        r#""hops":[{"from":"@a","to":"@b"}]"#,
        r#""pairs":[["@a","@b"]]"#,
    ] {
        for content in [format!("{{{videos},{edges}}}"), format!("{{{edges},{videos}}}")] {
            for content in [content.replace("videos", "watched"), content] {
                assert_eq!(
                    read("t", &content, DATED).cleanly().rows("id views related"),
                    "a|5|\nb|6|\na||to b",
                    "{content}"
                );
            }
        }
    }
}

#[test]
fn a_bad_count_of_either_end_does_not_cost_the_edge() {
    read("t", "source,target,target_views\n@a,@b,lots\n", &[DATED[0], "column views="]).cleanly();
    let read = read("t", "source,source_views,target,target_views\n@a,5 watching,@b,lots\n", DATED);
    assert_eq!((read.rows("id related"), read.rejects()), ("a|to b".into(), "2: bad views".into()));
}
