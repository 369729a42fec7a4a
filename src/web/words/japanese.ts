import type { Fault } from '../../platform/errors.js';
import { AUTOMATION } from './automation.js';
import { BANK_FILES } from './bank-files.js';
import { CONNECTIONS } from './connections.js';
import { ALERT_SUBJECTS, PLACES } from './lead-ins.js';
import { REFUSALS, REMEDIES } from './refusals.js';
import { TRANSFERS } from './transfers.js';
import type { Wording } from './wording.js';

export const WORDINGS: Wording[] = [...REFUSALS, ...CONNECTIONS, ...TRANSFERS, ...BANK_FILES, ...AUTOMATION];

const EVERYWHERE = [...ALERT_SUBJECTS, ...PLACES, ...WORDINGS].map(([pattern, japanese]): Wording => [
  new RegExp(pattern, 'g'),
  japanese,
]);

/**
 * The host joins a message from parts, such as a request, a cause and what became of the file. This gives the parts
 * that are known, in their order. Others may be missing, so the host's own words must be shown as well.
 */
export function japaneseOf(message: string): string | undefined {
  const parts = EVERYWHERE.flatMap(([pattern, japanese]) =>
    [...message.matchAll(pattern)].map((found) => ({
      start: found.index,
      end: found.index + found[0].length,
      text: japanese.replace(/\$(\d)/g, (_, group: string) => found[Number(group)]!),
    })),
  ).sort((a, b) => a.start - b.start);
  let text = '';
  let end = 0;
  for (const part of parts) {
    if (part.start < end) continue;
    end = part.end;
    if (!text.endsWith(part.text)) text += part.text;
  }
  return text.replace(/(?<=目\)): (?=\n)|: $/g, ': 原文を見てください。').trim() || undefined;
}

/** A refusal's cause and remedy. Nothing for a message that the UI has written in Japanese itself. */
export function inJapanese(fault: Fault, message: string): string | undefined {
  return message.includes('。') ? undefined : (japaneseOf(message) ?? REMEDIES[fault]);
}
