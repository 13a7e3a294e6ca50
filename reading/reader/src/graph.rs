use tubeflow_events::Result;

use super::{Column, Reader};

const INFLUENCE: &str =
    "\nfull join (select video_id, score, in_degree, out_degree from analytics.influence) i using (video_id)";

impl Reader {
    /// The columns of `videos` and `influence`.
    pub fn node_columns(&self) -> Result<Vec<Column>> {
        let (mut columns, mut more) = (self.view_columns("videos")?, self.view_columns("influence")?);
        more.retain(|column| columns.iter().all(|known| known.name != column.name));
        columns.append(&mut more);
        Ok(columns)
    }

    /// A row for each node: its id, its targets between spaces, its uploader, and then `columns`.
    pub fn prepare_graph(&mut self, columns: &[Column]) -> Result<()> {
        let of_videos = self.view_columns("videos")?;
        let is_plain = columns.iter().all(|column| of_videos.iter().any(|known| known.name == column.name));
        let cells: String = columns.iter().map(|column| format!(", {}", column.as_text())).collect();
        let statement = tubeflow_sql::GRAPH_ROWS
            .replace("{columns}", &cells)
            .replace("{influence}", if is_plain { "" } else { INFLUENCE });
        self.set_statement(&statement);
        Ok(())
    }
}
