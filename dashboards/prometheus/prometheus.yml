global:
  scrape_interval: 5s
  evaluation_interval: 5s
  external_labels:
    # Where those who get an alert can open tubeflow's page.
    tubeflow_page: http://localhost:8080/

rule_files:
  - rules.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]

scrape_configs:
  - job_name: tubeflow-processor
    static_configs:
      - targets: ["processor:9464"]
  - job_name: tubeflow-producer
    static_configs:
      - targets: ["producer:9464"]
