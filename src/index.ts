export type { Framing, Shape } from './formats/records/shape.js';
export type { Code, TextCode } from './formats/text/codes.js';
export type { Convert, Plugin, PluginContext, PluginInput, PluginOutput, PluginSettings } from './plugins/api.js';

export type { CommandResult } from './batch/command.schema.js';
export type { TerminalInfo, WhoAmI } from './batch/terminal-info.schema.js';
export {
  type ClientOptions,
  type CollectInput,
  type DeliverEachInput,
  type DeliverInput,
  type ExtractInput,
  type StoreInput,
  ZashikiClient,
} from './client/zashiki-client.js';
export type { EntryView } from './entries/entry.schema.js';
export { type Fault, ZashikiError } from './platform/errors.js';
export type { RequestView } from './queue/request.schema.js';
export type { Form, Line, Page, Rule, Run, Size } from './formats/report/page.js';
export type { Print, Reader } from './formats/report/readers/reader.js';
export type { RenderContext, Rendered, Renderer } from './formats/report/renderers/renderer.js';
export type { EditPage, PageContext, PagePlugin, ReaderPlugin, RendererPlugin } from './plugins/report/api.js';
