import { escapeMarkup, pageSvg } from './page-svg.js';
import type { DocumentRenderer, RenderContext } from './renderer.js';

const STYLE = `body{margin:1rem;background:#eee;color:#111;font-family:sans-serif}
h1{font-size:1.25rem}nav{margin:.5rem 0}nav a{margin-right:.6em}nav.pages{max-height:5em;overflow:auto}
section{content-visibility:auto;contain-intrinsic-size:auto 1100px}
svg{display:block;max-width:100%;height:auto;border:1px solid #999;box-sizing:border-box}text{white-space:pre}
@media print{body{margin:0;background:none}h1,nav{display:none}svg{border:0;max-height:100vh}
section{content-visibility:visible}section+section{break-before:page}}`;

/** A long report links to every tenth or hundredth page. */
const MOST_LINKS = 200;

const link = (sheet: number, text: string | number): string => `<a href="#p${sheet}">${text}</a>`;

export function htmlRenderer({ form: usual, facts, sheets }: RenderContext): DocumentRenderer {
  const title = escapeMarkup(facts.title);
  return {
    start() {
      const step = 10 ** Math.max(0, Math.ceil(Math.log10(sheets / MOST_LINKS)));
      const links: string[] = [];
      for (let sheet = 1; sheet <= sheets; sheet += step - (sheet % step)) links.push(link(sheet, sheet));
      return `<!doctype html>
<html lang="ja">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1 id="top">${title}</h1>
<nav class="pages" aria-label="頁の一覧">${links.join(' ')}</nav>
`;
    },
    sheet(page, sheet, form = usual) {
      const links = [sheet > 1 && link(sheet - 1, '前頁'), sheet < sheets && link(sheet + 1, '次頁')].filter(Boolean);
      const nav = `<nav aria-label="${sheet} 頁"><a href="#top">先頭</a> ${links.join(' ')} ${sheet} / ${sheets}</nav>`;
      return `<section id="p${sheet}">\n${nav}\n${pageSvg(page, form)}\n</section>\n`;
    },
    end: () => '</body>\n</html>\n',
  };
}
