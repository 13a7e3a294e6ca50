select video_id, observed_at, region, category, rank from analytics.chart_positions order by video_id
