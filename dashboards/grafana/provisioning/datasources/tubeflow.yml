apiVersion: 1
datasources:
  - name: tubeflow
    uid: tubeflow-postgres
    type: grafana-postgresql-datasource
    url: postgres:5432
    user: tubeflow_reader
    jsonData:
      database: tubeflow
      sslmode: disable
      postgresVersion: 1500
    secureJsonData:
      password: $TUBEFLOW_READER_PASSWORD
  # Grafana matches data sources by name, so this must not be called as yours is.
  - name: tubeflow metrics
    uid: tubeflow-metrics
    type: prometheus
    access: proxy
    url: http://prometheus:9090
