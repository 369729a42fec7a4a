import type { HappeningEvent, Subject } from '../../entries/happenings.entity.js';
import { ANY, type TriggerDefinition } from './trigger.schema.js';

const eventOf = ({ on, outcome = 'success' }: TriggerDefinition): string =>
  on === 'waiting' ? on : `${on}.${outcome}`;

/** As with catalog rows the closest fit wins: by file, then by origin or destination, then by `match`. Equals all fire. */
export function chooseTriggers(
  triggers: TriggerDefinition[],
  event: HappeningEvent,
  { fileId, destination, origin, subscriber, terminal }: Subject,
  terminalType: string | undefined,
): TriggerDefinition[] {
  const party = event.startsWith('input') ? destination : origin;
  const selectors = terminalType
    ? [`WS:${terminal}`, `${subscriber}/${terminalType}`, subscriber, `/${terminalType}`, '']
    : [subscriber, ''];
  const ranked = triggers.flatMap((trigger) => {
    const places = [
      [fileId, ANY].indexOf(trigger.file),
      [party, ANY].indexOf(trigger.destination ?? trigger.origin ?? ANY),
      selectors.indexOf(trigger.match ?? ''),
    ];
    return eventOf(trigger) === event && !places.includes(-1) ? [{ trigger, rank: Number(places.join('')) }] : [];
  });
  const best = Math.min(...ranked.map(({ rank }) => rank));
  return ranked.filter(({ rank }) => rank === best).map(({ trigger }) => trigger);
}
