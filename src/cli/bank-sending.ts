import type { BankFile, Framing, ReadOptions } from '../formats/zengin/model.js';
import { checkIsRequest, fileNameOf, serviceOf, verificationOf } from '../formats/zengin/verification.js';
import { writeFixed } from '../formats/zengin/write-fixed.js';
import { UsageError } from '../platform/errors.js';
import { Cycles, digestOf } from './bank-cycles.js';
import { print, printJson } from './console.js';
import { type ReadFlags, withBankFile, writeOut } from './zengin.js';

export interface CycleFlags extends ReadFlags {
  cycle?: number;
  cycles?: string;
  service?: string;
}

export interface VerificationFlags extends CycleFlags {
  sent?: string;
  cancel?: boolean;
  out?: string;
}

const warn = (text: string): void => void process.stderr.write(`warning: ${text}\n`);

export function nameFile(path: string, flags: CycleFlags): Promise<void> {
  const giveName = async (file: BankFile, { today }: ReadOptions): Promise<void> => {
    const service = flags.service ?? serviceOf(file);
    if (!service)
      throw new UsageError(
        `No 全銀 file name is known for this ${file.layout.name}. Give its four digits with --service.`,
      );
    const { cycle, repeated } = await new Cycles(flags.cycles, today, service).take(await digestOf(file), flags.cycle);
    const name = fileNameOf(service, cycle);
    if (repeated) warn(`The same records were named ${name} earlier today. Do not send them twice.`);
    if (flags.json) printJson({ name, day: today, service, cycle, repeated });
    else print(name);
  };
  return withBankFile(path, flags, giveName, { rewriting: false });
}

export function writeVerification(path: string, flags: VerificationFlags): Promise<void> {
  const verificationCode = process.env.ZASHIKI_VERIFICATION_CODE ?? '';
  if (!/^[!-~｡-ﾟ]{1,6}$/.test(verificationCode))
    throw new UsageError('Set ZASHIKI_VERIFICATION_CODE to the 照合識別コード: up to 6 half-width characters.');
  if (flags.json && (flags.out ?? '-') === '-')
    throw new UsageError('--json needs standard output. Name a file with --out.');
  return withBankFile(path, flags, async (request, { today }) => {
    checkIsRequest(request);
    const day = flags.sent ?? today;
    const cycle =
      flags.cycle ??
      (await new Cycles(flags.cycles, day, flags.service ?? serviceOf(request)!).find(await digestOf(request)));
    if (cycle === undefined)
      throw new UsageError(
        `zashiki zengin name gave these records no cycle on ${day}. Say when they were sent with --sent and --cycle.`,
      );
    const { layout, records } = verificationOf(request, {
      day,
      cycle,
      verificationCode,
      cancel: flags.cancel ?? false,
    });
    if (flags.cancel) warn('Not every bank takes a cancellation. Ask yours.');
    const { code = 'jis', newline = 'crlf', lineEnd } = request.result.framing ?? {};
    const framing: Framing = { code, newline, lineEnd };
    await writeOut(flags.out, writeFixed(layout, records, framing));
    if (flags.json) printJson({ format: layout.id, sent: day, cycle, rows: records.length - 1 });
  });
}
