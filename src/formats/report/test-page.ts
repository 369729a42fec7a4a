import type { Page, Run } from './page.js';

function masked(run: Run): Run {
  const text = run.kanji
    ? run.text.replace(/[\p{L}\p{N}\p{Co}]/gu, 'Ｎ')
    : run.text.replace(/\d/g, '9').replace(/\p{L}/gu, 'X');
  return { ...run, text };
}

/** The page for a test print (テスト印刷). A record with printer commands is kept, as they would be garbled. */
export function testPage(page: Page): Page {
  const lines = page.lines.map((line) =>
    line.runs.some(({ raw }) => raw) ? line : { ...line, runs: line.runs.map(masked) },
  );
  return { ...page, lines };
}
