import { oneLine, UsageError } from '../../../platform/errors.js';
import { type Field, type Fill, type Layout, MAX_FIELDS, MAX_RECORD_SIZE } from '../layout.js';
import { type Item, parseEntry } from './entry.js';
import { fieldOf, fillOf } from './picture.js';
import { copybookError, readSentences } from './tokens.js';

export interface CopybookOptions {
  /** The 01 record and the REDEFINES to follow. Otherwise the first definition of each area counts. */
  use?: string[];
  /** Bytes of a binary field of one or two digits. Default: 2. */
  smallestBinary?: 1 | 2;
  /** Make each FILLER a field. */
  keepFillers?: boolean;
}

interface Leaf {
  field: Field;
  groups: string[];
  subscripts: number[];
  filler: boolean;
  fill?: Fill;
}

interface Area {
  leaves: Leaf[];
  size: number;
}

interface Walk extends CopybookOptions {
  wanted: Set<string>;
  followed: Set<string>;
}

const keyOf = (name: string | undefined): string => name?.toUpperCase() ?? '';

export function parseCopybook(text: string, options: CopybookOptions = {}): Layout {
  const walk: Walk = { ...options, wanted: new Set(options.use?.map(keyOf)), followed: new Set() };
  const roots = chooseRecord(nest(readSentences(text).flatMap((words) => parseEntry(words) ?? [])), walk);
  const { leaves, size } = layOutSiblings(roots, {}, walk);
  const unknown = [...walk.wanted].find((name) => !walk.followed.has(name));
  if (unknown !== undefined) {
    throw new UsageError(
      oneLine(`Copybook: USE=${unknown} is not a record or a REDEFINES in the record. Name one that is.`),
    );
  }
  const columns = leaves.filter((leaf) => !leaf.filler || options.keepFillers);
  if (columns.length === 0) throw new UsageError('Copybook: there is no named field. Check the text and its columns.');
  return {
    fields: nameFields(columns),
    fillers: leaves.flatMap(({ field, fill }) => (fill && !options.keepFillers ? [{ field, fill }] : [])),
    size,
  };
}

function nest(items: Item[]): Item[] {
  const roots: Item[] = [];
  const open: Item[] = [];
  for (const item of items) {
    while ((open.at(-1)?.level ?? 0) >= item.level) open.pop();
    const parent = open.at(-1);
    if (parent?.picture !== undefined) {
      throw copybookError(
        item.line,
        `the entry is below ${parent.name ?? 'FILLER'}, which has a PIC. Check the levels`,
      );
    }
    (parent?.children ?? roots).push(item);
    open.push(item);
  }
  return roots;
}

/** Several 01 records describe the same bytes in different ways, and the copybook does not say which applies. */
function chooseRecord(roots: Item[], walk: Walk): Item[] {
  const records = roots.filter((item) => item.level === 1);
  if (records.length === 0) return roots;
  const named = records.filter((item) => walk.wanted.has(keyOf(item.name)));
  if (named.length === 1) {
    walk.followed.add(keyOf(named[0]!.name));
    return [{ ...named[0]!, redefines: undefined }];
  }
  const separate = roots.filter((item) => item.redefines === undefined);
  if (separate.length <= 1) return roots;
  const names = records.map((item) => item.name ?? 'FILLER').join(', ');
  throw copybookError(separate[1]!.line, `there are several records (${names}). Choose one with the option USE=name`);
}

function layOutSiblings(items: Item[], inherited: Pick<Item, 'usage' | 'sign'>, walk: Walk): Area {
  const whole: Area = { leaves: [], size: 0 };
  for (const views of groupRedefinitions(items)) {
    const named = views.filter((view) => holdsWanted(view, walk.wanted));
    if (named.length > 1) throw copybookError(named[1]!.line, 'USE names two views of the same bytes. Name only one');
    const chosen = named[0] ?? views[0]!;
    if (views.length > 1) walk.followed.add(keyOf(chosen.name));
    const areas = views.map((view) => layOut(view, inherited, walk));
    for (const leaf of areas[views.indexOf(chosen)]!.leaves) whole.leaves.push(moved(leaf, whole.size));
    whole.size += Math.max(...areas.map((area) => area.size));
    checkLimits(chosen, whole.size, whole.leaves.length);
  }
  return whole;
}

function holdsWanted(item: Item, wanted: Set<string>): boolean {
  return wanted.has(keyOf(item.name)) || item.children.some((child) => holdsWanted(child, wanted));
}

function groupRedefinitions(items: Item[]): Item[][] {
  const groups: Item[][] = [];
  for (const item of items) {
    const views = groups.at(-1);
    if (item.redefines === undefined) groups.push([item]);
    else if (views?.some((view) => keyOf(view.name) === keyOf(item.redefines))) views.push(item);
    else throw copybookError(item.line, `REDEFINES ${item.redefines} does not follow that item at its level. Move it`);
  }
  return groups;
}

function layOut(item: Item, inherited: Pick<Item, 'usage' | 'sign'>, walk: Walk): Area {
  const clauses = { usage: item.usage ?? inherited.usage, sign: item.sign ?? inherited.sign };
  let area: Area;
  if (item.children.length > 0) {
    area = layOutSiblings(item.children, clauses, walk);
    if (item.name !== undefined) for (const leaf of area.leaves) leaf.groups = [item.name, ...leaf.groups];
  } else {
    const field = fieldOf(item, clauses, walk.smallestBinary ?? 2);
    const filler = item.name === undefined;
    const fill = filler ? fillOf(item, field) : undefined;
    area = { leaves: [{ field, groups: [], subscripts: [], filler, fill }], size: field.size };
  }
  if (item.occurs === undefined) return area;
  checkLimits(item, area.size * item.occurs, area.leaves.length * item.occurs);
  const leaves = Array.from({ length: item.occurs }, (_, index) =>
    area.leaves.map((leaf) => ({ ...moved(leaf, index * area.size), subscripts: [index + 1, ...leaf.subscripts] })),
  ).flat();
  return { leaves, size: area.size * item.occurs };
}

function moved(leaf: Leaf, by: number): Leaf {
  return { ...leaf, field: { ...leaf.field, offset: leaf.field.offset + by } };
}

function checkLimits(item: Item, size: number, fields: number): void {
  if (size > MAX_RECORD_SIZE) throw copybookError(item.line, `the record passes ${MAX_RECORD_SIZE} bytes. Shorten it`);
  if (fields > MAX_FIELDS) throw copybookError(item.line, `the record passes ${MAX_FIELDS} fields. Describe fewer`);
}

/** Headings must differ, so a name that COBOL would qualify with OF gets as many of its groups as it needs. */
function nameFields(leaves: Leaf[]): Field[] {
  const nameOf = ({ field, groups, subscripts, filler }: Leaf, depth: number): string =>
    filler
      ? `FILLER@${field.offset + 1}`
      : [...groups.slice(Math.max(0, groups.length - depth)), field.name].join('.') +
        (subscripts.length > 0 ? `(${subscripts.join(',')})` : '');
  const names = leaves.map((leaf) => nameOf(leaf, 0));
  const deepest = Math.max(...leaves.map((leaf) => leaf.groups.length));
  for (let depth = 1; depth <= deepest + 1; depth++) {
    const uses = new Map<string, number>();
    for (const name of names) uses.set(keyOf(name), (uses.get(keyOf(name)) ?? 0) + 1);
    if (uses.size === names.length) break;
    leaves.forEach((leaf, index) => {
      if (uses.get(keyOf(names[index])) === 1) return;
      names[index] = depth <= deepest ? nameOf(leaf, depth) : `${nameOf(leaf, 0)}@${leaf.field.offset + 1}`;
    });
  }
  return leaves.map((leaf, index) => ({ ...leaf.field, name: names[index]! }));
}
