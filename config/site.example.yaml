# yaml-language-server: $schema=./site.schema.json
# Apply with: KOYAMA_PASSWORD=… OSAKA_PASSWORD=… zashiki apply site.example.yaml
# Every field is explained in docs/site-file.md.

subscribers:
  - { code: EIGYO01, name: 第一営業部, kind: terminal } # its files go only to its own terminals
  - { code: OSAKA, name: 大阪倉庫 } # shared: its files may go anywhere

terminals:
  # A Windows server: type P… means Shift_JIS with CRLF.
  - id: KOYAMA
    subscriber: EIGYO01
    type: PFS
    connection:
      protocol: sftp
      host: koyama.example.jp
      user: exchange
      password: ${KOYAMA_PASSWORD} # or privateKeyFile: keys/koyama
      root: /exchange

  # A Unix server: type U… means UTF-8 with LF.
  - id: OSAKA1
    subscriber: OSAKA
    type: UFS
    retrySeconds: 60
    connection:
      protocol: ftps
      host: osaka.example.jp
      user: exchange
      password: ${OSAKA_PASSWORD}

files:
  - { id: HACYUF, name: 発注データ, keepDays: 7 }
  - { id: ZAIKO, name: 在庫差分, ordered: true } # a later difference never overtakes an earlier one
  - { id: JYUCHUF, name: 受注データ }

# DV=+ stands for each terminal's inbox.
virtualDrives:
  - { drive: '+', type: PFS, folder: RECV }
  - { drive: '+', terminal: OSAKA1, folder: spool/in }

# With these rows a job needs only: zashiki send FLID=HACYUF 'AKSCD=*' WAIT=YES
catalog:
  - { direction: deliver, file: HACYUF, params: 'DV=+ DSNM=HACYUF.CSV OPT=(RTMIN=30)' }
  - { direction: deliver, file: ZAIKO, params: 'DV=+ DSNM=Z????????.CSV OPT=(RTMIN=120,ACPT=J)' }
  - { direction: collect, file: JYUCHUF, match: /PFS, params: 'DSNM=SEND/*.CSV OPT=(INIT)', whenEmpty: failure }
