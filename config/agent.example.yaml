# zashiki agent agent.yaml. Every field is described in docs/agent.md.
# Relative paths start at the folder of this file.
url: https://zashiki.example.co.jp:8720
token: ${ZASHIKI_TOKEN} # from: zashiki token create koyama --terminal KOYAMA1
# caFile: host.crt

# The host delivers to and collects from these folders, and no others.
passive:
  root: exchange
  folders:
    A: /media/usb # DV=A, with driveStyle: colon on the terminal
  subscriberQueues: true

# Each finished file here is uploaded once.
initiator:
  - folder: orders
    match: '*.csv'
    fileId: HACYUF
    sentFolder: orders/sent

# Runs after each delivery, with the file in AZ_PATH.
acceptor:
  - fileId: KYUYO
    command: [node, import-payroll.js]
    timeoutSeconds: 300

# For a terminal that is a printer: each job is this command's standard input.
# printer:
#   command: [lp, -d, office, -o, raw]
