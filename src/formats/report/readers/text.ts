import type { Print, Reader } from './reader.js';

/** GnuCOBOL writes no line end before a form feed, so one may stand anywhere in a line. */
export const textReader: Reader = (record, returned) => {
  const [text, ...pages] = record.split('\f');
  const prints = pages.map((text): Print => ({ move: 'page', text }));
  if (text !== '' || pages.length === 0) prints.unshift({ move: 'feed', count: returned ? 0 : 1, text: text! });
  return prints;
};
