import { Checker } from './checker.js';
import type { CheckContext } from './field-check.js';
import type { BankLayout } from './layout.js';
import type { BankRecord, CheckResult, Source } from './model.js';
import { Plans } from './plan.js';
import { Problems } from './problems.js';
import { type OnRecord, Splitter } from './splitter.js';

const MAX_BYTES = 1024 * 2 ** 20;

/** A fixed-length file in JIS or EBCDIC. */
export interface FixedFile {
  layout: BankLayout;
  source: Source;
  head: Buffer;
}

/** Checks a file piece by piece. */
export class FixedCheck {
  private readonly checker: Checker;
  private readonly splitter: Splitter;
  private bytes = 0;

  constructor(
    private readonly layout: BankLayout,
    head: Buffer,
    private readonly context: CheckContext,
  ) {
    this.splitter = new Splitter(layout, head, context.problems, !!context.profile && !context.rewriting, {
      record: (kind, bytes, start, damaged) => checker.record(kind, bytes, start, damaged ? 'all' : undefined),
      run: (bytes, start, lineEnd) => checker.dataRun(bytes, start, lineEnd),
      stopped: () => checker.stopped,
      stop: (cause, remedy) => checker.stop(cause, remedy),
    });
    const checker: Checker = (this.checker = new Checker(layout, context, this.splitter.framing.code));
  }

  /** Whether more is wanted. */
  push(chunk: Buffer): boolean {
    const { checker } = this;
    const most = this.layout.limits?.bytes ?? MAX_BYTES;
    this.splitter.push(chunk);
    if ((this.bytes += chunk.length) > most && !checker.stopped)
      checker.stop(`The file passes the limit of ${most / 2 ** 20} MiB.`, 'Split it into several files.');
    checker.giveUpIfHopeless();
    return !checker.stopped;
  }

  finish(): CheckResult {
    const { framing } = this.splitter;
    const { profile, problems } = this.context;
    if (!this.checker.stopped) this.splitter.end();
    for (const [allowed, found, what] of [
      [profile?.codes, framing.code, 'out-code'],
      [profile?.newlines, framing.newline, 'newline'],
    ] as [string[] | undefined, string, string][]) {
      if (!allowed || allowed.includes(found)) continue;
      const { rewriting } = this.context;
      problems.add({
        severity: rewriting ? 'warning' : 'error',
        record: 1,
        cause: `${profile!.name} does not take ${what === 'newline' ? 'the line end' : 'the code'} "${found}".`,
        remedy: rewriting
          ? `It is written with "${allowed[0]}".`
          : `Write it anew with zashiki zengin convert --to zengin --${what} ${allowed[0]}.`,
      });
    }
    return { ...this.checker.finish(), framing };
  }
}

export async function checkFixed({ layout, source, head }: FixedFile, context: CheckContext): Promise<CheckResult> {
  const check = new FixedCheck(layout, head, context);
  for await (const chunk of source.glimpses?.() ?? source.chunks()) if (!check.push(chunk)) break;
  return check.finish();
}

/** Hands over each record of a file that has been checked, and pauses after each piece of it. */
export async function* scanFixed({ layout, source, head }: FixedFile, record: OnRecord): AsyncGenerator<void, void> {
  const sink = { record, stopped: () => false, stop: () => undefined };
  const splitter = new Splitter(layout, head, new Problems(true), false, sink);
  for await (const chunk of source.chunks()) yield splitter.push(chunk);
  yield splitter.end();
}

export async function* readFixed(file: FixedFile): AsyncIterable<BankRecord> {
  const plans = new Plans(file.layout);
  const records: BankRecord[] = [];
  const scan = scanFixed(file, (kind, bytes, start) => {
    records.push({ kind, values: plans.of(kind, bytes, start).read(bytes, start) });
  });
  try {
    while (!(await scan.next()).done) yield* records.splice(0);
  } finally {
    await scan.return();
  }
}
