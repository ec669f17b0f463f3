# Example alert rules for Prometheus. docs/http.md shows how to scrape the metrics.
groups:
  - name: orderdrop
    rules:
      - alert: OrderdropIsDown
        expr: up{job="orderdrop"} == 0
        for: 2m
        annotations:
          summary: orderdrop does not answer
      - alert: OrderdropCannotWork
        expr: orderdrop_healthy == 0
        for: 2m
        annotations:
          summary: Something needs the operator; `orderdrop status` says why
      - alert: OrderdropFilesAreStuck
        expr: orderdrop_folder_files{kind="stuck"} > 0
        for: 10m
        annotations:
          summary: Files of source {{ $labels.source }} cannot be read or moved
      - alert: OrderdropRejectionsWait
        expr: orderdrop_open_rejections > 0
        for: 1h
        annotations:
          summary: "{{ $value }} rejected files wait for a person"
      - alert: OrderdropChangesWait
        expr: orderdrop_pending_changes > 0
        for: 30m
        annotations:
          summary: "{{ $value }} changes or cancellations wait for a decision"
      - alert: OrderdropReceiverIsAway
        expr: orderdrop_stage_paused_seconds{reason="outage"} > 600
        annotations:
          summary: Orders have waited for the receiver of stage {{ $labels.stage }} for {{ $value | humanizeDuration }}
      - alert: OrderdropStageIsStillPaused
        expr: orderdrop_stage_paused_seconds{reason!="outage"} > 4 * 3600
        annotations:
          summary: Stage {{ $labels.stage }} has been paused for {{ $value | humanizeDuration }} ({{ $labels.reason }})
      - alert: OrderdropOrdersFailed
        expr: orderdrop_orders{state="failed"} > 0
        for: 5m
        annotations:
          summary: "{{ $value }} orders have failed"
      - alert: OrderdropOrderIsOld
        expr: orderdrop_oldest_order_age_seconds > 2 * 86400
        annotations:
          summary: An order has been unfinished for more than two days
      - alert: OrderdropIsSilent
        expr: sum without (outcome) (increase(orderdrop_files_total[3d])) == 0
        annotations:
          summary: No file has come for three days; a sender's export may have stopped
      - alert: OrderdropPartnerIsSilent
        expr: orderdrop_last_file_age_seconds > orderdrop_expect_every_seconds
        annotations:
          summary: Source {{ $labels.source }} has had no file for {{ $value | humanizeDuration }}
