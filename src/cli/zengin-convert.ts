import { encodeText } from '../formats/text/text.js';
import { framingFor } from '../formats/zengin/fixed-writer.js';
import { OUTPUT_FORMS } from '../formats/zengin/forms.js';
import type { BankFile, Framing, OutputForm } from '../formats/zengin/model.js';
import { csvLines, jsonPieces } from '../formats/zengin/own-output.js';
import { Problems } from '../formats/zengin/problems.js';
import { writeFixed } from '../formats/zengin/write-fixed.js';
import { UsageError } from '../platform/errors.js';
import { problemLine, summaryLines } from './bank-report.js';
import { printJson } from './console.js';
import { type ReadFlags, withBankFile, writeOut } from './zengin.js';

export interface ConvertFlags extends ReadFlags {
  to?: string;
  out?: string;
  outCode?: string;
  newline?: Framing['newline'];
  eof?: boolean;
}

const CODE_NAMES: Record<string, string> = { shiftjis: 'jis', sjis: 'jis', cp932: 'jis' };
const NEWLINES = { crlf: '\r\n', lf: '\n', cr: '\r' };

function outCodeOf<T extends string>({ outCode, to }: ConvertFlags, allowed: T[], names: string): T | undefined {
  if (outCode === undefined) return undefined;
  const name = outCode.toLowerCase().replace(/[-_]/g, '');
  const code = allowed.find((known) => known === (CODE_NAMES[name] ?? name));
  if (code) return code;
  throw new UsageError(`--to ${to} is written in ${names}, not in "${outCode}".`);
}

export function framingOf(flags: ConvertFlags, found: Framing = { code: 'jis', newline: 'crlf' }): Framing {
  const code = outCodeOf(flags, ['jis', 'ebcdic'], 'jis or ebcdic');
  return framingFor(found, { code, newline: flags.newline, eof: flags.eof }, flags.bank);
}

function csvForm(flags: ConvertFlags): OutputForm {
  const inJis = outCodeOf(flags, ['utf8', 'jis'], 'utf-8 or shift_jis') === 'jis';
  if (flags.newline === 'none') throw new UsageError('CSV needs line ends. Use --newline crlf, lf or cr.');
  const newline = NEWLINES[flags.newline ?? 'crlf'];
  return {
    async *write(file: BankFile) {
      // Without the mark, Excel reads UTF-8 as Shift_JIS.
      if (!inJis) yield '\ufeff';
      for await (const line of csvLines(file)) yield inJis ? encodeText(line + newline, 'shift_jis') : line + newline;
    },
  };
}

async function formOf(flags: ConvertFlags): Promise<OutputForm> {
  const to = flags.to!;
  if (to === 'csv') return csvForm(flags);
  if (to === 'json') {
    outCodeOf(flags, ['utf8'], 'utf-8');
    return { write: jsonPieces };
  }
  if (to === 'zengin') {
    framingOf(flags);
    return { write: (file) => writeFixed(file.layout, file.records(), framingOf(flags, file.result.framing)) };
  }
  if (Object.hasOwn(OUTPUT_FORMS, to)) return OUTPUT_FORMS[to]!();
  const known = ['csv', 'json', 'zengin', ...Object.keys(OUTPUT_FORMS)];
  throw new UsageError(`"${to}" is not a form to convert to. Use one of ${known.join(', ')}.`);
}

export async function convert(path: string, given: ConvertFlags): Promise<void> {
  const flags = { ...given, to: given.to!.toLowerCase() };
  const toFile = flags.out !== undefined && flags.out !== '-';
  if (flags.json && !toFile) throw new UsageError('--json reports on standard output, so the file needs --out.');
  const form = await formOf(flags);
  await withBankFile(path, flags, async (file, options) => {
    const later = new Problems(false);
    const pieces = form.write(file, options, (finding) => later.add(finding));
    await writeOut(flags.out, pieces);
    const { result } = file;
    const warnings = result.warnings + later.counts.warning;
    const lines = [...later.list().map(problemLine), ...(flags.json ? [] : summaryLines({ ...result, warnings }))];
    process.stderr.write(lines.map((line) => `${line}\n`).join(''));
    if (warnings > 0 && flags.warnExit) process.exitCode = flags.warnExit;
    if (flags.json) printJson({ ...result, warnings, problems: [...result.problems, ...later.list()] });
  });
}
