//! Writes the link graph in the formats that Gephi and networkx read.

use std::io::{self, Write};

use clap::ValueEnum;
use quick_xml::escape::escape;
use tubeflow_batch::network::{Network, Node};
use tubeflow_events::{Count, Counts, Profile};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum GraphFormat {
    Gexf,
    Graphml,
    Gdf,
}

/// Named as both GEXF and GraphML name them.
const STRING: &str = "string";
const LONG: &str = "long";
const DOUBLE: &str = "double";

/// A name, a type, and a node's value.
type Attribute = (&'static str, &'static str, fn(&Node) -> Option<String>);

const ATTRIBUTES: [Attribute; 12] = [
    ("title", STRING, title),
    ("category", STRING, |node| Some(profile(node)?.category?.as_str().to_owned())),
    ("channel", STRING, |node| Some(profile(node)?.channel.as_ref()?.to_string())),
    ("channel_id", STRING, |node| Some(profile(node)?.channel_id.as_ref()?.to_string())),
    ("published_at", STRING, |node| Some(profile(node)?.published_at?.to_string())),
    ("views", LONG, |node| count(node, |counts| Some(counts.views))),
    ("likes", LONG, |node| count(node, |counts| counts.likes)),
    ("comments", LONG, |node| count(node, |counts| counts.comments)),
    ("pagerank", DOUBLE, |node| Some(format!("{:.6}", node.pagerank))),
    ("community", LONG, |node| Some(node.community.to_string())),
    ("in_degree", LONG, |node| Some(node.in_degree.to_string())),
    ("out_degree", LONG, |node| Some(node.out_degree.to_string())),
];

fn title(node: &Node) -> Option<String> {
    node.video.as_ref()?.title.as_deref().map(str::to_owned)
}

fn profile(node: &Node) -> Option<&Profile> {
    Some(&node.video.as_ref()?.profile)
}

fn count(node: &Node, field: fn(Counts) -> Option<Count>) -> Option<String> {
    Some(field(node.video.as_ref()?.counts?)?.get().to_string())
}

/// What a drawing shows beside the node.
fn label(node: &Node) -> String {
    title(node).unwrap_or_else(|| node.id.to_string())
}

impl GraphFormat {
    pub fn write(self, network: &Network, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Gexf => gexf(network, out),
            Self::Graphml => graphml(network, out),
            Self::Gdf => gdf(network, out),
        }
    }
}

fn gexf(network: &Network, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">"#)?;
    writeln!(out, r#"<graph defaultedgetype="directed" mode="static"><attributes class="node">"#)?;
    for (name, kind, _) in ATTRIBUTES {
        writeln!(out, r#"<attribute id="{name}" title="{name}" type="{kind}"/>"#)?;
    }
    writeln!(out, "</attributes><nodes>")?;
    for node in &network.nodes {
        write!(out, r#"<node id="{}" label="{}"><attvalues>"#, node.id, xml_text(&label(node)))?;
        for (name, value) in known_values(node) {
            write!(out, r#"<attvalue for="{name}" value="{}"/>"#, xml_text(&value))?;
        }
        writeln!(out, "</attvalues></node>")?;
    }
    writeln!(out, "</nodes><edges>")?;
    for (number, [source, target]) in links(network).enumerate() {
        writeln!(out, r#"<edge id="{number}" source="{}" target="{}"/>"#, source.id, target.id)?;
    }
    writeln!(out, "</edges></graph></gexf>")
}

fn graphml(network: &Network, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    for (name, kind) in [("label", STRING)].into_iter().chain(ATTRIBUTES.map(|(name, kind, _)| (name, kind))) {
        writeln!(out, r#"<key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>"#)?;
    }
    writeln!(out, r#"<graph edgedefault="directed">"#)?;
    for node in &network.nodes {
        write!(out, r#"<node id="{}">"#, node.id)?;
        for (name, value) in [("label", label(node))].into_iter().chain(known_values(node)) {
            write!(out, r#"<data key="{name}">{}</data>"#, xml_text(&value))?;
        }
        writeln!(out, "</node>")?;
    }
    for [source, target] in links(network) {
        writeln!(out, r#"<edge source="{}" target="{}"/>"#, source.id, target.id)?;
    }
    writeln!(out, "</graph></graphml>")
}

/// GDF's integers have 32 bits, which views outgrow, so that column is one of doubles.
fn gdf(network: &Network, out: &mut impl Write) -> io::Result<()> {
    write!(out, "nodedef>name VARCHAR,label VARCHAR")?;
    for (name, kind, _) in ATTRIBUTES {
        let kind = match (kind, name) {
            (STRING, _) => "VARCHAR",
            (DOUBLE, _) | (_, "views") => "DOUBLE",
            _ => "INTEGER",
        };
        write!(out, ",{name} {kind}")?;
    }
    for node in &network.nodes {
        write!(out, "\n{},{}", node.id, gdf_text(&label(node)))?;
        for (_, kind, value) in ATTRIBUTES {
            let value = value(node).map(|value| if kind == STRING { gdf_text(&value) } else { value });
            write!(out, ",{}", value.unwrap_or_default())?;
        }
    }
    writeln!(out, "\nedgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN")?;
    links(network).try_for_each(|[source, target]| writeln!(out, "{},{},true", source.id, target.id))
}

fn links(network: &Network) -> impl Iterator<Item = [&Node; 2]> {
    network.links.iter().map(|&(source, target)| [source, target].map(|node| &network.nodes[node as usize]))
}

fn known_values(node: &Node) -> impl Iterator<Item = (&'static str, String)> {
    ATTRIBUTES.into_iter().filter_map(|(name, _, value)| Some((name, value(node)?)))
}

/// XML cannot hold most control characters, even escaped, and a GDF record is one line.
fn on_one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}'), " ")
}

fn xml_text(text: &str) -> String {
    escape(on_one_line(text)).into_owned()
}

/// GDF has no way to write a quote inside quotes, and Gephi reads on past a closing quote that follows a backslash.
fn gdf_text(text: &str) -> String {
    let padding = if text.ends_with('\\') { " " } else { "" };
    format!("\"{}{padding}\"", on_one_line(text).replace('"', "'"))
}
