import type { RenderSettings, ReportLayout } from '../../formats/report/report.schema.js';
import { oneLine, UsageError } from '../../platform/errors.js';
import { suggestion } from '../../platform/suggest.js';
import { findSitePlugin, type Loaded } from '../site-plugins.js';
import { optionsFor, prepared, refuseUnknownOptions } from '../plugin-options.js';
import type { ReportPlugin } from './api.js';
import { READERS, RENDERERS } from './built-in.js';
import { guarded } from './guards.js';

type Kind = ReportPlugin['kind'];
type Options = Record<string, string | true>;
type Work<K extends Kind> = Awaited<ReturnType<Extract<ReportPlugin, { kind: K }>['prepare']>>;

const WORDS: Record<Kind, string> = { reader: 'report format', page: 'page plugin', renderer: 'printer language' };
const BUILT_IN = { reader: READERS, page: new Map<string, never>(), renderer: RENDERERS };

export interface PartName {
  kind: Kind;
  name: string;
}

/** The plugins that these settings name and the product does not have. */
export function siteParts({ format, pagePlugins = [] }: ReportLayout, output?: Partial<RenderSettings>): PartName[] {
  const parts: PartName[] = pagePlugins.map((name) => ({ kind: 'page', name }));
  if (format !== undefined) parts.unshift({ kind: 'reader', name: format });
  if (output?.language !== undefined) parts.push({ kind: 'renderer', name: output.language });
  return parts.filter(({ kind, name }) => !BUILT_IN[kind].has(name));
}

/** Runs no plugin's code until the result is called. */
export async function findSitePart(
  { kind, name }: PartName,
  folder?: string,
): Promise<() => Promise<Loaded<ReportPlugin>>> {
  const found = await findSitePlugin(name, folder);
  if (!found.load) {
    const ours = [...BUILT_IN[kind].keys()];
    const remedy =
      suggestion(name, [...ours, ...found.names.map((known) => known.toLowerCase())]) ||
      (ours.length > 0 ? ` Use one of ${ours.join(', ')}, or add it` : ' Add it') + ' to plugins/ in the home.';
    throw new UsageError(oneLine(`There is no ${WORDS[kind]} "${name}".${remedy}`));
  }
  const { load } = found;
  return async () => {
    const plugin = (await load()) as ReportPlugin;
    if (plugin.kind === kind) return { name: name.toUpperCase(), plugin };
    throw new UsageError(`Plugin ${name.toUpperCase()} is not a ${WORDS[kind]}. It must export kind: '${kind}'.`);
  };
}

export async function loadSiteParts(parts: PartName[], folder?: string): Promise<Loaded<ReportPlugin>[]> {
  const loaded: Loaded<ReportPlugin>[] = [];
  for (const part of parts) loaded.push(await (await findSitePart(part, folder))());
  return loaded;
}

/** The reader, page plugins and renderer of one report, each ready for one pass. */
export class Parts {
  constructor(
    private readonly layout: ReportLayout,
    private readonly folder?: string,
  ) {}

  async reader(format: string): Promise<Work<'reader'>> {
    const ours = READERS.get(format);
    if (ours) return ours(this.layout.codes).prepare({ options: {} });
    return this.ofSite('reader', format, this.layout.pluginOptions);
  }

  async editors(): Promise<Work<'page'>[]> {
    const editors: Work<'page'>[] = [];
    for (const name of this.layout.pagePlugins ?? [])
      editors.push(await this.ofSite('page', name, this.layout.pluginOptions));
    return editors;
  }

  async renderer({ language, pluginOptions }: RenderSettings): Promise<Work<'renderer'>> {
    return RENDERERS.get(language)?.prepare({ options: {} }) ?? this.ofSite('renderer', language, pluginOptions);
  }

  async checkOptions(output?: RenderSettings): Promise<void> {
    const check = async (options: Options = {}, parts: PartName[]): Promise<void> =>
      refuseUnknownOptions(Object.keys(options), await loadSiteParts(parts, this.folder), 'pluginOptions');
    await check(this.layout.pluginOptions, siteParts(this.layout));
    await check(output?.pluginOptions, siteParts({}, output));
  }

  private async ofSite<K extends Kind>(kind: K, name: string, options: Options = {}): Promise<Work<K>> {
    const loaded = await (await findSitePart({ kind, name }, this.folder))();
    const work = await prepared(loaded.name, () => loaded.plugin.prepare({ options: optionsFor(loaded, options) }));
    return guarded[kind](loaded.name, work as never) as Work<K>;
  }
}
