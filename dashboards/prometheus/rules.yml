groups:
  - name: tubeflow-trends
    rules:
      # tubeflow decides what is worth telling; --alert-sensitivity makes that more or less. To hear only of some regions
      # and categories, choose them here, as in region=~"All|US|GB", category=~"All|Music".
      # An alert is remembered for an hour, or it would end while tubeflow restarts, and be sent again afterwards.
      - record: tubeflow:chosen_alert
        expr: last_over_time(tubeflow_alert{region=~".+", category=~".+"}[1h])

      # For rules of your own on every change of a top 10.
      - record: tubeflow:watched_trend_ratio
        expr: tubeflow_trend_ratio{region=~".+", category=~".+"}

      - alert: TubeflowRisingTopic
        expr: tubeflow:chosen_alert{kind="rising_topic"}
        labels: { severity: info }
        annotations: &story
          summary: "{{ $labels.summary }}"
          link: '{{ or $externalLabels.tubeflow_page "http://localhost:8080/" }}{{ $labels.page }}'

      - alert: TubeflowNewLeader
        expr: tubeflow:chosen_alert{kind="new_leader"}
        labels: { severity: info }
        annotations: *story

      - alert: TubeflowBreakout
        expr: tubeflow:chosen_alert{kind="breakout"}
        labels: { severity: info }
        annotations: *story

      - alert: TubeflowCategorySurge
        expr: tubeflow:chosen_alert{kind="surge"}
        labels: { severity: info }
        annotations: *story

      - alert: TubeflowOutperformer
        expr: tubeflow:chosen_alert{kind="outperformer"}
        labels: { severity: info }
        annotations: *story

      - alert: TubeflowWatched
        expr: tubeflow:chosen_alert{kind="watched"}
        labels: { severity: info }
        annotations: *story

      # Those of `tubeflow rule add`. The label `rule` has the rule's name, by which Alertmanager can route it.
      - alert: TubeflowRule
        expr: tubeflow:chosen_alert{kind="rule"}
        labels: { severity: info }
        annotations: *story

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

      - alert: TubeflowRuleFailing
        expr: tubeflow_rule{state=~"failing|slow"}
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "The rule {{ $labels.rule }} is {{ $labels.state }}, and raises nothing; `tubeflow rule list` says why"

      - alert: TubeflowUndelivered
        expr: tubeflow_notify_undelivered > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $value }} alerts wait for --notify at {{ $labels.instance }}; its log says why"

      # The second line is a poller that has stopped, as one does on a bad key. It is known by its quota, and once it has
      # been down for longer than that is remembered, by this very alert.
      - alert: TubeflowPollerFailing
        expr: |
          sum without (outcome) (increase(tubeflow_api_calls_total{outcome="failed"}[30m]))
            / sum without (outcome) (increase(tubeflow_api_calls_total[30m])) > 0.5
          or (up == 0 and on (instance) (
            max_over_time(tubeflow_quota_limit[1h]) or ALERTS{alertname="TubeflowPollerFailing"}
          ))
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
