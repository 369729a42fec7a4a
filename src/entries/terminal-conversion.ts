import type { FileDefinition } from '../directory/records.schema.js';
import { type TerminalDefinition, textStyleOf } from '../directory/terminal.schema.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import { inputShape } from '../formats/input-shape.js';
import { outputOptions } from '../formats/output-options.js';
import type { OutputOptions } from '../formats/records/shape.js';
import { DataError } from '../platform/errors.js';
import type { Editing, Input } from './intake.service.js';

// How a file is written for a terminal and read from one, whichever side starts the transfer.

export function outputFor(terminal: TerminalDefinition, params: TransferParams): OutputOptions {
  const style = textStyleOf(terminal);
  const code =
    params.outputCode ??
    (params.kanji === 'keep' ? undefined : params.kanji === 'iso-2022-jp' ? params.kanji : style.code);
  const options = { ...outputOptions(params, code, style.newline), toJis8: params.mapBytes ?? code !== 'binary' };
  const mapsToJis8 = params.mapBytes === true && options.mode !== 'text';
  return mapsToJis8 ? { ...options, named: { ...options.named, code: 'shift_jis' } } : options;
}

/** Headers are always data here: a terminal must not name its own origin. */
export function inputFrom(
  terminal: TerminalDefinition,
  params: TransferParams,
  file: FileDefinition,
): { options: Input['options']; editing: Editing } {
  const binary = params.mode === 'binary' || params.mode === 'libin';
  const toEbcdic = binary && params.mapBytes === true;
  const toJips = !binary && (params.kanji === 'convert' || params.kanji === 'without-shifts');
  const usual = toEbcdic ? 'shift_jis' : binary || file.code === 'binary' ? 'binary' : textStyleOf(terminal).code;
  // A bank file shows its own code and records, whatever the terminal's are.
  const given = file.zengin && !file.onStore ? { code: 'binary' as const } : { ...params, code: params.code ?? usual };
  return {
    options: { ...inputShape(given, toEbcdic), headers: 'keep', zengin: file.zengin },
    editing: {
      storeAs: toJips ? { code: 'jips-e', shifts: params.kanji === 'convert' } : undefined,
      storeSystem: toEbcdic ? 'ebcdic' : undefined,
    },
  };
}

export function refuseEmpty(records: number, whenEmpty: string | undefined): void {
  if (records === 0 && whenEmpty === 'failure')
    throw new DataError('The file is empty, and its catalog row says whenEmpty: failure.', 'EMPTY');
}
