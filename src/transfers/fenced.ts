import type { Transport } from '../transports/transport.js';

/** The same transport, but each operation first asks whether this node may still work. */
export function fenced(transport: Transport, checkLease: () => void): Transport {
  return new Proxy(transport, {
    get(target, name) {
      const value: unknown = Reflect.get(target, name);
      if (typeof value !== 'function') return value;
      return (...args: unknown[]): unknown => {
        if (name !== 'destroy' && name !== 'close') checkLease();
        return value.apply(target, args);
      };
    },
  });
}
