rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: a trend alerts only past its margin, and names the video, the region and the category
    interval: 1m
    input_series:
      - { series: 'tubeflow_trend_ratio{kind="new_leader",region="US",category="Music",video_id="a",title="A"}', values: 2 }
      - { series: 'tubeflow_trend_ratio{kind="new_leader",region="GB",category="Music",video_id="b",title="B"}', values: 1.1 }
      - { series: 'tubeflow_trend_ratio{kind="breakout",region="US",category="All",video_id="c",title="C"}', values: 3 }
      - { series: 'tubeflow_trend_ratio{kind="surge",region="JP",category="Gaming",video_id="d",title="D"}', values: 2.5 }
      - { series: 'tubeflow_trend_ratio{kind="surge",region="JP",category="Music",video_id="e",title="E"}', values: 1.9 }
    alert_rule_test:
      - eval_time: 1m
        alertname: TubeflowNewLeader
        exp_alerts:
          - exp_labels: { severity: info, kind: new_leader, region: US, category: Music, video_id: a, title: A }
            exp_annotations:
              summary: A (a) now leads Music in US, at 2.0 times the runner-up's speed
      - eval_time: 1m
        alertname: TubeflowBreakout
        exp_alerts:
          - exp_labels: { severity: info, kind: breakout, region: US, category: All, video_id: c, title: C }
            exp_annotations:
              summary: C (c) entered the top 10 of All in US at 3.0 times its median speed
      - eval_time: 1m
        alertname: TubeflowCategorySurge
        exp_alerts:
          - exp_labels: { severity: info, kind: surge, region: JP, category: Gaming, video_id: d, title: D }
            exp_annotations:
              summary: The top 10 of Gaming in JP is 2.5 times as fast as the day before, led by D (d)

  - name: a pipeline is stalled when it is down, waits or commits nothing of its lag, and not when it is idle or busy
    interval: 1m
    input_series:
      - { series: 'up{job="tubeflow-processor",instance="down"}', values: 0x20 }
      - { series: 'up{job="tubeflow-producer",instance="ended"}', values: 0x20 }
      - { series: 'tubeflow_waiting{instance="waiting",service="database"}', values: 1x20 }
      - { series: 'tubeflow_lag_records{instance="stuck"}', values: 5x20 }
      - { series: 'tubeflow_epoch{instance="stuck"}', values: 7x20 }
      - { series: 'tubeflow_lag_records{instance="idle"}', values: 0x20 }
      - { series: 'tubeflow_epoch{instance="idle"}', values: 7x20 }
      - { series: 'tubeflow_lag_records{instance="busy"}', values: 200000x20 }
      - { series: 'tubeflow_epoch{instance="busy"}', values: 1+1x20 }
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="TubeflowStalled",instance="down"}', value: 1 }
          - { labels: '{alertname="TubeflowStalled",instance="waiting"}', value: 1 }
          - { labels: '{alertname="TubeflowStalled",instance="stuck"}', value: 1 }
          - { labels: '{alertname="TubeflowLagging",instance="busy"}', value: 1 }

  - name: rejects, failing calls and quota alert on the bad instance alone
    interval: 1m
    input_series:
      - { series: 'tubeflow_records_total{instance="bad"}', values: 0+100x20 }
      - { series: 'tubeflow_rejects_total{instance="bad"}', values: 0+10x20 }
      - { series: 'tubeflow_records_total{instance="good"}', values: 0+1000x20 }
      - { series: 'tubeflow_rejects_total{instance="good"}', values: 0+10x20 }
      - { series: 'tubeflow_api_calls_total{instance="bad",outcome="failed"}', values: 0+5x20 }
      - { series: 'tubeflow_api_calls_total{instance="good",outcome="failed"}', values: 0+1x20 }
      - { series: 'tubeflow_api_calls_total{instance="good",outcome="ok"}', values: 0+9x20 }
      - { series: 'tubeflow_quota_spent{instance="bad",bucket="units"}', values: 95x20 }
      - { series: 'tubeflow_quota_limit{instance="bad",bucket="units"}', values: 100x20 }
      - { series: 'tubeflow_quota_reset_timestamp_seconds{instance="bad"}', values: 40000x20 }
      - { series: 'tubeflow_quota_spent{instance="good",bucket="units"}', values: 95x20 }
      - { series: 'tubeflow_quota_limit{instance="good",bucket="units"}', values: 100x20 }
      - { series: 'tubeflow_quota_reset_timestamp_seconds{instance="good"}', values: 4000x20 }
      - { series: 'tubeflow_quota_limit{instance="stopped",bucket="units"}', values: 100 }
      - { series: 'up{instance="stopped"}', values: 1 0x20 }
    promql_expr_test:
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - { labels: '{alertname="TubeflowRejectsHigh",instance="bad"}', value: 1 }
          - { labels: '{alertname="TubeflowPollerFailing",instance="bad"}', value: 1 }
          - { labels: '{alertname="TubeflowPollerFailing",instance="stopped"}', value: 1 }
          - { labels: '{alertname="TubeflowQuotaLow",instance="bad"}', value: 1 }
