/** An Idempotency-Key. `crypto.randomUUID` is missing on a page that is served without HTTPS. */
export const newCommandId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, '0')).join('');
