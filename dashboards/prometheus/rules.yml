groups:
  - name: tubeflow-trends
    rules:
      # Choose your regions and categories here, as in region=~"US|GB", category=~"All|Music".
      - record: tubeflow:watched_trend_ratio
        expr: tubeflow_trend_ratio{region=~".+", category=~".+"}

      # A chart's leader changes on most days, so only a clear lead is news.
      - alert: TubeflowNewLeader
        expr: tubeflow:watched_trend_ratio{kind="new_leader"} >= 1.5
        labels:
          severity: info
        annotations:
          summary: >-
            {{ $labels.title }} ({{ $labels.video_id }}) now leads {{ $labels.category }} in {{ $labels.region }},
            at {{ printf "%.1f" $value }} times the runner-up's speed

      - alert: TubeflowBreakout
        expr: tubeflow:watched_trend_ratio{kind="breakout"} >= 3
        labels:
          severity: info
        annotations:
          summary: >-
            {{ $labels.title }} ({{ $labels.video_id }}) entered the top 10 of {{ $labels.category }}
            in {{ $labels.region }} at {{ printf "%.1f" $value }} times its median speed

      - alert: TubeflowCategorySurge
        expr: tubeflow:watched_trend_ratio{kind="surge"} >= 2
        labels:
          severity: info
        annotations:
          summary: >-
            The top 10 of {{ $labels.category }} in {{ $labels.region }} is {{ printf "%.1f" $value }} times as fast
            as the day before, led by {{ $labels.title }} ({{ $labels.video_id }})

  - name: tubeflow-pipeline
    rules:
      - alert: TubeflowStalled
        expr: |
          up{job="tubeflow-processor"} == 0
          or max without (service) (tubeflow_waiting) == 1
          or (tubeflow_lag_records > 0 and tubeflow_epoch > 0 and changes(tubeflow_epoch[5m]) == 0)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.instance }} is down or commits nothing; its /healthz and its log say why"

      - alert: TubeflowLagging
        expr: tubeflow_lag_records > 100000
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is {{ humanize $value }} records behind"

      - alert: TubeflowRejectsHigh
        expr: |
          increase(tubeflow_rejects_total[15m]) / increase(tubeflow_records_total[15m]) > 0.05
          and increase(tubeflow_rejects_total[15m]) >= 20
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} rejects {{ humanizePercentage $value }} of its records; see the view rejects"

      # The second line is a poller that has stopped, as one does on a bad key.
      - alert: TubeflowPollerFailing
        expr: |
          sum without (outcome) (increase(tubeflow_api_calls_total{outcome="failed"}[30m]))
            / sum without (outcome) (increase(tubeflow_api_calls_total[30m])) > 0.5
          or (up == 0 and on (instance) max_over_time(tubeflow_quota_limit[1h]))
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The poller at {{ $labels.instance }} has stopped, or most of its calls fail; its log says why"

      # The poller plans to end the day with its quota spent, so it counts as low only well before the reset.
      - alert: TubeflowQuotaLow
        expr: |
          tubeflow_quota_spent / tubeflow_quota_limit > 0.9
          and ignoring (bucket) tubeflow_quota_reset_timestamp_seconds - time() > 6 * 3600
        labels:
          severity: warning
        annotations:
          summary: "{{ humanizePercentage $value }} of today's {{ $labels.bucket }} quota is spent"
