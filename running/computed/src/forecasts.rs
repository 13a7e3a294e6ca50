//! The rows of the forecasts.

use tubeflow_events::Row;
use tubeflow_predict::{trending, views};
use tubeflow_sink::internal::ComputedTable;

pub fn view_forecasts_table(forecasts: &[views::Forecast<'_>]) -> ComputedTable<'static> {
    let rows = forecasts.iter().map(|forecast| {
        let views = [forecast.views, forecast.low, forecast.high].map(|views| views as i64);
        Row::of(&(forecast.curve.video, views, forecast.last.hours))
    });
    ("view_forecasts", rows.collect())
}

pub fn forecast_table(forecast: &[(&trending::VideoDay, f64)]) -> ComputedTable<'static> {
    let rows = forecast
        .iter()
        .map(|(row, chance)| Row::of(&((row.day, row.region, row.category, row.video), *chance, !row.is_in_top())));
    ("forecast", rows.collect())
}
