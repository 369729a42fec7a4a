import type { Wording } from './wording.js';

/** What an alert is about. */
export const ALERT_SUBJECTS: Wording[] = [
  [/^(?:Request|Entry) \w+ \((\S+), (\S+), terminal (\S+)\) [a-z ]+: /, '$1 (加入者 $2、端末 $3): '],
  [/^(?:Request|Entry) \w+ \((\S+), (\S+)\) [a-z ]+: /, '$1 (加入者 $2): '],
];

/** Where in a file a problem is. A message may list several. */
export const PLACES: Wording[] = [
  [/record (\d+), byte (\d+), ([^:]+): /, '\nレコード $1 の $3 ($2 バイト目): '],
  [/record (\d+), column (\d+): /, '\nレコード $1 ($2 桁目): '],
  [/record (\d+), byte (\d+): /, '\nレコード $1 ($2 バイト目): '],
];
