import type { Fields } from '../../../site/record.schema.js';

/** As much of JSON Schema as the site uses. */
export interface Shape {
  type?: string;
  description?: string;
  enum?: (string | number)[];
  properties?: Record<string, Shape>;
  required?: string[];
  propertyNames?: Shape;
  additionalProperties?: Shape | false;
  items?: Shape | false;
  prefixItems?: Shape[];
  anyOf?: Shape[];
}

export const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Of several alternatives, the one that a value is written in. */
export function shapeFor(shape: Shape, value: unknown): Shape {
  if (!shape.anyOf) return shape;
  return shape.anyOf.find(({ type }) => (type === 'object') === isFields(value)) ?? shape.anyOf[0]!;
}

/** Numbers stay text while they are typed. One that is no number is sent as it is, for the host to refuse. */
export function toRecord(alternatives: Shape, draft: unknown): unknown {
  const shape = shapeFor(alternatives, draft);
  if (Array.isArray(draft))
    return draft.map((item, at) => toRecord(shape.prefixItems?.[at] ?? (shape.items || {}), item));
  if (isFields(draft)) {
    const given = Object.entries(draft).filter(([, value]) => value !== undefined);
    return Object.fromEntries(given.map(([name, value]) => [name, toRecord(shape.properties?.[name] ?? {}, value)]));
  }
  if (typeof draft !== 'string' || (shape.type !== 'integer' && shape.type !== 'number')) return draft;
  const digits = draft.normalize('NFKC').trim();
  return /^-?\d+(\.\d+)?$/.test(digits) ? Number(digits) : draft;
}

/** Equal, whatever the order of fields. */
export function isSame(a: unknown, b: unknown): boolean {
  if (isFields(a) && isFields(b)) return Object.keys({ ...a, ...b }).every((name) => isSame(a[name], b[name]));
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => isSame(item, b[at]));
  return a === b;
}

/** Lays my changes to `base` over theirs. Where both have changed a field theirs stays, and its path is in `clashes`. */
export function merge(base: Fields, mine: Fields, theirs: Fields): { merged: Fields; clashes: string[] } {
  const merged: Fields = {};
  const clashes: string[] = [];
  for (const name of Object.keys({ ...base, ...mine, ...theirs })) {
    const [was, my, their] = [base[name], mine[name], theirs[name]];
    if (isSame(was, their)) merged[name] = my;
    else if (isFields(was) && isFields(my) && isFields(their)) {
      const inner = merge(was, my, their);
      merged[name] = inner.merged;
      clashes.push(...inner.clashes.map((path) => `${name}.${path}`));
    } else {
      merged[name] = their;
      if (!isSame(was, my) && !isSame(my, their)) clashes.push(name);
    }
  }
  return { merged, clashes };
}
