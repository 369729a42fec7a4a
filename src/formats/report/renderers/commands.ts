import { oneLine, UsageError } from '../../../platform/errors.js';
import { suggestion } from '../../../platform/suggest.js';
import type { RenderSettings, Sequence, Timing } from '../report.schema.js';
import { jis8Of } from './jis.js';

const bytesOfHex = (hex: string): Buffer => Buffer.from(hex.replaceAll(' ', ''), 'hex');

/** A language's commands with the printer's own in their place, as strings of one character for each byte. */
export function commandsOf<K extends string>(usual: Record<K, string>, output: RenderSettings): Record<K, string> {
  const names = Object.keys(usual);
  const unknown = Object.keys(output.commands ?? {}).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    const remedy = suggestion(unknown, names) || ` Use ${names.join(', ')}.`;
    throw new UsageError(oneLine(`"${unknown}" is not a command of ${output.language}.${remedy}`));
  }
  const all = Object.entries<string>({ ...usual, ...output.commands });
  return Object.fromEntries(all.map(([name, hex]) => [name, bytesOfHex(hex).toString('latin1')])) as Record<K, string>;
}

export function sequenceBytes(sequences: Sequence[] = []): Record<Timing, Buffer> {
  const at = (when: Timing): Buffer =>
    Buffer.concat(
      sequences
        .filter(({ timing }) => timing === when)
        .map(({ hex, text = '' }) => (hex === undefined ? Buffer.from(Array.from(text, jis8Of)) : bytesOfHex(hex))),
    );
  return { 0: at(0), 1: at(1), 9: at(9) };
}
