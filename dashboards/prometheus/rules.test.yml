rule_files: [rules.yml]
evaluation_interval: 1m

tests:
  - name: each kind of alert fires under its name, with its summary and a link, and a mere change of a top 10 does not
    interval: 1m
    external_labels: { tubeflow_page: "https://charts.example/" }
    input_series:
      - { series: 'tubeflow_alert{kind="rising_topic",region="US",category="All",summary="S0",page="?page=p0"}', values: 1 }
      - { series: 'tubeflow_alert{kind="new_leader",region="US",category="All",summary="S1",page="?page=p1"}', values: 1 }
      - { series: 'tubeflow_alert{kind="breakout",region="US",category="All",summary="S2",page="?page=p2"}', values: 1 }
      - { series: 'tubeflow_alert{kind="surge",region="US",category="All",summary="S3",page="?page=p3"}', values: 1 }
      - { series: 'tubeflow_alert{kind="watched",region="US",category="All",summary="S4",page="?page=p4"}', values: 1 }
      - { series: 'tubeflow_alert{kind="outperformer",region="US",category="All",summary="S5",page="?page=p5"}', values: 1 }
      - { series: 'tubeflow_trend_ratio{kind="new_leader",region="GB",category="Music",video_id="b",title="B"}', values: 9 }
    alert_rule_test:
      - eval_time: 1m
        alertname: TubeflowRisingTopic
        exp_alerts:
          - exp_labels: { severity: info, kind: rising_topic, region: US, category: All, summary: S0, page: "?page=p0" }
            exp_annotations: { summary: S0, link: "https://charts.example/?page=p0" }
      - eval_time: 1m
        alertname: TubeflowNewLeader
        exp_alerts:
          - exp_labels: { severity: info, kind: new_leader, region: US, category: All, summary: S1, page: "?page=p1" }
            exp_annotations: { summary: S1, link: "https://charts.example/?page=p1" }
      - eval_time: 1m
        alertname: TubeflowBreakout
        exp_alerts:
          - exp_labels: { severity: info, kind: breakout, region: US, category: All, summary: S2, page: "?page=p2" }
            exp_annotations: { summary: S2, link: "https://charts.example/?page=p2" }
      - eval_time: 1m
        alertname: TubeflowCategorySurge
        exp_alerts:
          - exp_labels: { severity: info, kind: surge, region: US, category: All, summary: S3, page: "?page=p3" }
            exp_annotations: { summary: S3, link: "https://charts.example/?page=p3" }
      - eval_time: 1m
        alertname: TubeflowWatched
        exp_alerts:
          - exp_labels: { severity: info, kind: watched, region: US, category: All, summary: S4, page: "?page=p4" }
            exp_annotations: { summary: S4, link: "https://charts.example/?page=p4" }
      - eval_time: 1m
        alertname: TubeflowOutperformer
        exp_alerts:
          - exp_labels: { severity: info, kind: outperformer, region: US, category: All, summary: S5, page: "?page=p5" }
            exp_annotations: { summary: S5, link: "https://charts.example/?page=p5" }

  - name: a rule's alert has the rule's name, and a rule or a webhook that fails for long is reported
    interval: 1m
    input_series:
      - { series: 'tubeflow_alert{kind="rule",rule="fast",region="All",category="All",summary="S",page="?page=p"}', values: 1 }
      - { series: 'tubeflow_rule{rule="fast",state="ok"}', values: 1x20 }
      - { series: 'tubeflow_rule{rule="heavy",state="slow"}', values: 1x20 }
      - { series: 'tubeflow_notify_undelivered{instance="refused"}', values: 3x20 }
      - { series: 'tubeflow_notify_undelivered{instance="busy"}', values: 3x9 0x10 }
    alert_rule_test:
      - eval_time: 1m
        alertname: TubeflowRule
        exp_alerts:
          - exp_labels: { severity: info, kind: rule, rule: fast, region: All, category: All, summary: S, page: "?page=p" }
            exp_annotations: { summary: S, link: "http://localhost:8080/?page=p" }
      - eval_time: 6m
        alertname: TubeflowRuleFailing
        exp_alerts:
          - exp_labels: { severity: warning, rule: heavy, state: slow }
            exp_annotations: { summary: "The rule heavy is slow, and raises nothing; `tubeflow rule list` says why" }
      - eval_time: 16m
        alertname: TubeflowUndelivered
        exp_alerts:
          - exp_labels: { severity: warning, instance: refused }
            exp_annotations: { summary: "3 alerts wait for --notify at refused; its log says why" }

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

  - name: a poller that has stopped is failing for as long as it is down, and no longer
    interval: 1m
    input_series:
      - { series: 'tubeflow_quota_limit{instance="stopped",bucket="units"}', values: 100 }
      - { series: 'up{instance="stopped"}', values: 1 0x200 1x10 }
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 190m
        exp_samples: [{ labels: "{}", value: 1 }]
      - expr: count(ALERTS)
        eval_time: 208m
        exp_samples: []

  - name: an alert goes on while tubeflow restarts, so that it is not sent again
    interval: 1m
    input_series:
      - series: 'tubeflow_alert{kind="surge",region="US",category="All",summary="S",page="?page=p"}'
        values: 1 1 stale _x10 1 1
    alert_rule_test:
      - eval_time: 11m
        alertname: TubeflowCategorySurge
        exp_alerts:
          - exp_labels: { severity: info, kind: surge, region: US, category: All, summary: S, page: "?page=p" }
            exp_annotations: { summary: S, link: "http://localhost:8080/?page=p" }
