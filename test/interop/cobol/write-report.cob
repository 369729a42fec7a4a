       IDENTIFICATION DIVISION.
       PROGRAM-ID. WRITE-REPORT.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT REPORT-FILE ASSIGN "sales.txt"
               ORGANIZATION LINE SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  REPORT-FILE.
       01  PRINT-LINE PIC X(80).
       WORKING-STORAGE SECTION.
       01  NAMES.
           05 FILLER PIC X(20) VALUE "連続帳票 15ｲﾝﾁ".
           05 FILLER PIC X(20) VALUE "ｲﾝｸﾘﾎﾞﾝ".
           05 FILLER PIC X(20) VALUE "USB cable".
           05 FILLER PIC X(20) VALUE "表計算ソフト(5本組)".
       01  FILLER REDEFINES NAMES.
           05 ITEM-NAME PIC X(20) OCCURS 4.
       01  ROW.
           05 ROW-NUMBER PIC 9(4).
           05 FILLER PIC X(2) VALUE SPACES.
           05 ROW-NAME PIC X(20).
           05 FILLER PIC X(2) VALUE SPACES.
           05 ROW-AMOUNT PIC Z,ZZZ,ZZ9.
           05 FILLER PIC X(2) VALUE "円".
       01  N PIC 9(4).
       PROCEDURE DIVISION.
           OPEN OUTPUT REPORT-FILE.
           PERFORM VARYING N FROM 1 BY 1 UNTIL N > 30
               IF FUNCTION MOD(N, 20) = 1
                   WRITE PRINT-LINE FROM "売上一覧表" AFTER PAGE
                   WRITE PRINT-LINE FROM "__________" AFTER 0
               END-IF
               MOVE N TO ROW-NUMBER
               MOVE ITEM-NAME(FUNCTION MOD(N, 4) + 1) TO ROW-NAME
               COMPUTE ROW-AMOUNT = N * N * N * 37
               WRITE PRINT-LINE FROM ROW AFTER 2
           END-PERFORM.
           CLOSE REPORT-FILE.
           STOP RUN.
