//! One file that needs no other, with no script.

use html_escape::encode_text;

use crate::{Briefing, Item};

const BAR_WIDTH: usize = 6;
const CURVE_HEIGHT: f64 = 18.0;

impl Briefing {
    pub fn html(&self) -> String {
        let mut body = String::new();
        for section in &self.sections {
            let lines = |tag: &str| {
                String::from_iter(section.items.iter().map(|item| format!("<{tag}>{}</{tag}>\n", line(item))))
            };
            body += &match section.heading {
                "" => lines("p"),
                heading => format!(
                    "<h2>{heading}</h2>\n<p class=\"remark\">{}</p>\n<ul>\n{}</ul>\n",
                    section.remark,
                    lines("li")
                ),
            };
        }
        let (title, style) = (encode_text(&self.title), include_str!("style.css"));
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
            <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n{body}</html>\n"
        )
    }
}

/// `bdi` keeps a title in Arabic or Hebrew from turning the sentence around it.
fn line(item: &Item) -> String {
    let [lead, text, title, tail] = [&item.lead, &item.text, &item.title, &item.tail].map(|text| encode_text(text));
    let title = item.link.as_ref().map_or(title.to_string(), |link| format!("<a href=\"{link}\">{title}</a>"));
    format!("<strong><bdi>{lead}</bdi></strong> {} {text} <bdi>{title}</bdi>{tail}", curve(item))
}

fn curve(item: &Item) -> String {
    let bar = |(place, height): (usize, f64)| {
        let (left, height) = (place * BAR_WIDTH, (height * CURVE_HEIGHT).max(1.0));
        format!(
            "<rect x=\"{left}\" y=\"{:.1}\" width=\"{}\" height=\"{height:.1}\"/>",
            CURVE_HEIGHT - height,
            BAR_WIDTH - 1
        )
    };
    let bars: String = item.heights().into_iter().enumerate().map(bar).collect();
    if bars.is_empty() {
        return bars;
    }
    let values = Vec::from_iter(item.curve.iter().map(f64::to_string)).join(", ");
    let width = item.curve.len() * BAR_WIDTH;
    format!("<svg width=\"{width}\" height=\"{CURVE_HEIGHT}\" role=\"img\"><title>{values}</title>{bars}</svg><br>")
}
