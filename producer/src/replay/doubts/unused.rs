//! Warns of what a document has that looks like data, and was not read.

use crate::formats::{Catalog, Plan, column_flag};

/// More would bury the other warnings.
const MOST: usize = 5;

pub fn warnings(name: &str, catalog: &Catalog, plan: &Plan) -> Vec<String> {
    let by_values = catalog.columns().filter_map(|column| Some((column.name.as_str(), column.doubt.as_deref()?)));
    let by_plan = plan.doubted.iter().filter_map(|&field| Some((catalog.name_of(field), plan.why_unused(field)?)));
    let columns = by_plan.chain(by_values).map(|(column, doubt)| {
        let ignore = column_flag("ignore", column);
        format!("the column {column} of {name} is left unused: {doubt}; {ignore} ends this warning")
    });
    let is_ignored = |list: &str| catalog.choices.iter().any(|choice| choice.names(list));
    let lists = catalog.unused_lists.iter().filter(|list| !is_ignored(list)).map(|list| {
        format!(
            "the list {list} in {name} has records without a video's id or views, which are left unused; if a key of \
             theirs has that, pass --column video_id=KEY or --column views=KEY; {} ends this warning",
            column_flag("ignore", list)
        )
    });
    crate::replay::account::distinct(lists.chain(columns).take(MOST))
}
