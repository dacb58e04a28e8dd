# Alert rules for monitord. The first two name the scrape job, which is taken to be "monitord".
groups:
  # The monitor itself. A daemon cannot alert of these, so load them whatever else alerts.
  - name: ghostlock-daemon
    rules:
      - alert: MonitordDown
        expr: up{job="monitord"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "monitord at {{ $labels.instance }} does not answer"
      - alert: MonitordMissing
        expr: absent(up{job="monitord"})
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Prometheus has no target in the job monitord"
      - alert: MonitordUnhealthy
        expr: monitord_healthy == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "monitord at {{ $labels.instance }} is failing: /healthz says why"
      - alert: MonitordAlertsUndelivered
        expr: monitord_alert_destination_failing == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "monitord at {{ $labels.instance }} cannot reach its {{ $labels.destination }}"
      - alert: MonitordBehind
        expr: monitord_checking_lag_seconds > 60
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The checking at {{ $labels.instance }} is {{ $value | humanizeDuration }} behind"
      - alert: MonitordLosingEvents
        expr: increase(monitord_lost_events_total[10m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "Nodes of {{ $labels.instance }} lost events, so faults may be missed"
      - alert: MonitordNodeSilent
        expr: sum without (status) (monitord_nodes_by_status{status=~"silent|vanished"}) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Silent nodes keep {{ $labels.instance }} from proving a violation"
      - alert: MonitordIdle
        expr: increase(monitord_sections_total[30m]) == 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "Nothing has been reported to {{ $labels.instance }} for half an hour or more"

  # The monitored system. Leave this group out if the daemon has --alertmanager, which tells more.
  - name: ghostlock-findings
    rules:
      # A violation stays open for good, so this fires for an hour after each new one. The second
      # half catches one that came before the first scrape.
      - alert: GhostlockViolation
        expr: >
          (
            increase(monitord_findings_total{severity="violation"}[1h]) > 0
            or (monitord_findings_total{severity="violation"} > 0
                unless last_over_time(monitord_findings_total[1h] offset 1h))
          )
          and ignoring (excused) monitord_findings_open > 0
        annotations:
          summary: "{{ $labels.instance }} found a violation of the kind {{ $labels.kind }}"
      - alert: GhostlockOverdue
        expr: monitord_findings_open{kind=~"obligation|assumption|held"} > 0
        annotations:
          summary: "{{ $labels.instance }} has {{ $value }} overdue of the kind {{ $labels.kind }}"
      - alert: GhostlockInconclusive
        expr: monitord_findings_open{kind="inconclusive"} > 0
        for: 5m
        annotations:
          summary: "{{ $labels.instance }} cannot tell whether the system conforms"
