# yaml-language-server: $schema=./site.schema.json
#
# A head office with a printer, and three branches. Each evening the branches' orders are collected, and a job
# imports each file and stores a reply. At night the replies and the price list go out, and a summary is printed.
#
#   install -m 755 jobs/* ~/.zashiki/jobs/      # apply refuses a job that is not there
#   export SAPPORO_PASSWORD=… OSAKA_PASSWORD=… FUKUOKA_PASSWORD=… SMTP_PASSWORD=… HOOK_SECRET=…
#   zashiki apply nightly.example.yaml
#   zashiki schedule next                       # check the days
#   zashiki schedule list                       # in the morning: did every branch get its files?
#
# The fields are explained in docs/site-file.md, automation.md, triggers.md and alerts.md.

subscribers:
  - { code: HONSYA, name: 本社 }
  # A terminal subscriber's files go only to its own terminals. The common prefix lets a step say AKSCD=SITEN*.
  - { code: SITEN01, name: 札幌支店, kind: terminal }
  - { code: SITEN02, name: 大阪支店, kind: terminal }
  - { code: SITEN03, name: 福岡支店, kind: terminal }

terminals:
  - id: SAPPORO
    subscriber: SITEN01
    type: PFS # a Windows server: Shift_JIS with CRLF
    connection:
      protocol: sftp
      host: sapporo.example.jp
      user: exchange
      password: ${SAPPORO_PASSWORD}
      root: /exchange
  - id: OSAKA
    subscriber: SITEN02
    type: UFS # a Unix server: UTF-8 with LF
    connection:
      protocol: ftps
      host: osaka.example.jp
      user: exchange
      password: ${OSAKA_PASSWORD}
  - id: FUKUOKA
    subscriber: SITEN03
    type: PFS
    retrySeconds: 300 # the longest pause between retries
    connection:
      protocol: ftp
      host: fukuoka.example.jp
      user: exchange
      password: ${FUKUOKA_PASSWORD}
  - id: WP5405
    subscriber: HONSYA
    printer: { language: escp, paperCheck: never }
    connection: { protocol: raw, host: printer.example.jp, port: 9100 }

files:
  - { id: JYUCHUF, name: 受注データ, keepDays: 30 } # the purge keeps a done entry this long
  - { id: KAITOF, name: 受注回答, keepDays: 7 }
  - { id: KAKAKUF, name: 価格表 }

catalog:
  # Every CSV file in SEND becomes an entry, and is then deleted. An empty one starts no job.
  - { direction: collect, file: JYUCHUF, params: 'DSNM=SEND/*.CSV OPT=(INIT,RTMIN=120)', whenEmpty: no-trigger }
  # A branch that is down is tried again for six hours. ???????? makes a new name each night.
  - { direction: deliver, file: KAITOF, params: 'DSNM=RECV/K????????.CSV OPT=(RTMIN=360)' }
  - { direction: deliver, file: KAKAKUF, params: 'DSNM=RECV/KAKAKU.CSV OPT=(RTMIN=360)' }

triggers:
  # Once for each collected file. The job is written so that a second start does no harm, and says so with rerun.
  - { on: input, outcome: success, file: JYUCHUF, job: import-orders, timeoutSeconds: 600, rerun: true }

# After a delivery to RECV, Osaka's web server has a page that lists the folder.
indexPages:
  - { terminal: OSAKA, folder: RECV, title: 本社からのファイル }

# Weekends, public holidays and 31 December to 3 January are closed already.
calendars:
  - { id: DEFAULT, closed: ['08-13..08-15', '12-29..12-30'] }

schedules:
  - id: ORDERS
    name: 受注集信
    cron: '0 18 * * *'
    days: business
    deadline: '21:00'
    run:
      # Without WAIT=YES a step only queues its request, so a branch that is down holds up no other.
      - recv FLID=JYUCHUF HKSCD=SITEN01
      - recv FLID=JYUCHUF HKSCD=SITEN02
      - recv FLID=JYUCHUF HKSCD=SITEN03

  - id: NIGHTLY
    name: 夜間配信
    cron: '0 23 * * *'
    days: business
    missed: run-once # if the host was down at 23:00, run when it is back
    deadline: '06:00' # raise an alert if anything is undelivered then
    run:
      - job export-prices
      # Paths are relative to the home's work/. One file on disk serves every branch.
      - fset INFILE=prices.csv FLID=KAKAKUF AKSCD=SITEN* PMD=OUTPUT
      - send FLID=KAKAKUF AKSCD=SITEN*
      - send FLID=KAITOF AKSCD=SITEN*
      - job summarise-orders
      - lset INFILE=summary.txt LISTID=JYUCHUL PRTID=WP5405

  - { id: PURGE, preset: daily-purge }

alerts:
  - id: OPERATORS
    mail: { to: [unyo@example.jp], from: zashiki@example.jp, host: smtp.example.jp, user: zashiki }
    password: ${SMTP_PASSWORD}
  - id: MONITOR
    on: [failure, in-doubt, deadline]
    webhook: https://monitor.example.jp/zashiki
    secret: ${HOOK_SECRET}
