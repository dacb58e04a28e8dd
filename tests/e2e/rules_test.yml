# For `promtool test rules`. A sample stands for a minute.
rule_files: [../../dashboards/prometheus/rules.yml]
tests:
  - name: a violation fires for an hour, however early it came, unless it is retracted
    interval: 1m
    input_series:
      - {series: 'monitord_findings_total{kind="next",severity="violation"}', values: 0x9 1x190}
      - {series: 'monitord_findings_open{kind="next",severity="violation",excused="false"}', values: 0x9 1x190}
      - {series: 'monitord_findings_total{kind="init",severity="violation"}', values: 1x200}
      - {series: 'monitord_findings_open{kind="init",severity="violation",excused="false"}', values: 1x200}
      - {series: 'monitord_findings_total{kind="guard",severity="violation"}', values: 0x9 1x190}
      - {series: 'monitord_findings_open{kind="guard",severity="violation",excused="false"}', values: 0x9 1 0x189}
    promql_expr_test:
      - expr: count by (kind) (ALERTS{alertname="GhostlockViolation"})
        eval_time: 5m
        exp_samples: [{labels: '{kind="init"}', value: 1}]
      - expr: count by (kind) (ALERTS{alertname="GhostlockViolation"})
        eval_time: 30m
        exp_samples: [{labels: '{kind="init"}', value: 1}, {labels: '{kind="next"}', value: 1}]
      - expr: ALERTS{alertname="GhostlockViolation"}
        eval_time: 80m
        exp_samples: []

  - name: a sound daemon raises nothing, and an unsound one everything
    interval: 1m
    input_series:
      - {series: 'up{job="monitord"}', values: 1x60 0x70}
      - {series: monitord_healthy, values: 1x60 0x70}
      - {series: monitord_alert_destination_failing, values: 0x30 1 0x28 1x70}
      - {series: monitord_checking_lag_seconds, values: 1x60 90x70}
      - {series: monitord_lost_events_total, values: 0x60 1+1x70}
      - {series: 'monitord_nodes_by_status{status="speaking"}', values: 3x130}
      - {series: 'monitord_nodes_by_status{status="vanished"}', values: 0x60 1x70}
      - {series: monitord_sections_total, values: 0+10x60 600x70}
      - {series: 'monitord_findings_open{kind="inconclusive"}', values: 0x60 1x70}
    promql_expr_test:
      - expr: count_over_time(ALERTS{alertstate="firing"}[1h])
        eval_time: 59m
        exp_samples: []
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 125m
        exp_samples: [{value: 8}]

  - name: a job of another name is noticed
    interval: 1m
    input_series: [{series: 'up{job="ghostlock"}', values: 1x10}]
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 6m
        exp_samples: [{labels: '{alertname="MonitordMissing"}', value: 1}]
