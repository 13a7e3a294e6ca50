use crate::{Briefing, Item};

const BARS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

impl Briefing {
    pub fn markdown(&self) -> String {
        let mut blocks = vec![format!("# {}", escaped(&self.title))];
        for section in &self.sections {
            if section.heading.is_empty() {
                blocks.extend(section.items.iter().map(line));
                continue;
            }
            blocks.push(format!("## {}", section.heading));
            blocks.extend((!section.remark.is_empty()).then(|| format!("*{}*", section.remark)));
            blocks.push(Vec::from_iter(section.items.iter().map(|item| format!("- {}", line(item)))).join("\n"));
        }
        blocks.join("\n\n") + "\n"
    }
}

fn line(item: &Item) -> String {
    let lead = if item.lead.is_empty() { String::new() } else { format!("**{}**", escaped(item.lead.trim())) };
    let curve = item.heights().iter().map(|height| BARS[(height * 7.0).round() as usize]).collect();
    let title = item.link.as_ref().map_or(escaped(&item.title), |link| format!("[{}]({link})", escaped(&item.title)));
    let parts = [lead, curve, escaped(&item.text), title + &escaped(&item.tail)];
    Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(" ")
}

/// Many viewers also make a link of a bare address, a mention of `@name`, and a formula of what is between dollars.
fn escaped(text: &str) -> String {
    let escape = |sign: char| "\\`*_[]<>|~&#@$".contains(sign).then_some('\\');
    let text: String = text.chars().flat_map(|sign| escape(sign).into_iter().chain([sign])).collect();
    text.replace("://", "\\://").replace("www.", "www\\.")
}
