apiVersion: 1
datasources:
  - name: tubeflow
    uid: tubeflow-postgres
    type: grafana-postgresql-datasource
    url: postgres:5432
    user: tubeflow_reader
    isDefault: true
    jsonData:
      database: tubeflow
      sslmode: disable
      postgresVersion: 1500
    secureJsonData:
      password: $TUBEFLOW_READER_PASSWORD
  - name: Prometheus
    uid: tubeflow-prometheus
    type: prometheus
    access: proxy
    url: http://prometheus:9090
