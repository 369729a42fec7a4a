import type { Form, Page, Run } from '../../formats/report/page.js';
import type { Reader } from '../../formats/report/readers/reader.js';
import type { RenderContext, Renderer } from '../../formats/report/renderers/renderer.js';
import type { PluginSettings } from '../api.js';

// Sites write plugins against this file: add to it, but never change or remove anything.

interface Part<Kind, Work> {
  apiVersion: 1;
  kind: Kind;
  /** The option keys that the plugin takes, in upper case. */
  options?: readonly string[];
  /** Checks the settings, and throws if they are wrong. It runs anew for each pass over a report. */
  prepare(settings: Pick<PluginSettings, 'options'>): Work | Promise<Work>;
}

export interface PageContext {
  form: Form;
  /** The runs of a text that starts at this column. */
  runs(text: string, column: number, style?: Pick<Run, 'size' | 'rule'>): Run[];
}

/** Returns the pages that take this one's place. The same report must always give the same pages. */
export type EditPage = (page: Page, context: PageContext) => Page[];

export type ReaderPlugin = Part<'reader', Reader>;
export type PagePlugin = Part<'page', EditPage>;
export type RendererPlugin = Part<'renderer', (context: RenderContext) => Renderer>;
export type ReportPlugin = ReaderPlugin | PagePlugin | RendererPlugin;
