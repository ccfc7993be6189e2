format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: book/deposit-insurance/deposit-insurance
  - caption: The papers, checked
    chapters:
      - file: book/reference/ledger
      - file: book/deposit-insurance/lee-replication
      - file: book/reference/bibliography
  - caption: Manual
    chapters:
      - file: book/manual/re-running
      - file: book/manual/benchmarks
      - file: book/manual/contributing
