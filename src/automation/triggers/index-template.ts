import Mustache from 'mustache';
import { messageOf, UsageError } from '../../platform/errors.js';

const DEFAULT_TEMPLATE = `<!doctype html>
<html lang="ja">
<head>
<meta charset="utf-8">
<title>{{title}}</title>
<style>
body { font-family: sans-serif; margin: 2em }
th, td { padding: .3em 1em; border-bottom: 1px solid #ccc; text-align: left }
.number { text-align: right }
</style>
</head>
<body>
<h1>{{title}}</h1>
<table>
<tr><th>ファイル</th><th>内容</th><th class="number">バイト数</th><th>配信日時</th></tr>
{{#files}}
<tr><td><a href="{{href}}">{{name}}</a></td><td>{{fileName}}</td><td class="number">{{bytes}}</td><td>{{deliveredAt}}</td></tr>
{{/files}}
</table>
{{#more}}<p>ほか {{more}} 件</p>{{/more}}
<p>更新 {{updatedAt}}</p>
</body>
</html>
`;

export interface IndexedFile {
  name: string;
  href: string;
  bytes?: number;
  /** These are known for the files that this host has delivered. */
  fileId?: string;
  fileName?: string;
  records?: number;
  deliveredAt?: string;
}

export interface IndexView {
  title: string;
  terminal: string;
  folder: string;
  updatedAt: string;
  files: IndexedFile[];
  /** How many files are not listed. */
  more: number;
}

const NAMES = ['title', 'terminal', 'folder', 'updatedAt', 'files', 'more'];
const FILE_NAMES = ['name', 'href', 'bytes', 'fileId', 'fileName', 'records', 'deliveredAt'];

/** A writer of its own each time, since a writer keeps every template that it has seen. */
export const renderIndex = (template: string | undefined, view: IndexView): string =>
  new Mustache.Writer().render(template ?? DEFAULT_TEMPLATE, view);

function checkSpans(spans: Mustache.TemplateSpans, inFiles: boolean): void {
  for (const [type, name, , , inner] of spans) {
    if (type === 'text' || type === '!' || type === '=') continue;
    // Whoever can put a file in the folder chooses its name.
    if (type === '&' || type === '>') throw new UsageError(`Write {{${name}}}: a page takes only escaped values.`);
    const known = inFiles ? [...NAMES.filter((one) => one !== 'files'), ...FILE_NAMES] : NAMES;
    if (!known.includes(name)) throw new UsageError(`{{${name}}} has no value here. Use ${known.join(', ')}.`);
    if (Array.isArray(inner)) checkSpans(inner, inFiles || name === 'files');
  }
}

export function checkTemplate(template: string): void {
  try {
    checkSpans(new Mustache.Writer().parse(template) as Mustache.TemplateSpans, false);
  } catch (error) {
    throw error instanceof UsageError ? error : new UsageError(`is not a Mustache template: ${messageOf(error)}`);
  }
}
